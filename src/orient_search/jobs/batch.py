"""Search every network of a run that its folder lacks, then write the folder's tables and plots."""

import itertools
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from orient_search import parallel
from orient_search.deadline import Deadline
from orient_search.errors import OrientSearchError, UsageError, memory_as_limit
from orient_search.fitting.options import TaskOptions, require_data
from orient_search.formats.entry import Entry
from orient_search.formats.files import check_destination, is_same_destination
from orient_search.formats.misplaced import TreeFiles
from orient_search.formats.reading import without_place
from orient_search.formats.spreadsheet import csv_encoding
from orient_search.jobs import store as stores
from orient_search.jobs.datasets import Dataset, Progress, check_has_data, one_for_each_set
from orient_search.jobs.finding import find_files
from orient_search.jobs.inputs import DataAlone, File, Input, files_at
from orient_search.jobs.reading import ReadOptions
from orient_search.jobs.store import Store
from orient_search.jobs.worker import Job, Shared, searched
from orient_search.report.pictures import result_plots
from orient_search.report.pictures.result_plots import Plot
from orient_search.report.tables import records, summary
from orient_search.report.tables.records import Record

if TYPE_CHECKING:
    from orient_search.report.tables.clades import Tally

_ERRORS_SHOWN = 5


@dataclass(frozen=True)
class Run:
    """All that a batch or an experiment is to do."""

    folder: Path
    inputs: Sequence[Input]
    #: All that must stay the same for the run to be resumed.
    options: Record
    time_limit: float | None = None
    #: The columns to group by, if a grouped table is wanted.
    group_by: Sequence[str] | None = None
    plots: Sequence[Plot] = ()
    #: The files other than inputs that the run was made from.
    also_read: Sequence[str] = ()
    notes: Sequence[str] = ()
    #: The files that the caller writes afterwards, by their flags.
    also_written: Mapping[str, Path] = field(default_factory=dict)

    @cached_property
    def datasets(self) -> dict[Dataset, int]:
        """Each distinct one that networks share, with its number."""
        networks = (each for each in self.inputs if not isinstance(each.content, DataAlone))
        distinct = dict.fromkeys(each.dataset for each in networks if each.dataset)
        return {dataset: number for number, dataset in enumerate(distinct)}

    @property
    def task(self) -> str:
        return self.inputs[0].options.task

    def job(self, position: int, heading: Record, entry: Entry) -> Job:
        each = self.inputs[position]
        if not (each.dataset and isinstance(each.content, DataAlone)):
            dataset = self.datasets[each.dataset] if each.dataset else None
            return Job(position, heading, entry, each.options, dataset)
        # Each is read in its turn, so that many fit in memory and a bad one costs only itself.
        try:
            with memory_as_limit():
                data = each.dataset.read(None, Deadline(self.time_limit))
        except OrientSearchError as error:
            cause = str(error).removeprefix(f"{each.dataset.options.data[0]}: ")
            return Job(position, heading, Entry.failing(type(error)(cause)), each.options)
        return Job(position, heading, entry, each.options, None, data)

    def count_networks(self) -> int:
        return sum(1 for each in self.inputs for _ in each.content.networks(self.time_limit))


@dataclass
class Outcome:
    #: Networks that an earlier run had finished.
    resumed: int
    networks: int = 0
    failed: int = 0
    unproven: int = 0
    first_errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def plan(
    paths: Sequence[str],
    folder: Path,
    how: ReadOptions,
    options: TaskOptions,
    plot: Path | None,
    *,
    exclude: Sequence[str] = (),
    also_read: Sequence[str] = (),
    also_written: Mapping[str, Path] | None = None,
) -> Run:
    """The run of `batch`: the files that the paths name, each searched under the same options."""
    are_data = options.task == "refine" and not options.data
    options.check_task()
    if not are_data:
        check_data(options)
    dataset = Dataset.of(options, how.encoding)
    # An output of an earlier run is no input, but a file that is given by name is.
    written = dict(also_written or {})
    ignored = [path for path in (plot, *written.values()) if path and path not in map(Path, paths)]
    ignored += map(Path, dataset.files if dataset else filter(None, [options.samples]))
    sources = find_files(paths, folder, ignored, exclude=exclude)
    if are_data:
        each_alone = (replace(options, data=(name,)) for name in one_for_each_set(sources))
        inputs = [Input.of_data(each, how.encoding, Path(), {}) for each in each_alone]
    else:
        inputs = [Input(name, file, options, {}, dataset) for name, file in files_at(sources, how)]
    fixed = asdict(how) | asdict(options)
    time_limit = fixed.pop("time_limit")
    plots = [Plot(plot, (summary.chief_measure(summary.measures(options.task)),))] if plot else []
    return Run(
        folder, inputs, fixed, time_limit, plots=plots, also_read=also_read, also_written=written
    )


def check_data(options: TaskOptions) -> None:
    if options.task != "search":
        require_data(options, options.task)
    check_has_data(options)


