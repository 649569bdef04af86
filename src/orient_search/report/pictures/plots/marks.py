"""How each kind of vertex and edge looks, and what the legend calls it."""

from typing import Any, NamedTuple

from orient_search.report.pictures.figures import BLUE, INK, PURPLE, VERMILION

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
    #: Whether such a vertex is labelled by default.
    is_named: bool = True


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
        "ruled out: a hybrid in no compatible placement",
        "X",
        5.6,
        _GREY,
        "white",
        0.4,
        is_named=False,
    ),
    "disfavoured": Mark(
        "disfavoured: weakly ruled out", "X", 5.6, "white", _GREY, 0.5, is_named=False
    ),
    "open": Mark("open: a hybrid in some compatible placements", "o", 6.4, "white", VERMILION, 1.2),
    "favoured": Mark("favoured: a hybrid on weak evidence", "o", 7, _PALE_VERMILION, INK, 0.7),
    "certain": Mark("certain: a hybrid in every compatible placement", "o", 7, VERMILION, INK, 0.7),
    "rival": Mark("may be the hybrid instead", "D", 5.2, "white", VERMILION, 0.8, is_named=False),
    "open direction": Mark("hybrid whose direction is open", "o", 6.4, "white", VERMILION, 1.2),
    "only choice": Mark("the only choice, whatever the data", "o", 5.6, VERMILION, VERMILION),
    "hybrid": Mark("hybrid", "o", 5.6, VERMILION, VERMILION),
    "clade": Mark("", "o", 11, "white", INK, 0.5),
    "tied root": Mark("tied root: an equally good root", "o", 3, BLUE, BLUE, is_named=False),
    "root": Mark("root", "s", 4.4, BLUE, BLUE, is_named=False),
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


def arrowhead(line: list[complex], short_by: float, scale: float) -> list[complex]:
    """A triangle that points along a line, and stops short of the mark at its end."""
    tip, length = line[-1], 4.8 * scale
    behind = next((p for p in line[::-1] if abs(tip - p) > short_by + length / 2), line[0])
    along = (tip - behind) / (abs(tip - behind) or 1)
    wing = 1.9j * scale
    return [tip - along * (short_by + offset) for offset in (0, length + wing, length - wing)]
