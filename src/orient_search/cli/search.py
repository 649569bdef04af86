"""The `search` command."""

from dataclasses import replace
from typing import Annotated

from orient_search.cli import console, parameters
from orient_search.cli.clades import CladeCount
from orient_search.cli.command import Argument
from orient_search.cli.networks import Network, Networks
from orient_search.cli.result_files import SharedOptions
from orient_search.cli.search_files import Outputs, SearchFiles
from orient_search.deadline import Deadline
from orient_search.parallel import Workers
from orient_search.phrases import printable
from orient_search.report import verdicts
from orient_search.report.tables import records
from orient_search.report.text import reports
from orient_search.search.listing import Listing
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem, pose
from orient_search.search.solution import Solution
from orient_search.search.solver import choose_method, solve

#: Too few to be worth loading a progress bar for.
_FEW_PLACEMENTS = 1_000
_FILES = "Newick, NEXUS, tables, graph files or admixture graphs; - is standard input."
_CLADES_HINT = (
    "To count how often each clade is a hybrid, as given and as chosen, add --clades FILE.csv\n"
)


def search(
    sources: Annotated[list[str], Argument(_FILES, "FILE...")],
    options: SearchOptions,
    outputs: Outputs,
    shared: SharedOptions,
) -> None:
    """Find the best orientation of each network. This is the default command.

    The answer is proven to have the fewest conflicts with the data, if there are any, and then the
    greatest specificity tau. It comes with all that ties.

    Example: orient-search network.nwk --data genes.tre --outgroup A --plot best.svg
    """
    how, json, quiet, workers = shared.how, shared.json, shared.quiet, shared.work.workers()
    networks = Networks(sources, how, options, quiet=quiet)
    files = SearchFiles(outputs, shared, networks, options.taxa)
    options = outputs.completed(parameters.with_taxa_read(options, how.encoding, quiet=quiet))
    count = CladeCount(shared.clades, how.encoding) if shared.clades.outputs else None
    screen, reticulate, reported = console.screen(), 0, dict[str, str]()
    with networks, console.files_first(has_files=files.has_files):
        for network in networks:
            with networks.attempt(network):
                deadline = Deadline(options.time_limit)
                data = networks.data(network, deadline)
                problem = pose(networks.graph(network, deadline), options, deadline, data)
                files.check_sizes(problem)
                solution = _solve(problem, options, deadline, workers, quiet)
                listing = Listing(problem, options, solution, workers)
                files.write_table(network, problem, solution, deadline)
                if count:
                    count.tally.add(_record_with_ties(listing))
                    count.network = count.network or solution.own_as_asked or solution.best
                report = _report(network, solution, None if json else screen, reported)
            if network.error:
                failed = records.failed(network.heading, network.error)
                console.emit(records.to_line(failed) if json else "")
                if count:
                    count.tally.add(failed)
                continue
            if network.number is None:
                # A cycle keeps a lone answer until the process ends, as freeing it takes a while.
                kept: list[object] = [problem, solution]
                kept.append(kept)
            console.emit(report)
            notes = () if quiet else solution.notes + verdicts.warnings(solution)
            console.notes(notes, quiet=quiet, place=network.place)
            with networks.attempt(network), console.outlasting_output():
                files.add(network, listing)
            reticulate += bool(solution.hybrids)
        files.finish()
        if count:
            count.write(shared.style, quiet=quiet)
            console.emit("" if json else count.tally.text())
        elif reticulate > 1 and not (json or quiet):
            console.emit(_CLADES_HINT)
    networks.exit()


def _report(
    network: Network, solution: Solution, screen: reports.Screen | None, reported: dict[str, str]
) -> str:
    """Text for a screen, and otherwise JSON. `reported` has the place of each text so far."""
    if screen is None:
        return records.to_line(network.heading | records.of_solution(solution))
    is_alone = network.number is None
    report = reports.of_solution(network.place, solution, screen, drawing=is_alone)
    if solution.best.orientation.skeleton.graph.role:
        # A program lists the network that it chose again among its runs.
        title, heading, text = report.partition("\nanswer    ")
        if text in reported:
            report = f"{title}{heading}the same as for {printable(reported[text])}\n"
        reported.setdefault(text, network.place)
    return report if is_alone else report + "\n"


def _solve(
    problem: Problem, options: SearchOptions, deadline: Deadline, workers: Workers, quiet: bool
) -> Solution:
    """Search, with a progress bar where there is progress to show."""
    placements = problem.size.placements
    # Fronts on a cactus deal with all placements at once.
    advances = problem.space.skeleton.level > 1 or choose_method(problem, options) == "exhaustive"
    quiet = quiet or not advances or placements < _FEW_PLACEMENTS
    with console.progress(lambda: placements, "placements", quiet=quiet) as advance:
        return solve(problem, options, deadline, workers, advance)


def _record_with_ties(listing: Listing) -> records.Record:
    """A record that lists enough placements for clades to be counted."""
    from orient_search.report.tables.clades import options_to_list_ties

    record = records.of_solution(solution := listing.solution)
    if not options_to_list_ties(record, listing.options):
        return record
    chosen = listing.compatible_by_rank() if solution.findings else list(listing.tied())
    return records.of_solution(replace(solution, ranking=chosen, is_ranked=True))
