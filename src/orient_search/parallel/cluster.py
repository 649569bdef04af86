"""Run tasks on a dask cluster."""

import itertools
import logging
import os
import queue
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from orient_search import memory
from orient_search.deadline import is_abandoned
from orient_search.errors import UnavailableError, UsageError
from orient_search.parallel import Crashed, Result, Task
from orient_search.version import __version__

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60
#: How long after its last task a worker keeps a function, with all that it has cached.
_SECONDS_KEPT = 3.0
#: On a worker: by thread and run, the function and the timer that will drop it.
_kept: dict[tuple[int, str], tuple[Any, threading.Timer]] = {}


def run(
    function: Callable[[Task], Result], tasks: Iterator[Task], address: str
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result. A task that dask blames for a death is tried again alone."""
    remote = partial(_on_worker, __version__, _fresh_key(), function)
    with _connected(address) as client:
        while suspects := (yield from _attempt(client, remote, tasks)):
            for task in suspects:
                if (yield from _attempt(client, remote, iter([task]))):
                    yield task, Crashed()


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    import distributed
    from distributed.utils import silence_logging_cmgr

    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a dask scheduler at {address}: {error}") from None
    # dask logs a traceback for each lost connection, which we report ourselves.
    with silence_logging_cmgr(logging.CRITICAL), client:
        yield client


def _attempt(
    client: Any, function: Callable[[Task], Result], tasks: Iterator[Task]
) -> Generator[tuple[Task, Result], None, list[Task]]:
    """Yield results until a task is blamed for killing workers, and then return such tasks."""
    # joblib's dask backend hangs when a task kills its worker; futures report it.
    from concurrent.futures import CancelledError

    import distributed

    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, Task] = {}
    suspects: list[Task] = []
    last_seen_workers = time.monotonic()
    checked: set[str] = set()
    try:
        threads = _checked_threads(client, checked)
        while True:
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
            except queue.Empty:
                future = None
            # Before any result is taken, as it may come from a worker that has just joined.
            threads = _checked_threads(client, checked)
            if future is None:
                continue
            task = running.pop(future)
            try:
                yield task, future.result()
            except distributed.KilledWorker:
                suspects.append(task)
    except (OSError, CancelledError):
        raise UsageError("the connection to the scheduler was lost") from None


def _checked_threads(client: Any, checked: set[str]) -> int:
    """How many threads the cluster has now. Workers not yet `checked` must have our release."""
    from importlib.metadata import PackageNotFoundError, version

    threads: dict[str, int] = client.nthreads()
    if new := sorted(threads.keys() - checked):
        releases = client.run(version, "orient-search", workers=new, on_error="return")
        for worker, found in releases.items():
            # Any other failure is a worker being lost, which the run survives.
            if isinstance(found, str | PackageNotFoundError):
                _check_release(__version__, found, worker)
                checked.add(worker)
    return sum(threads.values())


def _check_release(wanted: str, found: object, worker: str) -> None:
    if found != wanted:
        raise UsageError(f"install orient-search {wanted} on the worker at {worker}")


def _fresh_key() -> str:
    return f"orient-search-{os.urandom(12).hex()}"


def _on_worker(
    release: str, run_key: str, function: Callable[[Task], Result], task: Task
) -> Result:
    """dask cannot stop a running task, so its deadlines watch for cancellation."""
    from distributed import get_worker

    worker = get_worker()
    # A worker may have left again by the time that it would be asked.
    _check_release(release, __version__, worker.address)
    state = worker.state.tasks[worker.get_current_task()]
    token = is_abandoned.set(lambda: state.state == "cancelled")
    # dask restarts a worker that outgrows its --memory-limit, which its threads share.
    allowed = (worker.memory_manager.memory_limit or sys.maxsize) // worker.state.nthreads
    limit = memory.Limit(allowed, "the dask worker's memory limit for a thread")
    try:
        with memory.also_limited_by(limit), _first_copy(run_key, function) as kept:
            return kept(task)
    except OSError as error:
        # Raised as it is, it could not be told from a lost connection.
        raise UnavailableError(f"on the worker at {worker.address}: {error}") from None
    finally:
        is_abandoned.reset(token)


@contextmanager
def _first_copy(
    run_key: str, function: Callable[[Task], Result]
) -> Iterator[Callable[[Task], Result]]:
    """dask sends a new copy of the function with each task. This gives the one already in use."""
    key = (threading.get_ident(), run_key)
    function, timer = _kept.pop(key, (function, None))
    if timer:
        timer.cancel()
    yield function
    timer = threading.Timer(_SECONDS_KEPT, _kept.pop, (key, None))
    timer.daemon = True
    _kept[key] = function, timer
    timer.start()
