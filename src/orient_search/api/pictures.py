"""Draw a result for a caller, or for a notebook."""

import warnings
from dataclasses import fields
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orient_search import advice
from orient_search.errors import LimitError, UsageError
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.phrases import not_one_of, printable
from orient_search.report.pictures import plots
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Scored | Solution, path: Path | None, costs: bool, switches: dict[str, Any]
) -> "Figure | None":
    known = [field.name for field in fields(plots.PlotStyle)]
    for name in switches:
        if name not in known:
            raise UsageError(not_one_of("a keyword of plot()", name, known))
    style = plots.PlotStyle(**switches)
    if not costs:
        if path is None:
            return plots.figure(result, style)
        notes = plots.plot(result, path, style)
    elif isinstance(result, Solution) and result.explanation:
        if path is None:
            return plots.costs_figure(result, result.explanation.forced, style)
        notes = plots.plot_costs(result, result.explanation.forced, path, style)
    else:
        raise UsageError("costs=True needs a proven result of best_orientation(..., explain=True)")
    for note in notes:
        warnings.warn(advice.fitted(note), stacklevel=3)
    return None


def svg(result: Scored | Solution) -> str | None:
    """Nothing for a network too large to read, as a notebook draws without being asked."""
    scored = result.best if isinstance(result, Solution) else result
    try:
        return plots.svg(result) if scored.score.taxa <= MAX_LABELLED_TAXA else None
    except LimitError:
        return None


def html(report: str, notes: list[str], picture: str | None) -> str:
    """The report and its notes above the picture."""
    report += "".join(f"note: {printable(note)}\n" for note in notes)
    return f'<pre style="white-space: pre-wrap">{escape(report)}</pre>{picture or ""}'
