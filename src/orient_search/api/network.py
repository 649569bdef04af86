"""What every result of the API can do: be written, drawn and shown."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orient_search.advice import Hint, advise
from orient_search.api.adapter import Adapter
from orient_search.api.inputs import PathLike
from orient_search.errors import LimitError, UsageError
from orient_search.fitting.results import Candidate, Estimate
from orient_search.formats import files, writing
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.options import declared
from orient_search.phrases import counted, not_one_of, printable
from orient_search.report.pictures import plots
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RootedNetwork(ABC):
    _adapter: Adapter
    #: What is drawn and reported, and its best network, which is the one written.
    _result: Scored | Solution | Estimate
    _best: Scored | Candidate

    def text(self, format: str = "newick") -> str:
        """The network in one of the formats of `--to`."""
        with self._adapter.addressing():
            return writing.text_of(self._best.graph_to_write, format)

    def write(self, path: PathLike, format: str | None = None) -> None:
        """Write the network, in the format that the name's extension tells unless one is given."""
        with self._writing(path) as target:
            text = writing.format_for(target, format).text(self._best.graph_to_write)
            files.write_text(target, text)

    def plot(
        self, path: PathLike | None = None, *, costs: bool = False, rank: int = 1, **style: Any
    ) -> "Figure | None":
        """Save the picture as .svg, .pdf or .png; or, with no path, return a matplotlib figure.

        `costs` colours each candidate hybrid by its cost, which needs `explain=True`. `rank`
        draws that placement of the ranking.
        """
        with self._adapter.addressing() if path is None else self._writing(path) as target:
            self._check_plot(costs, rank, style)
            how = plots.PlotStyle(**style)
            if target is None:
                return plots.figure(self._result, how, rank=rank, costs=costs)
            for note in plots.plot(self._result, target, how, rank=rank, costs=costs):
                warnings.warn(note, stacklevel=2)
        return None

    def _check_plot(self, costs: bool, rank: int, style: dict[str, Any]) -> None:
        result, known = self._result, [each.name for each in declared(plots.PlotStyle)]
        for name in style:
            if name not in known:
                raise UsageError(not_one_of("a keyword of plot()", name, known))
        if costs and not (isinstance(result, Solution) and result.explanation):
            raise UsageError(
                "costs=True needs a proven result of best_orientation(..., explain=True)"
            )
        ranked = 1 if isinstance(result, Scored) else len(result.ranking)
        if rank not in range(1, ranked + 1):
            raise UsageError(
                f"the result ranks {counted(ranked, 'placement')}, so rank cannot be {rank!r}"
                + advise(Hint("raise", "--top"))
            )

    @contextmanager
    def _writing(self, path: PathLike) -> Iterator[Path]:
        """A block that writes to a path, unless the network or its data were read from there."""
        with self._adapter.addressing():
            files.check_destination(Path(path), self._adapter.files)
            yield Path(path)

    @abstractmethod
    def _report(self, *, drawing: bool) -> str: ...

    def __str__(self) -> str:
        """The report that the command line prints."""
        with self._adapter.addressing():
            return self._report(drawing=True).removesuffix("\n")

    @cached_property
    def _svg(self) -> str | None:
        """None for a network too large to read, as a notebook draws without being asked."""
        with self._adapter.addressing(), suppress(LimitError):
            if self._best.orientation.taxa() <= MAX_LABELLED_TAXA:
                return plots.svg(self._result)
        return None

    def _html(self, notes: list[str]) -> str:
        """For a notebook: the report and the notes, above the picture."""
        with self._adapter.addressing():
            report = self._report(drawing=False)
        report += "".join(f"note: {printable(note)}\n" for note in notes)
        return f'<pre style="white-space: pre-wrap">{escape(report)}</pre>{self._svg or ""}'
