"""Search every network of a run that its folder lacks, then write the folder's tables and plots."""

import itertools
import json
import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass, field
from pathlib import Path

from orient_search import advice, parallel
from orient_search.errors import UsageError
from orient_search.evidence.data import Data
from orient_search.formats.files import check_destination, is_same_destination
from orient_search.formats.spreadsheet import csv_encoding
from orient_search.jobs import store as stores
from orient_search.jobs.datasets import Dataset, Progress, check_has_data
from orient_search.jobs.finding import find_files
from orient_search.jobs.inputs import File, Input, files_at
from orient_search.jobs.reading import ReadOptions, cause_of
from orient_search.jobs.store import Store
from orient_search.jobs.worker import Job, failure, work_on
from orient_search.report.pictures import result_plots
from orient_search.report.pictures.result_plots import Plot
from orient_search.report.tables import records, summary
from orient_search.report.tables.records import Record
from orient_search.search.options import SearchOptions

#: Sending networks one by one would cost more than searching them.
_CHUNK_NETWORKS, _CHUNK_CHARACTERS = 64, 100_000
_ERRORS_SHOWN = 5

#: Jobs, each with the line of its record.
_Finished = list[tuple[Job, bytes]]
_DataOf = Mapping[Dataset | None, Data]


@dataclass(frozen=True)
class Run:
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
    #: Where to write how often each clade is a hybrid's.
    clades: Path | None = None

    @property
    def datasets(self) -> list[Dataset]:
        return list(dict.fromkeys(each.dataset for each in self.inputs if each.dataset))

    def count_networks(self) -> int:
        return sum(1 for each in self.inputs for _ in each.content.networks(self.time_limit))


@dataclass
class Outcome:
    #: Networks that an earlier run had finished.
    resumed: int
    networks: int = 0
    failed: int = 0
    unproven: int = 0
    #: The most frequent hybrid clades, as text, if they were counted.
    clades: str = ""
    first_errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def plan(
    paths: Sequence[str],
    folder: Path,
    how: ReadOptions,
    options: SearchOptions,
    plot: Path | None,
    *,
    exclude: Sequence[str] = (),
    also_read: Sequence[str] = (),
    clades: Path | None = None,
) -> Run:
    """The run of `batch`: the files that the paths name, each searched under the same options."""
    check_has_data(options)
    dataset = Dataset.of(options, how.encoding)
    # An output of an earlier run is no input, but a file that is given by name is.
    ignored = [path for path in (plot, clades) if path and path not in map(Path, paths)]
    ignored += map(Path, dataset.files if dataset else ())
    sources = find_files(paths, folder, ignored, exclude=exclude)
    inputs = [Input(name, file, options, {}, dataset) for name, file in files_at(sources, how)]
    fixed = asdict(how) | asdict(options)
    time_limit = fixed.pop("time_limit")
    plots = [Plot(plot)] if plot else []
    return Run(folder, inputs, fixed, time_limit, plots=plots, also_read=also_read, clades=clades)


def execute(
    run: Run,
    workers: parallel.Workers,
    advance: Callable[[int], None],
    reading: Progress | None = None,
) -> Outcome:
    """`advance` hears how many more networks have a record, and `reading` how far the data are."""
    tables = [stores.SUMMARY] + [stores.GROUPED] * (run.group_by is not None)
    _check_destinations(run, [*stores.RECORD_FILES, *tables])
    with ExitStack() as stack:
        # Data that cannot be read end the run before it has touched the folder.
        data: dict[Dataset | None, Data] = {}
        # The workers of a cluster may see the folder, but not this computer's temporary files.
        spool = stores.created(run.folder) if workers.scheduler and run.datasets else None
        for dataset in run.datasets:
            # The digest comes first, so that it never vouches for a later change.
            _ = dataset.sha256
            data[dataset] = stack.enter_context(dataset.shared(reading, spool))
        store = stack.enter_context(
            stores.opened(run.folder, run.options, run.time_limit, run.inputs, tables)
        )
        outcome = Outcome(resumed=len(store), notes=store.notes)
        advance(outcome.resumed)

        def keep(finished: _Finished) -> None:
            store.append([(job.position, job.heading["index"], line) for job, line in finished])
            advance(len(finished))

        _search(_missing(run, store, data, advice.current_vocabulary()), workers, keep)
        _summarise(run, store, outcome)
        if run.clades:
            _count_clades(run, run.clades, store, data, workers, outcome)
    return outcome


