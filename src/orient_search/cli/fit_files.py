"""The files that `fit` and `refine` write."""

from dataclasses import dataclass, replace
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

    def add(self, network: Network, estimate: Estimate) -> None:
        asked, rank = self._asked, self._asked.rank or 1
        if asked.residuals:
            path = network.destination(asked.residuals, self._inputs)
            check_holds_no_network("--residuals", path)
            estimates.write_residuals(path, estimate)
        if rank > len(estimate.ranking):
            raise InfeasibleError(
                f"--rank {rank} is past the end of the ranking, with "
                f"{counted(len(estimate.ranking), 'network')}"
            )
        if rank > 1 and (asked.table or asked.residuals):
            self._tell(
                network, ["--table and --residuals are of the best network, whatever --rank"]
            )
        if asked.output:
            chosen = estimate.ranking if asked.write == "ranked" else [estimate.ranking[rank - 1]]
            self._write(network, asked.output, [each.graph_to_write for each in chosen])
        if asked.plot:
            self._draw(network, asked.plot, estimate, rank=rank)
