"""What sites say of quartets and of f2, in one pass and in memory that does not grow.

For quartets, the variable sites are cut into batches of a fixed size, so that z is the same to the
last digit however the data were stored and read.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, pairwise
from typing import Protocol

import numpy as np

from orient_search.advice import spelt
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.evidence.data import FEWEST_LOCI, DataKind, Sides, Support
from orient_search.evidence.observations import Amount, Distances, Observations
from orient_search.evidence.support.frequencies import (
    Frequencies,
    SideSums,
    f2_summer,
    shared_summer,
)
from orient_search.evidence.support.names import Name, Origin, Taxa
from orient_search.evidence.support.quartets import (
    Tally,
    check_size,
    keep_freed_memory,
    quartets_of,
)
from orient_search.evidence.support.runs import (
    FEWEST_RUNS,
    MAX_RUNS,
    RUN_BASES,
    Merging,
    Numbers,
    Runs,
    starts,
)
from orient_search.evidence.support.site_counts import Alleles, Stretch
from orient_search.phrases import counted

#: Each run holds two floats for each set of four sides: 2 GB at this limit.
MAX_FOURS = 1_000_000
#: For f2, each run holds two floats for each two taxa: 2 GB at this limit.
MAX_TAXA = 1_000
_BATCH_SITES = 2048


class Source(Protocol):
    def stretches(self, taxa: Taxa | None, deadline: Deadline) -> Iterator[Stretch]:
        """All the sites, anew. Samples that belong to none of the taxa may be left out."""


@dataclass(frozen=True, eq=False)
class Sites:
    """Data that are sites. They are gone through each time that they are asked about."""

    kind: DataKind
    source: Source
    origin: Origin
    #: All the names, if they are known beforehand, so that a mismatch is told at once.
    names: Sequence[Name] | None = None
    #: The user's --block-size.
    block_size: int | None = None

    def support(
        self, taxa: Sequence[str], blocks: Sequence[Sides], min_z: float | None, deadline: Deadline
    ) -> Support:
        check_size(blocks, MAX_FOURS)
        known = Taxa(taxa)
        seen = _Pass(self, known, deadline)
        tallies = [Tally(quartets_of(len(block))) for block in blocks]
        used = [number for number, block in enumerate(blocks) if len(block) >= 4]
        parts = [(tallies[number].quartets, known.sides(blocks[number])[:-1]) for number in used]
        sides = SideSums(parts, len(known))
        shapes = [(2, len(quartets.fours)) for quartets, _ in parts]
        loci = variable_sites = 0
        for locus, stretches in groupby(seen, lambda stretch: stretch.locus):
            runs = Runs(shapes, seen.fewest_blocks) if locus is None else Runs(shapes, None, 1)
            for batch, in_blocks in _batches(map(seen.alleles, stretches)):
                frequencies = Frequencies.of(batch)
                runs.add(frequencies.sites, in_blocks, sides.summers(frequencies, deadline))
                variable_sites += len(frequencies.sites)
            merged = runs.finish(seen.sites, seen.blocks)
            for number, sums in zip(used, merged.sums, strict=True):
                for run in range(len(merged)):
                    tallies[number].add(sums[run : run + 1])
            loci += len(merged)
        amount, notes, warnings = seen.account(loci, merged)
        found = [tally.supported(variable_sites, min_z) for tally in tallies]
        return Support(amount, found, [*notes, *seen.doubts], warnings)

    def observations(self, taxa: Sequence[str], deadline: Deadline) -> Observations:
        if len(taxa) > MAX_TAXA:
            raise LimitError(
                f"the network has {len(taxa):,} taxa, and f2 is computed for at most "
                f"{MAX_TAXA:,}. Remove some taxa from the network"
            )
        seen = _Pass(self, Taxa(taxa), deadline)
        runs = Runs([(len(taxa), len(taxa))] * 2, seen.fewest_blocks)
        for stretch in seen:
            sites, counts = stretch.alleles
            halved = Alleles(sites, counts >> stretch.is_doubled[:, None].astype(counts.dtype))
            stretch = seen.by_taxon(stretch._replace(alleles=halved))
            blocks, first = _blocks(stretch), seen.sites - stretch.length
            runs.add(np.arange(first, seen.sites), blocks, [shared_summer(stretch)], 1)
            if len((variable := stretch.alleles.variable()).sites):
                batch = Frequencies.of(variable)
                runs.add(batch.sites + first, blocks[batch.sites], [f2_summer(batch)])
        merged = runs.finish(seen.sites, seen.blocks)
        f2, shared = (sums[: len(merged)] for sums in merged.sums)
        f2[:, range(len(taxa)), range(len(taxa))] = 0
        amount, notes, warnings = seen.account(seen.loci or len(merged), merged)
        return Observations(amount, Distances(f2, shared), notes, [*warnings, *seen.doubts])


class _Pass:
    """One pass over the sites, which counts them and collects their names and notes."""

    def __init__(self, data: Sites, taxa: Taxa, deadline: Deadline) -> None:
        keep_freed_memory()
        if data.names is not None:
            taxa.notes(data.names, data.origin)
        self._data, self._taxa, self._deadline = data, taxa, deadline
        stretches = data.source.stretches(taxa, deadline)
        self._stretches = chain([first := next(stretches)], stretches)
        self._has_positions = data.kind in ("vcf", "genotypes")
        #: Fewer blocks than this are not used as runs. None if the data have no blocks.
        self.fewest_blocks: int | None = FEWEST_RUNS * self._has_positions
        if first.blocks is None and first.locus is None:
            self.fewest_blocks = None
        self._names: Sequence[Name] = ()
        self._taxon_of = taxa.numbers(())
        self._with_data: set[Name] = set()
        self._all_names = dict.fromkeys(data.names or ())
        self._notes = dict.fromkeys(data.origin.notes)
        self.doubts: list[str] = []
        self.sites = self.blocks = self.loci = self._samples = 0

    def __iter__(self) -> Iterator[Stretch]:
        for stretch in self._stretches:
            self._deadline.check()
            if stretch.names != self._names:
                self._names, self._taxon_of = stretch.names, self._taxa.numbers(stretch.names)
                self._all_names |= dict.fromkeys(stretch.names)
            has_data = np.flatnonzero(stretch.present.any(1)).tolist()
            self._with_data.update(map(stretch.names.__getitem__, has_data))
            self._notes |= dict.fromkeys(stretch.notes)
            self.doubts += stretch.doubts
            self._samples += int(stretch.newcomers[self._taxon_of < len(self._taxa)].sum())
            self.sites += stretch.length
            self.blocks = max(self.blocks, int(_blocks(stretch).max()) + 1)
            self.loci = 0 if stretch.locus is None else stretch.locus + 1
            yield stretch

    def by_taxon(self, stretch: Stretch) -> Stretch:
        """The latest stretch, with a row for each taxon."""
        return stretch.pooled(self._taxon_of, [()] * len(self._taxa))

    def alleles(self, stretch: Stretch) -> tuple[Alleles, Numbers]:
        """The latest stretch's alleles by taxon, at sites counted from the start; their blocks."""
        sites, counts = stretch.alleles.pooled(self._taxon_of, len(self._taxa)).variable()
        return Alleles(sites + (self.sites - stretch.length), counts), _blocks(stretch)[sites]

    def account(self, loci: int, runs: Merging) -> tuple[Amount, list[str], list[str]]:
        """What was read, the notes and the warnings. Too few taxa with data are an error."""
        data, names = self._data, list(self._all_names)
        blank = [name for name in names if name not in self._with_data]
        notes = self._taxa.notes(names, data.origin._replace(notes=tuple(self._notes)), blank)
        amount, warnings = Amount(data.kind, loci, self.sites, self._samples), []
        bases = data.block_size or RUN_BASES
        if self.loci:
            if loci < FEWEST_LOCI:
                notes.append(
                    f"each of the {loci} alignments is one locus. If they are long, as chromosomes "
                    f"are, join them into one alignment, which is then cut into up to {MAX_RUNS} "
                    f"loci; or cut them with {spelt('--block-size', 'N')}"
                )
        elif not self._has_positions:
            amount = amount._replace(block_size=runs.span * (data.block_size or 1))
        elif self.blocks >= FEWEST_RUNS:
            amount = amount._replace(block_size=bases, is_by_position=True)
        else:
            amount = amount._replace(block_size=runs.span)
            warnings.append(
                f"the sites lie in only {counted(self.blocks, 'block')} of up to {bases:,} bases, "
                f"fewer than {FEWEST_RUNS}, so they were cut into {counted(loci, 'run')} of "
                f"{counted(runs.span, 'site')}. Linkage between these makes z too large, and the "
                "result too sure. If linkage is shorter than a block, give a smaller "
                + spelt("--block-size", "N")
            )
        return amount, notes, warnings


