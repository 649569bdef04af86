"""The files that `search` writes. Newick holds every result; any other gets a file for each."""

from pathlib import Path
from typing import TYPE_CHECKING

from orient_search.cli import console
from orient_search.cli.networks import Network
from orient_search.cli.outputs import check_distinct, check_holds_no_network
from orient_search.deadline import Deadline
from orient_search.formats import files
from orient_search.limits import check_plot_size
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import Solution

if TYPE_CHECKING:
    from orient_search.report.pictures.plots import PlotStyle
    from orient_search.report.tables.clades import Tally


class SearchFiles:
    def __init__(
        self,
        inputs: list[str],
        *,
        network: Path | None,
        plot: Path | None,
        costs: Path | None,
        table: Path | None,
        clades: Path | None,
        style: "PlotStyle | None",
        quiet: bool,
    ) -> None:
        self._inputs, self._network, self._table, self._clades = inputs, network, table, clades
        self._plot, self._costs, self._style, self.quiet = plot, costs, style, quiet
        self._newick: list[str] = []
        paths = [path for path in (network, plot, costs, table, clades) if path]
        for path in paths:
            files.check_destination(path, inputs)
        check_distinct(paths)
        self.has_files = not all(map(files.is_stream, paths))
        if network:
            from orient_search.formats import writing

            writing.writer_for(network)
        if table:
            check_holds_no_network("--all", table)
        self.tally: Tally | None = None
        if clades:
            from orient_search.report.tables import clades as counting

            check_holds_no_network("--clades", clades)
            self.tally = counting.Tally()

    def check_sizes(self, problem: Problem) -> None:
        """Refuse before the search what could not be written after it."""
        if self._table:
            from orient_search.report.tables import orientation_table

            orientation_table.check_size(problem)
        if self._style:
            check_plot_size(len(problem.space.skeleton.names))

    def write_table(
        self, network: Network, problem: Problem, solution: Solution, deadline: Deadline
    ) -> None:
        if not self._table:
            return
        from orient_search.report.tables import orientation_table

        if not solution.proven:
            self._tell(network, ["--all is not written, as the search was not finished"])
            return
        path = network.destination(self._table, self._inputs)
        check_holds_no_network("--all", path)
        with (
            console.outlasting_output(),
            console.progress(
                lambda: problem.size.orientations, "rows", quiet=self.quiet
            ) as advance,
        ):
            orientation_table.write(path, problem, solution.best.score, deadline, advance)

    def add(self, network: Network, solution: Solution) -> None:
        if self._network:
            from orient_search.formats import writing

            writer = writing.writer_for(self._network)
            written = writer(solution.best.graph_to_write)
            if writer is writing.newick:
                self._newick.append(written)
            else:
                files.write_text(network.destination(self._network, self._inputs), written)
        if self._style:
            self._draw(network, solution, self._style)

    def _draw(self, network: Network, solution: Solution, style: "PlotStyle") -> None:
        from orient_search.report.pictures import plots

        if self._plot:
            path = network.destination(self._plot, self._inputs)
            self._tell(network, plots.plot(solution, path, style))
        if self._costs and solution.explanation:
            path = network.destination(self._costs, self._inputs)
            self._tell(
                network, plots.plot_costs(solution, solution.explanation.forced, path, style)
            )
        elif self._costs:
            self._tell(network, ["--plot-costs is not drawn, as the costs were not all proven"])

    def finish(self) -> None:
        if self._network and self._newick:
            files.write_text(self._network, "".join(self._newick))
        if self._clades and self.tally:
            self.tally.write(self._clades)
            console.notes(self.tally.notes(), quiet=self.quiet)

    def _tell(self, network: Network, notes: list[str]) -> None:
        console.notes(notes, quiet=self.quiet, place=network.place)
