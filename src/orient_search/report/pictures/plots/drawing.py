"""Where the parts of one network lie on the page. Points are complex, and y runs down the page."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Protocol

from orient_search.report.pictures.layout.links import Arc, Point

#: Between the tips and the names of the taxa, in font sizes.
NAME_GAP = 0.65
#: The rows that stay empty where a circle closes.
OPENING = 2
_ARC_STEP = math.radians(2)
#: The empty centre, as a share of the radius: with each row it grows, lest edges meet there.
_LEAST_HUB, _HUB_PER_ROW, _MOST_HUB = 0.05, 0.001, 0.2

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


@dataclass(frozen=True)
class Rectangle:
    """Carries a layout in rows onto the page as it is."""

    corner: complex
    #: The points that a unit of x takes, and a row.
    unit: float
    row: float
    #: The x of the tips and the y of the last row.
    tips: float
    rows: float
    #: How far labels may reach left of the root, and beyond the outer rows.
    margin: complex

    def at(self, point: Point) -> complex:
        return self.corner + complex(point[0] * self.unit, point[1] * self.row)

    def trace(self, path: list[Point]) -> Line:
        return [self.at(point) for point in path]

    def anchor(self, row: float, font: float) -> Anchor:
        return Anchor(self.at((self.tips, row)) + NAME_GAP * font, across="center_baseline")

    def holds(self, point: complex) -> bool:
        first = self.corner - self.margin
        last = self.at((self.tips, self.rows)) + self.margin.imag * 1j
        return first.real <= point.real <= last.real and first.imag <= point.imag <= last.imag


@dataclass(frozen=True)
class Circle:
    """Bends a layout in rows round a circle, with the taxa clockwise from the top."""

    centre: complex
    radius: float
    tips: float
    rows: float

    @property
    def _hub(self) -> float:
        return self.radius * max(_LEAST_HUB, min(_HUB_PER_ROW * self.rows, _MOST_HUB))

    @property
    def unit(self) -> float:
        return (self.radius - self._hub) / self.tips

    @property
    def row(self) -> float:
        return self.radius * math.tau / (self.rows + OPENING)

    def _angle(self, row: float) -> float:
        return (row + OPENING / 2) * self.row / self.radius - math.pi / 2

    def at(self, point: Point) -> complex:
        distance = self._hub + point[0] * self.unit
        return self.centre + cmath.rect(distance, self._angle(point[1]))

    def trace(self, path: list[Point]) -> Line:
        """Slanting lines bend as the rows do, so what is apart in the layout stays apart."""
        points = [self.at(path[0])]
        for (x, y), (next_x, next_y) in pairwise(path):
            steps = 1 + int(abs(self._angle(next_y) - self._angle(y)) / _ARC_STEP)
            shares = (step / steps for step in range(1, steps + 1))
            points += [self.at((x + (next_x - x) * s, y + (next_y - y) * s)) for s in shares]
        return points

    def anchor(self, row: float, font: float) -> Anchor:
        angle = self._angle(row)
        at = self.centre + cmath.rect(self.radius + NAME_GAP * font, angle)
        if angle <= math.pi / 2:
            return Anchor(at, -math.degrees(angle))
        return Anchor(at, 180 - math.degrees(angle), "right")

    def holds(self, point: complex) -> bool:
        return abs(point - self.centre) <= self.radius


Frame = Rectangle | Circle
