"""The files that `search` writes. Of several networks, each gets its own, or all share one."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from orient_search.cli import console, parameters
from orient_search.cli.clades import CladeOptions
from orient_search.cli.networks import Network
from orient_search.cli.outputs import check_distinct, check_holds_no_network, check_pictures
from orient_search.deadline import Deadline
from orient_search.errors import InfeasibleError, UsageError
from orient_search.formats import files, writing
from orient_search.graph import Graph
from orient_search.jobs import exporting
from orient_search.limits import check_plot_size
from orient_search.options import Option, check_count
from orient_search.phrases import counted
from orient_search.report import verdicts
from orient_search.report.pictures import plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.search.listing import Listing
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import Solution

_NOT_THE_INPUT = (
    "the network written is tau's pick and not yours, so any lengths in it were estimated for "
    "other hybrids. Add --keep-hybrids to write yours; or --write compatible for all"
)


@dataclass(frozen=True)
class Outputs:
    """Files to write."""

    output: Annotated[
        Path | None,
        Option(
            "Write the oriented network, in the format of its name, such as .nwk or .graph.",
            "FILE",
            parameters.FILE_FLAGS,
        ),
    ] = None
    to: parameters.To = None
    write: Annotated[
        exporting.Placements,
        Option("What --output gets: one placement, those of --top, or all the compatible ones."),
    ] = "best"
    rank: Annotated[
        int | None, Option("Write and draw the K-th placement, instead of the first.", "K")
    ] = None
    plot: parameters.NetworkPlot = None
    plot_costs: Annotated[
        Path | None, Option("Draw what each other hybrid would cost. Implies --explain.", "FILE")
    ] = None
    table: Annotated[
        Path | None, Option("Write every root and orientation, a row each.", "FILE.csv", ("--all",))
    ] = None

    def __post_init__(self) -> None:
        check_count("--rank", self.rank)
        if not self.output and (self.to or self.write != "best"):
            flag = "--to" if self.to else "--write"
            raise UsageError(f"{flag} needs a file to write. Add --output FILE")
        if self.rank and self.write != "best":
            raise UsageError("--rank and --write each choose what is written; give one of them")

    def completed(self, options: SearchOptions) -> SearchOptions:
        """The options, with what the search must also find for these outputs."""
        exporting.check_placements(self.write, options)
        if self.rank and self.rank > (options.top or 1):
            options = replace(options, top=self.rank)
        return replace(options, explain=True) if self.plot_costs else options


class SearchFiles:
    def __init__(
        self,
        asked: Outputs,
        clades: CladeOptions,
        style: PlotStyle,
        inputs: list[str],
        *,
        quiet: bool,
    ) -> None:
        """Refuses, before any search, a file that must not or cannot be written."""
        self._asked, self._style, self._inputs, self._quiet = asked, style, inputs, quiet
        pictures = {"--plot": asked.plot, "--plot-costs": asked.plot_costs}
        pictures["--plot-clades"] = clades.plot_clades
        named = {"--output": asked.output, **pictures, "--all": asked.table, **clades.outputs}
        paths = {flag: path for flag, path in named.items() if path}
        for path in paths.values():
            files.check_destination(path, inputs)
        check_distinct(paths)
        check_pictures(pictures, style)
        if asked.table:
            check_holds_no_network("--all", asked.table)
        self.has_files = not all(map(files.is_stream, paths.values()))
        self._draws = bool(asked.plot or asked.plot_costs)
        self._format = writing.format_for(asked.output, asked.to) if asked.output else None
        #: For a format that holds several, the networks to write at the end.
        self._graphs: list[Graph] = []

    def check_sizes(self, problem: Problem) -> None:
        """Refuse before the search what could not be written after it."""
        if self._asked.table:
            from orient_search.report.tables import orientation_table

            orientation_table.check_size(problem)
        if self._draws:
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
        rows = console.progress(lambda: problem.size.orientations, "rows", quiet=self._quiet)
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
            path = network.destination(asked.plot, self._inputs)
            self._tell(network, plots.plot(solution, path, self._style, rank=rank))
        if asked.plot_costs and solution.explanation:
            path = network.destination(asked.plot_costs, self._inputs)
            self._tell(network, plots.plot(solution, path, self._style, costs=True))
        elif asked.plot_costs:
            self._tell(network, ["--plot-costs is not drawn, as the costs were not all proven"])
        if asked.output and self._format:
            if asked.write == "best":
                placements = [solution.ranking[rank - 1]]
                if rank == 1 and verdicts.shown(solution) is not solution.best:
                    self._tell(network, [_NOT_THE_INPUT])
            else:
                ranked = asked.write == "ranked"
                placements = solution.ranking if ranked else exporting.compatible(listing)
            graphs = [each.graph_to_write for each in placements]
            self._write(network, graphs, asked.output, self._format)

    def _write(
        self, network: Network, graphs: list[Graph], path: Path, format: writing.OutputFormat
    ) -> None:
        if format.holds_several:
            self._graphs += graphs
            paths = [path]
        elif self._asked.write == "best":
            paths = [network.destination(path, self._inputs)]
            files.write_text(paths[0], format.text(graphs[0]))
        else:
            own = network.destination(path, self._inputs)
            paths = exporting.write_each(own, format, graphs, self._inputs)
        if self._asked.write != "best":
            kind = "ranked" if self._asked.write == "ranked" else "compatible"
            count = counted(len(graphs), f"{kind} placement")
            where = " to ".join(dict.fromkeys(map(str, (paths[0], paths[-1]))))
            self._tell(network, [f"{count}, best first: {where}"])

    def finish(self) -> None:
        if self._asked.output and self._format and self._graphs:
            files.write_text(self._asked.output, self._format.text_of_all(self._graphs))

    def _tell(self, network: Network, notes: list[str]) -> None:
        console.notes(notes, quiet=self._quiet, place=network.place)