def _check_destinations(run: Run, names: Sequence[str]) -> None:
    files = (each.content for each in run.inputs if isinstance(each.content, File))
    read = {path for file in files for path in file.paths()}
    read.update(path for dataset in run.datasets for path in dataset.files)
    is_there = os.path.isdir(run.folder)  # noqa: PTH112
    paths = [*(run.folder / name for name in names), *(plot.file for plot in run.plots)]
    if run.clades and any(is_same_destination(run.clades, path) for path in paths):
        raise UsageError(f"the batch writes {run.clades} itself; give --clades another name")
    for path in [*paths, *filter(None, [run.clades])]:
        if is_there or not is_same_destination(path.parent, run.folder):
            check_destination(path, [*read, *run.also_read])


def _missing(
    run: Run, store: Store, data: _DataOf, vocabulary: advice.Vocabulary | None
) -> Iterator[Job]:
    for position, each in enumerate(run.inputs):
        parameters = {"parameters": each.parameters} if each.parameters else {}
        for index, (entry, more) in enumerate(
            each.content.networks(run.time_limit), each.first_index
        ):
            if entry.is_unavailable:
                # Records from an earlier run must not hide that the rest could not be read.
                index = next(
                    n for n in itertools.count(each.first_index) if not store.has(position, n)
                )
                more = {stores.RETRY: True}
            if not store.has(position, index):
                heading = records.heading(each.source, index) | parameters | more
                yield Job(
                    position, heading, entry, each.options, data.get(each.dataset), vocabulary
                )


def _search(
    jobs: Iterator[Job], workers: parallel.Workers, keep: Callable[[_Finished], None]
) -> None:
    singles: deque[Job] = deque()
    while True:
        chunks = _chunks(jobs, singles)
        with closing(parallel.run(work_on, chunks, workers, isolated=True)) as results:
            for chunk, lines in results:
                if isinstance(lines, parallel.Crashed):
                    lines = [failure(chunk[0], cause_of(lines))] if len(chunk) == 1 else []
                keep(list(zip(chunk, lines, strict=False)))
                singles.extend(chunk[len(lines) :])
        if not singles:
            return


def _chunks(jobs: Iterator[Job], singles: deque[Job]) -> Iterator[list[Job]]:
    while True:
        while singles:
            yield [singles.popleft()]
        chunk, characters = [], 0
        for job in jobs:
            chunk.append(job)
            characters += job.entry.size
            if len(chunk) == _CHUNK_NETWORKS or characters >= _CHUNK_CHARACTERS:
                break
        if not chunk:
            return
        yield chunk


def _summarise(run: Run, store: Store, outcome: Outcome) -> None:
    def rows() -> Iterator[summary.Row]:
        return map(summary.row_of, store.records())

    def tallied(row: summary.Row) -> summary.Row:
        outcome.networks += 1
        outcome.unproven += "unproven" in row
        if "error" in row:
            outcome.failed += 1
            if outcome.failed <= _ERRORS_SHOWN:
                outcome.first_errors.append(f"network {row['index']} of {row['error']}")
        return row

    encoding = csv_encoding(is_ascii=store.is_ascii)
    with_data = bool(run.datasets)
    header = summary.columns(parameter_names(run.inputs), with_data=with_data)
    summary.write_summary(run.folder / stores.SUMMARY, map(tallied, rows()), header, encoding)
    if run.group_by is not None:
        summary.write_grouped(
            run.folder / stores.GROUPED, rows(), run.group_by, encoding, with_data=with_data
        )
    for plot in run.plots:
        outcome.notes += result_plots.draw(plot, rows())


def _count_clades(
    run: Run, path: Path, store: Store, data: _DataOf, workers: parallel.Workers, outcome: Outcome
) -> None:
    """Where a tangle has ties that its record does not list, the network is searched again."""
    from orient_search.report.tables import clades

    tally, options = clades.Tally(), run.inputs[0].options
    again: dict[str, dict[int, SearchOptions]] = {}
    for record in store.records():
        if listing_ties := clades.options_to_list_ties(record, options):
            again.setdefault(record["source"], {})[record["index"]] = listing_ties
        else:
            tally.add(record)

    def keep(finished: _Finished) -> None:
        for _, line in finished:
            tally.add(json.loads(line))

    jobs = (
        Job(
            position,
            records.heading(each.source, index),
            entry,
            again[each.source][index],
            data.get(each.dataset),
        )
        for position, each in enumerate(run.inputs)
        if each.source in again
        for index, (entry, _) in enumerate(each.content.networks(run.time_limit), each.first_index)
        if index in again[each.source]
    )
    if again:
        _search(jobs, workers, keep)
    tally.write(path)
    outcome.clades = tally.text()
    outcome.notes += tally.notes()


def parameter_names(inputs: Sequence[Input]) -> list[str]:
    return list(dict.fromkeys(name for each in inputs for name in each.parameters))
