"""Run tasks in this process, in worker processes (`pool`) or on a dask cluster (`cluster`).

Wherever it runs, a worker keeps one copy of the function from task to task, so a function may cache
what it has worked out. A worker that dies costs only the task that kills it twice.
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
                "--scheduler needs the 'cluster' extra, orient-search[cluster]. In the "
                'orient-search folder, run `python -m pip install ".[cluster]"`'
            )


@dataclass(frozen=True)
class Crashed:
    """Stands for the result of a task that killed its worker even when it ran alone."""

    is_out_of_memory: bool = False


def run(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    workers: Workers,
    *,
    isolated: bool = False,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result, in any order. Tasks are drawn only as workers need them.

    With `isolated`, no task runs in this process, so none can kill it. Without, a task that runs
    out of memory raises `OutOfMemoryError` wherever it ran. Closing the generator stops the work.
    """
    remaining = iter(tasks)
    if workers.scheduler is not None:
        from orient_search.parallel import cluster

        yield from cluster.run(function, remaining, workers.scheduler)
        return
    one_by_one = _apart if isolated else _here
    if workers.jobs is None:
        yield from one_by_one(function, for_a_moment(remaining))
    first = list(itertools.islice(remaining, 1 if workers.jobs == 1 else 2))
    remaining = itertools.chain(first, remaining)
    if len(first) < 2 or (jobs := job_count(workers.jobs)) == 1:
        yield from one_by_one(function, remaining)
    else:
        from orient_search.parallel import pool

        results = pool.run(function, [remaining] * jobs)
        yield from results if isolated else _raising_for_memory(results)


def share_out(
    function: Callable[[Task], Result],
    items: Sequence[Item],
    task_for: Callable[[Item], Task],
    workers: Workers,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """As `run`, for the parts of one large search, where neighbouring items share most work.

    Each worker keeps to a stretch of the items, and then takes the far half of the longest one
    left. By default, there are only so many workers that each has a whole memory budget.
    """
    if (
        workers.scheduler is not None
        or (jobs := job_count(workers.jobs, memory.budget().whole)) == 1
    ):
        yield from run(function, map(task_for, items), Workers(1, workers.scheduler))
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
    yield from _raising_for_memory(pool.run(function, queues, tasks_are_alike=True))


def job_count(jobs: int | None, bytes_each: int = _USUAL_TASK_BYTES) -> int:
    """As many as were asked for, here or of joblib, or else as cores and memory allow."""
    # A daemon, such as a worker of the caller's own pool, may have no children.
    if (
        "multiprocessing" in sys.modules
        and import_module("multiprocessing").current_process().daemon
    ):
        return 1
    if jobs:
        return min(int(jobs), _MOST_WORKERS)
    import joblib

    if configured := joblib.parallel.get_active_backend()[1]:
        return min(int(joblib.effective_n_jobs(configured)), _MOST_WORKERS)
    # Unlike os.cpu_count, this heeds the limits that a cluster or a container sets.
    return min(int(joblib.cpu_count()), memory.most_workers(bytes_each), _MOST_WORKERS)


def _here(
    function: Callable[[Task], Result], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Result | Crashed]]:
    return ((task, function(task)) for task in tasks)


def _apart(
    function: Callable[[Task], Result], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Result | Crashed]]:
    from orient_search.parallel import pool

    return pool.run(function, [iter(tasks)])


def for_a_moment(tasks: Iterator[Task]) -> Iterator[Task]:
    """The first tasks, until they have taken long enough for workers to be worth starting."""
    started = time.monotonic()
    for task in tasks:
        yield task
        if time.monotonic() - started > _SECONDS_BEFORE_WORKERS:
            return


def _raising_for_memory(
    results: Generator[tuple[Task, Result | Crashed], None, None],
) -> Iterator[tuple[Task, Result | Crashed]]:
    with closing(results):
        for task, result in results:
            if isinstance(result, Crashed) and result.is_out_of_memory:
                raise OutOfMemoryError
            yield task, result
