"""Run tasks here, on joblib's worker processes or on a dask cluster, and survive a dead worker."""

import gc
import itertools
import os
import queue
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import Any, Generic, TypeVar

from orient_search.errors import UsageError
from orient_search.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")
#: Runs tasks and yields their results. It returns the tasks that a worker's death left undone.
_Attempt = Callable[[Iterator[Task]], Generator[tuple[Task, Result], None, list[Task]]]

#: Starting workers takes about half this long, so shorter work is done without them.
_SECONDS_BEFORE_WORKERS = 1.0
_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60


@dataclass(frozen=True)
class Workers:
    """Where work runs. This never changes a result."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs < 1):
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
        with _connected(workers.scheduler) as client:
            yield from _isolating(partial(_on_cluster, client, function), remaining)
        return
    if workers.jobs in (None, 1):
        started = time.monotonic()
        for task in remaining:
            yield task, function(task)
            if workers.jobs is None and time.monotonic() - started > _SECONDS_BEFORE_WORKERS:
                break
    # No workers are started for no work.
    if first := list(itertools.islice(remaining, 1)):
        attempt = partial(_on_processes, workers.jobs or -1, function)
        yield from _isolating(attempt, itertools.chain(first, remaining))


def _isolating(
    attempt: _Attempt[Task, Result], tasks: Iterator[Task]
) -> Iterator[tuple[Task, Result | Crashed]]:
    """After a death, run each suspect alone, so that only the guilty task is lost."""
    while suspects := (yield from attempt(tasks)):
        for task in suspects:
            if (yield from attempt(iter([task]))):
                yield task, Crashed()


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


def _on_processes(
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


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    from importlib.metadata import version

    import distributed

    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a dask scheduler at {address}: {error}") from None
    with client:
        for worker, found in client.run(version, "orient-search", on_error="return").items():
            if found != __version__:
                raise UsageError(f"install orient-search {__version__} on the worker at {worker}")
        yield client


def _on_cluster(
    client: Any, function: Callable[[Task], Result], tasks: Iterator[Task]
) -> Generator[tuple[Task, Result], None, list[Task]]:
    # joblib's dask backend hangs when a task kills its worker; futures report it.
    from concurrent.futures import CancelledError

    import distributed

    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, Task] = {}
    suspects: list[Task] = []
    last_seen_workers = time.monotonic()
    try:
        while True:
            threads = sum(client.nthreads().values())
            if threads:
                last_seen_workers = time.monotonic()
            elif time.monotonic() - last_seen_workers > _SECONDS_WITHOUT_WORKERS:
                raise UsageError("the scheduler has had no workers for a minute; start some")
            room = 0 if suspects else max(0, 2 * threads + 1 - len(running))
            for task in itertools.islice(tasks, room):
                future = client.submit(partial(function, task), key=_fresh_key())
                running[future] = task
                future.add_done_callback(done.put)
            if not running:
                return suspects
            try:
                future = done.get(timeout=2)
                task = running.pop(future)
                yield task, future.result()
            except queue.Empty:
                continue
            except distributed.KilledWorker:
                suspects.append(task)
    except (OSError, CancelledError) as error:
        raise UsageError(f"the connection to the scheduler was lost: {error}") from None


def _fresh_key() -> str:
    return f"orient-search-{os.urandom(12).hex()}"
