"""Run tasks here, on joblib's worker processes or on a dask cluster, and survive a dead worker."""

import itertools
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from numbers import Integral
from typing import TypeVar

from orient_search.errors import UsageError
from orient_search.parallel import cluster, processes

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


class Crashed:
    """Stands for the result of a task that killed its worker even when it ran alone."""


def run(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: Workers
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result, in any order. Tasks are drawn only as workers need them.

    Close the generator to stop the workers.
    """
    remaining = iter(tasks)
    if workers.scheduler is not None:
        with cluster.connected(workers.scheduler) as client:
            yield from _isolating(partial(cluster.attempt, client, function), remaining)
        return
    if workers.jobs in (None, 1):
        started = time.monotonic()
        for task in remaining:
            yield task, function(task)
            if workers.jobs is None and time.monotonic() - started > _SECONDS_BEFORE_WORKERS:
                break
    # No workers are started for no work.
    if first := list(itertools.islice(remaining, 1)):
        attempt = partial(processes.attempt, int(workers.jobs or -1), function)
        yield from _isolating(attempt, itertools.chain(first, remaining))


def _isolating(
    attempt: _Attempt[Task, Result], tasks: Iterator[Task]
) -> Iterator[tuple[Task, Result | Crashed]]:
    """After a death, run each suspect alone, so that only the guilty task is lost."""
    while suspects := (yield from attempt(tasks)):
        for task in suspects:
            if (yield from attempt(iter([task]))):
                yield task, Crashed()
