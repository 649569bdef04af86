"""Allele counts along a stretch of sites: what an alignment, a VCF and a table of counts become."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.support.names import Name
from orient_search.evidence.support.quartets import Indices

Counts = NDArray[np.unsignedinteger[Any]]


class Alleles(NamedTuple):
    """How often each name has each allele. The alleles of one site are neighbours."""

    #: The site of each allele, in rising order.
    sites: NDArray[np.int64]
    #: counts[name, allele]
    counts: Counts

    def variable(self) -> "Alleles":
        """Without alleles that nobody has, and sites with one allele, which favour no quartet."""
        found = np.flatnonzero(self.counts.any(0))
        has_next = np.diff(self.sites[found]) == 0
        is_kept = np.zeros(len(found), bool)
        is_kept[:-1] = has_next
        is_kept[1:] |= has_next
        if len(kept := found[is_kept]) == len(self.sites):
            return self
        return Alleles(self.sites[kept], self.counts.take(kept, 1))

    def pooled(self, group_of: Indices, groups: int) -> "Alleles":
        """With a row for each group of names. A name in group number `groups` is left out."""
        largest = int(self.counts.max(initial=0)) * int(np.bincount(group_of).max())
        sums = np.zeros((groups, len(self.sites)), np.min_scalar_type(largest))
        add_rows(self.counts.astype(sums.dtype, copy=False), group_of, sums)
        return Alleles(self.sites, sums)


class Stretch(NamedTuple):
    """Consecutive sites, numbered from 0, of which only the variable ones are kept."""

    names: Sequence[Name]
    #: Which of the names have data at any site, variable or not.
    has_data: NDArray[np.bool_]
    length: int
    alleles: Alleles
    #: The number of the alignment, if the data have several. Otherwise runs of sites are the loci.
    locus: int | None = None
    #: What was assumed in reading.
    notes: tuple[str, ...] = ()


class Samples:
    """The names of the samples in one file or alignment. Samples of one name are pooled."""

    def __init__(self, names: Sequence[Name]) -> None:
        numbers: dict[Name, int] = {}
        self._groups = np.array([numbers.setdefault(name, len(numbers)) for name in names])
        self.names = tuple(numbers)

    def __len__(self) -> int:
        return len(self._groups)

    def stretch(self, length: int, alleles: Alleles) -> Stretch:
        """`length` sites, from alleles with a row for each sample."""
        if len(self.names) < len(self):
            alleles = alleles.pooled(self._groups, len(self.names))
        return Stretch(self.names, np.asarray(alleles.counts.any(1)), length, alleles.variable())


def add_rows(rows: NDArray[Any], group_of: Indices, sums: NDArray[Any]) -> NDArray[Any]:
    """Add each row to its group's row of `sums`, if it has one, and return `sums`."""
    for row, group in zip(rows, group_of.tolist(), strict=True):
        if group < len(sums):
            sums[group] += row
    return sums
