"""The `search` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from orient_search.cli import arguments, console, parameters, pictures
from orient_search.cli.networks import Network, Networks
from orient_search.cli.outputs import check_not_from_wildcard
from orient_search.cli.search_files import SearchFiles
from orient_search.deadline import Deadline
from orient_search.errors import UsageError
from orient_search.jobs import reading
from orient_search.parallel import Workers
from orient_search.report import verdicts
from orient_search.report.tables import records
from orient_search.report.text import reports
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem, pose
from orient_search.search.solution import Solution
from orient_search.search.solver import choose_method, solve

#: Too few to be worth loading a progress bar for.
_FEW_PLACEMENTS = 1_000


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
    plot_costs: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw what each other hybrid would cost. Implies --explain."),
    ] = None,
    table: Annotated[
        Path | None,
        Option("--all", metavar="FILE.csv", help="Write every root and orientation, a row each."),
    ] = None,
    clades: parameters.Clades = None,
    json: parameters.Json = False,
    quiet: parameters.Quiet = False,
    format: parameters.Format = "auto",
    encoding: parameters.Encoding = None,
    method: parameters.Method = "auto",
    time_limit: parameters.TimeLimit = None,
    best_effort: parameters.BestEffort = False,
    jobs: parameters.Jobs = None,
    scheduler: parameters.Scheduler = None,
    title: pictures.Title = None,
    no_title: pictures.NoTitle = False,
    inner_labels: pictures.InnerLabels = None,
    size: pictures.Size = None,
    layout: pictures.Layout = None,
    branch_lengths: pictures.BranchLengths = False,
    no_gammas: pictures.NoGammas = False,
    no_legend: pictures.NoLegend = False,
    no_input: pictures.NoInput = False,
    italic: pictures.Italic = False,
    font_size: pictures.FontSize = None,
    dpi: pictures.Dpi = None,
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
    outputs = SearchFiles(
        [*reading.with_partners([file]), *filter(None, [taxa])],
        network=output,
        plot=plot,
        costs=plot_costs,
        table=table,
        clades=clades,
        style=pictures.style(context, {"--plot": plot, "--plot-costs": plot_costs}),
        quiet=quiet,
    )
    if output:
        check_not_from_wildcard(output, file, context.meta[arguments.WORDS])
    networks = Networks([file], format, directed=False, encoding=encoding, time_limit=time_limit)
    screen, reticulate = console.screen(), 0
    with console.files_first(has_files=outputs.has_files):
        for network in networks:
            with networks.attempt(network):
                solution = _solve(network, options, workers, outputs)
                report = _report(network, solution, None if json else screen)
            if network.error:
                failed = records.failed(network.heading, network.error)
                console.emit(records.to_line(failed) if json else "")
                if outputs.tally:
                    outputs.tally.add(failed)
                continue
            console.emit(report)
            notes = () if quiet else solution.notes + verdicts.warnings(solution)
            console.notes(notes, quiet=quiet, place=network.place)
            with console.outlasting_output():
                outputs.add(network, solution)
            reticulate += bool(solution.hybrids)
        outputs.finish()
        if outputs.tally and not json:
            console.emit(outputs.tally.text())
        elif reticulate > 1 and not (json or quiet):
            console.emit("To count how often each clade is the hybrid, add --clades FILE.csv\n")
    networks.exit()


def _report(network: Network, solution: Solution, screen: reports.Screen | None) -> str:
    """Text for a screen, and otherwise JSON."""
    if screen is None:
        return records.to_line(network.heading | records.of_solution(solution))
    is_alone = network.number is None
    report = reports.of_solution(network.place, solution, screen, drawing=is_alone)
    return report if is_alone else report + "\n"


def _solve(
    network: Network, options: SearchOptions, workers: Workers, outputs: SearchFiles
) -> Solution:
    deadline = Deadline(options.time_limit)
    problem = pose(reading.load(network.entry, deadline), options, deadline)
    outputs.check_sizes(problem)
    solution = _with_progress(problem, options, deadline, workers, outputs.quiet)
    outputs.write_table(network, problem, solution, deadline)
    if outputs.tally:
        from orient_search.report.tables.clades import options_to_list_ties

        record = records.of_solution(solution)
        if again := options_to_list_ties(record, options):
            deadline = Deadline(options.time_limit)
            ranked = _with_progress(problem, again, deadline, workers, outputs.quiet)
            record = records.of_solution(ranked)
        outputs.tally.add(record)
    return solution


def _with_progress(
    problem: Problem, options: SearchOptions, deadline: Deadline, workers: Workers, quiet: bool
) -> Solution:
    placements = problem.size.placements
    # Fronts on a cactus deal with all placements at once.
    advances = problem.space.skeleton.level > 1 or choose_method(problem, options) == "exhaustive"
    quiet = quiet or not advances or placements < _FEW_PLACEMENTS
    with console.progress(lambda: placements, "placements", quiet=quiet) as advance:
        return solve(problem, options, deadline, workers, advance)
