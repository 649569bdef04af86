"""Sums over runs of sites. A run is long enough to be taken as independent of the others."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.support.quartets import Floats, Indices

MAX_RUNS = 128
#: The usual length of a run where sites have positions.
RUN_BASES = 5_000_000
#: Fewer runs than this estimate a variance too poorly.
FEWEST_RUNS = 20

Numbers = NDArray[np.int64]
#: Sums some quantity over the given sites of a batch.
Summer = Callable[[slice | Indices], Floats]


class Merging:
    """Sums over blocks or sites (*units*). Neighbours are merged to leave at most `most` runs."""

    def __init__(self, shapes: Sequence[tuple[int, ...]], most: int) -> None:
        self.sums = [np.zeros((most, *shape)) for shape in shapes]
        self._most = most
        #: How many units one run has, and how many there are.
        self.span, self.units = 1, 0

    def __len__(self) -> int:
        return -(-self.units // self.span)

    def reach(self, units: int) -> None:
        """Make room for this many units."""
        while self.span * self._most < units:
            used = len(self)
            for sums in self.sums if self._most > 1 else ():
                for run in range(-(-used // 2)):
                    sums[run] = sums[2 * run] + sums[2 * run + 1]
                sums[-(-used // 2) : used] = 0
            self.span *= 2
        self.units = max(self.units, units)


class Runs:
    """Sums by the blocks that the data have, or by equal numbers of sites if those are too few.

    Which it will be is known only after `fewest` blocks have gone by, so both are kept till then.
    """

    def __init__(
        self, shapes: Sequence[tuple[int, ...]], fewest: int | None, most: int | None = None
    ) -> None:
        """`fewest` is None for data without blocks."""
        self._fewest = fewest
        self.by_block = None if fewest is None else Merging(shapes, most or MAX_RUNS)
        self.by_site = None if fewest == 0 else Merging(shapes, most or MAX_RUNS)

    def add(
        self, sites: Numbers, blocks: Numbers, summers: Iterable[Summer], first: int = 0
    ) -> None:
        """Count in a batch of sites, with a summer for each array from number `first` on."""
        if not len(sites):
            return
        self._reach(int(sites[-1]) + 1, int(blocks.max()) + 1)
        ways = [
            (way.sums, units // way.span)
            for way, units in ((self.by_block, blocks), (self.by_site, sites))
            if way is not None
        ]
        groups = _groups(ways[0][1] * MAX_RUNS + ways[-1][1])
        for number, summed in enumerate(summers, first):
            for one, group in groups:
                total = summed(group)
                for sums, runs in ways:
                    sums[number][runs[one]] += total

    def finish(self, sites: int, blocks: int) -> Merging:
        """The runs of data that have this many sites and blocks in all."""
        self._reach(sites, blocks)
        return next(way for way in (self.by_site, self.by_block) if way is not None)

    def _reach(self, sites: int, blocks: int) -> None:
        if self._fewest is not None and blocks >= self._fewest:
            self.by_site = None
        for way, units in ((self.by_block, blocks), (self.by_site, sites)):
            if way is not None:
                way.reach(units)


def starts(values: Numbers) -> Indices:
    """Where each series of equal values starts."""
    is_first = np.ones(len(values), bool)
    is_first[1:] = values[1:] != values[:-1]
    return np.flatnonzero(is_first)


def _groups(keys: Numbers) -> list[tuple[int, slice | Indices]]:
    """For each key, one of the places that have it, and all of them."""
    if (keys[1:] >= keys[:-1]).all():
        return [(a, slice(a, b)) for a, b in pairwise([*starts(keys).tolist(), len(keys)])]
    order = keys.argsort(kind="stable")
    return [(int(group[0]), group) for group in np.split(order, starts(keys[order])[1:])]
