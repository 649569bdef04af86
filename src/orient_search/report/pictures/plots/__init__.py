"""Pictures of networks. Importing this is cheap: matplotlib loads when something is drawn.

`composing` decides what each panel shows, and `page` chooses their shape and sets them with keys.
"""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from orient_search.fitting.results import Estimate
from orient_search.formats.files import replacing
from orient_search.report.pictures import figures
from orient_search.report.pictures.plots.style import DEFAULT_STYLE, PlotStyle
from orient_search.report.pictures.plots.subjects import Request
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from orient_search.report.tables.clades import Frequencies

__all__ = ["PlotStyle", "figure", "plot", "plot_clades", "svg"]


def plot(
    result: Solution | Scored | Estimate,
    path: Path,
    style: PlotStyle = DEFAULT_STYLE,
    *,
    rank: int = 1,
    costs: bool = False,
) -> list[str]:
    """Save the picture of the placement of this rank, and return notes on what it left out.

    With `costs`, each candidate hybrid of an explained solution is coloured by its cost.
    """
    return _save(Request(result, rank, costs), path, style)


def plot_clades(
    network: Scored, frequencies: "Frequencies", path: Path, style: PlotStyle = DEFAULT_STYLE
) -> list[str]:
    """Save a network with how often its clades are hybrids in many others, and return notes."""
    return _save(Request(network, clades=frequencies), path, style)


def figure(
    result: Solution | Scored | Estimate,
    style: PlotStyle = DEFAULT_STYLE,
    *,
    rank: int = 1,
    costs: bool = False,
) -> "Figure":
    with figures.styled():
        return _drawn(Request(result, rank, costs), style)[0]


def svg(
    result: Solution | Scored | Estimate, style: PlotStyle = DEFAULT_STYLE, *, rank: int = 1
) -> str:
    """The picture as one <svg> element."""
    stream = BytesIO()
    with figures.styled():
        figures.write(_drawn(Request(result, rank), style)[0], stream, ".svg", style.dpi)
    text = stream.getvalue().decode()
    return text[text.index("<svg") :]


def _save(request: Request, path: Path, style: PlotStyle) -> list[str]:
    figures.check_name(path)
    with figures.styled() as font_notes:
        picture, notes = _drawn(request, style)
        with replacing(path) as stream:
            figures.write(picture, stream, path.suffix, style.dpi)
    return font_notes + notes


def _drawn(request: Request, style: PlotStyle) -> tuple["Figure", list[str]]:
    from orient_search.report.pictures.plots import page

    return page.draw(request, style)
