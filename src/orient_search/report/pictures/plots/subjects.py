"""What a picture is asked to show, and what each panel shows, whatever its size and shape."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from orient_search.fitting.results import Estimate
from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout.links import Arc, Arrangement
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.report.tables.clades import Frequencies


class Request(NamedTuple):
    result: Solution | Scored | Estimate
    #: Which placement of a solution's ranking, from 1.
    rank: int = 1
    #: Whether candidate hybrids are coloured by the costs in the solution's explanation.
    costs: bool = False
    clades: "Frequencies | None" = None


class Lengths(NamedTuple):
    #: As shares of the longest, so that no sum overflows. An unknown one is given a usual length.
    of: dict[Arc, float]
    longest: float
    unknown: set[Arc]


class Titles(NamedTuple):
    """What stands above a network."""

    heading: str = ""
    captions: tuple[str, ...] = ()
    warning: str = ""


class Costs(NamedTuple):
    #: What it costs to make each candidate a hybrid.
    of: dict[int, float]
    unit: str
    are_whole: bool

    def bounds(self) -> tuple[float, float]:
        return min(0, *self.of.values()), max(0, *self.of.values())


class CladeRow(NamedTuple):
    #: Where the clade begins in the network drawn, and its letter there. None and "" if nowhere.
    vertex: int | None
    letter: str
    taxa: str
    #: The shares of networks in which it is a hybrid. `given` is None if no network was rooted.
    given: float | None
    chosen: float


@dataclass
class Subject:
    orientation: Orientation
    arrangement: Arrangement
    titles: Titles = field(default_factory=Titles)
    costs: Costs | None = None
    #: How often clades are hybrids in many networks, and the rows of the table of the commonest.
    frequencies: "Frequencies | None" = None
    clades: list[CladeRow] = field(default_factory=list)
    taxon_names: dict[int, str] = field(default_factory=dict)
    inner_names: dict[int, str] = field(default_factory=dict)
    #: The names that are too long to stand by their vertices, by the letters that stand for them.
    footnotes: dict[str, str] = field(default_factory=dict)
    #: The cells of `keys.FlowTable`, with a row for each donor of a fitted hybrid.
    flows: list[list[str]] = field(default_factory=list)
    #: The fit whose residuals are plotted below.
    checked: Estimate | None = None
    gammas: dict[Arc, str] = field(default_factory=dict)
    #: The edges that are not drawn plain, each with its kind in `pen.STROKES`.
    strokes: dict[Arc, str] = field(default_factory=dict)
    lengths: Lengths | None = None

    def __post_init__(self) -> None:
        #: The parents of each hybrid.
        self.hybrids = dict(self.orientation.hybrids)
        #: The vertices that have each kind of mark in `pen.MARKS`.
        self.marked = {"hybrid": sorted(self.hybrids), "root": [self.orientation.root]}

    def mark(self, kind: str, vertices: Iterable[int]) -> None:
        """Give vertices a mark, in place of the plain one of a hybrid."""
        self.marked[kind] = list(vertices)
        self.marked["hybrid"] = sorted({*self.marked["hybrid"]} - {*self.marked[kind]})

    @property
    def has_intervals(self) -> bool:
        return any("(" in label for label in self.gammas.values())
