"""The `score` command."""

from dataclasses import replace
from typing import Annotated, NamedTuple

from orient_search.cli import console, parameters
from orient_search.cli.command import Argument
from orient_search.cli.networks import Networks
from orient_search.cli.outputs import check_pictures
from orient_search.deadline import Deadline
from orient_search.formats import files
from orient_search.jobs.reading import ReadOptions
from orient_search.limits import check_plot_size
from orient_search.report.pictures import plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.report.tables import records
from orient_search.report.tables.records import Record
from orient_search.report.text import reports
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity
from orient_search.search.comparing import Comparison, assess
from orient_search.search.options import ScoreOptions

_FILES = "Rooted networks. An edge list is read as parent, child."


class _Row(NamedTuple):
    place: str
    score: Specificity
    record: Record


def score(
    sources: Annotated[list[str], Argument(_FILES, "FILE...")],
    options: ScoreOptions,
    style: PlotStyle,
    how: ReadOptions,
    plot: parameters.NetworkPlot = None,
    json: parameters.Json = False,
    quiet: parameters.Quiet = False,
) -> None:
    """Score rooted networks as they are directed; rank several.

    With --spectrum, also give the polynomials F, G and H of Alexeev and Alekseyev.

    Example: orient-search score first.nwk second.nwk
    """
    networks = Networks(sources, replace(how, directed=True), options, quiet=quiet)
    inputs = networks.files()
    if plot:
        files.check_destination(plot, inputs)
    check_pictures({"--plot": plot}, style)
    screen, comparison = console.screen(), Comparison()
    in_file_order: list[Record] = []
    rows: list[_Row] = []
    with networks, console.files_first(has_files=plot is not None):
        for network in networks:
            with networks.attempt(network):
                deadline = Deadline(options.time_limit)
                data = networks.data(network, deadline)
                graph = networks.graph(network, deadline)
                if plot:
                    check_plot_size(len(graph.names()))
                scored, findings = assess(graph, data, options.min_z, deadline)
                polynomials = None
                if options.spectrum:
                    polynomials = scorer.polynomials(scored.orientation, deadline)
                if network.number is not None:
                    comparison.add(scored, deadline)
            if network.error:
                in_file_order.append(records.failed(network.heading, network.error))
                continue
            record = network.heading | records.of_score(scored, polynomials, findings)
            in_file_order.append(record)
            role = f" ({record['role']})" if "role" in record else ""
            rows.append(_Row(network.place + role, scored.score, record))
            is_alone = network.number is None
            if not json and (is_alone or options.spectrum):
                report = reports.of_score(
                    network.place, scored, polynomials, screen, drawing=is_alone, findings=findings
                )
                console.emit(report if is_alone else report + "\n")
            notes = record["notes"] + record.get("warnings", [])
            if plot:
                notes = notes + plots.plot(scored, network.destination(plot, inputs), style)
            console.notes(notes, quiet=quiet, place=network.place)

    if len(in_file_order) > 1 and rows:
        for row, rank in zip(rows, comparison.ranks(), strict=True):
            row.record["rank"] = rank
        console.emit("" if json else _ranking(rows, with_data=bool(options.data)))
    if json:
        console.emit("".join(map(records.to_line, in_file_order)))
    console.notes(comparison.warnings(), quiet=quiet)
    networks.exit()


def _ranking(rows: list[_Row], *, with_data: bool) -> str:
    rows = sorted(rows, key=lambda row: row.record["rank"])
    conflicts = [row.record["evidence"]["conflicts"] for row in rows] if with_data else None
    entries = [(row.record["rank"], row.place, row.score) for row in rows]
    return reports.of_ranking(entries, conflicts=conflicts)
