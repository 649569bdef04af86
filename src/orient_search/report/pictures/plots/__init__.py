"""Pictures of networks. Importing this is cheap: matplotlib loads when something is drawn."""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from orient_search.formats.files import replacing
from orient_search.limits import check_plot_size
from orient_search.report.pictures import figures
from orient_search.report.pictures.plots.style import DEFAULT_STYLE, Forced, PlotStyle
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["PlotStyle", "costs_figure", "figure", "plot", "plot_costs", "svg"]


def plot(result: Solution | Scored, path: Path, style: PlotStyle = DEFAULT_STYLE) -> list[str]:
    """Save the picture, and return notes on what it had to leave out."""
    return _save(result, None, path, style)


def figure(result: Solution | Scored, style: PlotStyle = DEFAULT_STYLE) -> "Figure":
    with figures.styled():
        return _drawn(result, None, style)[0]


def svg(result: Solution | Scored, style: PlotStyle = DEFAULT_STYLE) -> str:
    """The picture as one <svg> element."""
    stream = BytesIO()
    with figures.styled():
        figures.write(_drawn(result, None, style)[0], stream, ".svg", style.dpi)
    text = stream.getvalue().decode()
    return text[text.index("<svg") :]


def plot_costs(
    solution: Solution, forced: Forced, path: Path, style: PlotStyle = DEFAULT_STYLE
) -> list[str]:
    """Save the best network with each candidate hybrid coloured by what forcing it costs."""
    return _save(solution, forced, path, style)


def costs_figure(solution: Solution, forced: Forced, style: PlotStyle = DEFAULT_STYLE) -> "Figure":
    with figures.styled():
        return _drawn(solution, forced, style)[0]


def _save(
    result: Solution | Scored, forced: Forced | None, path: Path, style: PlotStyle
) -> list[str]:
    figures.check_name(path)
    with figures.styled() as font_notes:
        picture, notes = _drawn(result, forced, style)
        with replacing(path) as stream:
            figures.write(picture, stream, path.suffix, style.dpi)
    return font_notes + notes


def _drawn(
    result: Solution | Scored, forced: Forced | None, style: PlotStyle
) -> tuple["Figure", list[str]]:
    from orient_search.report.pictures.plots import page

    scored = result.best if isinstance(result, Solution) else result
    check_plot_size(len(scored.orientation.skeleton.names))
    return page.draw(result, forced, style)
