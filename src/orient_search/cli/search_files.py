"""The files that `search` writes. Of several networks, each gets its own, or all share one."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from orient_search.cli import console
from orient_search.cli.networks import Network
from orient_search.cli.outputs import check_holds_no_network
from orient_search.cli.result_files import NetworkOutputs, ResultFiles
from orient_search.deadline import Deadline
from orient_search.errors import InfeasibleError
from orient_search.jobs import exporting
from orient_search.limits import check_plot_size
from orient_search.options import Option
from orient_search.phrases import counted
from orient_search.report import verdicts
from orient_search.search.listing import Listing
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import Solution

_NOT_THE_INPUT = (
    "the network written is tau's pick and not yours, so any lengths in it were estimated for "
    "other hybrids. Add --keep-hybrids to write yours; or --write compatible for all"
)


@dataclass(frozen=True)
class Outputs(NetworkOutputs):
    """Files to write."""

    plot_costs: Annotated[
        Path | None, Option("Draw what each other hybrid would cost. Implies --explain.", "FILE")
    ] = None
    table: Annotated[
        Path | None, Option("Write every root and orientation, a row each.", "FILE.csv", ("--all",))
    ] = None

    def pictures(self) -> dict[str, Path | None]:
        return super().pictures() | {"--plot-costs": self.plot_costs}

    def tables(self) -> dict[str, Path | None]:
        return {"--all": self.table}

    def completed(self, options: SearchOptions) -> SearchOptions:
        """The options, with what the search must also find for these outputs."""
        exporting.check_placements(self.write, options)
        if self.rank and self.rank > (options.top or 1):
            options = replace(options, top=self.rank)
        return replace(options, explain=True) if self.plot_costs else options


class SearchFiles(ResultFiles):
    _asked: Outputs

    def check_sizes(self, problem: Problem) -> None:
        """Refuse before the search what could not be written after it."""
        if self._asked.table:
            from orient_search.report.tables import orientation_table

            orientation_table.check_size(problem)
        if self._asked.plot or self._asked.plot_costs:
            check_plot_size(len(problem.space.skeleton.names))

    def write_table(
        self, network: Network, problem: Problem, solution: Solution, deadline: Deadline
    ) -> None:
        if not self._asked.table:
            return
        from orient_search.report.tables import orientation_table

        if not solution.proven:
            self._tell(network, ["--all is not written, as the search was not finished"])
            return
        path = network.destination(self._asked.table, self._inputs)
        check_holds_no_network("--all", path)
        rows = console.progress(lambda: problem.size.orientations, "rows", quiet=self._shared.quiet)
        with console.outlasting_output(), rows as advance:
            orientation_table.write(path, problem, solution.best, deadline, advance)

    def add(self, network: Network, listing: Listing) -> None:
        """Write and draw a result."""
        asked, rank, solution = self._asked, self._asked.rank or 1, listing.solution
        if rank > len(solution.ranking):
            known = "admissible" if solution.proven else "found"
            raise InfeasibleError(
                f"--rank {rank} is past the end of the ranking, with "
                f"{counted(len(solution.ranking), 'placement')} {known}"
            )
        if asked.plot:
            self._draw(network, asked.plot, solution, rank=rank)
        if asked.plot_costs and solution.explanation:
            self._draw(network, asked.plot_costs, solution, costs=True)
        elif asked.plot_costs:
            self._tell(network, ["--plot-costs is not drawn, as the costs were not all proven"])
        if asked.output:
            if asked.write == "best":
                placements = [solution.ranking[rank - 1]]
                if rank == 1 and verdicts.shown(solution) is not solution.best:
                    self._tell(network, [_NOT_THE_INPUT])
            else:
                ranked = asked.write == "ranked"
                placements = solution.ranking if ranked else exporting.compatible(listing)
            self._write(network, asked.output, [each.graph_to_write for each in placements])
