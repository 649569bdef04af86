"""The support that sites give to quartets, in one pass and in memory that does not grow.

The variable sites are cut into batches of a fixed size, and the alleles of each are put in a fixed
order. So the floats are added in the same order however the data were stored and read.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.evidence.data import FEWEST_LOCI, DataKind, Sides, Support
from orient_search.evidence.support.names import Name, Origin, Taxa
from orient_search.evidence.support.quartets import (
    Floats,
    Indices,
    Tally,
    check_size,
    keep_freed_memory,
    quartets_of,
)
from orient_search.evidence.support.site_counts import Alleles, Stretch, add_rows

MAX_RUNS = 128
#: Each run holds two floats for each set of four sides: 2 GB at this limit.
MAX_FOURS = 1_000_000
_BATCH_SITES = 2048


@dataclass(frozen=True, eq=False)
class Sites:
    """Data that are sites. `stretches` is gone through anew each time that support is asked."""

    kind: DataKind
    stretches: Iterable[Stretch]
    origin: Origin
    #: All the names, if they are known beforehand, so that a mismatch is told at once.
    names: Sequence[Name] | None = None
    block_size: int | None = None

    def support(
        self, taxa: Sequence[str], blocks: Sequence[Sides], min_z: float | None, deadline: Deadline
    ) -> Support:
        check_size(blocks, MAX_FOURS)
        keep_freed_memory()
        known = Taxa(taxa)
        if self.names is not None:
            known.notes(self.names, self.origin)
        parts = [_Block(known.sides(block)[:-1], len(block)) for block in blocks]
        with_quartets = [part for part in parts if part.quartets.sides >= 4]
        seen, loci, variable_sites = _Pass(known, deadline), 0, 0
        locus = None
        for locus, stretches in groupby(self.stretches, lambda stretch: stretch.locus):
            runs = _Runs(with_quartets, MAX_RUNS if locus is None else 1)
            for batch in _batches(seen.alleles(stretches)):
                deadline.check()
                frequencies = _frequencies(batch)
                runs.add(frequencies)
                variable_sites += len(frequencies.sites)
            loci += runs.finish(seen.length)
        origin = Origin(self.origin.place, tuple(dict.fromkeys([*self.origin.notes, *seen.notes])))
        blank = [name for name, has_data in seen.has_data.items() if not has_data]
        notes = known.notes(list(seen.has_data), origin, blank)
        found = [part.quartets.supported(part.tally.z(variable_sites), min_z) for part in parts]
        if locus is not None and loci < FEWEST_LOCI:
            notes.append(
                f"each of the {loci} alignments is one locus. If they are long, as chromosomes "
                f"are, join them into one alignment, which is then cut into up to {MAX_RUNS} loci"
            )
        return Support(self.kind, loci, found, notes)


class _Pass:
    """Turns the names of stretches into the network's taxa, and remembers what went by."""

    def __init__(self, taxa: Taxa, deadline: Deadline) -> None:
        self._taxa, self._deadline = taxa, deadline
        self.has_data: dict[Name, bool] = {}
        self.notes: dict[str, None] = {}
        self.length = 0

    def alleles(self, stretches: Iterable[Stretch]) -> Iterator[Alleles]:
        """With a row for each taxon, and with sites numbered from the first stretch on."""
        self.length = 0
        for stretch in stretches:
            self._deadline.check()
            self.notes |= dict.fromkeys(stretch.notes)
            for name, has_data in zip(stretch.names, stretch.has_data.tolist(), strict=True):
                self.has_data[name] = has_data or self.has_data.get(name, False)
            taxon_of = self._taxa.numbers(stretch.names)
            sites, counts = stretch.alleles.pooled(taxon_of, len(self._taxa)).variable()
            yield Alleles(sites + self.length, counts)
            self.length += stretch.length


def _batches(pieces: Iterable[Alleles]) -> Iterator[Alleles]:
    """The same alleles, cut anew after every _BATCH_SITES sites."""
    rest = None
    for sites, counts in pieces:
        if rest is not None:
            sites, counts = np.hstack([rest.sites, sites]), np.hstack([rest.counts, counts])
        cuts = _starts(sites)[::_BATCH_SITES].tolist() or [0]
        for start, stop in pairwise(cuts):
            yield Alleles(sites[start:stop], counts[:, start:stop])
        rest = Alleles(sites[cuts[-1] :], counts[:, cuts[-1] :])
    if rest is not None and len(rest.sites):
        yield rest


