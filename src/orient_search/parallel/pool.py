"""Run tasks in worker processes on this computer.

joblib's pools run a single job in the caller, and do not say which task killed a worker or why, as
a batch must. Nor can they keep a tangle's states in a worker, or fork it with those already known.
"""

import gc
import multiprocessing
import os
import re
import signal
import stat
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, Generic

from orient_search import memory
from orient_search.advice import Hint, advise
from orient_search.errors import LimitError, OrientSearchError
from orient_search.parallel import Crashed, Result, Task, lifetime

#: What Python, GMP and C++ say as they give up for lack of memory.
_LAST_WORDS = re.compile(rb"MemoryError|Cannot (?:re)?allocate memory|bad_alloc")


def can_fork() -> bool:
    """Forking takes milliseconds, but is safe only on Linux and without threads."""
    return sys.platform == "linux" and threading.active_count() == 1


def _context(forks: bool) -> Any:
    """What starts processes. A fork also begins with all that its parent has worked out."""
    if forks:
        return multiprocessing.get_context("fork")
    # Unlike the standard library's "spawn", loky does not run the caller's script again.
    from joblib.externals.loky.backend import get_context

    lifetime.start_trackers()
    return get_context("loky")


class _Child(Generic[Task, Result]):
    """One worker process. It runs a task at a time, and if it dies, the parent learns why."""

    def __init__(self, function: Callable[[Task], Result], workers: int) -> None:
        """`workers` is how many share the memory, with this one."""
        try:
            context = _context(forks := can_fork())
            self._pipe, far_end = multiprocessing.Pipe()
            self._complaints, far_stderr = multiprocessing.Pipe(duplex=False)
            settings = (os.getpid(), gc.get_threshold(), forks, workers)
            arguments = (function, far_end, far_stderr, *settings)
            self._process = context.Process(target=_serve, args=arguments, daemon=True)
            with lifetime.interrupts_held(), far_end, far_stderr:
                self._process.start()
        except OSError as error:
            raise LimitError(
                f"the system refused to start a worker process ({error.strerror})"
                + advise(Hint("use fewer", "--jobs"))
            ) from None

    def fileno(self) -> int:
        """Ready to read once a task has ended, in whatever way."""
        return int(self._pipe.fileno())

    def start(self, task: Task) -> None:
        self._kills_before, self._was_too_large = _kills_for_memory(), False
        # If the child is dead, `result` says why.
        try:
            with suppress(OSError):
                self._pipe.send(task)
        except MemoryError:
            self._was_too_large = True
            self._kill()

    def result(self) -> Result | Crashed:
        """Waits for the task. What it raised is raised here. After `Crashed`, stop the child."""
        try:
            result: Result | Crashed | Exception = self._pipe.recv()
        except MemoryError:
            return Crashed(is_out_of_memory=True)
        except (EOFError, OSError):
            self._process.join()
            said = os.read(self._complaints.fileno(), 2**16) if os.name == "posix" else b""
            was_shot = self._process.exitcode == -9 and _kills_for_memory() > self._kills_before
            return Crashed(was_shot or self._was_too_large or bool(_LAST_WORDS.search(said)))
        if isinstance(result, Exception):
            raise result
        return result

    def stop(self) -> None:
        self._kill()
        self._process.join()
        self._pipe.close()
        self._complaints.close()

    def _kill(self) -> None:
        # loky's processes have no `kill`. On Windows, any signal ends a process outright.
        if self._process.is_alive():
            with suppress(OSError):
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def _serve(
    function: Callable[[Task], Result],
    pipe: Any,
    stderr: Any,
    parent: int,
    gc_threshold: tuple[int, int, int],
    was_forked: bool,
    workers: int,
) -> None:
    if was_forked:
        _release_inherited_files()
    if os.name == "posix":
        # The parent reads this only after a death, so a full pipe must not hold the work up.
        os.set_blocking(stderr.fileno(), False)
        os.dup2(stderr.fileno(), 2)
    lifetime.start_worker(parent, gc_threshold)
    memory.share_among(workers)
    while True:
        task = pipe.recv()
        try:
            pipe.send(function(task))
        except memory.ShareExhausted:
            pipe.send(Crashed(is_out_of_memory=True))
        except MemoryError:
            with suppress(OSError):
                os.write(2, b"MemoryError")
            os._exit(1)
        except Exception as error:
            if not isinstance(error, OrientSearchError):
                # A traceback does not survive the pipe, and a bug needs one.
                error.add_note(traceback.format_exc())
            pipe.send(error)


def _release_inherited_files() -> None:
    """A fork shares its parent's locks, which must end with the parent."""
    nothing = os.open(os.devnull, os.O_RDWR)
    with suppress(OSError):
        for descriptor in [int(path.name) for path in Path("/proc/self/fd").iterdir()]:
            with suppress(OSError):
                if descriptor > 2 and stat.S_ISREG(os.fstat(descriptor).st_mode):
                    os.dup2(nothing, descriptor)


def _kills_for_memory() -> int:
    """How many processes Linux has killed for lack of memory. The signal itself does not say."""
    with suppress(OSError):
        if found := re.search(rb"^oom_kill (\d+)", Path("/proc/vmstat").read_bytes(), re.MULTILINE):
            return int(found[1])
    return 0


def run(
    function: Callable[[Task], Result],
    queues: Sequence[Iterator[Task]],
    *,
    tasks_are_alike: bool = False,
) -> Generator[tuple[Task, Result | Crashed], None, None]:
    """Each task with its result. Each worker has a queue, and any queue leads to all the tasks.

    A task that kills its worker, or outgrows its share of the memory, is run again alone. If
    `tasks_are_alike`, the rest then get twice the memory, as they would fail in the same way.
    """
    while failures := (yield from _until_a_failure(function, queues)):
        for task, crash in failures:
            if len(queues) == 1 and crash.is_out_of_memory:
                yield task, crash
            else:
                failed_again = yield from _until_a_failure(function, [iter([task])])
                yield from failed_again
        if tasks_are_alike and any(crash.is_out_of_memory for _, crash in failures):
            queues = queues[::2]


def _until_a_failure(
    function: Callable[[Task], Result], queues: Sequence[Iterator[Task]]
) -> Generator[tuple[Task, Result], None, list[tuple[Task, Crashed]]]:
    """Yields results. After a failure, the tasks under way are finished but no more are begun."""
    first = [(queue, task) for queue in queues for task in islice(queue, 1)]
    running: dict[Any, tuple[Iterator[Task], Task]] = {}
    failures: list[tuple[Task, Crashed]] = []
    try:
        # All are started before any is sent work, as sending may wait for a worker to be ready.
        for assignment in first:
            running[_Child(function, len(first))] = assignment
        for child, (_, task) in running.items():
            child.start(task)
        while running:
            # The one that has waited longest, so that none is starved.
            ready = wait(list(running))
            child = next(each for each in running if each in ready)
            queue, task = running[child]
            if isinstance(result := child.result(), Crashed):
                failures.append((task, result))
            else:
                yield task, result
            following = [] if failures else list(islice(queue, 1))
            del running[child]
            if following:
                running[child] = queue, following[0]
                child.start(following[0])
            else:
                child.stop()
    finally:
        for child in running:
            child.stop()
    return failures
