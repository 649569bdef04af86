"""Fit many networks to one model, on all cores."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from orient_search.deadline import Deadline
from orient_search.models.model import Effort, Model
from orient_search.models.network import Fitted, Network
from orient_search.parallel.chunks import in_order

#: Enough steps to converge, from enough points to escape a poor minimum.
THOROUGH = Effort(steps=1000, starts=4)
#: Work that would take less than this many seconds is not worth handing to another thread.
_SECONDS_FOR_CHUNK = 0.01
#: The networks of a chunk share their tables, so chunks are larger where there are enough.
_CHUNKS, _LARGEST_CHUNK = 16, 50
#: Told what is being done, and how many more networks have been fitted.
Progress = Callable[[str, int], None]


def quietly(_stage: str, _count: int) -> None:
    """Shows no progress."""


@dataclass
class Fitter:
    model: Model
    deadline: Deadline
    jobs: int | None = 1
    progress: Progress = quietly
    stage: str = "fitting placements"

    def fit(self, networks: Sequence[Network], effort: Effort) -> list[Fitted]:
        """In order. A fit depends on nothing but its network, so not on how they are shared out."""
        if not networks:
            return []
        self.deadline.check()
        began = time.perf_counter()
        fits = self.model.fit(networks[:1], effort, self.deadline)
        quick = int(_SECONDS_FOR_CHUNK / (time.perf_counter() - began + 1e-5))
        size = 1 + max(quick, min(len(networks) // _CHUNKS, _LARGEST_CHUNK))
        self.progress(self.stage, 1)
        chunks = (networks[start : start + size] for start in range(1, len(networks), size))
        task = partial(_fit_chunk, self.model, effort, self.deadline)
        for chunk in in_order(task, chunks, self.jobs, threads=True):
            fits += chunk
            self.progress(self.stage, len(chunk))
        return fits


def _fit_chunk(
    model: Model, effort: Effort, deadline: Deadline, networks: Sequence[Network]
) -> list[Fitted]:
    deadline.check()
    return model.fit(networks, effort, deadline.sooner(1))
