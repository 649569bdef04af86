"""A worker process leaves Ctrl-C to its parent, and never outlives it."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_POLL_SECONDS = 0.2


def start_trackers() -> None:
    """loky's resource trackers unblock SIGINT when they start, so they start before it is held."""
    if os.name == "posix":
        from multiprocessing.resource_tracker import ensure_running

        from joblib.externals.loky.backend import resource_tracker

        ensure_running()
        resource_tracker.ensure_running()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Workers started in here inherit a blocked SIGINT, so Ctrl-C cannot catch one half-started."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def start_worker(parent: int, gc_threshold: tuple[int, int, int]) -> None:
    """Run first in each worker. It exits when the parent is gone, even if killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(*gc_threshold)

    def exit_with_parent() -> None:
        wait_for_death(parent)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


def wait_for_death(parent: int) -> None:
    if sys.platform == "win32":
        # On Windows an orphan keeps its parent's number, so it must wait on the process itself.
        import _winapi

        with suppress(OSError):
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        return
    while True:
        # The work may have taken all the memory, for a moment.
        with suppress(MemoryError):
            if os.getppid() != parent:
                return
            time.sleep(_POLL_SECONDS)
