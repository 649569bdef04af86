"""The `search` command."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from orient_search.cli import arguments, console, parameters
from orient_search.cli.networks import Network, Networks
from orient_search.cli.outputs import (
    check_distinct,
    check_holds_no_network,
    check_not_from_wildcard,
)
from orient_search.errors import UsageError
from orient_search.formats import files, writing
from orient_search.jobs import reading
from orient_search.limits import Deadline, check_plot_size
from orient_search.parallel import Workers
from orient_search.report import figures, orientation_table, records, text
from orient_search.search.options import SearchOptions
from orient_search.search.problem import pose
from orient_search.search.solution import Solution
from orient_search.search.solver import choose_method, solve


def search(
    context: Context,
    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help="Newick, NEXUS, a table, a graph file or an admixture graph; - is standard input.",
        ),
    ],
    outgroup: parameters.Outgroup = None,
    root: parameters.Root = None,
    hybrid: parameters.Hybrid = None,
    not_hybrid: parameters.NotHybrid = None,
    admixed: parameters.Admixed = None,
    unadmixed: parameters.Unadmixed = None,
    network_class: parameters.NetworkClass = None,
    keep_hybrids: parameters.KeepHybrids = False,
    taxa: parameters.Taxa = None,
    leaves: parameters.Leaves = "auto",
    top: parameters.Top = None,
    explain: parameters.Explain = False,
    spectrum: parameters.Spectrum = False,
    smooth: parameters.Smooth = False,
    output: Annotated[
        Path | None,
        Option(
            *parameters.OUTPUT_FLAGS,
            metavar="FILE",
            help="Write the oriented network: .nwk, .edgelist, .csv, .graphml or .dot.",
        ),
    ] = None,
    plot: parameters.NetworkPlot = None,
    table: Annotated[
        Path | None,
        Option("--all", metavar="FILE.csv", help="Write every root and orientation, a row each."),
    ] = None,
    json: parameters.Json = False,
    quiet: parameters.Quiet = False,
    format: parameters.Format = "auto",
    encoding: parameters.Encoding = None,
    method: parameters.Method = "auto",
    time_limit: parameters.TimeLimit = None,
    best_effort: parameters.BestEffort = False,
    jobs: parameters.Jobs = None,
    scheduler: parameters.Scheduler = None,
) -> None:
    """Find the best orientation of each network in FILE. This is the default command.

    The answer is proven to have the greatest specificity tau, and comes with all that ties.

    Example: orient-search network.nwk --outgroup A --plot best.svg
    """
    options, workers = parameters.search_options(context), Workers(jobs, scheduler)
    file, *others = arguments.input_files([file])
    if others:
        raise UsageError("the wildcard matches several files; `orient-search batch` takes several")
    arguments.check_not_config([file])
    outputs = _Outputs(
        [*reading.with_partners([file]), *filter(None, [taxa])], output, plot, table, quiet
    )
    if output:
        check_not_from_wildcard(output, file, context.meta[arguments.WORDS])
    networks = Networks([file], format, directed=False, encoding=encoding, time_limit=time_limit)
    screen = console.screen()
    with console.files_first(has_files=outputs.has_files):
        for network in networks:
            with networks.attempt(network):
                solution = _solve(network, options, workers, outputs)
                report = _report(network, solution, None if json else screen)
            if network.error:
                failed = records.failed(network.heading, network.error)
                console.emit(records.to_line(failed) if json else "")
                continue
            console.emit(report)
            console.notes(solution.notes, quiet=quiet, place=network.place)
            with console.outlasting_output():
                outputs.add(network, solution)
        outputs.finish()
    networks.exit()


def _report(network: Network, solution: Solution, screen: text.Screen | None) -> str:
    """Text for a screen, and otherwise JSON."""
    if screen is None:
        return records.to_line(network.heading | records.of_solution(solution))
    is_alone = network.number is None
    report = text.of_solution(network.place, solution, screen, drawing=is_alone)
    return report if is_alone else report + "\n"


@dataclass
class _Outputs:
    """The files to write. Newick holds every result; any other gets a file for each."""

    inputs: list[str]
    network: Path | None
    plot: Path | None
    table: Path | None
    quiet: bool
    _newick: list[str] = field(default_factory=list)

    @property
    def _paths(self) -> list[Path]:
        return [path for path in (self.network, self.plot, self.table) if path]

    @property
    def has_files(self) -> bool:
        return not all(map(files.is_stream, self._paths))

    def __post_init__(self) -> None:
        for path in self._paths:
            files.check_destination(path, self.inputs)
        check_distinct(self._paths)
        if self.network:
            writing.writer_for(self.network)
        if self.plot:
            figures.check_name(self.plot)
            check_holds_no_network("--plot", self.plot)
        if self.table:
            check_holds_no_network("--all", self.table)

    def add(self, network: Network, solution: Solution) -> None:
        if self.network:
            writer = writing.writer_for(self.network)
            written = writer(solution.best.graph_to_write)
            if writer is writing.newick:
                self._newick.append(written)
            else:
                files.write_text(network.destination(self.network, self.inputs), written)
        if self.plot:
            from orient_search.report import network_plot

            notes = network_plot.plot(solution, network.destination(self.plot, self.inputs))
            console.notes(notes, quiet=self.quiet, place=network.place)

    def finish(self) -> None:
        if self.network and self._newick:
            files.write_text(self.network, "".join(self._newick))


def _solve(
    network: Network, options: SearchOptions, workers: Workers, outputs: _Outputs
) -> Solution:
    deadline, quiet = Deadline(options.time_limit), outputs.quiet
    problem = pose(reading.load(network.entry, deadline), options, deadline)
    placements, orientations = problem.size
    if outputs.table:
        orientation_table.check_size(problem)
    if outputs.plot:
        check_plot_size(len(problem.space.skeleton.names))
    has_bar = choose_method(problem, options) == "exhaustive" and 10_000 < placements < 2**63
    with console.progress(lambda: placements, "placements", quiet=quiet or not has_bar) as advance:
        solution = solve(problem, options, deadline, workers, advance)
    if outputs.table:
        path = network.destination(outputs.table, outputs.inputs)
        check_holds_no_network("--all", path)
        with (
            console.outlasting_output(),
            console.progress(lambda: orientations, "rows", quiet=quiet) as advance,
        ):
            orientation_table.write(path, problem, solution.best.score, deadline, advance)
    return solution
