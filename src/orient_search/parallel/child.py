"""One worker process. It runs a task at a time, and if it dies, the parent learns why."""

import gc
import multiprocessing
import os
import re
import signal
import stat
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

from orient_search import memory
from orient_search.errors import OrientSearchError
from orient_search.parallel import Crashed, lifetime

Task = TypeVar("Task")
Result = TypeVar("Result")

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


class Child(Generic[Task, Result]):
    def __init__(self, function: Callable[[Task], Result], workers: int) -> None:
        """`workers` is how many share the memory, with this one."""
        context = _context(forks := can_fork())
        self._pipe, far_end = multiprocessing.Pipe()
        self._complaints, far_stderr = multiprocessing.Pipe(duplex=False)
        settings = (os.getpid(), gc.get_threshold(), forks, workers)
        arguments = (function, far_end, far_stderr, *settings)
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        with lifetime.interrupts_held(), far_end, far_stderr:
            self._process.start()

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