def _starts(values: NDArray[np.int64]) -> Indices:
    """Where each run of equal values starts."""
    return np.flatnonzero(np.diff(values, prepend=-1))


class _Frequencies(NamedTuple):
    """A batch of variable sites."""

    sites: NDArray[np.int64]
    #: has_data[taxon, site], as 0 or 1.
    has_data: Floats
    #: For the first allele of each site, the second and so on: the sites that have one, and
    #: frequencies[taxon, such site].
    layers: list[tuple[Indices | slice, Floats]]


def _frequencies(batch: Alleles) -> _Frequencies:
    starts = _starts(batch.sites)
    alleles = np.diff(starts, append=len(batch.sites))
    order = np.arange(len(batch.sites))
    # The order in which two floats are added makes no difference, but that of three does.
    if len(many := np.flatnonzero(alleles.repeat(alleles) > 2)):
        order[many] = many[np.lexsort([*batch.counts[:, many], batch.sites[many]])]
    layers: list[tuple[Indices | slice, Floats]] = []
    totals = np.zeros((len(batch.counts), len(starts)))
    for rank in range(alleles.max()):
        where = slice(None) if rank < 2 else np.flatnonzero(alleles > rank)
        counts = batch.counts.take(order[starts[where] + rank], 1).astype(float)
        totals[:, where] += counts
        layers.append((where, counts))
    divisors = np.maximum(totals, 1)
    for where, counts in layers:
        counts /= divisors[:, where]
    return _Frequencies(batch.sites[starts], np.minimum(totals, 1), layers)


class _Block:
    def __init__(self, side_of: Indices, sides: int) -> None:
        self._side_of, self.quartets = side_of, quartets_of(sides)
        self.tally = Tally(self.quartets)

    def matches(self, batch: _Frequencies) -> NDArray[np.floating]:
        """matches[pair, site]: the chance that alleles drawn from the two sides are the same."""
        taxa = np.maximum(self._by_side(batch.has_data), 1)
        layers = (
            (where, self.quartets.products(self._by_side(frequencies) / taxa[:, where]))
            for where, frequencies in batch.layers
        )
        _, matches = next(layers)
        for where, products in layers:
            matches[:, where] += products
        return matches

    def _by_side(self, by_taxon: Floats) -> Floats:
        return add_rows(by_taxon, self._side_of, np.zeros((self.quartets.sides, by_taxon.shape[1])))


class _Runs:
    """The contrasts of runs of sites, whose length doubles whenever there would be too many."""

    def __init__(self, blocks: Sequence[_Block], most: int) -> None:
        self._blocks, self._most, self._length = blocks, most, 1
        self._contrasts = [np.zeros((most, 2, len(block.quartets.fours))) for block in blocks]

    def add(self, batch: _Frequencies) -> None:
        self._make_room(int(batch.sites[-1]) + 1)
        runs = batch.sites // self._length
        cuts = [*_starts(runs).tolist(), len(runs)]
        for block, contrasts in zip(self._blocks, self._contrasts, strict=True):
            matches = block.matches(batch)
            for start, stop in pairwise(cuts):
                run = matches[:, start:stop]
                contrasts[runs[start]] += block.quartets.contrasts((run @ run.T)[None])[0]

    def finish(self, sites: int) -> int:
        """Count each run as a locus of its block, and return how many there are."""
        self._make_room(sites)
        runs = -(-sites // self._length)
        for block, contrasts in zip(self._blocks, self._contrasts, strict=True):
            for run in range(runs):
                block.tally.add(contrasts[run : run + 1])
        return runs

    def _make_room(self, sites: int) -> None:
        while self._length * self._most < sites:
            self._length *= 2
            for contrasts in self._contrasts if self._most > 1 else ():
                for run in range(self._most // 2):
                    contrasts[run] = contrasts[2 * run] + contrasts[2 * run + 1]
                contrasts[self._most // 2 :] = 0
