"""The `fit` and `refine` commands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, NamedTuple

from orient_search.cli import console, parameters
from orient_search.cli.clades import CladeCount
from orient_search.cli.command import Argument
from orient_search.cli.fit_files import FitFiles, FitOutputs
from orient_search.cli.networks import Network, Networks
from orient_search.cli.result_files import SharedOptions
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.fitting.options import ModelOptions, require_data
from orient_search.fitting.results import Estimate, Standing
from orient_search.graph import grouped
from orient_search.jobs import modelling
from orient_search.jobs.reading import NO_NETWORK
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
    sources: Annotated[list[str], Argument("The networks; - is standard input.", "FILE...")],
    options: ModelOptions,
    outputs: FitOutputs,
    shared: SharedOptions,
) -> None:
    """Rank the placements of hybrids by a model of the data, with gammas and margins.

    The edges stay as they are. Several networks on the same taxa are also compared.

    Example: orient-search fit network.nwk --data genes.tre --outgroup A --table hybrids.csv
    """
    _Command("fit", sources, options, outputs, shared).run()


def refine(
    sources: Annotated[
        list[str], Argument("A network or a tree to start from. By default, none.", "[FILE]")
    ],
    options: ModelOptions,
    outputs: FitOutputs,
    shared: SharedOptions,
) -> None:
    """Mend the edges of a network, or grow one from the data alone.

    This is a heuristic. At --time-limit or Ctrl-C, it gives the best network so far.

    Example: orient-search refine --data genes.tre --outgroup A --plot best.svg
    """
    _Command("refine", sources, options, outputs, shared).run()


class _Result(NamedTuple):
    place: str
    #: With only its best placement, and no residuals.
    estimate: Estimate
    record: records.Record
    report: str


class _Command:
    """Fits each network, and reports at the end, when those on the same taxa can be compared."""

    def __init__(
        self,
        task: str,
        sources: list[str],
        options: ModelOptions,
        outputs: FitOutputs,
        shared: SharedOptions,
    ) -> None:
        require_data(options, task)
        self._task, self._outputs, self._shared, self._given = task, outputs, shared, options
        self._jobs, how, quiet = shared.work.workers().jobs, shared.how, shared.quiet
        self._networks = Networks(sources, how, options, quiet=quiet)
        self._files = FitFiles(outputs, shared, self._networks, options.taxa)
        options = parameters.with_taxa_read(options, how.encoding, quiet=quiet)
        self._options = outputs.completed(options)
        self._count = CladeCount(shared.clades, how.encoding, DonorTally())
        self._models: Models | None = None
        self._results: list[_Result] = []
        #: In the order of the files, with those of the networks that failed.
        self._records: list[records.Record] = []
        self._told: set[str] = set()

    def run(self) -> None:
        networks, data = self._networks, self._options.data[0]
        alone = Network(NO_NETWORK, records.heading(data, 1), data, None)
        with networks, console.files_first(has_files=self._files.has_files):
            try:
                for network in networks if networks.sources else [alone]:
                    self._add(network)
            finally:
                # What was done before Ctrl-C is still reported and written.
                for record in self._records:
                    self._count.tally.add(record)
                self._report()
                self._write_shared_files()
        networks.exit()

    def _add(self, network: Network) -> None:
        networks, options, shared = self._networks, self._options, self._shared
        with networks.attempt(network):
            deadline = Deadline(options.time_limit)
            graph = networks.graph(network, deadline) if networks.sources else None
            data = networks.data(network, deadline)
            self._models = models = self._models or modelling.models_of(data, options)
            with console.stages(network.place, quiet=shared.quiet) as progress:
                estimate = modelling.estimated(
                    self._task, graph, options, models, deadline, self._jobs, progress
                )
        if network.error:
            self._records.append(records.failed(network.heading, network.error))
            return
        self._records.append(record := network.heading | tables.record(estimate))
        place, is_alone, report = network.place, network.number is None, ""
        if not shared.json:
            screen = console.screen()
            report = reports.report(place, estimate, screen, self._given, drawing=is_alone)
        # The residuals and rankings of many networks would fill the memory.
        rows, columns = estimate.residuals, ("taxa", *tables.RESIDUAL_NUMBERS)
        no_rows = rows._replace(**{name: getattr(rows, name)[:0].copy() for name in columns})
        brief = replace(estimate, ranking=estimate.ranking[:1], residuals=no_rows)
        self._results.append(_Result(place, brief, record, report))
        notes = estimate.notes + estimate.warnings * (shared.json or not is_alone)
        console.notes([n for n in notes if n not in self._told], quiet=shared.quiet, place=place)
        self._told.update(notes)
        with networks.attempt(network), console.outlasting_output():
            self._files.add(network, estimate)
        if estimate.refinement and estimate.refinement.stopped_by == "interrupt":
            raise KeyboardInterrupt

    def _report(self) -> None:
        groups = grouped((tuple(result.estimate.taxa), result) for result in self._results)
        is_few, comparisons, shown = len(self._results) <= _MOST_REPORTS, [], []
        for group in groups.values():
            if ranked := self._compared(group):
                comparisons += [reports.comparison([(r.place, r.estimate, s) for r, s in ranked])]
                group = [result for result, _ in ranked]
            shown += group if is_few else group[:1]
        if self._shared.json:
            console.emit("".join(map(records.to_line, self._records)))
            return
        parts = comparisons[:_MOST_REPORTS]
        if self._results and (self._shared.clades.outputs or not is_few):
            parts.append(self._count.tally.text())
        parts += [result.report for result in shown[:_MOST_REPORTS]]
        if hidden := len(self._results) - len(shown[:_MOST_REPORTS]):
            parts.append(f"For the other {hidden:,}, use --table FILE.csv, --json or --network K\n")
        console.emit("\n".join(parts))

    def _write_shared_files(self) -> None:
        """Those that hold something of every network."""
        if self._outputs.table and self._results:
            named = [(r.record["source"], r.record["index"], r.estimate) for r in self._results]
            tables.write_hybrids(self._outputs.table, named)
        self._files.finish()
        if self._shared.clades.outputs and self._results:
            first = self._results[0].estimate.best
            if first.specificity and not self._count.network:
                self._count.network = Scored(first.orientation, first.specificity)
            self._count.write(self._shared.style, quiet=self._shared.quiet)

    def _compared(self, group: Sequence[_Result]) -> list[tuple[_Result, Standing]]:
        """Rank networks on the same taxa, and add each standing to its record."""
        from orient_search.fitting.fit import compare

        if not (group[1:] and self._models):
            return []
        try:
            deadline = Deadline(self._options.time_limit)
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
