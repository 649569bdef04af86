"""Run tasks on joblib's worker processes, which stop when their parent does."""

import gc
import os
import threading
import warnings
from collections.abc import Callable, Generator, Iterator
from typing import Generic, TypeVar

from orient_search.parallel import lifetime

Task = TypeVar("Task")
Result = TypeVar("Result")

#: joblib has one pool for the whole process, so threads must take turns with it.
_POOL = threading.RLock()


class _Ledger(Generic[Task]):
    """Numbers the tasks that joblib's threads draw, and remembers the unfinished ones."""

    def __init__(self, tasks: Iterator[Task]) -> None:
        self.unfinished: dict[int, Task] = {}
        self._tasks = enumerate(tasks)
        self._lock = threading.Lock()

    def draw(self) -> tuple[int, Task] | None:
        with self._lock:
            if drawn := next(self._tasks, None):
                self.unfinished[drawn[0]] = drawn[1]
            return drawn

    def close(self) -> list[Task]:
        with self._lock:
            self._tasks = enumerate(())
            return list(self.unfinished.values())


def attempt(
    jobs: int, function: Callable[[Task], Result], tasks: Iterator[Task]
) -> Generator[tuple[Task, Result], None, list[Task]]:
    """Yield results until a worker dies, and then return the tasks that were under way."""
    with _POOL:
        return (yield from _attempt(jobs, function, tasks))


def _attempt(
    jobs: int, function: Callable[[Task], Result], tasks: Iterator[Task]
) -> Generator[tuple[Task, Result], None, list[Task]]:
    from concurrent.futures.process import BrokenProcessPool

    from joblib import Parallel, delayed, parallel_config

    ledger = _Ledger(tasks)
    calls = (delayed(_numbered)(function, *drawn) for drawn in iter(ledger.draw, None))
    results = None
    _start_trackers()
    try:
        with (
            parallel_config(
                "loky",
                initializer=lifetime.start_worker,
                initargs=(os.getpid(), gc.get_threshold()),
            ),
            lifetime.interrupts_held(),
        ):
            results = Parallel(jobs, return_as="generator_unordered", batch_size=1)(calls)
        for number, result in results:
            yield ledger.unfinished.pop(number), result
    except BrokenProcessPool:
        return ledger.close()
    finally:
        if results is not None:
            with warnings.catch_warnings():
                # joblib warns about the tasks that it cancels, which is what closing is for.
                warnings.simplefilter("ignore")
                results.close()
    return []


def _numbered(function: Callable[[Task], Result], number: int, task: Task) -> tuple[int, Result]:
    return number, function(task)


def _start_trackers() -> None:
    """Each of these unblocks SIGINT when it starts, so they start before it is held."""
    if os.name == "posix":
        from multiprocessing import resource_tracker

        from joblib.externals.loky.backend import resource_tracker as loky_tracker

        resource_tracker.ensure_running()
        loky_tracker.ensure_running()
