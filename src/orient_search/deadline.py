"""The time limit of the work on one network."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar

from orient_search.advice import Hint, advise
from orient_search.errors import LimitError, TimeLimitError

#: Where work cannot be killed, as on a cluster, this is set to tell if nobody wants it any more.
is_abandoned: ContextVar[Callable[[], bool] | None] = ContextVar("is_abandoned", default=None)


class Deadline:
    """A time limit that long computations poll, so that it holds in any thread or process."""

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds, self._is_abandoned = seconds, is_abandoned.get()
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def __reduce__(self) -> tuple[Callable[..., "Deadline"], tuple[float | None, float]]:
        """Another computer has another monotonic clock, but much the same time of day."""
        return _ending_at, (self.seconds, time.time() + self.seconds_left())

    def sooner(self, share: float) -> "Deadline":
        """A deadline after a share of the time that is left."""
        return _ending_at(self.seconds, time.time() + share * self.seconds_left())

    def seconds_left(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if self._is_abandoned and self._is_abandoned():
            raise LimitError("the run was stopped")
        if time.monotonic() > self._end:
            raise time_is_up(self.seconds or 0, "before the work was done")


def time_is_up(seconds: float, when: str) -> TimeLimitError:
    ways = advise(Hint("raise", "--time-limit"))
    error = TimeLimitError(f"the time limit of {seconds:g} s was reached {when}{ways}")
    error.seconds = seconds
    return error


def _ending_at(seconds: float | None, time_of_day: float) -> Deadline:
    deadline = Deadline(time_of_day - time.time())
    deadline.seconds = seconds
    return deadline


NO_DEADLINE = Deadline()
