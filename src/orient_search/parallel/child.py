"""A child process that runs one task at a time, and tells why it died if it does."""

import gc
import os
import re
import stat
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

from orient_search.parallel import Crashed, lifetime

Task = TypeVar("Task")
Result = TypeVar("Result")

#: What Python, GMP and C++ say as they give up for lack of memory.
_LAST_WORDS = re.compile(rb"MemoryError|Cannot (?:re)?allocate memory|bad_alloc")


def can_fork() -> bool:
    """Forking takes milliseconds, but is safe only on Linux and without threads."""
    return sys.platform == "linux" and threading.active_count() == 1


class Child(Generic[Task, Result]):
    def __init__(self, function: Callable[[Task], Result]) -> None:
        import multiprocessing

        forks = can_fork()
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        if not forks and os.name == "posix":
            from multiprocessing import resource_tracker

            # It unblocks SIGINT when it starts, so it starts first.
            resource_tracker.ensure_running()
        self._pipe, far_end = context.Pipe()
        self._complaints, far_stderr = context.Pipe(duplex=False)
        arguments = (function, far_end, far_stderr, os.getpid(), gc.get_threshold(), forks)
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        with lifetime.interrupts_held(), far_end, far_stderr:
            self._process.start()

    def call(self, task: Task) -> Result | Crashed:
        try:
            self.start(task)
        except MemoryError:
            self.stop()
            return Crashed(is_out_of_memory=True)
        return self.result()

    def fileno(self) -> int:
        """Ready to read once a task has ended, in whatever way."""
        return int(self._pipe.fileno())

    def start(self, task: Task) -> None:
        self._kills_before = _kills_for_memory()
        # If the child is dead, `result` says why.
        with suppress(OSError):
            self._pipe.send(task)

    def result(self) -> Result | Crashed:
        try:
            result: Result | Exception = self._pipe.recv()
        except MemoryError:
            self.stop()
            return Crashed(is_out_of_memory=True)
        except (EOFError, OSError):
            self._process.join()
            said = os.read(self._complaints.fileno(), 2**16) if os.name == "posix" else b""
            was_shot = self._process.exitcode == -9 and _kills_for_memory() > self._kills_before
            self.stop()
            return Crashed(is_out_of_memory=was_shot or bool(_LAST_WORDS.search(said)))
        if isinstance(result, Exception):
            raise result
        return result

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()
        self._complaints.close()


def _serve(
    function: Callable[[Task], Result],
    pipe: Any,
    stderr: Any,
    parent: int,
    gc_threshold: tuple[int, int, int],
    was_forked: bool,
) -> None:
    if was_forked:
        _release_inherited_files()
    if os.name == "posix":
        # The parent reads this only after a death, so a full pipe must not hold the work up.
        os.set_blocking(stderr.fileno(), False)
        os.dup2(stderr.fileno(), 2)
    lifetime.start_worker(parent, gc_threshold)
    while True:
        task = pipe.recv()
        try:
            pipe.send(function(task))
        except MemoryError:
            with suppress(OSError):
                os.write(2, b"MemoryError")
            os._exit(1)
        except Exception as error:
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
