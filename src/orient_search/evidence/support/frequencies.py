"""Allele frequencies at variable sites, and what sums over them need for quartets and for f2.

The alleles of a site are put in a fixed order, so that floats are added in the same order however
the data were stored.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.evidence.support.quartets import Floats, Indices, Quartets
from orient_search.evidence.support.runs import Numbers, Summer, starts
from orient_search.evidence.support.site_counts import Alleles, Stretch


class Frequencies(NamedTuple):
    sites: Numbers
    #: totals[taxon, site]: how many alleles were seen.
    totals: Floats
    #: For the first allele of each site, the second and so on: the sites that have one, and
    #: frequencies[taxon, such site].
    layers: list[tuple[Indices | slice, Floats]]

    @classmethod
    def of(cls, batch: Alleles) -> "Frequencies":
        firsts = starts(batch.sites)
        alleles = np.diff(firsts, append=len(batch.sites))
        order = np.arange(len(batch.sites))
        # The order in which two floats are added makes no difference, but that of three does.
        if len(many := np.flatnonzero(alleles.repeat(alleles) > 2)):
            order[many] = many[np.lexsort([*batch.counts[:, many], batch.sites[many]])]
        layers: list[tuple[Indices | slice, Floats]] = []
        totals = np.zeros((len(batch.counts), len(firsts)))
        for rank in range(alleles.max()):
            where = slice(None) if rank < 2 else np.flatnonzero(alleles > rank)
            counts = batch.counts.take(order[firsts[where] + rank], 1).astype(float)
            totals[:, where] += counts
            layers.append((where, counts))
        divisors = np.maximum(totals, 1)
        for where, counts in layers:
            counts /= divisors[:, where]
        return cls(batch.sites[firsts], totals, layers)


def f2_summer(batch: Frequencies) -> Summer:
    """Sums f2[a, b] over the sites at which both have data. The diagonal means nothing.

    f2 is half the chance that two alleles of a are the same, plus that for b, less the chance that
    one of a and one of b are. Drawing the two without replacement is the correction for sampling.
    """
    has_data, same = np.minimum(batch.totals, 1), np.zeros_like(batch.totals)
    for where, frequencies in batch.layers:
        same[:, where] += frequencies**2
    same -= (has_data - same) / np.maximum(batch.totals - 1, 1)
    numbers = np.arange(len(batch.sites))

    def summed(sites: slice | Indices) -> Floats:
        within = same[:, sites] @ has_data[:, sites].T
        f2: Floats = (within + within.T) / 2
        for where, frequencies in batch.layers:
            own = sites if isinstance(where, slice) else np.isin(where, numbers[sites])
            f2 -= _row_products(frequencies[:, own])
        return f2

    return summed


def shared_summer(stretch: Stretch) -> Summer:
    """Counts, for each two taxa, the sites at which both have data."""
    present = np.unpackbits(stretch.present, 1, stretch.length).astype(np.float32)
    return lambda sites: _row_products(present[:, sites])


class SideSums:
    """Sums over the taxa of each side, in time that grows with the taxa plus the sides.

    In the right order of taxa, a side is one or two ranges of them, so its sum is a difference of
    running sums. These are whole numbers, or else a sum that should be zero would not be.
    """

    def __init__(self, blocks: Sequence[tuple[Quartets, Indices]], taxa: int) -> None:
        """`blocks` have the side of each taxon."""
        self._scale = 2.0 ** (62 - taxa.bit_length())
        # Seen from taxon 0, the blocks with more taxa beyond them sort the taxa first.
        keys = [np.where(side_of == side_of[0], -1, side_of) for _, side_of in blocks]
        keys.sort(key=lambda key: np.count_nonzero(key >= 0))
        self._order = np.lexsort([np.arange(taxa), *keys]).tolist()
        self._blocks = []
        for quartets, side_of in blocks:
            cuts = [*starts(side_of[self._order]).tolist(), taxa]
            sides = side_of[self._order][cuts[:-1]].tolist()
            ranges = zip(sides, cuts, cuts[1:], strict=False)
            self._blocks.append((quartets, [each for each in ranges if each[0] < quartets.sides]))

    def summers(self, batch: Frequencies, deadline: Deadline) -> Iterator[Summer]:
        """For each block, a function that sums the contrasts of its quartets over some sites."""
        present = self._running(np.minimum(batch.totals, 1))
        layers = [(where, self._running(frequencies)) for where, frequencies in batch.layers]
        for quartets, ranges in self._blocks:
            deadline.check()
            taxa = np.maximum(_by_side(present, ranges, quartets.sides), self._scale)
            products = (
                (where, quartets.products(_by_side(sums, ranges, quartets.sides) / taxa[:, where]))
                for where, sums in layers
            )
            # matches[pair, site]: the chance that alleles drawn from the two sides are the same.
            _, matches = next(products)
            for where, more in products:
                matches[:, where] += more
            yield _contrasts(quartets, matches)

    def _running(self, by_taxon: Floats) -> NDArray[np.int64]:
        whole = (by_taxon * self._scale).astype(np.int64)
        sums = np.zeros((len(whole) + 1, whole.shape[1]), np.int64)
        for row, taxon in enumerate(self._order):
            np.add(sums[row], whole[taxon], sums[row + 1])
        return sums


def _by_side(running: NDArray[np.int64], ranges: list[tuple[int, int, int]], sides: int) -> Floats:
    sums = np.zeros((sides, running.shape[1]), np.int64)
    for side, start, stop in ranges:
        sums[side] += running[stop] - running[start]
    return sums.astype(float)


def _contrasts(quartets: Quartets, matches: NDArray[np.floating]) -> Summer:
    return lambda sites: np.asarray(quartets.contrasts(_row_products(matches[:, sites])[None])[0])


def _row_products(rows: NDArray[np.floating]) -> Floats:
    return np.asarray(rows @ rows.T)
