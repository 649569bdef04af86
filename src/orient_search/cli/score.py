"""The `score` command."""

from typing import Annotated

from typer import Argument, Context

from orient_search.cli import arguments, console, parameters, pictures
from orient_search.cli.networks import Networks
from orient_search.deadline import Deadline
from orient_search.formats import files
from orient_search.jobs import reading
from orient_search.limits import check_plot_size
from orient_search.placements.orientation import Orientation
from orient_search.report.tables import records
from orient_search.report.tables.records import Record
from orient_search.report.text import reports
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity, ranks
from orient_search.search.options import SearchOptions
from orient_search.search.posing.descriptions import DescribedSkeleton
from orient_search.search.solution import Scored


def score(
    context: Context,
    sources: Annotated[
        list[str],
        Argument(metavar="FILE...", help="Rooted networks. An edge list is read as parent, child."),
    ],
    spectrum: parameters.Spectrum = False,
    plot: parameters.NetworkPlot = None,
    json: parameters.Json = False,
    quiet: parameters.Quiet = False,
    format: parameters.Format = "auto",
    encoding: parameters.Encoding = None,
    time_limit: parameters.TimeLimit = None,
    title: pictures.Title = None,
    no_title: pictures.NoTitle = False,
    inner_labels: pictures.InnerLabels = None,
    size: pictures.Size = None,
    layout: pictures.Layout = None,
    branch_lengths: pictures.BranchLengths = False,
    no_gammas: pictures.NoGammas = False,
    no_legend: pictures.NoLegend = False,
    italic: pictures.Italic = False,
    font_size: pictures.FontSize = None,
    dpi: pictures.Dpi = None,
) -> None:
    """Score rooted networks as they are directed; rank several.

    With --spectrum, also give the polynomials F, G and H of Alexeev and Alekseyev.

    Example: orient-search score first.nwk second.nwk
    """
    options, sources = SearchOptions(time_limit=time_limit), arguments.input_files(sources)
    arguments.check_not_config(sources)
    if plot:
        files.check_destination(plot, reading.with_partners(sources))
    style = pictures.style(context, {"--plot": plot})
    networks = Networks(sources, format, directed=True, encoding=encoding, time_limit=time_limit)
    screen = console.screen()
    in_file_order: list[Record] = []
    scores: list[tuple[str, Specificity, Record]] = []
    taxon_sets, hybrid_counts = set(), set()
    with console.files_first(has_files=plot is not None):
        for network in networks:
            with networks.attempt(network):
                deadline = Deadline(options.time_limit)
                skeleton = DescribedSkeleton.decomposed(reading.load(network.entry, deadline))
                orientation = Orientation.as_directed(skeleton)
                if plot:
                    check_plot_size(len(skeleton.names))
                scored = Scored(orientation, scorer.specificity(orientation, deadline))
                polynomials = scorer.polynomials(orientation, deadline) if spectrum else None
            if network.error:
                in_file_order.append(records.failed(network.heading, network.error))
                continue
            in_file_order.append(network.heading | records.of_score(scored, polynomials))
            scores.append((network.place, scored.score, in_file_order[-1]))
            taxon_sets.add(
                frozenset(skeleton.names) - {parent for parent, _ in skeleton.graph.edges}
            )
            hybrid_counts.add((len(orientation.hybrids), skeleton.cycles))
            is_alone = network.number is None
            if not json and (is_alone or spectrum):
                report = reports.of_score(
                    network.place, scored, polynomials, screen, drawing=is_alone
                )
                console.emit(report if is_alone else report + "\n")
            notes = skeleton.graph.notes
            if plot and style:
                from orient_search.report.pictures import plots

                notes = notes + plots.plot(scored, network.destination(plot, sources), style)
            console.notes(notes, quiet=quiet, place=network.place)

    if len(in_file_order) > 1 and scores:
        ranked = []
        for rank, (place, value, record) in zip(ranks([s[1] for s in scores]), scores, strict=True):
            record["rank"] = rank
            ranked.append((rank, place, value))
        console.emit("" if json else reports.of_ranking(sorted(ranked, key=lambda row: row[0])))
    if json:
        console.emit("".join(map(records.to_line, in_file_order)))
    if len(taxon_sets) > 1:
        warning = "the networks' taxa differ, so their ranking does not compare like with like"
        console.notes([warning], quiet=quiet)
    if len(hybrid_counts) > 1:
        warning = (
            "the networks have different numbers of hybrids, or of edges into them. Hybrids add "
            "partitions, so tau tends to favour the networks with fewer, whatever the data say"
        )
        console.notes([warning], quiet=quiet)
    networks.exit()
