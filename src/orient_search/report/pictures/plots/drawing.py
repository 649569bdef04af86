"""Where the parts of one network lie on the page. Points are complex, and y runs down the page."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from orient_search.report.pictures.layout.links import Arc

Line = list[complex]


class Anchor(NamedTuple):
    """Where a name begins, and how it is turned."""

    at: complex
    degrees: float = 0
    along: str = "left"
    #: Round a circle, names turn over halfway, so only a true centre keeps them evenly apart.
    across: str = "center"


@dataclass
class Drawing:
    vertices: list[complex]
    edges: dict[Arc, Line]
    #: The part of each edge into a hybrid that it shares with no other, where its gamma may go.
    gamma_lines: dict[Arc, Line]
    names: dict[int, Anchor]
    #: Whether a label may cover a point.
    holds: Callable[[complex], bool]
    #: The size of marks and lines. 1 is full size.
    scale: float
    #: Dotted lines that lead the eye to a name.
    leaders: list[Line] = field(default_factory=list)
    #: The hybrids that are labelled among the taxa, and not beside their marks.
    rim_labels: dict[int, tuple[Anchor, str]] = field(default_factory=dict)
    #: Vertices that get a dot, to tell them from crossings.
    dots: list[int] = field(default_factory=list)
    #: The points that a branch length of 1 takes, in a drawing to scale.
    unit: float = 0


class Extent(NamedTuple):
    """The cell of each network, and the size of the names of taxa, in points."""

    width: float
    height: float
    font: float


class Shape(Protocol):
    """One way to draw the networks of a picture. A width is that of one network, in points."""

    def least_width(self) -> float:
        """The width below which the names are too small to read."""

    def ample_width(self) -> float: ...

    def goes_side_by_side(self, width: float, page: tuple[float, float | None]) -> bool:
        """Whether two should each get `width`. `page` is the whole width, and any fixed height."""

    def extent(self, width: float, height: float | None, share_of_page: float) -> Extent: ...

    def drawing(self, index: int, corner: complex, extent: Extent) -> Drawing: ...
