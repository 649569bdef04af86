"""One error for each kind of expected failure. Any other exception is a bug."""

from types import TracebackType
from typing import Self

from orient_search.advice import Hint, advise


class OrientSearchError(Exception):
    """An expected failure, with a message meant for the user."""

    kind = "crashed"
    exit_code = 1

    def at(self, place: str) -> Self:
        """The same error, with its place in front of the message."""
        return type(self)(f"{place}: {self}")


class UsageError(OrientSearchError):
    """An option, a config or a destination cannot be used."""

    kind = "usage"
    exit_code = 2


class UnreadableError(OrientSearchError):
    """The input cannot be read as a graph."""

    kind = "unreadable"
    exit_code = 3


class UnavailableError(UnreadableError):
    """The input is missing or has changed, which need not last."""


class NotCactusError(OrientSearchError):
    """The graph is no network: it is empty or disconnected, or has an edge to itself."""

    kind = "not-cactus"
    exit_code = 3


class NotRootedError(OrientSearchError):
    """The graph is not directed acyclically from one root."""

    kind = "not-rooted"
    exit_code = 3


class InfeasibleError(OrientSearchError):
    """The constraints admit no orientation, or name a vertex that is not there."""

    kind = "infeasible"
    exit_code = 4


class LimitError(OrientSearchError):
    """A limit on size or time was reached before the answer was proven."""

    kind = "limit"
    exit_code = 5


class TooHardError(LimitError):
    """The work was too much for a limit, and other options might make it less."""


class TimeLimitError(TooHardError):
    """The time limit was reached."""

    seconds = 0.0


class OutOfMemoryError(LimitError):
    """The memory ran out, which need not happen on another day or another computer."""

    def __init__(self, message: str = "") -> None:
        ways = advise("free some", Hint("use fewer", "--jobs"), "use a larger computer")
        super().__init__(message or f"the computer ran out of memory{ways}")


class CrashError(OrientSearchError):
    """A worker process died."""


class memory_as_limit:
    """A block in which running out of memory, however it is reported, raises OutOfMemoryError."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, _trace: object) -> None:
        # A reader may have taken the MemoryError for bad input, and raised another in its place.
        cause: BaseException | None = error if isinstance(error, Exception) else None
        while cause is not None and not isinstance(cause, MemoryError):
            cause = cause.__context__
        if cause is None:
            return
        while error is not None:
            _release(error.__traceback__)
            error = error.__context__
        raise OutOfMemoryError from None


def _release(trace: TracebackType | None) -> None:
    """Free what the failed frames hold, without which there is no room even for a message."""
    while trace is not None:
        try:  # noqa: SIM105
            trace.tb_frame.clear()
        except (RuntimeError, MemoryError):
            pass
        trace = trace.tb_next
