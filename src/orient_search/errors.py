"""One error for each kind of expected failure. Any other exception is a bug."""

from typing import Self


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
    """The graph is disconnected, or one of its edges lies on two cycles."""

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


class TimeLimitError(LimitError):
    """The time limit was reached."""


class CrashError(OrientSearchError):
    """A worker process died."""
