"""What one panel of a picture shows, whatever its size and shape."""

from dataclasses import dataclass, field
from typing import NamedTuple

from orient_search.fitting.results import Estimate
from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout.links import Arc, Arrangement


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


class CladeRow(NamedTuple):
    #: Where the clade begins in the network drawn, and its letter there. None and "" if nowhere.
    vertex: int | None
    letter: str
    taxa: str
    #: The shares of networks in which it is a hybrid. `given` is None if no network was rooted.
    given: float | None
    chosen: float


class CladeTable(NamedTuple):
    rows: list[CladeRow]
    given_heading: str
    chosen_heading: str


@dataclass
class Subject:
    orientation: Orientation
    arrangement: Arrangement
    titles: Titles = field(default_factory=Titles)
    #: The vertices that have each kind of mark in `marks.MARKS`.
    marked: dict[str, list[int]] = field(default_factory=dict)
    costs: Costs | None = None
    clades: CladeTable | None = None
    taxon_names: dict[int, str] = field(default_factory=dict)
    inner_names: dict[int, str] = field(default_factory=dict)
    #: The names that are too long to stand by their vertices, by the letters that stand for them.
    footnotes: dict[str, str] = field(default_factory=dict)
    #: The cells of `keys.FlowTable`, with a row for each donor of a fitted hybrid.
    flows: list[list[str]] = field(default_factory=list)
    #: The fit whose residuals are plotted below.
    checked: Estimate | None = None
    gammas: dict[Arc, str] = field(default_factory=dict)
    #: The edges that are not drawn plain, each with its kind in `marks.STROKES`.
    strokes: dict[Arc, str] = field(default_factory=dict)
    lengths: Lengths | None = None

    @property
    def has_intervals(self) -> bool:
        return any("(" in label for label in self.gammas.values())
