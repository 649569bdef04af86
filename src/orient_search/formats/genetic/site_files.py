"""Files of sites as a source of stretches, which are read anew each time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from orient_search.deadline import Deadline
from orient_search.errors import UnreadableError
from orient_search.evidence.data import DataKind
from orient_search.evidence.support.names import Name, Taxa
from orient_search.evidence.support.runs import RUN_BASES
from orient_search.evidence.support.site_counts import Stretch
from orient_search.formats.genetic.alignments import alignments_in
from orient_search.formats.genetic.allele_counts import AlleleCounts
from orient_search.formats.genetic.calls import Blocks, Calls, pooled
from orient_search.formats.genetic.faults import MAX_ALIGNMENT_BYTES, naming
from orient_search.formats.genetic.genotypes import Genotypes
from orient_search.formats.genetic.samples import SampleMap, name_of
from orient_search.formats.genetic.sequences import Alignment, calls_of
from orient_search.formats.genetic.streams import Progress, Reader
from orient_search.formats.genetic.vcf import Vcf

_MOST_GENOTYPE_BYTES_COPIED = 2**25
#: The kinds whose samples are named in a header, and whose sites are streamed.
_TABLES: dict[DataKind, type[Vcf | Genotypes | AlleleCounts]] = {
    "vcf": Vcf,
    "genotypes": Genotypes,
    "counts": AlleleCounts,
}


@dataclass(frozen=True)
class SiteFiles:
    kind: DataKind
    files: Sequence[str]
    taxon_of: SampleMap
    block_size: int | None
    encoding: str | None
    progress: Progress | None

    def __getstate__(self) -> dict[str, Any]:
        """Another process has no progress bar, and may have another working folder."""
        files = [str(Path(path).absolute()) for path in self.files]
        return vars(replace(self, progress=None, files=files))

    def is_worth_copying(self) -> bool:
        """False for large genotypes: a spool has all their samples, and a network needs a few."""
        sizes = (Path(path).stat().st_size for path in self.files)
        return self.kind != "genotypes" or sum(sizes) <= _MOST_GENOTYPE_BYTES_COPIED

    def names(self, reader: Reader) -> list[Name] | None:
        """The names in all the files, if headers give them."""
        if self.kind not in _TABLES:
            return None
        by_file = []
        for path in self.files:
            with naming(path):
                by_file.append(_TABLES[self.kind](path, reader, self.taxon_of).samples.names)
        if len(set(map(frozenset, by_file))) > 1:
            cause = (
                "the files have different samples, and no two files are taken to share a site. If "
                "they do, merge them into one, as `bcftools merge` does"
            )
            if all(len(set(names)) < 4 for names in by_file):
                raise UnreadableError(f"{self.files[0]}: no file has four taxa: {cause}")
            reader.note(cause)
        return list(dict.fromkeys(chain.from_iterable(by_file)))

    def stretches(self, taxa: Taxa | None, deadline: Deadline) -> Iterator[Stretch]:
        reader = Reader(self.files, self.encoding, self.progress, deadline)
        calls = self._tables(reader, taxa) if self.kind in _TABLES else self._alignments(reader)
        if self.block_size and self.kind in ("alignment", "counts"):
            calls = _in_blocks(calls, self.block_size)
        stretches = pooled(calls)
        last = next(stretches)
        for stretch in stretches:
            yield last
            last = stretch
        yield last._replace(notes=tuple(reader.notes), doubts=tuple(sorted(reader.doubts)))

    def _tables(self, reader: Reader, taxa: Taxa | None) -> Iterator[Calls]:
        blocks = Blocks(self.block_size or RUN_BASES)
        for path in self.files:
            with naming(path):
                yield from _TABLES[self.kind](path, reader, self.taxon_of).calls(blocks, taxa)

    def _alignments(self, reader: Reader) -> Iterator[Calls]:
        alignments = self._parsed(reader)
        first_two = list(islice(alignments, 2))
        letters: Counter[str] = Counter()
        contents: set[bytes] = set()
        named = lru_cache(maxsize=4096)(partial(name_of, samples=self.taxon_of))
        for locus, (path, size, alignment) in enumerate(chain(first_two, alignments)):
            if len(first_two) > 1 and (digest := alignment.digest()):
                if digest in contents:
                    reader.doubts.add(
                        "some alignments have the very same sequences. If they are copies of one "
                        "locus, it counts twice, which makes z too large"
                    )
                contents.add(digest)
            with naming(path):
                for calls in calls_of(alignment, named, reader.note):
                    reader.advance(path, letters[path] / size)
                    letters[path] += calls.length * len(alignment.rows)
                    yield calls._replace(locus=locus if len(first_two) > 1 else None)
        reader.advance(self.files[-1], 1)

    def _parsed(self, reader: Reader) -> Iterator[tuple[str, int, Alignment]]:
        """The path and the length of the file of each alignment, and the alignment."""
        for path in self.files:
            with naming(path):
                text = reader.text(path, MAX_ALIGNMENT_BYTES)
                yield from ((path, len(text), alignment) for alignment in alignments_in(text))


def _in_blocks(calls: Iterator[Calls], size: int) -> Iterator[Calls]:
    """Sites that have no positions, in blocks of `size`. No block spans two alignments."""
    blocks = Blocks(size)
    sites: Counter[int] = Counter()
    for each in calls:
        contig = each.locus or 0
        positions = np.arange(each.length) + sites[contig] + 1
        sites[contig] += each.length
        yield each._replace(blocks=blocks.of(np.full(each.length, contig), positions), locus=None)
