"""Every limit on size and time."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar

from orient_search.errors import LimitError, TimeLimitError

MAX_INPUT_BYTES = 256 * 2**20
MAX_VERTICES = 2_000_000
MAX_SPECTRUM_TAXA = 5_000
MAX_FRONT = 10_000
#: Each placement of a ranking is oriented and written out in full.
MAX_TOP = 100_000
MAX_PLACEMENTS = 10**9
MAX_CLUSTER_PLACEMENTS = 10**12
MAX_TABLE_ROWS = 10**8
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


#: Where work cannot be killed, as on a cluster, this is set to tell if nobody wants it any more.
is_abandoned: ContextVar[Callable[[], bool] | None] = ContextVar("is_abandoned", default=None)


class Deadline:
    """A time limit that long computations poll, so that it holds in any thread or process."""

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds, self._is_abandoned = seconds, is_abandoned.get()
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def seconds_left(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if self._is_abandoned and self._is_abandoned():
            raise LimitError("the run was stopped")
        if time.monotonic() > self._end:
            raise TimeLimitError(
                f"the time limit of {self.seconds:g} s was reached before the answer was proven. "
                "Raise --time-limit, use --method frontier, lower --top, or narrow the search "
                "with --outgroup or --hybrid"
            )


NO_DEADLINE = Deadline()
