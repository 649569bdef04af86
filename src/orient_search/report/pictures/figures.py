"""What every picture shares: its style, its colours and how it is saved."""

import gc
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from orient_search.errors import UsageError
from orient_search.formats.files import replacing
from orient_search.phrases import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The palette of Okabe and Ito, which stays distinct under the common colour blindnesses.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, "#E69F00", "#56B4E9", "#000000")
INK, GREY = "#222222", "#555555"

#: Without dates, the same picture is the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    ".svg": {"Date": None, "Creator": None},
    ".pdf": {"CreationDate": None},
    ".png": {},
}
_STYLE = {
    "font.size": 8,
    "axes.titlesize": 9.5,
    "axes.linewidth": 0.6,
    "legend.fontsize": 7,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "orient-search",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
_DOTS_PER_INCH = 300
_MOST_PIXELS, _LONGEST_SIDE = 40_000_000, 60_000
#: XML cannot hold these, and no font draws them.
_UNDRAWABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def check_name(path: Path) -> None:
    if path.suffix.lower() not in _METADATA:
        raise UsageError(
            f"cannot tell a picture format from the name {path}; use .svg, .pdf or .png"
        )


@contextmanager
def styled() -> Iterator[list[str]]:
    """Our style, whatever the user's settings. The list gains a note if the font lacks a letter."""
    import matplotlib.style

    # An earlier figure is a reference cycle that holds its pixels. They are few objects but many
    # bytes, so the collector would not come by itself.
    gc.collect(1)
    notes: list[str] = []
    with (
        matplotlib.style.context(["default", _STYLE]),
        warnings.catch_warnings(record=True) as seen,
    ):
        warnings.simplefilter("always")
        yield notes
    if any("missing from" in str(warning.message) for warning in seen):
        notes.append(
            "the font lacks some characters of the names; an SVG leaves them to its viewer"
        )


def save(figure: "Figure", path: Path) -> None:
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_text(_UNDRAWABLE.sub(lambda found: printable(found[0]), text.get_text()))
    with replacing(path) as stream:
        write(figure, stream, path.suffix, _DOTS_PER_INCH)


def write(figure: "Figure", stream: IO[bytes], suffix: str, most_dpi: float) -> None:
    width, height = figure.get_size_inches()
    dpi = min(most_dpi, (_MOST_PIXELS / width / height) ** 0.5, _LONGEST_SIDE / max(width, height))
    suffix = suffix.lower()
    figure.savefig(stream, format=suffix[1:], dpi=dpi, metadata=_METADATA[suffix])
