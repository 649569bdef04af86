"""Measure, wrap and write text. Lengths are in points, and y runs down the page."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from orient_search.phrases import printable
from orient_search.report.pictures.figures import INK

_MEASURED_AT = 100
#: Another viewer's font, hinting or italics can make text a little wider.
_SLACK = 1.06
#: The height of a line of a paragraph, in font sizes.
_LEADING = 1.4


@lru_cache(maxsize=2048)
def _width(text: str, *, bold: bool) -> float:
    font = FontProperties(size=_MEASURED_AT, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def width(text: str, size: float, *, bold: bool = False) -> float:
    return _SLACK * _width(text, bold=bold) * size / _MEASURED_AT


def line_height(texts: Iterable[str]) -> float:
    """The height of a line, in font sizes. Accents need more room."""
    return 1.08 if all(map(str.isascii, texts)) else 1.3


def wrapped(text: str, size: float, room: float, *, bold: bool = False) -> list[str]:
    """Lines that fit the room. A word is broken only if it would not fit alone."""
    lines = []
    for paragraph in text.splitlines():
        line = ""
        for word in printable(paragraph).split(" "):
            if line and width(f"{line} {word}", size, bold=bold) > room:
                lines.append(line)
                line = ""
            line += " " * bool(line)
            if width(word, size, bold=bold) <= room:
                line += word
                continue
            # A list of taxa such as A+B breaks between them, if it can.
            for part in re.split(r"(?<=\+)", word):
                for piece in [part] if width(part, size, bold=bold) <= room else part:
                    if line and width(line + piece, size, bold=bold) > room:
                        lines.append(line)
                        line = ""
                    line += piece
        lines.append(line)
    return lines


def write(axes: Axes, at: complex, text: str, size: float, **look: Any) -> None:
    """Write a text as it stands. By default, `at` is the middle of its left edge."""
    look = {"color": INK, "va": "center"} | look
    axes.text(at.real, at.imag, text, size=size, parse_math=False, usetex=False, **look)


class Texts:
    """Texts that are laid out from their top left corner, before its place on the page is known."""

    def __init__(self) -> None:
        self.height = 0.0
        self._placed: list[tuple[complex, str, float, dict[str, str]]] = []

    def add(self, offset: complex, text: str, size: float, **look: str) -> None:
        self._placed.append((offset, text, size, look))

    def add_paragraph(self, text: str, size: float, room: float, **look: str) -> None:
        for line in wrapped(text, size, room, bold=look.get("weight") == "bold"):
            self.add(1j * (self.height + _LEADING * size / 2), line, size, **look)
            self.height += _LEADING * size

    def draw(self, axes: Axes, corner: complex) -> None:
        for offset, text, size, look in self._placed:
            write(axes, corner + offset, text, size, **look)
