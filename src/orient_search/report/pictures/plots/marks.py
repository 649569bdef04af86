"""How each kind of vertex and edge looks, and what the legend calls it."""

from typing import Any, NamedTuple

from orient_search.report.pictures.figures import BLUE, INK, VERMILION

_PALE = "#BBBBBB"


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
    "candidate": Mark("candidate hybrid", "o", 7, _PALE, INK, 0.4, True),
    "free candidate": Mark("tied hybrid: costs nothing", "D", 6.2, _PALE, INK, 0.4, True),
    "chosen candidate": Mark("hybrid", "o", 7.2, _PALE, VERMILION, 1.4, True),
    "tied hybrid": Mark(
        "tied hybrid: a hybrid in another, equally good placement",
        "D",
        5.8,
        "white",
        VERMILION,
        1.1,
    ),
    "hybrid": Mark("hybrid", "o", 5.6, VERMILION, VERMILION),
    "former hybrid": Mark("hybrid in the input only", "X", 5.6, "#009E73", "#009E73"),
    "tied root": Mark("tied root: an equally good root", "o", 3, BLUE, BLUE),
    "root": Mark("root", "s", 4.4, BLUE, BLUE),
}

#: In the order they are drawn: where edges leave by one bar, the last shows.
STROKES = {
    "leader": Stroke("", _PALE, 0.5, (0, (1, 3))),
    "minor": Stroke(
        "minor hybrid edge (lesser \N{GREEK SMALL LETTER GAMMA})",
        VERMILION,
        0.9,
        (0, (2.6, 1.5)),
        True,
    ),
    "hybrid": Stroke("hybrid edge", VERMILION, 1.1, has_arrow=True),
    "unknown": Stroke("length unknown", "#999999", 0.8),
    "plain": Stroke("", INK, 0.8),
}


def arrowhead(line: list[complex], short_by: float, scale: float) -> list[complex]:
    """A triangle that points along a line, and stops short of the mark at its end."""
    tip, length = line[-1], 4.8 * scale
    behind = next((p for p in line[::-1] if abs(tip - p) > short_by + length / 2), line[0])
    along = (tip - behind) / (abs(tip - behind) or 1)
    wing = 1.9j * scale
    return [tip - along * (short_by + offset) for offset in (0, length + wing, length - wing)]
