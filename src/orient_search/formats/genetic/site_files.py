"""Files of sites as a source of stretches, read anew each time or kept in a spool."""

import io
import os
import pickle
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import UnavailableError
from orient_search.evidence.data import DataKind
from orient_search.evidence.support.names import Name
from orient_search.evidence.support.site_counts import Stretch
from orient_search.formats.files import write_failure
from orient_search.formats.genetic import fasta, nexus_matrix, phylip
from orient_search.formats.genetic.allele_counts import AlleleCounts
from orient_search.formats.genetic.detection import is_fasta, is_nexus
from orient_search.formats.genetic.sequences import Alignment, stretches_of
from orient_search.formats.genetic.sizes import MAX_ALIGNMENT_BYTES
from orient_search.formats.genetic.streams import Progress, Reader, naming
from orient_search.formats.genetic.vcf import Vcf

#: A smaller spool travels to workers with their task, so they need not share a disk.
_MOST_BYTES_IN_MEMORY = 2**22
_TABLES: dict[DataKind, type[Vcf | AlleleCounts]] = {"vcf": Vcf, "counts": AlleleCounts}


@dataclass(frozen=True)
class SiteFiles:
    """Reads its files each time that it is iterated."""

    kind: DataKind
    files: Sequence[str]
    taxon_of: Mapping[str, str]
    encoding: str | None
    progress: Progress | None

    def __getstate__(self) -> dict[str, Any]:
        """Another process has no progress bar, and may have another working folder."""
        return vars(
            replace(self, progress=None, files=[str(Path(f).absolute()) for f in self.files])
        )

    def names(self, reader: Reader) -> list[Name] | None:
        """The names in all the files, if headers give them."""
        if self.kind not in _TABLES:
            return None
        names: dict[Name, None] = {}
        for path in self.files:
            with naming(path):
                names |= dict.fromkeys(
                    _TABLES[self.kind](path, reader, self.taxon_of).samples.names
                )
        return list(names)

    def __iter__(self) -> Iterator[Stretch]:
        reader = Reader(self.files, self.encoding, self.progress, NO_DEADLINE)
        if self.kind in _TABLES:
            for path in self.files:
                with naming(path):
                    for stretch in _TABLES[self.kind](path, reader, self.taxon_of).stretches():
                        yield stretch._replace(notes=tuple(reader.notes))
            return
        alignments = self._alignments(reader)
        first_two = list(islice(alignments, 2))
        letters: Counter[str] = Counter()
        for locus, (path, size, alignment) in enumerate(chain(first_two, alignments)):
            with naming(path):
                for stretch in stretches_of(alignment, self.taxon_of):
                    reader.advance(path, letters[path] / size)
                    letters[path] += stretch.length * len(alignment.rows)
                    yield stretch._replace(
                        locus=locus if len(first_two) > 1 else None,
                        notes=(*stretch.notes, *reader.notes),
                    )
        reader.advance(self.files[-1], 1)

    def _alignments(self, reader: Reader) -> Iterator[tuple[str, int, Alignment]]:
        """Each alignment, after its file and the characters in that."""
        for path in self.files:
            with naming(path):
                text = reader.text(path, MAX_ALIGNMENT_BYTES)
                module = nexus_matrix if is_nexus(text) else fasta if is_fasta(text) else phylip
                yield from ((path, len(text), alignment) for alignment in module.alignments(text))


@dataclass(frozen=True)
class Spool:
    """Stretches that were read once: their pickles, or the temporary file that has them."""

    content: bytes | Path
    stretches: int

    def __iter__(self) -> Iterator[Stretch]:
        content = self.content
        try:
            with (
                io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream
            ):
                for _ in range(self.stretches):
                    yield pickle.load(stream)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise UnavailableError(
                f"the working copy of the data, {content!s}, cannot be read by this worker. On a "
                "cluster, it must be on a disk that all the workers share"
            ) from None


@contextmanager
def spooled(
    stretches: Iterable[Stretch], folder: str | None, deadline: Deadline
) -> Iterator[Spool]:
    """A copy of the stretches that lasts as long as the block."""
    path = None
    try:
        try:
            descriptor, name = tempfile.mkstemp(".sites", ".orient-search-", folder)
            path, count = Path(name).absolute(), 0
            with os.fdopen(descriptor, "wb") as stream:
                for stretch in stretches:
                    deadline.check()
                    pickle.dump(stretch, stream, pickle.HIGHEST_PROTOCOL)
                    count += 1
            is_small = path.stat().st_size <= _MOST_BYTES_IN_MEMORY
            spool = Spool(path.read_bytes() if is_small else path, count)
            if is_small:
                path.unlink()
        except OSError as error:
            raise write_failure(path or folder or "a temporary file", error) from None
        yield spool
    finally:
        if path:
            with suppress(OSError):
                path.unlink()
