"""The files that `fit` and `refine` write."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal

from orient_search.cli.networks import Network
from orient_search.cli.outputs import check_holds_no_network
from orient_search.cli.result_files import NetworkOutputs, ResultFiles
from orient_search.errors import InfeasibleError
from orient_search.fitting.options import DEFAULT_TOP, ModelOptions
from orient_search.fitting.results import Estimate
from orient_search.jobs import exporting
from orient_search.options import Option
from orient_search.phrases import counted
from orient_search.report.pictures import plots
from orient_search.report.tables import estimates


@dataclass(frozen=True)
class FitOutputs(NetworkOutputs):
    """Files to write."""

    write: Annotated[
        Literal["best", "ranked"], Option("What --output gets: one network, or those of --top.")
    ] = "best"
    table: Annotated[
        Path | None, Option("Write each hybrid's donors, gammas and margins.", "FILE.csv")
    ] = None
    residuals: Annotated[
        Path | None, Option("Write each quartet or f4: observed, expected and z.", "FILE.csv")
    ] = None

    def tables(self) -> dict[str, Path | None]:
        return {"--table": self.table, "--residuals": self.residuals}

    def completed(self, options: ModelOptions) -> ModelOptions:
        """The options, with a ranking that is long enough for these outputs."""
        top = options.top or DEFAULT_TOP
        exporting.check_placements(self.write, replace(options, top=top))
        return replace(options, top=self.rank) if (self.rank or 1) > top else options


class FitFiles(ResultFiles):
    _asked: FitOutputs

    @cached_property
    def _tables(self) -> list[list[estimates.Row]]:
        """The rows of each network's hybrids, which all go in one file."""
        return []

    def add(self, network: Network, estimate: Estimate) -> None:
        asked, rank = self._asked, self._asked.rank or 1
        source, index = network.heading["source"], network.heading["index"]
        self._tables.append(estimates.hybrid_rows(source, index, estimate))
        if asked.residuals:
            path = network.destination(asked.residuals, self._inputs)
            check_holds_no_network("--residuals", path)
            estimates.write_residuals(path, estimate)
        if rank > len(estimate.ranking):
            raise InfeasibleError(
                f"--rank {rank} is past the end of the ranking, with "
                f"{counted(len(estimate.ranking), 'network')}"
            )
        if asked.output and self._format:
            chosen = estimate.ranking if asked.write == "ranked" else [estimate.ranking[rank - 1]]
            graphs = [each.graph_to_write for each in chosen]
            self._write(network, graphs, asked.output, self._format)
        if asked.plot:
            path = network.destination(asked.plot, self._inputs)
            self._tell(network, plots.plot(estimate, path, self._style, rank=rank))

    def finish(self) -> None:
        if self._asked.table and self._tables:
            estimates.write_hybrids(self._asked.table, [r for rows in self._tables for r in rows])
        super().finish()
