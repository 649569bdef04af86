"""How each kind of vertex and edge looks, what the legend calls it, and how it is drawn."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from orient_search.report.pictures.figures import BLUE, INK, PURPLE, VERMILION
from orient_search.report.pictures.plots.drawing import Line

_PALE, _GREY, _PALE_VERMILION = "#BBBBBB", "#777777", "#EDB183"


class Mark(NamedTuple):
    meaning: str
    marker: str
    size: float
    face: str
    edge: str
    edge_width: float = 0
    #: Whether a vertex's cost takes the place of `face`.
    shows_cost: bool = False


class Stroke(NamedTuple):
    meaning: str
    colour: str
    width: float
    dashes: Any = "solid"
    has_arrow: bool = False


#: In the order they are drawn, so that a vertex with two marks shows both.
MARKS = {
    "input hybrid": Mark("hybrid in the input", "o", 11, "none", PURPLE, 0.9),
    "candidate": Mark("candidate hybrid", "o", 7, _PALE, INK, 0.4, shows_cost=True),
    "free candidate": Mark("candidate that costs nothing", "D", 6.2, _PALE, INK, 0.4, True),
    "chosen candidate": Mark("hybrid as drawn", "o", 7.2, _PALE, VERMILION, 1.4, True),
    "tied hybrid": Mark(
        "tied hybrid: a hybrid in another, equally good placement",
        *("D", 5.8, "white", VERMILION, 1.1),
    ),
    "ruled out": Mark(
        "ruled out: a hybrid in no compatible placement", "X", 5.6, _GREY, "white", 0.4
    ),
    "disfavoured": Mark("disfavoured: weakly ruled out", "X", 5.6, "white", _GREY, 0.5),
    "open": Mark("open: a hybrid in some compatible placements", "o", 6.4, "white", VERMILION, 1.2),
    "favoured": Mark("favoured: a hybrid on weak evidence", "o", 7, _PALE_VERMILION, INK, 0.7),
    "certain": Mark("certain: a hybrid in every compatible placement", "o", 7, VERMILION, INK, 0.7),
    "rival": Mark("may be the hybrid instead", "D", 5.2, "white", VERMILION, 0.8),
    "open direction": Mark("hybrid whose direction is open", "o", 6.4, "white", VERMILION, 1.2),
    "only choice": Mark("the only choice, whatever the data", "o", 5.6, VERMILION, VERMILION),
    "hybrid": Mark("hybrid", "o", 5.6, VERMILION, VERMILION),
    "clade": Mark("", "o", 11, "white", INK, 0.5),
    "tied root": Mark("tied root: an equally good root", "o", 3, BLUE, BLUE),
    "root": Mark("root", "s", 4.4, BLUE, BLUE),
}
DOT = Mark("", "o", 2.2, INK, INK)

_DASHED, _DOTTED = (0, (2.6, 1.5)), (0, (1, 1.2))
#: In the order they are drawn: where edges leave by one bar, the last shows.
STROKES = {
    "leader": Stroke("", _GREY, 0.5, (0, (1, 2.5))),
    "not shown minor": Stroke("", _GREY, 0.8, _DOTTED, has_arrow=True),
    "not shown hybrid": Stroke("gene flow not shown", _GREY, 1.1, _DOTTED, has_arrow=True),
    "weak minor": Stroke("", _PALE_VERMILION, 0.9, _DASHED, has_arrow=True),
    "weak hybrid": Stroke("weak evidence of gene flow", _PALE_VERMILION, 1.1, has_arrow=True),
    "open minor": Stroke("", _PALE_VERMILION, 0.9, _DASHED, has_arrow=True),
    "open hybrid": Stroke("edge into an open hybrid", _PALE_VERMILION, 1.1, has_arrow=True),
    "minor": Stroke(
        "minor hybrid edge (lesser \N{GREEK SMALL LETTER GAMMA})", VERMILION, 0.9, _DASHED, True
    ),
    "hybrid": Stroke("hybrid edge", VERMILION, 1.1, has_arrow=True),
    "unknown": Stroke("length unknown", "#999999", 0.8),
    "plain": Stroke("", INK, 0.8),
}


def arrowhead(line: Line, short_by: float, scale: float) -> Line:
    """A triangle that points along a line, and stops short of the mark at its end."""
    tip, length = line[-1], 4.8 * scale
    behind = next((p for p in line[::-1] if abs(tip - p) > short_by + length / 2), line[0])
    along = (tip - behind) / (abs(tip - behind) or 1)
    wing = 1.9j * scale
    return [tip - along * (short_by + offset) for offset in (0, length + wing, length - wing)]


def _pairs(lines: Sequence[Line]) -> list[list[tuple[float, float]]]:
    return [[(point.real, point.imag) for point in line] for line in lines]


def stroke(
    axes: Axes, lines: Sequence[Line], look: Stroke, scale: float = 1, layer: int = 1
) -> None:
    drawn = LineCollection(
        _pairs(lines),
        colors=look.colour,
        linewidths=look.width * scale,
        linestyles=[look.dashes],
        capstyle="round" if look.dashes == "solid" else "butt",
        joinstyle="round",
        zorder=layer,
    )
    axes.add_collection(drawn, autolim=False)


def fill(axes: Axes, shapes: Sequence[Line], colour: Any, layer: int = 1) -> None:
    drawn = PolyCollection(_pairs(shapes), facecolors=colour, linewidths=0, zorder=layer)
    axes.add_collection(drawn, autolim=False)


def mark(axes: Axes, points: Line, look: Mark, scale: float = 1, faces: Any = None) -> None:
    axes.scatter(
        [point.real for point in points],
        [point.imag for point in points],
        s=(look.size * scale) ** 2,
        marker=look.marker,
        facecolors=look.face if faces is None else faces,
        edgecolors=look.edge,
        linewidths=look.edge_width * scale,
        zorder=2,
    )
