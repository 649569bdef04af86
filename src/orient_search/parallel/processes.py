"""Run tasks on joblib's worker processes, which stop when their parent does."""

import gc
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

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
    try:
        with (
            parallel_config(
                "loky", initializer=_start_worker, initargs=(os.getpid(), gc.get_threshold())
            ),
            _interrupts_held(),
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


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers started in here inherit a blocked SIGINT, so Ctrl-C cannot catch one half-started."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    # Each of these unblocks SIGINT when it starts, so they start first.
    resource_tracker.ensure_running()
    loky_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(parent: int, gc_threshold: tuple[int, int, int]) -> None:
    """Leave Ctrl-C to the parent, and exit when it is gone, even if it was killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(*gc_threshold)

    def exit_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
