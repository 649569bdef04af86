"""Run tasks here, on joblib's worker processes or on a dask cluster, and survive a dead worker."""

import itertools
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from numbers import Integral
from typing import TypeVar

from orient_search.errors import UsageError

Item = TypeVar("Item")
Task = TypeVar("Task")
Result = TypeVar("Result")
#: Runs tasks and yields their results. It returns the tasks that a worker's death left undone.
_Attempt = Callable[[Iterator[Task]], Generator[tuple[Task, Result], None, list[Task]]]

#: Starting workers takes about half this long, so shorter work is done without them.
_SECONDS_BEFORE_WORKERS = 1.0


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
                'orient-search folder, run: python -m pip install ".[cluster]"'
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
    most_by_default: int = sys.maxsize,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result, in any order. Tasks are drawn only as workers need them.

    With `isolated`, no task runs in this process, so none can kill it. Unless told how many
    jobs to use, it uses no more than `most_by_default`. Close the generator to stop the workers.
    """
    remaining = iter(tasks)
    if workers.scheduler is not None:
        from orient_search.parallel import cluster

        with cluster.connected(workers.scheduler) as client:
            remotely = partial(cluster.attempt, client, function)
            yield from _outlasting(remotely, partial(_each_alone, remotely), remaining)
        return
    in_turn = partial(_apart if isolated else _here, function)
    if workers.jobs is None:
        yield from in_turn(_for_a_moment(remaining))
    # No workers are started for no work.
    if not (first := list(itertools.islice(remaining, 1))):
        return
    remaining = itertools.chain(first, remaining)
    if (jobs := int(workers.jobs or min(_cores(), most_by_default))) == 1:
        yield from in_turn(remaining)
    else:
        from orient_search.parallel import processes

        attempt = partial(processes.attempt, jobs, function)
        alone = partial(_apart, function, tries=1) if isolated else partial(_each_alone, attempt)
        yield from _outlasting(attempt, alone, remaining)


def share_out(
    function: Callable[[Task], Result],
    items: Sequence[Item],
    task_for: Callable[[Item], Task],
    workers: Workers,
    most_by_default: int,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """As `run`, where `function` learns as it goes, and most from neighbouring items.

    If it can, it forks, so that each worker starts with all that has been learnt here.
    """
    if workers.scheduler is None and workers.jobs != 1 and len(items) > 1:
        from orient_search.parallel import forks

        jobs = int(workers.jobs or min(_cores(), most_by_default))
        if jobs > 1 and forks.are_possible():
            items = yield from forks.attempt(jobs, function, items, task_for)
            # What may have killed a fork must not be tried in this process.
            workers = Workers(jobs)
    yield from run(function, map(task_for, items), workers, most_by_default=most_by_default)


def _here(
    function: Callable[[Task], Result], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Result | Crashed]]:
    return ((task, function(task)) for task in tasks)


def _apart(
    function: Callable[[Task], Result], tasks: Iterable[Task], tries: int = 2
) -> Iterator[tuple[Task, Result | Crashed]]:
    from orient_search.parallel import solitary

    return solitary.run(function, tasks, tries)


def _cores() -> int:
    from joblib import cpu_count

    return int(cpu_count())


def _for_a_moment(tasks: Iterator[Task]) -> Iterator[Task]:
    started = time.monotonic()
    for task in tasks:
        yield task
        if time.monotonic() - started > _SECONDS_BEFORE_WORKERS:
            return


def _outlasting(
    attempt: _Attempt[Task, Result],
    alone: Callable[[Iterable[Task]], Iterator[tuple[Task, Result | Crashed]]],
    tasks: Iterator[Task],
) -> Iterator[tuple[Task, Result | Crashed]]:
    """After a death, run each suspect alone, so that only the guilty task is lost."""
    while suspects := (yield from attempt(tasks)):
        yield from alone(suspects)


def _each_alone(
    attempt: _Attempt[Task, Result], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Result | Crashed]]:
    for task in tasks:
        if (yield from attempt(iter([task]))):
            yield task, Crashed()
