"""Share the parts of one computation among the cores, with `joblib.Parallel`."""

import gc
import itertools
import os
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import nullcontext, suppress
from contextvars import copy_context
from typing import Any

from orient_search import memory
from orient_search.advice import Hint, advise, carried
from orient_search.deadline import is_abandoned
from orient_search.errors import CrashError, OrientSearchError
from orient_search.parallel import Result, Task, for_a_moment, lifetime, with_job_count

#: A process has one loky pool. Two maps would resize it under each other, and could hang.
_loky_is_ours = threading.Lock()


class _Watch:
    """Lets a map stop its threads, and wait for them. Another process gets a blank copy."""

    def __init__(self) -> None:
        self.is_stopped, self.running = False, set[int]()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Watch, ()


def in_order(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    jobs: int | None,
    *,
    threads: bool = False,
) -> Generator[Result, None, None]:
    """The result of each task, as `map` would give it, errors included. Close it to stop early.

    With `jobs` None, a `joblib.parallel_config` decides, or else all cores are used; processes
    start only after a second of work. `threads` is for work that releases the GIL. A thread cannot
    be killed, so stopping waits for its task. A long task should therefore poll a deadline that it
    makes itself, such as `deadline.sooner(1)`, which also ends when the map is stopped.
    """
    remaining = iter(tasks)
    if jobs is None and not threads:
        yield from map(function, for_a_moment(remaining))
    remaining, count = with_job_count(remaining, jobs)
    if count > 1:
        unanswered: dict[int, Task] = {}
        # A task that outgrows its share of the memory is run alone, and so are those after it.
        with suppress(memory.ShareExhausted):
            yield from _on_workers(carried(function), remaining, count, threads, unanswered)
        remaining = itertools.chain(unanswered.values(), remaining)
    yield from map(function, remaining)


def _on_workers(
    function: Callable[[Task], Result],
    tasks: Iterator[Task],
    jobs: int,
    threads: bool,
    unanswered: dict[int, Task],
) -> Iterator[Result]:
    """Yields nothing if another map has the workers. `unanswered` has the tasks under way."""
    from concurrent.futures import BrokenExecutor, CancelledError

    import joblib

    watch, ended = _Watch(), threading.Semaphore(0)
    calls = (
        joblib.delayed(_outcome)(function, unanswered.setdefault(at, task), at, watch, jobs)
        for at, task in enumerate(tasks)
    )
    settings: dict[str, Any] = {"prefer": "threads"} if threads else {}
    backend, _ = joblib.parallel.get_active_backend(**settings)
    if is_loky := isinstance(backend, joblib.parallel.LokyBackend):
        lifetime.start_trackers()
        settings |= {
            "initializer": lifetime.start_worker,
            "initargs": (os.getpid(), gc.get_threshold()),
        } | backend.backend_kwargs
    # The "multiprocessing" backend can only give all the results at once.
    form = "generator_unordered" if backend.supports_return_generator else "list"
    pool = joblib.Parallel(jobs, batch_size=1, return_as=form, **settings)
    # joblib looks for results only every 10 ms, but calls this as soon as a task ends.
    pool.print_progress = ended.release
    outcomes: Any = None
    early: dict[int, Result | BaseException] = {}
    if is_loky and not _loky_is_ours.acquire(blocking=False):
        return
    try:
        with nullcontext() if form == "list" else lifetime.interrupts_held():
            outcomes = iter(pool(calls))
        for at in itertools.count():
            while at not in early:
                ended.acquire(timeout=0.05 if at in unanswered else 0)
                if not (outcome := next(outcomes, None)):
                    return
                early.update(outcome)
            if isinstance(result := early.pop(at), BaseException):
                raise result
            del unanswered[at]
            yield result
    except BrokenExecutor:
        raise CrashError(
            "a worker process died, perhaps for lack of memory"
            + advise(Hint("use fewer", "--jobs"))
        ) from None
    finally:
        watch.is_stopped = True
        # Unlike closing, this makes joblib end its workers with no warning of unused results.
        if isinstance(outcomes, Generator):
            with suppress(CancelledError):
                outcomes.throw(CancelledError())
        if is_loky:
            _loky_is_ours.release()
        while watch.running:
            time.sleep(0.001)


def _outcome(
    function: Callable[[Task], Result], task: Task, at: int, watch: _Watch, jobs: int
) -> dict[int, Result | BaseException]:
    """A task's result by its number. An error is returned too, to be raised in its turn."""
    watch.running.add(at)
    context = copy_context()
    context.run(is_abandoned.set, lambda: watch.is_stopped)
    context.run(memory.share_among, jobs)
    try:
        return {} if watch.is_stopped else {at: context.run(function, task)}
    except (OrientSearchError, memory.ShareExhausted) as error:
        return {at: error}
    finally:
        watch.running.remove(at)
