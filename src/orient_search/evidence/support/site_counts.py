"""Allele counts along a stretch of sites: what an alignment, a VCF and a table of counts become."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.support.names import Name
from orient_search.evidence.support.quartets import Indices
from orient_search.evidence.support.runs import starts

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
        rows = self.counts.astype(sums.dtype, copy=False)
        for row, group in zip(rows, group_of.tolist(), strict=True):
            if group < groups:
                sums[group] += row
        return Alleles(self.sites, sums)


class Stretch(NamedTuple):
    """Consecutive sites, numbered from 0, with a row for each sample or pool of samples."""

    names: Sequence[Name]
    length: int
    #: present[row], with a bit for each site, variable or not, at which the row has data.
    present: NDArray[np.uint8]
    #: The alleles of the variable sites.
    alleles: Alleles
    #: The rows that count each allele twice: those of sequences and of pseudo-haploid samples.
    is_doubled: NDArray[np.bool_]
    #: How many samples of each row no earlier stretch had.
    newcomers: Indices
    #: The number of each site's block of linked sites, from positions or from a block size.
    blocks: NDArray[np.int32] | None = None
    #: The number of the alignment, if each of several is a locus.
    locus: int | None = None
    #: As in `Origin`, for what came to light in reading.
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def pooled(self, group_of: Indices, names: Sequence[Name]) -> "Stretch":
        """With a row for each group of rows. A row in group number `len(names)` is left out."""
        size = len(names) + 1
        present = np.zeros((size, self.present.shape[1]), np.uint8)
        order = group_of.argsort()
        firsts = starts(group_of[order])
        present[group_of[order[firsts]]] = np.bitwise_or.reduceat(self.present[order], firsts)
        return self._replace(
            names=names,
            present=present[:-1],
            alleles=self.alleles.pooled(group_of, len(names)),
            is_doubled=np.bincount(group_of[~self.is_doubled], minlength=size)[:-1] == 0,
            newcomers=np.bincount(group_of, self.newcomers, size)[:-1].astype(np.intp),
        )