def execute(
    run: Run,
    workers: parallel.Workers,
    advance: Callable[[int], None],
    reading: Progress | None = None,
    tally: "Tally | None" = None,
) -> Outcome:
    """Give every network of the run a record, and write the tables and plots.

    `advance` hears how many more networks are done, and `reading` how far the data are read.
    Every record is added to `tally`, if there is one.
    """
    tables = [stores.SUMMARY] + [stores.GROUPED] * (run.group_by is not None)
    _check_destinations(run, [*stores.RECORD_FILES, *tables])
    with (
        # First, so that data that cannot be read leave the folder as it was.
        _shared(run, workers, reading) as shared,
        stores.opened(run.folder, run.options, run.time_limit, run.inputs, tables) as store,
    ):
        outcome = Outcome(resumed=len(store), notes=store.notes)
        advance(outcome.resumed)
        with closing(searched(_missing(run, store), shared, workers)) as results:
            for done in results:
                store.append([(job.position, job.heading["index"], line) for job, line in done])
                advance(len(done))
        _summarise(run, store, outcome)
        if tally:
            _count_clades(run, store, tally, shared, workers)
    return outcome


@contextmanager
def _shared(run: Run, workers: parallel.Workers, reading: Progress | None) -> Iterator[Shared]:
    # The workers of a cluster may see the folder, but not this computer's temporary files.
    spool = stores.created(run.folder) if workers.scheduler and run.datasets else None
    with ExitStack() as stack:
        data = []
        for dataset in run.datasets:
            # The digest comes first, so that a change during the run is noticed on resuming.
            _ = dataset.sha256
            data.append(
                stack.enter_context(dataset.shared(reading, spool, Deadline(run.time_limit)))
            )
        yield Shared(data, {})


def _check_destinations(run: Run, names: Sequence[str]) -> None:
    files = (each.content for each in run.inputs if isinstance(each.content, File))
    read = {path for file in files for path in file.paths()}
    read.update(
        path
        for dataset in filter(None, {each.dataset for each in run.inputs})
        for path in dataset.files
    )
    is_there = os.path.isdir(run.folder)  # noqa: PTH112
    paths = [*(run.folder / name for name in names), *(plot.file for plot in run.plots)]
    for flag, other in run.also_written.items():
        if any(is_same_destination(other, path) for path in paths):
            raise UsageError(f"the batch writes {other} itself; give {flag} another name")
        paths.append(other)
    for path in paths:
        if is_there or not is_same_destination(path.parent, run.folder):
            check_destination(path, [*read, *run.also_read])


def _missing(run: Run, store: Store) -> Iterator[Job]:
    for position, each in enumerate(run.inputs):
        parameters = {"parameters": each.parameters} if each.parameters else {}
        first = each.first_index
        for index, (entry, more) in enumerate(each.content.networks(run.time_limit), first):
            if entry.is_unavailable:
                # Records from an earlier run must not hide that the rest could not be read.
                index = next(n for n in itertools.count(first) if not store.has(position, n))
                more = {stores.RETRY: True}
            if not store.has(position, index):
                heading = records.heading(each.source, index) | parameters | more
                yield run.job(position, heading, entry)


def _summarise(run: Run, store: Store, outcome: Outcome) -> None:
    def rows() -> Iterator[summary.Row]:
        return map(summary.row_of, store.records())

    # A grid would count each tree once for each of its points.
    files = {i.source for i in run.inputs if isinstance(i.content, File) and not i.parameters}
    tree_files, causes = TreeFiles(), set[str]()

    def tallied(row: summary.Row) -> summary.Row:
        outcome.networks += 1
        outcome.unproven += "unproven" in row
        if "error" in row:
            outcome.failed += 1
            if len(causes) < _ERRORS_SHOWN and (cause := without_place(row["error"])) not in causes:
                causes.add(cause)
                outcome.first_errors.append(f"network {row['index']} of {row['error']}")
        elif row["source"] in files:
            tree_files.add(row["source"], is_tree=not row["cycles"])
        return row

    encoding = csv_encoding(is_ascii=store.is_ascii)
    with_data = bool(run.datasets)
    header = summary.columns(parameter_names(run.inputs), run.task, with_data=with_data)
    summary.write_summary(run.folder / stores.SUMMARY, map(tallied, rows()), header, encoding)
    outcome.notes += tree_files.notes()
    if run.group_by is not None:
        measures = summary.measures(run.task, with_data=with_data)
        summary.write_grouped(run.folder / stores.GROUPED, rows(), run.group_by, encoding, measures)
    for plot in run.plots:
        outcome.notes += result_plots.draw(plot, rows())


def _count_clades(
    run: Run, store: Store, tally: "Tally", shared: Shared, workers: parallel.Workers
) -> None:
    """Add each record to the tally, after searching again where it lists too few placements."""
    from orient_search.report.tables.clades import options_to_list_ties

    again: dict[str, dict[int, TaskOptions]] = {}
    for record in store.records():
        options = run.task == "search" and options_to_list_ties(record, run.inputs[0].options)
        if isinstance(options, TaskOptions):
            again.setdefault(record["source"], {})[record["index"]] = options
        else:
            tally.add(record)

    def jobs() -> Iterator[Job]:
        for position, each in enumerate(run.inputs):
            wanted = again.get(each.source, {})
            networks = each.content.networks(run.time_limit) if wanted else ()
            for index, (entry, _) in enumerate(networks, each.first_index):
                if index in wanted:
                    job = run.job(position, records.heading(each.source, index), entry)
                    yield job._replace(options=wanted[index])

    if again:
        with closing(searched(jobs(), shared, workers)) as results:
            for _, line in itertools.chain.from_iterable(results):
                tally.add(json.loads(line))


def parameter_names(inputs: Sequence[Input]) -> list[str]:
    return list(dict.fromkeys(name for each in inputs for name in each.parameters))