def _blocks(stretch: Stretch) -> Numbers:
    """The block of each site. An alignment that is a locus is one block."""
    if stretch.blocks is None:
        return np.full(stretch.length, stretch.locus or 0)
    return stretch.blocks.astype(np.int64)


def _batches(pieces: Iterable[tuple[Alleles, Numbers]]) -> Iterator[tuple[Alleles, Numbers]]:
    """The same alleles, cut anew after every _BATCH_SITES sites, with the block of each site."""
    waiting: list[tuple[np.ndarray, ...]] = []
    count = 0
    for piece in chain(pieces, [None]):
        if piece:
            waiting.append((*piece[0], piece[1]))
            if (count := count + len(starts(piece[0].sites))) < _BATCH_SITES:
                continue
        sites, counts, blocks = map(np.hstack, zip(*waiting, strict=True))
        firsts = starts(sites)
        whole = count - count % _BATCH_SITES if piece else count
        cuts = np.append(firsts, len(sites))
        for start, stop in pairwise([*range(0, whole, _BATCH_SITES), whole]):
            own = slice(cuts[start], cuts[stop])
            yield Alleles(sites[own], counts[:, own]), blocks[firsts[start:stop]]
        rest, count = slice(cuts[whole], None), count - whole
        waiting = [(sites[rest], counts[:, rest], blocks[rest])]
