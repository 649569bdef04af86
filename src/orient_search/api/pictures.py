"""Draw a result for a caller, or for a notebook."""

import warnings
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orient_search import advice
from orient_search.errors import LimitError, UsageError
from orient_search.fitting.results import Estimate
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.options import declared
from orient_search.phrases import counted, not_one_of, printable
from orient_search.report.pictures import plots
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Scored | Solution | Estimate,
    path: Path | None,
    costs: bool,
    rank: int,
    switches: dict[str, Any],
) -> "Figure | None":
    known = [each.name for each in declared(plots.PlotStyle)]
    for name in switches:
        if name not in known:
            raise UsageError(not_one_of("a keyword of plot()", name, known))
    style = plots.PlotStyle(**switches)
    if costs and not (isinstance(result, Solution) and result.explanation):
        raise UsageError("costs=True needs a proven result of best_orientation(..., explain=True)")
    ranked = 1 if isinstance(result, Scored) else len(result.ranking)
    if rank not in range(1, ranked + 1):
        raise UsageError(
            f"the result ranks {counted(ranked, 'placement')}, so rank cannot be {rank!r}. "
            "Raise --top"
        )
    if path is None:
        return plots.figure(result, style, rank=rank, costs=costs)
    notes = plots.plot(result, path, style, rank=rank, costs=costs)
    for note in notes:
        warnings.warn(advice.addressed(note), stacklevel=3)
    return None


def svg(result: Scored | Solution | Estimate) -> str | None:
    """Nothing for a network too large to read, as a notebook draws without being asked."""
    shown = result if isinstance(result, Scored) else result.best
    try:
        return plots.svg(result) if shown.orientation.taxa() <= MAX_LABELLED_TAXA else None
    except LimitError:
        return None


def html(report: str, notes: list[str], picture: str | None) -> str:
    """The report and its notes above the picture."""
    report += "".join(f"note: {printable(note)}\n" for note in notes)
    return f'<pre style="white-space: pre-wrap">{escape(report)}</pre>{picture or ""}'
