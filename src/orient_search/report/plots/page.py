"""The picture of a result: one or two networks, with titles and a legend."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.phrases import brief_number, counted
from orient_search.report import figures
from orient_search.report.plots.panel import MARKS, Panel, text_width
from orient_search.search.solution import Scored, Solution

_TITLE_SIZE, _SMALL_SIZE = 11, 8
_MARGIN, _BETWEEN, _ABOVE, _BELOW = 14, 28, 68, 46
_POINTS_PER_INCH = 72

#: A panel, its title and its subtitle.
_Titled = tuple[Panel, str, str]


def draw(result: Solution | Scored) -> tuple[Figure, list[str]]:
    """The picture, and notes on what it had to leave out."""
    panels, notes = _panels(result), []
    if not all(panel.is_labelled for panel, _, _ in panels):
        notes.append(f"the picture has no labels, as there are more than {MAX_LABELLED_TAXA} taxa")
    return _figure(panels), notes


def _panels(result: Solution | Scored) -> list[_Titled]:
    if isinstance(result, Scored):
        return [_titled(Panel(result.orientation), result, "")]
    tied_hybrids = [name for hybrid in result.hybrids for name in hybrid.tied]
    panel = Panel(result.best.orientation, result.tied_roots, tied_hybrids)
    tied, placements = result.tied_placements, counted(result.size.placements, "placement")
    standing = f"\n{brief_number(tied)} of {placements} {'tie for' if tied > 1 else 'is'} best"
    best = _titled(panel, result.best, "Best: ", standing if result.hybrids else "")
    if result.own and result.moved:
        return [_titled(Panel(result.own.orientation), result.own, "Input: "), best]
    return [best]


def _titled(panel: Panel, scored: Scored, prefix: str, more: str = "") -> _Titled:
    score = scored.score
    subtitle = f"{counted(score.taxa, 'taxon')}; p = {brief_number(score.p)}{more}"
    return panel, f"{prefix}\N{GREEK SMALL LETTER TAU} = {score.tau:.4f}", subtitle


def _figure(panels: list[_Titled]) -> Figure:
    keys = _legend_keys([panel for panel, _, _ in panels])
    legend_width = sum(text_width(str(key.get_label()), _SMALL_SIZE) + 30 for key in keys)
    widths = [
        max(
            panel.width,
            text_width(title, _TITLE_SIZE),
            *(text_width(line, _SMALL_SIZE) for line in subtitle.split("\n")),
        )
        for panel, title, subtitle in panels
    ]
    width = max(sum(widths) + _BETWEEN * (len(panels) - 1), legend_width) + 2 * _MARGIN
    height = _ABOVE + max(panel.height for panel, _, _ in panels) + _BELOW
    figure = Figure(figsize=(width / _POINTS_PER_INCH, height / _POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    left: float = _MARGIN
    for (panel, title, subtitle), panel_width in zip(panels, widths, strict=True):
        axes.text(left, _MARGIN + 9, title, size=_TITLE_SIZE, color=figures.INK)
        axes.text(left, _MARGIN + 16, subtitle, size=_SMALL_SIZE, va="top", color="#555555")
        panel.draw(axes, left, _ABOVE)
        left += panel_width + _BETWEEN
    axes.legend(
        handles=keys,
        loc="lower left",
        ncols=len(keys),
        fontsize=_SMALL_SIZE,
        borderaxespad=1.1,
        handlelength=1.6,
        handletextpad=0.4,
        columnspacing=1.2,
    )
    return figure


def _legend_keys(panels: list[Panel]) -> list[Line2D]:
    kinds = ("root", "tied root", "hybrid", "tied hybrid")
    shown = [kind for kind in kinds if any(panel.marked[kind] for panel in panels)]
    keys = [Line2D([], [], linestyle="", label=kind, **MARKS[kind]) for kind in shown]
    if "hybrid" in shown:
        keys.append(
            Line2D([], [], color=figures.VERMILION, marker=">", markersize=4, label="hybrid edge")
        )
    return keys
