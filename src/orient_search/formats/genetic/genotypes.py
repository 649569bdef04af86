"""Read the genotypes of AdmixTools and PLINK, of which only the samples that are needed are kept.

A set is a file of calls, which have no names, with a file of SNPs and one of samples beside it.
Whatever the layout, a call becomes the copies of one allele: 0, 1, 2 or _MISSING.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Taxa
from orient_search.evidence.support.quartets import Indices
from orient_search.evidence.support.site_counts import Alleles
from orient_search.formats.genetic import companions
from orient_search.formats.genetic.calls import Blocks, Calls, Samples
from orient_search.formats.genetic.faults import bad_line
from orient_search.formats.genetic.samples import SampleMap
from orient_search.formats.genetic.streams import Reader
from orient_search.phrases import counted, quoted

Bytes = NDArray[np.uint8]

_MISSING, _BAD = 3, 255
_STRETCH_CALLS = 2**20
_HEADER_BYTES = 48
_BED = b"l\x1b"
#: For each byte, its four calls. AdmixTools starts at the high bits, and PLINK at the low.
_PACKED_CALLS = (np.arange(256)[:, None] >> [6, 4, 2, 0] & 3).astype(np.uint8)
_BED_CALLS = np.array([2, _MISSING, 1, 0], np.uint8)[_PACKED_CALLS[:, ::-1]]
_DIGIT_CALLS = bytes(b"0129".index(n) if n in b"0129" else _BAD for n in range(256))


class Genotypes:
    """A set of genotypes. Its samples are read at once, and `calls` streams its SNPs."""

    def __init__(self, path: str, reader: Reader, taxon_of: SampleMap) -> None:
        self._path, self._reader = path, reader
        self._start = reader.start(path, _HEADER_BYTES)[:_HEADER_BYTES]
        self._is_ped = companions.split(path)[1] == ".ped"
        self._snp_file, self._sample_file = companions.required(path)
        self._labels, self._names = companions.samples_in(self._sample_file, reader, taxon_of)
        self.samples, self._snps = Samples(self._labels, self._names), 0

    def calls(self, blocks: Blocks, taxa: Taxa | None) -> Iterator[Calls]:
        rows = np.arange(len(self._names))
        if taxa is not None and len(needed := rows[taxa.numbers(self._names) < len(taxa)]):
            rows = needed
        samples = Samples([self._labels[n] for n in rows], [self._names[n] for n in rows])
        block_of, done = companions.blocks_in(self._snp_file, self._reader, blocks), 0
        self._snps = len(block_of)
        for copies in self._copies(rows):
            present = copies != _MISSING
            counts = np.stack([copies * present, (2 - copies) * present], 2)
            sites = np.arange(copies.shape[1])
            alleles = Alleles(sites.repeat(2), counts.reshape(len(rows), -1))
            yield samples.calls(present, alleles)._replace(blocks=block_of[sites + done])
            done += len(sites)

    def _copies(self, rows: Indices) -> Iterator[Bytes]:
        """copies[sample, SNP], for one stretch of SNPs after another."""
        start, samples = self._start, len(self._names)
        if start.startswith(_BED + b"\x01"):
            return self._by_snp(rows, 3, -(-samples // 4), _BED_CALLS)
        if start.startswith(_BED + b"\x00"):
            return self._by_sample(rows, 3, _BED_CALLS)
        if start.startswith(b"GENO"):
            self._check_header()
            width = max(_HEADER_BYTES, -(-samples // 4))
            return self._by_snp(rows, width, width, _PACKED_CALLS)
        if start.startswith(b"TGENO"):
            self._check_header()
            return self._by_sample(rows, _HEADER_BYTES, _PACKED_CALLS)
        return self._ped(rows) if self._is_ped else _gathered(self._eigenstrat(rows))

    def _check_header(self) -> None:
        found = re.match(rb"T?GENO +(\d{1,12}) +(\d{1,12}) +([0-9a-f]+) ", self._start)
        if not found:
            raise UnreadableError("the header of these packed genotypes is damaged")
        for stated, listed, what, path in (
            (int(found[1]), len(self._names), "sample", self._sample_file),
            (int(found[2]), self._snps, "SNP", self._snp_file),
        ):
            if stated != listed:
                raise UnreadableError(
                    f"the header says {counted(stated, what)}, but {path} lists {listed:,}"
                )
        if int(found[3], 16) != _hash(self._labels):
            self._reader.note(
                f"the samples in {self._sample_file} are not those that {self._path} was written "
                "with. Renaming them does no harm, but their order must not have changed"
            )

    def _rows(self, header: int, width: int, count: int) -> Iterator[Bytes]:
        """The `count` rows of `width` bytes that follow the header, several at a time."""
        rest, size, expected = b"", 0, header + width * count
        for piece in self._reader.pieces(self._path, is_progress=True):
            skipped, size = max(0, header - size), size + len(piece)
            if size > expected:
                break
            rest += memoryview(piece)[skipped:]
            if whole := len(rest) - len(rest) % width:
                yield np.frombuffer(rest, np.uint8, whole).reshape(-1, width)
                rest = rest[whole:]
        if size != expected:
            raise UnreadableError(
                f"the file is too {'long' if size > expected else 'short'} for the "
                f"{counted(len(self._names), 'sample')} of {self._sample_file} and the "
                f"{counted(self._snps, 'SNP')} of {self._snp_file}, which take {expected:,} bytes"
            )

    def _by_snp(self, rows: Indices, header: int, width: int, calls: Bytes) -> Iterator[Bytes]:
        needed = (each[:, rows // 4] for each in self._rows(header, width, self._snps))
        for packed in _gathered(needed):
            by_sample = zip(rows, packed, strict=True)
            yield np.stack([calls[:, row % 4].take(own) for row, own in by_sample])

    def _by_sample(self, rows: Indices, header: int, calls: Bytes) -> Iterator[Bytes]:
        is_needed, kept, done = np.isin(np.arange(len(self._names)), rows), [], 0
        for each in self._rows(header, -(-self._snps // 4), len(self._names)):
            kept += list(each[is_needed[done : done + len(each)]])
            done += len(each)
        step = max(1, _STRETCH_CALLS // len(rows) // 4)
        for start in range(0, len(kept[0]), step):
            copies = calls.take([row[start : start + step] for row in kept], 0)
            yield copies.reshape(len(rows), -1)[:, : self._snps - 4 * start]

    def _eigenstrat(self, rows: Indices) -> Iterator[Bytes]:
        width, line, snps = len(self._names) + 1, 1, 0
        for run in self._reader.lines(self._path):
            lines = run.count(b"\n")
            text = np.frombuffer(run, np.uint8)
            if len(run) != lines * width or (text[width - 1 :: width] != ord("\n")).any():
                text = np.frombuffer(b"".join(self._tidy_lines(run, line)), np.uint8)
            digits = text.reshape(-1, width)[:, rows]
            if _BAD in (calls := digits.tobytes().translate(_DIGIT_CALLS)):
                list(self._tidy_lines(run, line))
            line, snps = line + lines, snps + len(digits)
            if snps <= self._snps:
                yield np.frombuffer(calls, np.uint8).reshape(digits.shape)
        if snps != self._snps:
            raise UnreadableError(
                f"the file has {counted(snps, 'SNP')}, but {self._snp_file} lists {self._snps:,}"
            )

    def _tidy_lines(self, run: bytes, first_line: int) -> Iterator[bytes]:
        """The lines that are not blank, without spaces. Raises UnreadableError at a bad one."""
        for line, text in enumerate(run.translate(None, b" \t").split(b"\n"), first_line):
            if bad := text.translate(None, b"0129").decode(errors="replace"):
                raise bad_line(line, f"{quoted(bad[0])} is not a genotype: 0, 1, 2 or 9")
            if text and len(text) != len(self._names):
                raise bad_line(
                    line,
                    f"the SNP has {counted(len(text), 'genotype')}, but {self._sample_file} lists "
                    f"{counted(len(self._names), 'sample')}",
                )
            if text:
                yield text + b"\n"

    def _ped(self, rows: Indices) -> Iterator[Bytes]:
        """A .ped names its alleles. The first that is met at a SNP is the one that is counted."""
        needed, kept = set(rows.tolist()), []
        codes = {bytes([n]): n for n in range(256)}
        met = np.zeros((2, self._snps), np.int32)
        for row, (line, text) in enumerate(companions.lines_of(self._path, self._reader)):
            if row not in needed:
                continue
            alleles = self._ped_alleles(line, text, codes)
            alleles[alleles == ord("0")] = 0
            for own in alleles:
                met[0] = np.where(met[0], met[0], own)
                met[1] = np.where(met[1], met[1], own * (own != met[0]))
                if len(third := np.flatnonzero((own > 0) & (own != met).all(0))):
                    cause = "a third allele. Only 0 stands for a missing one"
                    raise bad_line(line, f"SNP number {third[0] + 1:,} has {cause}")
            kept.append(np.where(alleles.all(0), (alleles == met[0]).sum(0), _MISSING).astype("u1"))
        step = max(1, _STRETCH_CALLS // len(rows))
        for start in range(0, self._snps, step):
            yield np.stack([row[start : start + step] for row in kept])

    def _ped_alleles(self, line: int, text: bytes, codes: dict[bytes, int]) -> NDArray[np.int32]:
        """alleles[0 or 1, SNP], as numbers."""
        body = b"".join(text.split(None, 6)[6:])
        if len(letters := body.translate(None, b" \t")) == 2 * self._snps:
            return np.frombuffer(letters, np.uint8).astype(np.int32).reshape(-1, 2).T
        # Indels have longer names, and convertf may write a seventh column before the alleles.
        if len(words := body.split()) - 2 * self._snps not in (0, 1):
            raise bad_line(
                line,
                f"the sample has {counted(len(words), 'allele')}, but {self._snp_file} lists "
                f"{counted(self._snps, 'SNP')}, which take two each after six other columns",
            )
        numbers = [codes.setdefault(word, len(codes)) for word in words[-2 * self._snps :]]
        return np.array(numbers, np.int32).reshape(-1, 2).T


def _gathered(pieces: Iterable[Bytes]) -> Iterator[Bytes]:
    """From many small arrays of values[SNP, sample] to a few of values[sample, SNP]."""
    waiting: list[Bytes] = []
    size = 0
    for piece in chain(pieces, [None]):
        if piece is not None:
            waiting.append(piece)
            size += piece.size
        if size >= (1 if piece is None else _STRETCH_CALLS):
            yield np.ascontiguousarray(np.concatenate(waiting).T)
            waiting, size = [], 0


def _hash(labels: Iterable[str]) -> int:
    """The hash of the samples' names that AdmixTools writes in the header of packed genotypes."""
    whole = 0
    for label in labels:
        own = 0
        for byte in label.encode():
            own = (own * 23 + byte) % 2**32
        whole = (whole * 17 ^ own) % 2**32
    return whole
