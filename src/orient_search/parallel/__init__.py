"""Run tasks in worker processes of our own (`pool`) or on a dask cluster (`cluster`).

A worker keeps one copy of the function from task to task, so a function may cache what it has
worked out. A worker that dies costs only the task that kills it twice. Work that needs neither goes
through joblib, in `chunks`.
"""

import itertools
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from numbers import Integral
from typing import TypeVar

from orient_search import memory
from orient_search.advice import carried, spelt
from orient_search.errors import OutOfMemoryError, UsageError

Item = TypeVar("Item")
Task = TypeVar("Task")
Result = TypeVar("Result")

#: Starting workers can take half this long, so shorter work is done without them.
_SECONDS_BEFORE_WORKERS = 1.0
#: Enough for most networks. One that needs more than its share is searched again alone.
_USUAL_TASK_BYTES = 384 * 2**20
#: Windows can wait on no more pipes at once.
_MOST_WORKERS = 60 if sys.platform == "win32" else 4096


@dataclass(frozen=True)
class Workers:
    """Where work runs. This never changes a result."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, Integral) or self.jobs < 1):
            raise UsageError(f"jobs must be a whole number, 1 or more, not {self.jobs!r}")
        if self.scheduler is not None and not find_spec("distributed"):
            raise UsageError(
                f"{spelt('--scheduler')} needs the 'cluster' extra, orient-search[cluster]. In the "
                'orient-search folder, run `python -m pip install ".[cluster]"`'
            )


@dataclass(frozen=True)
class Crashed:
    """Stands for the result of a task that killed its worker even when it ran alone."""

    is_out_of_memory: bool = False


def run(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: Workers
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result, in any order. Tasks are drawn only as workers need them.

    No task runs in this process, so none can kill it. Closing the generator stops the work.
    """
    remaining, function = iter(tasks), carried(function)
    if workers.scheduler is not None:
        from orient_search.parallel import cluster

        yield from cluster.run(function, remaining, workers.scheduler)
        return
    from orient_search.parallel import pool

    if workers.jobs is None:
        yield from pool.run(function, [for_a_moment(remaining)])
    remaining, jobs = with_job_count(remaining, workers.jobs)
    yield from pool.run(function, [remaining] * jobs)


def share_out(
    function: Callable[[Task], Result],
    items: Sequence[Item],
    task_for: Callable[[Item], Task],
    workers: Workers,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """As `run`, for the parts of one large search, where neighbouring items share most work.

    One job runs in this process, and a part that runs out of memory raises `OutOfMemoryError`.
    Each worker keeps to a stretch of the items, and then takes the far half of the longest one
    left. By default, there are only so many workers that each has a whole memory budget.
    """
    if workers.scheduler is not None:
        yield from run(function, map(task_for, items), workers)
        return
    if (jobs := job_count(workers.jobs, memory.budget().whole)) == 1:
        yield from ((task, function(task)) for task in map(task_for, items))
        return
    from orient_search.parallel import pool

    marks = [len(items) * job // jobs for job in range(jobs + 1)]
    stretches = [deque(items[start:end]) for start, end in itertools.pairwise(marks)]

    def queue(own: deque[Item]) -> Iterator[Task]:
        while any(stretches):
            if not own:
                longest = max(stretches, key=len)
                own.extendleft([longest.pop() for _ in range((len(longest) + 1) // 2)])
            yield task_for(own.popleft())

    queues = list(map(queue, stretches))
    with closing(pool.run(carried(function), queues, tasks_are_alike=True)) as results:
        for task, result in results:
            if isinstance(result, Crashed) and result.is_out_of_memory:
                raise OutOfMemoryError
            yield task, result


def with_job_count(tasks: Iterator[Task], jobs: int | None) -> tuple[Iterator[Task], int]:
    """The same tasks, and how many workers to give them. A lone task gets one."""
    first = list(itertools.islice(tasks, 1 if jobs == 1 else 2))
    return itertools.chain(first, tasks), job_count(jobs) if len(first) == 2 else 1


def job_count(jobs: int | None, bytes_each: int = _USUAL_TASK_BYTES) -> int:
    """As many as were asked for, here or of joblib, or else as cores and memory allow."""
    # A daemon, such as a worker of the caller's own pool, may have no children.
    is_loaded = "multiprocessing" in sys.modules
    if is_loaded and import_module("multiprocessing").current_process().daemon:
        return 1
    if jobs:
        return min(int(jobs), _MOST_WORKERS)
    import joblib

    if configured := joblib.parallel.get_active_backend()[1]:
        return min(int(joblib.effective_n_jobs(configured)), _MOST_WORKERS)
    # Unlike os.cpu_count, this heeds the limits that a cluster or a container sets.
    return min(int(joblib.cpu_count()), memory.most_workers(bytes_each), _MOST_WORKERS)


def for_a_moment(tasks: Iterator[Task]) -> Iterator[Task]:
    """The first tasks, until they have taken long enough for workers to be worth starting."""
    started = time.monotonic()
    for task in tasks:
        yield task
        if time.monotonic() - started > _SECONDS_BEFORE_WORKERS:
            return
