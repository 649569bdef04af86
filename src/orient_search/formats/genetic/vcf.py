"""Stream the genotypes of a VCF as allele counts.

A run of records is cut at its tabs in one step, and the calls of all its samples are then read
together, an allele at a time. The few calls that this cannot read are read one by one.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Taxa
from orient_search.evidence.support.quartets import Indices
from orient_search.evidence.support.runs import starts
from orient_search.evidence.support.site_counts import Alleles
from orient_search.formats.genetic.calls import WIDEST_WORD, Blocks, Calls, Samples, positions_in
from orient_search.formats.genetic.faults import MAX_SAMPLES, bad_line, check_count
from orient_search.formats.genetic.samples import SampleMap, name_of
from orient_search.formats.genetic.streams import Reader
from orient_search.phrases import counted, listing, quoted

#: At one site.
MAX_ALLELES, MAX_GENOTYPE_CHARACTERS = 4096, 100_000
_CHROM, _POS, _ALT, _FORMAT, _FIRST_SAMPLE = 0, 1, 4, 8, 9
_NEWLINE = ord("\n")
#: A code is a digit or one of these, plus _GOES_ON if another allele follows.
_MISSING, _UNUSUAL, _GOES_ON = 10, 11, 16
_USUAL_PLOIDY = 64
_CALL = re.compile(rb"[/|]?(?:\d{1,9}|\.)(?:[/|](?:\d{1,9}|\.))*")


class Vcf:
    """A VCF. Its header is read at once, and `calls` streams its records."""

    def __init__(self, path: str, reader: Reader, taxon_of: SampleMap) -> None:
        self._line, runs = 1, reader.lines(path)
        for run in runs:
            if found := re.search(rb"(?m)^(?!##|[ \t]*$).*\n", run):
                break
            self._line += run.count(b"\n")
        else:
            raise bad_line(self._line - 1, "the file ends before its #CHROM line")
        self._line += run.count(b"\n", 0, found.start())
        self._header = found[0].rstrip()
        check_count(self._header.count(b"\t") - _FORMAT, MAX_SAMPLES, "samples", self._line)
        columns = reader.decoded(self._header).split("\t")
        if not columns[0].startswith("#CHROM"):
            raise bad_line(self._line, "the #CHROM line, which names the samples, is missing")
        if len(columns) == 1:
            raise bad_line(self._line, "the columns of a VCF must be separated by tabs")
        if len(columns) <= _FIRST_SAMPLE or columns[_FORMAT] != "FORMAT":
            raise bad_line(self._line, "the VCF has no genotypes: samples must follow FORMAT")
        labels = [label.strip() for label in columns[_FIRST_SAMPLE:]]
        if repeated := [label for label, times in Counter(labels).items() if times > 1]:
            reader.note(
                f"the VCF names {listing(repeated)} more than once; each column counts as a sample"
            )
        self.samples = Samples(labels, [name_of(label, taxon_of) for label in labels])
        self._path, self._note = path, reader.note
        self._runs = chain([run[found.end() :]], runs)

    def calls(self, blocks: Blocks, taxa: Taxa | None) -> Iterator[Calls]:
        line, is_empty, columns = self._line + 1, True, _FIRST_SAMPLE + len(self.samples)
        has_reference = has_gaps = False
        for run in self._runs:
            ends = _cell_ends(run, columns)
            lines = np.arange(line, line + (run.count(b"\n") if ends is None else len(ends)))
            line += len(lines)
            if ends is None:
                run, lines = self._records_only(run, lines, columns)
                ends = _cell_ends(run, columns)
            if ends is not None:
                is_empty = False
                records = _Records(run, ends, lines, self._note)
                present, alleles = records.alleles()
                if not has_reference:
                    has_reference, has_gaps = _has_reference(alleles), has_gaps or not present.all()
                calls = self.samples.calls(present, alleles)
                yield calls._replace(blocks=blocks.of(*records.places()))
        if is_empty:
            raise bad_line(self._line, "no records follow the header")
        if has_gaps and not has_reference:
            self._note(
                f"{self._path} has missing calls but none of 0/0, as when files of variants alone "
                "are merged. That hides what the samples share: call them jointly, or merge with "
                "`bcftools merge --missing-to-ref`"
            )

    def _records_only(self, run: bytes, lines: Indices, columns: int) -> tuple[bytes, Indices]:
        """A run without its blank lines and the headers of files that were joined to it."""
        records = {}
        for line, text in zip(lines.tolist(), run.rstrip().split(b"\n"), strict=False):
            text = text.rstrip().removeprefix(b"\xef\xbb\xbf")
            if not text or text.startswith(b"##") or text == self._header:
                continue
            if text.startswith(b"#CHROM"):
                raise bad_line(line, "a second header has other samples. Give each file by itself")
            if min(text) < ord("\t"):
                raise bad_line(line, "this is binary, not text")
            if (found := text.count(b"\t") + 1) != columns:
                raise bad_line(
                    line,
                    f"the record has {counted(found, 'column')}, and the header has {columns:,}"
                    + ". Is the file cut short?" * (found < columns),
                )
            records[line] = text + b"\n"
        return b"".join(records.values()), np.array(list(records), np.intp)


def _has_reference(alleles: Alleles) -> bool:
    """Whether any call has the reference allele alone."""
    firsts = starts(alleles.sites)
    reference = alleles.counts[:, firsts]
    return bool(((reference > 0) & (reference == np.add.reduceat(alleles.counts, firsts, 1))).any())


def _cell_ends(run: bytes, columns: int) -> Indices | None:
    """ends[record, column], or None unless the run is of whole records and nothing else."""
    text = np.frombuffer(run, np.uint8)
    marks = np.flatnonzero(text <= _NEWLINE)
    if not run or len(marks) != columns * np.count_nonzero(text == _NEWLINE):
        return None
    ends = marks.reshape(-1, columns)
    last = ends[:, -1]
    firsts = np.append(0, last[:-1] + 1)
    is_plain = (text[last] == _NEWLINE) & (text[last - 1] > ord(" ")) & (text[firsts] != ord("#"))
    return ends if is_plain.all() and text.min() >= ord("\t") else None


@cache
def _codes() -> NDArray[np.uint8]:
    """The code of an allele, looked up by its character and the next as one 16-bit number."""
    codes = np.full((256, 256), _UNUSUAL, np.uint8)
    for followers, flag in ((b"\t\n:", 0), (b"/|", _GOES_ON)):
        codes[np.ix_(list(followers), list(b"0123456789."))] = np.arange(_MISSING + 1) + flag
    return codes.ravel()


class _Records:
    """A run of records, with where each cell ends and the line that each record is on."""

    def __init__(
        self, run: bytes, ends: Indices, lines: Indices, note: Callable[[str], None]
    ) -> None:
        self._run, self._ends, self._lines, self._note = run, ends, lines, note
        self._text = np.frombuffer(run, np.uint8)
        # Two bytes from every position.
        self._pairs = np.ndarray(len(run) - 1, "<u2", run, strides=(1,)).copy()

    def places(self) -> tuple[NDArray[np.bytes_], NDArray[np.int64]]:
        """The contig and the position of each record."""
        return self._column(_CHROM), positions_in(self._column(_POS), self._lines)

    def _column(self, column: int) -> NDArray[np.bytes_]:
        """The cells of one column, each cut to WIDEST_WORD bytes."""
        ends = self._ends[:, column]
        firsts = 1 + (self._ends[:, column - 1] if column else np.append(-1, self._ends[:-1, -1]))
        places = firsts[:, None] + np.arange(np.clip((ends - firsts).max(), 1, WIDEST_WORD))
        cells = self._text.take(places, mode="clip") * (places < ends[:, None])
        return np.asarray(cells.view(f"S{places.shape[1]}")[:, 0])

    def _without_reads(self) -> tuple[Indices, Indices]:
        """The records and samples of the calls whose DP is 0."""
        formats, format_of = np.unique(self._column(_FORMAT), return_inverse=True)
        keys = [each.split(b":") for each in formats.tolist()]
        if any(b"LEN" in each for each in keys):
            self._note("the VCF has reference blocks (LEN), whose later sites count as missing")
        depth = np.array([each.index(b"DP") if b"DP" in each else 0 for each in keys])
        colons = np.flatnonzero(self._text == ord(":")) if depth.any() else depth[:0]
        after = self._pairs.take(colons + 1, mode="clip")
        zeros = np.flatnonzero((after == np.frombuffer(b"0:0\t0\n", "<u2")[:, None]).any(0))
        ends = self._ends.ravel()
        cells = ends.searchsorted(colons[zeros])
        records, columns = np.divmod(cells, self._ends.shape[1])
        fields = zeros - colons.searchsorted(ends[cells - 1]) + 1
        is_depth = (columns >= _FIRST_SAMPLE) & (fields == depth[format_of[records]])
        return records[is_depth], columns[is_depth] - _FIRST_SAMPLE

    def alleles(self) -> tuple[NDArray[np.bool_], Alleles]:
        """present[sample, record], and the alleles."""
        calls, is_unusual = self._usual_calls()
        if b":" in self._run:
            records, samples = self._without_reads()
            if (calls[:, records, samples] < _MISSING).any():
                self._note("calls with no reads (DP=0) were read as missing")
            calls[:, records, samples], is_unusual[records, samples] = _MISSING, False
        present = np.asarray((calls < _MISSING).any(0))
        unusual = [
            (record, sample, self._call(record, sample))
            for record, sample in (np.argwhere(is_unusual).tolist() if is_unusual.any() else ())
        ]
        highest = (calls * (calls < _MISSING)).max(0).max(1).astype(np.intp)
        for record, _, call in unusual:
            highest[record] = max(highest[record], max(call, default=0))
        self._check_alleles(highest)

        sizes = np.maximum(highest + 1, 2)
        first = sizes.cumsum() - sizes
        ploidy = max([len(calls), *(call.total() for _, _, call in unusual)])
        counts = np.zeros((sizes.sum(), calls.shape[2]), np.min_scalar_type(ploidy))
        for allele in range(min(sizes.max(), _MISSING)):
            where = slice(None) if allele < 2 else np.flatnonzero(sizes > allele)
            counts[first[where] + allele] = (calls[:, where] == allele).sum(0, dtype=np.uint8)
        for record, sample, call in unusual:
            for allele, count in call.items():
                counts[first[record] + allele, sample], present[record, sample] = count, True
        sites = np.arange(len(sizes)).repeat(sizes)
        return present.T, Alleles(sites, np.ascontiguousarray(counts.T))

    def _usual_calls(self) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """alleles[place in call, record, sample], and which calls are left missing as unusual."""
        before = np.ascontiguousarray(self._ends[:, _FORMAT:-1])
        goes_on = self._have_genotypes().repeat(before.shape[1]).reshape(before.shape)
        is_unusual = np.zeros_like(goes_on)
        layers: list[NDArray[np.uint8]] = []
        while not layers or (goes_on.any() and len(layers) < _USUAL_PLOIDY):
            codes = _codes().take(self._pairs[2 * len(layers) + 1 :].take(before, mode="clip"))
            if not goes_on.all():
                codes[~goes_on] = _MISSING
            is_unusual |= codes == _UNUSUAL
            goes_on = codes >= _GOES_ON
            layers.append(np.bitwise_and(codes, np.uint8(_GOES_ON - 1)))
        calls, is_unusual = np.stack(layers), is_unusual | goes_on
        if is_unusual.any():
            calls[:, is_unusual] = _MISSING
        return calls, is_unusual

    def _have_genotypes(self) -> NDArray[np.bool_]:
        firsts = self._ends[:, _FORMAT - 1] + 1
        after = self._text.take(firsts + 2, mode="clip")
        have: NDArray[np.bool_] = self._pairs[firsts] == int.from_bytes(b"GT", "little")
        have &= (after == ord(":")) | (after == ord("\t"))
        for record in np.flatnonzero(~have).tolist():
            keys = self._cell(record, _FORMAT)
            if b"GT" in keys.upper().replace(b" ", b"").split(b":") or b'"' in keys:
                raise self._error(record, "GT must come first in the FORMAT column")
        return have

    def _call(self, record: int, sample: int) -> Counter[int]:
        call = self._cell(record, _FIRST_SAMPLE + sample).partition(b":")[0].strip()
        line = int(self._lines[record])
        check_count(len(call), MAX_GENOTYPE_CHARACTERS, "characters in a genotype", line)
        if not _CALL.fullmatch(call):
            shown = quoted(call.decode(errors="replace"))
            raise self._error(record, f"{shown}, of sample number {sample + 1}, is not a genotype")
        return Counter(map(int, re.findall(rb"\d+", call)))

    def _check_alleles(self, highest: Indices) -> None:
        """Refuse a call of an allele that ALT does not list."""
        has_none = self._pairs[self._ends[:, _ALT - 1] + 1] == int.from_bytes(b".\t", "little")
        for record in np.flatnonzero(highest > ~has_none).tolist():
            listed = 0 if has_none[record] else self._cell(record, _ALT).count(b",") + 1
            if highest[record] > listed:
                cause = f"a genotype has allele {highest[record]}, but ALT lists {listed}"
                raise self._error(record, cause)
            check_count(int(highest[record]), MAX_ALLELES, "alleles", int(self._lines[record]))

    def _cell(self, record: int, column: int) -> bytes:
        return self._run[self._ends[record, column - 1] + 1 : self._ends[record, column]]

    def _error(self, record: int, cause: str) -> UnreadableError:
        return bad_line(int(self._lines[record]), cause)
