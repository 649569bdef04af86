"""Find the parts of the data that bear on a block, without going through all the data.

A quartet has at most one taxon of the block's largest side, so only the others are looked up. A
taxon is outside the largest side of at most log2(taxa) blocks, which bounds the work for them all.
"""

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.data import Sides
from orient_search.evidence.support.quartets import Indices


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
