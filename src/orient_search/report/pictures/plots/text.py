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


def write(axes: Axes, x: float, y: float, text: str, size: float, **look: Any) -> None:
    """Write a text as it stands, centred on y."""
    look.setdefault("color", INK)
    look.setdefault("va", "center")
    axes.text(x, y, text, size=size, parse_math=False, usetex=False, **look)
