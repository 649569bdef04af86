"""Find the parts of the data that bear on a block, without going through all the data.

A quartet has at most one taxon of the block's largest side, so only the others are looked up. A
taxon is outside the largest side of at most log2(taxa) blocks, which bounds the work for them all.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.data import Sides
from orient_search.evidence.support.quartets import Indices

if TYPE_CHECKING:
    from orient_search.evidence.support.trees import Forest


def largest_side(block: Sides) -> int:
    return max(range(len(block)), key=lambda side: len(block[side]), default=0)


class Occurrences:
    """Where each taxon's number stands in an array. The number `taxa` stands for none."""

    def __init__(self, numbers: NDArray[np.integer], taxa: int) -> None:
        # numpy sorts short integers in linear time.
        self._places = numbers.astype(np.min_scalar_type(taxa)).argsort(kind="stable")
        self._counts = np.bincount(numbers, minlength=taxa + 1)
        self._ends = self._counts.cumsum()

    def outside(self, side: int, side_of: NDArray[np.integer]) -> Indices:
        """The places of the taxa that are not on this side, in order."""
        taxa = np.flatnonzero(side_of[:-1] != side)
        counts = self._counts[taxa]
        shifts = (self._ends[taxa] - counts.cumsum()).repeat(counts)
        return np.sort(self._places[np.arange(len(shifts)) + shifts])


class Thinner:
    """Prunes one side from gene trees whose leaves are the numbers of taxa, or `taxa` for none."""

    def __init__(self, forest: "Forest", taxa: int) -> None:
        self._forest, self._roots = forest, forest.roots()
        self._occurrences = Occurrences(forest.leaves, taxa)
        self._taxa_before = np.append(0, np.cumsum(forest.leaves < taxa))
        #: For each leaf, the last clade to open before it.
        self._last = np.bincount(forest.start, minlength=len(forest.leaves)).cumsum() - 1
        #: The ancestor of each clade 1, 2, 4... steps up, or else its root.
        self._jumps = [np.arange(len(forest.start)) - forest.to_parent]
        while forest.to_parent[self._jumps[-1]].any():
            self._jumps.append(self._jumps[-1][self._jumps[-1]])

    def without(self, side: int, side_of: NDArray[np.int8]) -> tuple["Forest", Indices]:
        """The trees without this side, with sides for leaves; and how many of it each clade had.

        Kept are the clades at which the other leaves fork, and their children. Between two forks
        only leaves of this side join. A quartet has one of those at most, so the highest clade on
        the way resolves all that the lower ones do.
        """
        leaves, start, stop, _ = self._forest
        parent, kept = self._jumps[0], self._occurrences.outside(side, side_of)
        left, right = kept[:-1], kept[1:]
        with_left = self._highest(self._last[left], lambda clades: stop[clades] <= right)
        with_right = self._highest(self._last[right], lambda clades: start[clades] > left)
        forks = np.where(stop[with_left] <= right, parent[with_left], with_left)
        found = [self._roots, forks, with_left, with_right[start[with_right] > left]]
        clades = np.sort(np.concatenate(found))
        clades = clades[np.append(True, clades[1:] > clades[:-1])]
        # A clade whose parent is gone comes right after its nearest ancestor that is left.
        places = clades.searchsorted(parent[clades])
        to_parent = np.where(clades[places] == parent[clades], np.arange(len(clades)) - places, 1)
        start, stop = start[clades], stop[clades]
        first, end = kept.searchsorted(start), kept.searchsorted(stop)
        arrays = (side_of[leaves[kept]], first, end, to_parent)
        thinned = type(self._forest)(*(each.astype(np.int32) for each in arrays))
        return thinned, self._taxa_before[stop] - self._taxa_before[start] - (end - first)

    def _highest(self, clades: Indices, allows: Callable[[Indices], NDArray[np.bool_]]) -> Indices:
        """Climb from each clade for as long as the next one is allowed."""
        for jump in reversed(self._jumps):
            clades = np.where(allows(above := jump[clades]), above, clades)
        return clades
