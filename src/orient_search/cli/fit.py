"""The `fit` and `refine` commands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Context

from orient_search.cli import arguments, console, parameters
from orient_search.cli.clades import CladeCount, CladeOptions
from orient_search.cli.command import Argument
from orient_search.cli.fit_files import FitFiles, FitOutputs
from orient_search.cli.networks import Network, Networks
from orient_search.cli.outputs import check_not_from_wildcard
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.fitting.options import ModelOptions, require_data
from orient_search.fitting.results import Estimate, Standing
from orient_search.jobs import modelling
from orient_search.jobs.reading import NO_NETWORK, ReadOptions
from orient_search.report.pictures.plots import PlotStyle
from orient_search.report.tables import estimates as tables
from orient_search.report.tables import records
from orient_search.report.tables.donors import DonorTally
from orient_search.report.text import estimates as reports
from orient_search.search.solution import Scored

if TYPE_CHECKING:
    from orient_search.models.choosing import Models

#: Of more networks than this, only the best on each set of taxa gets a whole report.
_MOST_REPORTS = 3


def fit(
    context: Context,
    sources: Annotated[list[str], Argument("The networks; - is standard input.", "FILE...")],
    options: ModelOptions,
    outputs: FitOutputs,
    clades: CladeOptions,
    style: PlotStyle,
    how: ReadOptions,
    work: parameters.WorkOptions,
    json: parameters.Json = False,
    quiet: parameters.Quiet = False,
) -> None:
    """Rank the placements of hybrids by a model of the data, with gammas and margins.

    The edges stay as they are. Several networks on the same taxa are also compared.

    Example: orient-search fit network.nwk --data genes.tre --outgroup A --table hybrids.csv
    """
    _Command("fit", **locals()).run()


def refine(
    context: Context,
    sources: Annotated[
        list[str], Argument("A network or a tree to start from. By default, none.", "[FILE]")
    ],
    options: ModelOptions,
    outputs: FitOutputs,
    clades: CladeOptions,
    style: PlotStyle,
    how: ReadOptions,
    work: parameters.WorkOptions,
    json: parameters.Json = False,
    quiet: parameters.Quiet = False,
) -> None:
    """Mend the edges of a network, or grow one from the data alone.

    This is a heuristic. At --time-limit or Ctrl-C, it gives the best network so far.

    Example: orient-search refine --data genes.tre --outgroup A --plot best.svg
    """
    _Command("refine", **locals()).run()


class _Result(NamedTuple):
    place: str
    #: With only what a comparison needs, as the residuals of many networks would fill the memory.
    estimate: Estimate
    record: records.Record
    report: str


@dataclass
class _Command:
    task: str
    context: Context
    sources: list[str]
    options: ModelOptions
    outputs: FitOutputs
    clades: CladeOptions
    style: PlotStyle
    how: ReadOptions
    work: parameters.WorkOptions
    json: bool
    quiet: bool

    def __post_init__(self) -> None:
        self._models: Models | None = None
        self._results: list[_Result] = []
        #: In the order of the files, with those of the networks that failed.
        self._records: list[records.Record] = []
        self._told: set[str] = set()

    def run(self) -> None:
        how, quiet, sources = self.how, self.quiet, arguments.input_files(self.sources)
        require_data(self.options, self.task)
        arguments.check_not_config(sources)
        self.work.workers()
        networks = Networks(sources, how, self.options, quiet=quiet)
        inputs = [*networks.files(), *self.options.taxa, *self.clades.inputs]
        options = parameters.with_taxa_read(self.options, how.encoding, quiet=quiet)
        options = self.outputs.completed(options)
        files = FitFiles(self.outputs, self.clades, self.style, inputs, quiet=quiet)
        count = CladeCount(self.clades, how.encoding, DonorTally())
        if self.outputs.output:
            check_not_from_wildcard(
                self.outputs.output, sources, self.context.meta[arguments.WORDS]
            )
        data = options.data[0]
        alone = Network(NO_NETWORK, records.heading(data, 1), data, None)
        with networks, console.files_first(has_files=files.has_files):
            try:
                for network in networks if sources else [alone]:
                    self._add(network, networks, options, files)
            finally:
                # What was done before Ctrl-C is still reported and written.
                for record in self._records:
                    count.tally.add(record)
                self._report(count)
                files.finish()
                if self.clades.outputs and self._results:
                    first = self._results[0].estimate.best
                    if first.specificity and not count.network:
                        count.network = Scored(first.orientation, first.specificity)
                    count.write(self.style, quiet=quiet)
        networks.exit()

    def _add(
        self, network: Network, networks: Networks, options: ModelOptions, files: FitFiles
    ) -> None:
        with networks.attempt(network):
            deadline = Deadline(options.time_limit)
            graph = networks.graph(network, deadline) if self.sources else None
            data = networks.data(network, deadline)
            self._models = models = self._models or modelling.models_of(data, options)
            with console.stages(network.place, quiet=self.quiet) as progress:
                estimate = modelling.estimated(
                    self.task, graph, options, models, deadline, self.work.jobs, progress
                )
        if network.error:
            self._records.append(records.failed(network.heading, network.error))
            return
        self._records.append(record := network.heading | tables.record(estimate))
        place, top, is_alone, report = network.place, self.options.top, network.number is None, ""
        if not self.json:
            report = reports.report(place, estimate, console.screen(), top, drawing=is_alone)
        none = estimate.residuals._replace(
            **{
                name: column[:0].copy()
                for name, column in estimate.residuals._asdict().items()
                if name != "min_z"
            }
        )
        brief = replace(estimate, ranking=estimate.ranking[:1], residuals=none)
        self._results.append(_Result(place, brief, record, report))
        notes = estimate.notes + estimate.warnings * (self.json or not is_alone)
        console.notes([n for n in notes if n not in self._told], quiet=self.quiet, place=place)
        self._told.update(notes)
        with networks.attempt(network), console.outlasting_output():
            files.add(network, estimate)
        if estimate.refinement and estimate.refinement.stopped_by == "interrupt":
            raise KeyboardInterrupt

    def _report(self, count: CladeCount) -> None:
        groups: dict[tuple[str, ...], list[_Result]] = {}
        for result in self._results:
            groups.setdefault(tuple(result.estimate.taxa), []).append(result)
        is_few, tables, shown = len(self._results) <= _MOST_REPORTS, [], []
        for group in groups.values():
            if ranked := self._compared(group):
                tables.append(reports.comparison([(r.place, r.estimate, s) for r, s in ranked]))
                group = [result for result, _ in ranked]
            shown += group if is_few else group[:1]
        if self.json:
            console.emit("".join(map(console.json_line, self._records)))
            return
        parts = tables[:_MOST_REPORTS]
        if self._results and (self.clades.outputs or not is_few):
            parts.append(count.tally.text())
        parts += [result.report for result in shown[:_MOST_REPORTS]]
        if hidden := len(self._results) - len(shown[:_MOST_REPORTS]):
            parts.append(f"For the other {hidden:,}, use --table FILE.csv, --json or --network K\n")
        console.emit("\n".join(parts))

    def _compared(self, group: Sequence[_Result]) -> list[tuple[_Result, Standing]]:
        """Best first, and none for a lone network. Each record gains its standing."""
        from orient_search.fitting.fit import compare

        if not (group[1:] and self._models):
            return []
        try:
            deadline = Deadline(self.options.time_limit)
            standings = compare([each.estimate for each in group], self._models, deadline)
        except LimitError as error:
            console.notes([f"the networks are not compared: {error}"], quiet=False)
            return []
        # Those that tie as the best stay in the order of the files.
        pairs = zip(group, standings, strict=True)
        ranked = sorted(pairs, key=lambda pair: pair[1].score * bool(pair[1].margin))
        for rank, (result, standing) in enumerate(ranked, 1):
            result.record["comparison"] = {"rank": rank, **standing._asdict()}
        return ranked
