"""Interrupt code that polls no deadline, such as a parser."""

import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

from orient_search.parallel import Result

_SECONDS_BETWEEN_RINGS = 0.05
#: Timers refuse to wait for much longer.
_LONGEST_WAIT = 1e6


class Expired(BaseException):
    """The time is up. It is no Exception, so that a library's catch-all lets it through."""


def call_within(seconds: float, work: Callable[[], Result]) -> Result:
    """The result of `work`, or `Expired`. The work must be safe to drop at any point."""
    if seconds > _LONGEST_WAIT:
        return work()
    has_signal = (
        hasattr(signal, "setitimer")
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    )
    return (_by_signal if has_signal else _by_thread)(max(seconds, 1e-6), work)


def _by_signal(seconds: float, work: Callable[[], Result]) -> Result:
    """A signal also reaches into a pattern match or a blocked read."""

    def ring(_number: int, frame: FrameType | None) -> None:
        if _is_interruptible(frame):
            raise Expired

    signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds, _SECONDS_BETWEEN_RINGS)
        return _interruptibly(work)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _by_thread(seconds: float, work: Callable[[], Result]) -> Result:
    """For Windows, and for any thread but the main one."""
    import ctypes

    worker, finished, turn = threading.get_ident(), threading.Event(), threading.Lock()

    def ring() -> None:
        wait = seconds
        while not finished.wait(wait):
            with turn:
                if not finished.is_set() and _is_interruptible(sys._current_frames().get(worker)):
                    raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
                    raise_in_thread(ctypes.c_ulong(worker), ctypes.py_object(Expired))
                    return
            wait = _SECONDS_BETWEEN_RINGS

    bell = threading.Thread(target=ring, daemon=True)
    bell.start()
    try:
        return _interruptibly(work)
    finally:
        # The bell may ring just as the work ends, and must not be heard after this function.
        with suppress(Expired), turn:
            finished.set()
        bell.join()


def _interruptibly(work: Callable[[], Result]) -> Result:
    """Marks, on the stack, where the work begins."""
    return work()


def _is_interruptible(frame: FrameType | None) -> bool:
    """Whether the frame is in the work, and in no import: a half-loaded library stays broken."""
    while frame is not None and not frame.f_code.co_filename.startswith("<frozen importlib"):
        if frame.f_code is _interruptibly.__code__:
            return True
        frame = frame.f_back
    return False
