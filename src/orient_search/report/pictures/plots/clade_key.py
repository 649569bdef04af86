"""Draw how often clades are hybrids: a gauge on each clade, and a table under the network."""

import cmath
import math

from matplotlib.axes import Axes

from orient_search.report.pictures.figures import GREEN, GREY, INK, PURPLE
from orient_search.report.pictures.plots import pen, text
from orient_search.report.pictures.plots.marks import MARKS, STROKES
from orient_search.report.pictures.plots.subjects import CladeTable

#: In font sizes.
_LINE, _BAR, _COLUMN, _LETTER = 1.45, 7.0, 12.5, 1.6
_ARC_STEPS = 24


def draw_gauge(axes: Axes, at: complex, scale: float, given: float, chosen: float) -> None:
    """On a "clade" mark, the left half fills with the share as given, and the right as chosen."""
    radius = scale * (MARKS["clade"].size - MARKS["clade"].edge_width) / 2
    for share, turn, colour in ((given, 1, PURPLE), (chosen, -1, GREEN)):
        angles = (math.pi * (0.5 + turn * share * n / _ARC_STEPS) for n in range(_ARC_STEPS + 1))
        pen.fill(axes, [[at, *(at + cmath.rect(radius, a) for a in angles)]], colour, layer=3)
    halves = [at - radius * 1j, at + radius * 1j]
    pen.stroke(axes, [halves], STROKES["plain"], 0.5 * scale, layer=4)


class CladeKey:
    def __init__(self, table: CladeTable, width: float, size: float) -> None:
        self._table, self._size = table, min(size, width / (3 * _COLUMN + _LETTER))
        self._room = width - (2 * _COLUMN + _LETTER) * self._size
        self._taxa = [
            text.wrapped(
                row.taxa + " (not in this network)" * (not row.letter), self._size, self._room
            )
            for row in table.rows
        ]
        self.height = (3 + sum(map(len, self._taxa))) * _LINE * self._size

    def draw(self, axes: Axes, corner: complex) -> None:
        table, size = self._table, self._size
        given_x, chosen_x, taxa_x = (
            corner.real + (_LETTER + column * _COLUMN) * size for column in range(3)
        )
        y = corner.imag + 1.2 * _LINE * size
        for x, heading, shares in (
            (given_x, table.given_heading, (1, 0)),
            (chosen_x, table.chosen_heading, (0, 1)),
        ):
            at = complex(x + 0.8 * size, y + _LINE * size / 2)
            pen.mark(axes, [at], MARKS["clade"], size / 7)
            draw_gauge(axes, at, size / 7, *shares)
            for line, words in enumerate(("share with this hybrid", heading)):
                small = size * min(1, (_COLUMN - 2.4) / text.width("share with this hybrid", 1))
                small = min(small, size * (_COLUMN - 2.4) / text.width(heading, 1))
                text.write(axes, x + 2 * size, y + line * _LINE * size * 0.9, words, small)
        y += _LINE * size
        text.write(axes, taxa_x, y - 0.1 * _LINE * size, "clade", size)
        y += 0.2 * _LINE * size
        for row, lines in zip(table.rows, self._taxa, strict=True):
            y += _LINE * size
            text.write(axes, corner.real, y, row.letter, size, color=INK, weight="bold")
            self._draw_share(axes, complex(given_x, y), row.given, PURPLE)
            self._draw_share(axes, complex(chosen_x, y), row.chosen, GREEN)
            for line, words in enumerate(lines):
                text.write(axes, taxa_x, y + line * _LINE * size, words, size)
            y += (len(lines) - 1) * _LINE * size

    def _draw_share(self, axes: Axes, start: complex, share: float | None, colour: str) -> None:
        size, up = self._size, 0.4j * self._size
        if share is None:
            text.write(axes, start.real, start.imag, "no rooted input", size, color=GREY)
            return
        for length, shade in ((1, "#EEEEEE"), (share, colour)):
            end = start + length * _BAR * size
            pen.fill(axes, [[start - up, end - up, end + up, start + up]], shade)
        x = start.real + (_BAR + 3.6) * size
        text.write(axes, x, start.imag, percent(share), size, ha="right")


def percent(share: float) -> str:
    """A share in percent, which is never rounded to 0% or 100%.

    >>> [percent(share) for share in (0, 0.001, 0.5, 0.999, 1)]
    ['0%', '<1%', '50%', '>99%', '100%']
    """
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
