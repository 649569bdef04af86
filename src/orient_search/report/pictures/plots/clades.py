"""Show how often clades are hybrids in many networks: a gauge on each, and a table below."""

import cmath
import math
from string import ascii_lowercase

from matplotlib.axes import Axes

from orient_search.phrases import counted, listing
from orient_search.report.pictures.figures import GREEN, GREY, PURPLE
from orient_search.report.pictures.plots import pen, text
from orient_search.report.pictures.plots.pen import MARKS, STROKES
from orient_search.report.pictures.plots.style import PlotStyle
from orient_search.report.pictures.plots.subjects import CladeRow, Subject
from orient_search.report.pictures.plots.titles import in_greek
from orient_search.report.tables.clades import AS_GIVEN, Frequencies

_MOST_CLADES, _MOST_TAXA = 12, 4
#: In font sizes.
_LINE, _BAR, _COLUMN, _LETTER = 1.45, 7.0, 12.5, 1.6
_ARC_STEPS = 24


def mark(subject: Subject, frequencies: Frequencies, style: PlotStyle, notes: list[str]) -> None:
    """Give a network the rows of the commonest clades, and mark those that it has."""
    given, chosen = frequencies.given, frequencies.chosen
    clades = sorted(
        given.keys() | chosen.keys(), key=lambda c: (-max(given.get(c, 0), chosen.get(c, 0)), c)
    )
    if len(clades) > _MOST_CLADES:
        rest = counted(len(clades) - _MOST_CLADES, "rarer clade")
        notes.append(f"the picture leaves out {rest}")
    begins_at, number = _vertex_of_each_clade(subject), subject.orientation.skeleton.number
    rows, letters = subject.clades, iter(ascii_lowercase)
    for clade in clades[:_MOST_CLADES]:
        is_known = all(taxon in number for taxon in clade)
        vertex = begins_at.get(sum(1 << number[taxon] for taxon in clade)) if is_known else None
        as_given = float(given.get(clade, 0)) if frequencies.given_networks else None
        letter = "" if vertex is None else next(letters)
        taxa = style.spelt(listing(clade, _MOST_TAXA))
        rows.append(CladeRow(vertex, letter, taxa, as_given, float(chosen.get(clade, 0))))
    subject.frequencies = frequencies
    subject.mark("clade", (row.vertex for row in rows if row.vertex is not None))


def _vertex_of_each_clade(subject: Subject) -> dict[int, int]:
    """Where to mark each clade, given as bits: at its hybrid, or else at its lowest vertex."""
    arrangement = subject.arrangement
    below: dict[int, int] = {}
    found: dict[int, int] = {}
    for vertex in reversed(arrangement.downward):
        below[vertex] = 0 if arrangement.links[vertex] else 1 << vertex
        for link in arrangement.links[vertex]:
            below[vertex] |= below[link.child]
        if vertex in subject.hybrids or below[vertex] not in found:
            found[below[vertex]] = vertex
    return found


def draw_gauge(axes: Axes, at: complex, scale: float, given: float, chosen: float) -> None:
    """On a "clade" mark, the left half fills with the share as given, and the right as chosen."""
    radius = scale * (MARKS["clade"].size - MARKS["clade"].edge_width) / 2
    for share, turn, colour in ((given, 1, PURPLE), (chosen, -1, GREEN)):
        angles = (math.pi * (0.5 + turn * share * n / _ARC_STEPS) for n in range(_ARC_STEPS + 1))
        pen.fill(axes, [[at, *(at + cmath.rect(radius, a) for a in angles)]], colour, layer=3)
    halves = [at - radius * 1j, at + radius * 1j]
    pen.stroke(axes, [halves], STROKES["plain"], 0.5 * scale, layer=4)


class CladeKey:
    """The table of clades: a letter, a bar for each of the two shares, and the taxa."""

    def __init__(self, rows: list[CladeRow], chosen_by: str, width: float, size: float) -> None:
        self._rows, self._headings = rows, (AS_GIVEN, in_greek(chosen_by))
        self._size = size = min(size, width / (3 * _COLUMN + _LETTER))
        room = width - (2 * _COLUMN + _LETTER) * size
        names = (row.taxa + " (not in this network)" * (not row.letter) for row in rows)
        self._taxa = [text.wrapped(name, size, room) for name in names]
        self.height = (3 + sum(map(len, self._taxa))) * _LINE * size

    def draw(self, axes: Axes, corner: complex) -> None:
        size, down = self._size, 1j * _LINE * self._size
        given, chosen, taxa = ((_LETTER + column * _COLUMN) * size for column in range(3))
        at = corner + 1.2 * down
        self._draw_heading(axes, at + given, self._headings[0], (1, 0))
        self._draw_heading(axes, at + chosen, self._headings[1], (0, 1))
        text.write(axes, at + taxa + 0.9 * down, "clade", size)
        at += 2.2 * down
        for row, lines in zip(self._rows, self._taxa, strict=True):
            text.write(axes, at, row.letter, size, weight="bold")
            self._draw_share(axes, at + given, row.given, PURPLE)
            self._draw_share(axes, at + chosen, row.chosen, GREEN)
            for words in lines:
                text.write(axes, at + taxa, words, size)
                at += down

    def _draw_heading(self, axes: Axes, at: complex, heading: str, shares: tuple[int, int]) -> None:
        size, lines = self._size, ("share with this hybrid", heading)
        gauge = at + complex(0.8, _LINE / 2) * size
        pen.mark(axes, [gauge], MARKS["clade"], size / 7)
        draw_gauge(axes, gauge, size / 7, *shares)
        small = size * min(1, *((_COLUMN - 2.4) / text.width(words, 1) for words in lines))
        for line, words in enumerate(lines):
            text.write(axes, at + complex(2, 0.9 * line * _LINE) * size, words, small)

    def _draw_share(self, axes: Axes, start: complex, share: float | None, colour: str) -> None:
        size, up = self._size, 0.4j * self._size
        if share is None:
            text.write(axes, start, "no rooted input", size, color=GREY)
            return
        for length, shade in ((1, "#EEEEEE"), (share, colour)):
            end = start + length * _BAR * size
            pen.fill(axes, [[start - up, end - up, end + up, start + up]], shade)
        text.write(axes, start + (_BAR + 3.6) * size, percent(share), size, ha="right")


def percent(share: float) -> str:
    """A share in percent, which is never rounded to 0% or 100%.

    >>> [percent(share) for share in (0, 0.001, 0.5, 0.999, 1)]
    ['0%', '<1%', '50%', '>99%', '100%']
    """
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
