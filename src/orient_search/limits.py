"""Every limit on size and time."""

import math
import os
import time
from collections.abc import Callable
from contextvars import ContextVar

from orient_search.errors import LimitError, TimeLimitError

MAX_INPUT_BYTES = 256 * 2**20
MAX_VERTICES = 2_000_000
MAX_SPECTRUM_TAXA = 5_000
#: An explanation holds a p for each candidate hybrid, so it grows with the square of the taxa.
MAX_EXPLAINED_TAXA = 30_000
MAX_FRONT = 10_000
#: Each placement of a ranking is oriented and written out in full.
MAX_TOP = 100_000
MAX_PLACEMENTS = 10**9
MAX_CLUSTER_PLACEMENTS = 10**12
MAX_TABLE_ROWS = 10**8
#: The most edges that a sweep can cut at once. `tangles/kernel/stop.h` has the same number.
MAX_TANGLE_WIDTH = 14
#: For the states of one tangle, in each process that works on it.
MAX_TANGLE_BYTES = 3 * 2**30
#: The ways to direct the edges of one vertex of a tangle, with what the constraints add.
MAX_VERTEX_DIRECTIONS = 2**18
#: The inputs of a config, each counted once for each combination of search options.
MAX_GRID_POINTS = 1_000_000
#: The same, with replicates. A run keeps the place of each record in memory.
MAX_EXPERIMENT_NETWORKS = 10_000_000
MAX_LABELLED_TAXA = 500
MAX_PLOTTED_VERTICES = 20_000


def check_graph_size(count: int, what: str) -> None:
    """Refuse a network with too many vertices or edges."""
    if count > MAX_VERTICES:
        raise LimitError(
            f"the network has about {count:,} {what}; the limit is {MAX_VERTICES:,}. "
            "Split it into smaller networks"
        )


def _memory() -> int:
    """The computer's bytes, or a modest guess where the system does not say."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 8 * 2**30


def tangle_budget() -> int:
    """The bytes that a tangle may take, which leave half of a small computer's memory free."""
    return min(MAX_TANGLE_BYTES, _memory() // 2)


def tangle_workers() -> int:
    """How many workers could each take the whole budget and leave a fifth of the memory free."""
    return max(1, _memory() * 4 // 5 // tangle_budget())


def check_plot_size(vertices: int) -> None:
    if vertices > MAX_PLOTTED_VERTICES:
        raise LimitError(
            f"--plot draws at most {MAX_PLOTTED_VERTICES:,} vertices, and this network has "
            f"{vertices:,}. Write it with --output, and open it in a viewer that can zoom"
        )


def check_spectrum_size(taxa: int) -> None:
    if taxa > MAX_SPECTRUM_TAXA:
        raise LimitError(
            f"the spectrum is limited to {MAX_SPECTRUM_TAXA:,} taxa, and this network has "
            f"{taxa:,}. Leave out --spectrum: tau and p have no such limit"
        )


def check_explanation_size(taxa: int) -> None:
    if taxa > MAX_EXPLAINED_TAXA:
        raise LimitError(
            f"--explain is limited to {MAX_EXPLAINED_TAXA:,} taxa, and this network has {taxa:,}. "
            "Leave it out, and use --hybrid to learn what one hybrid costs"
        )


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
            raise TimeLimitError(
                f"the time limit of {self.seconds:g} s was reached before the answer was proven. "
                "Raise --time-limit, use --method frontier, lower --top, narrow the search with "
                "--outgroup or --hybrid, or settle for --best-effort"
            )


def _ending_at(seconds: float | None, time_of_day: float) -> Deadline:
    deadline = Deadline(time_of_day - time.time())
    deadline.seconds = seconds
    return deadline


NO_DEADLINE = Deadline()
