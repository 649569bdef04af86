"""The `search` command."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from orient_search.cli import console, parameters
from orient_search.cli.networks import Network, Networks
from orient_search.errors import UsageError
from orient_search.formats import files, writing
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
            help="Edge list, matrix, Newick, NEXUS, GraphML, GML or DOT; - is standard input.",
        ),
    ],
    outgroup: parameters.Outgroup = None,
    root: parameters.Root = None,
    hybrid: parameters.Hybrid = None,
    not_hybrid: parameters.NotHybrid = None,
    taxa: parameters.Taxa = None,
    leaves: parameters.Leaves = "auto",
    top: parameters.Top = None,
    spectrum: parameters.Spectrum = False,
    smooth: parameters.Smooth = False,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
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
    method: parameters.Method = "auto",
    time_limit: parameters.TimeLimit = None,
    jobs: parameters.Jobs = None,
    scheduler: parameters.Scheduler = None,
) -> None:
    """Find the best orientation of each network in FILE. This is the default command.

    The answer is proven to have the greatest specificity tau, and comes with all that ties.

    Example: orient-search network.nwk --outgroup A --plot best.svg
    """
    options, workers = parameters.search_options(context), Workers(jobs, scheduler)
    outputs = _Outputs([file, *filter(None, [taxa])], output, plot, table, quiet)
    networks, screen = Networks([file], format, directed=False), console.screen()
    for network in networks:
        with networks.attempt(network):
            solution = _solve(network, options, workers, outputs)
        if network.error:
            console.emit(
                records.to_line(records.failed(network.heading, network.error)) if json else ""
            )
            continue
        if json:
            console.emit(records.to_line(network.heading | records.of_solution(solution)))
        else:
            is_alone = network.number is None
            report = text.of_solution(network.place, solution, screen, drawing=is_alone)
            console.emit(report if is_alone else report + "\n")
        console.notes(solution.notes, quiet=quiet, place=network.place)
        outputs.add(network, solution)
    outputs.finish()
    networks.exit()


@dataclass
class _Outputs:
    """The files to write. Newick holds every result; any other gets a file for each."""

    inputs: list[str]
    network: Path | None
    plot: Path | None
    table: Path | None
    quiet: bool
    _newick: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        paths = [path for path in (self.network, self.plot, self.table) if path]
        for path in paths:
            files.check_destination(path, self.inputs)
        if len(set(map(os.path.realpath, paths))) < len(paths):
            raise UsageError("--output, --plot and --all must name different files")
        if self.network:
            writing.writer_for(self.network)
        if self.plot:
            figures.check_name(self.plot)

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
    problem = pose(network.entry.load(), options, deadline)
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
        with console.progress(lambda: orientations, "rows", quiet=quiet) as advance:
            orientation_table.write(path, problem, solution.best.score, deadline, advance)
    return solution
