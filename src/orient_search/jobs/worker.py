"""Send networks to worker processes in chunks, and get back a line of JSON for each."""

import threading
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from orient_search import memory, parallel
from orient_search.deadline import Deadline
from orient_search.errors import (
    CrashError,
    OrientSearchError,
    OutOfMemoryError,
    TimeLimitError,
    UnavailableError,
    memory_as_limit,
)
from orient_search.evidence.data import Data
from orient_search.fitting.options import TaskOptions
from orient_search.formats.entry import Entry
from orient_search.jobs import modelling, reading
from orient_search.jobs.store import RETRY
from orient_search.parallel import Workers
from orient_search.report.tables import estimates, records
from orient_search.report.tables.records import Record
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve

if TYPE_CHECKING:
    from orient_search.models.choosing import Models

#: The longest that finished results wait in a worker for the rest of their chunk.
_CHUNK_SECONDS = 1.0
#: Sending networks one by one would cost more than searching them.
_CHUNK_NETWORKS, _CHUNK_CHARACTERS = 64, 100_000


class Job(NamedTuple):
    """One network to search. It holds the network's text, so workers need no shared files."""

    #: The position of its input in the run.
    position: int
    heading: Record
    entry: Entry
    options: TaskOptions
    #: Which of the run's data it is oriented by.
    dataset: int | None = None
    #: In place of both `entry` and `dataset`, the data from which to grow a network.
    data_alone: Data | None = None


class Shared(NamedTuple):
    """What all the jobs of a run have in common, and a worker is sent only once."""

    data: Sequence[Data]
    #: A worker's models of those data, by thread, data set and `snaq`.
    models: "dict[tuple[int, int, bool], Models]"


def searched(
    jobs: Iterator[Job], shared: Shared, workers: Workers
) -> Generator[list[tuple[Job, bytes]], None, None]:
    """Jobs with their records, as they finish. Those that a chunk left undone are sent singly."""
    singles: deque[Job] = deque()
    work = partial(work_on, shared=shared)
    while True:
        with closing(parallel.run(work, _chunks(jobs, singles), workers)) as results:
            for chunk, lines in results:
                if isinstance(lines, parallel.Crashed):
                    lines = [_failure(chunk[0], reading.cause_of(lines))] if len(chunk) == 1 else []
                yield list(zip(chunk, lines, strict=False))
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
            # A model takes far longer than sending a network does.
            characters += job.entry.size if job.options.task == "search" else _CHUNK_CHARACTERS
            if len(chunk) == _CHUNK_NETWORKS or characters >= _CHUNK_CHARACTERS:
                break
        if not chunk:
            return
        yield chunk


def work_on(chunk: Sequence[Job], shared: Shared) -> list[bytes]:
    """The records of the first networks of a chunk.

    A chunk of several is given up after a moment, so a slow network never holds back the results
    of quick ones.
    """
    lines = []
    end = time.monotonic() + _CHUNK_SECONDS
    for job in chunk:
        limit, left = job.options.time_limit, end - time.monotonic()
        # A trial gets only the chunk's time. If that is too little, the network is sent again.
        is_trial = len(chunk) > 1 and (limit is None or left < limit)
        try:
            with memory_as_limit():
                work = _searched if job.options.task == "search" else _modelled
                line, is_proven = work(job, shared, Deadline(left if is_trial else limit))
            if is_trial and (time.monotonic() > end or not is_proven):
                # Whatever a search does when its time is up, a trial must not shape its record.
                break
            lines.append(line)
        except OrientSearchError as error:
            if is_trial and isinstance(error, TimeLimitError):
                break
            lines.append(_failure(job, error))
        except Exception as error:  # Even a bug costs one network only.
            lines.append(_failure(job, CrashError(f"the search failed with {error!r}")))
    return lines


def _searched(job: Job, shared: Shared, deadline: Deadline) -> tuple[bytes, bool]:
    own = None if job.dataset is None else shared.data[job.dataset]
    problem = pose(reading.before(deadline, job.entry.load), job.options, deadline, own)
    solution = solve(problem, job.options, deadline, Workers(jobs=1))
    record = job.heading | records.of_solution(solution)
    # With no time limit, only memory can have stopped the proof, and another day may have more.
    if not solution.proven and job.options.time_limit is None and memory.budget().lowered_by:
        record[RETRY] = True
    return _line(record), solution.proven


def _modelled(job: Job, shared: Shared, deadline: Deadline) -> tuple[bytes, bool]:
    options = job.options
    graph = None if job.data_alone else reading.before(deadline, job.entry.load)
    if job.dataset is None:
        models = modelling.models_of(job.data_alone, options)
    else:
        key, fresh = (threading.get_ident(), job.dataset, options.snaq), shared.data[job.dataset]
        models = shared.models.setdefault(key, modelling.models_of(fresh, options))
    estimate = modelling.estimated(options.task, graph, options, models, deadline)
    if estimate.refinement and estimate.refinement.stopped_by == "interrupt":
        # A record would keep the resumed batch from finishing it.
        raise KeyboardInterrupt
    return _line(job.heading | estimates.record(estimate)), True


def _failure(job: Job, error: OrientSearchError) -> bytes:
    """An error record, marked for another try on resuming if its cause need not last."""
    retry = {RETRY: True} if isinstance(error, OutOfMemoryError | UnavailableError) else {}
    return _line(records.failed(job.heading | retry, error))


def _line(record: Record) -> bytes:
    return records.to_line(record).encode()
