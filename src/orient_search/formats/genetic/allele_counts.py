"""Stream TreeMix's input: a header of populations, and then for each site a `3,17` for each."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Taxa
from orient_search.evidence.support.site_counts import Alleles, Counts
from orient_search.formats.genetic.calls import Blocks, Calls, Samples
from orient_search.formats.genetic.faults import MAX_SAMPLES, bad_line, check_count
from orient_search.formats.genetic.samples import SampleMap, name_of
from orient_search.formats.genetic.streams import Reader
from orient_search.phrases import counted, quoted

_MOST_DIGITS = 9
_CELL = rb"\d{1,%d},\d{1,%d}" % (_MOST_DIGITS, _MOST_DIGITS)
_CELLS = re.compile(rb"(?:%s(?: |$))+" % _CELL)
_TABS_TO_SPACES = bytes.maketrans(b"\t", b" ")


class AlleleCounts:
    """A file of counts. Its header is read at once, and `calls` streams its sites."""

    def __init__(self, path: str, reader: Reader, taxon_of: SampleMap) -> None:
        runs = reader.lines(path)
        start = b"".join(islice(runs, 3))
        first = re.search(rb'(?m)^[ \t"]*+\d++,\d', start)
        above = start[: first.start()].rstrip() if first else b""
        if not (first and above):
            raise bad_line(1, "expected a header of populations, and then counts such as 3,17")
        # Whatever is above the header is a comment. A population's name too may start with '#'.
        self._header = above.rpartition(b"\n")[2].replace(b'"', b"").split()
        check_count(len(self._header), MAX_SAMPLES, "populations")
        header = reader.decoded(above.rpartition(b"\n")[2]).strip()
        labels = header.split("\t") if re.fullmatch(r"[^\t]+(\t[^\t]+)+", header) else []
        if len(labels) != start[first.start() :].partition(b"\n")[0].count(b","):
            labels = header.split()
        if not labels:
            raise bad_line(1, "the header names no populations")
        labels = [label.strip(' "') for label in labels]
        self.samples = Samples(labels, [name_of(label, taxon_of) for label in labels])
        self._line = start.count(b"\n", 0, first.start()) + 1
        self._runs = chain([start[first.start() :]], runs)

    def calls(self, blocks: Blocks, taxa: Taxa | None) -> Iterator[Calls]:
        line, populations = self._line, len(self.samples)
        for run in self._runs:
            plain = run.translate(_TABS_TO_SPACES, b'"').replace(b" \n", b"\n")
            numbers = _numbers(plain, populations)
            if numbers is None:
                numbers = _numbers(b"".join(self._tidy_lines(run, line)), populations)
            line += run.count(b"\n")
            if numbers is not None:
                counts = numbers.reshape(-1, populations, 2).transpose(1, 0, 2)
                sites = np.arange(counts.shape[1]).repeat(2)
                alleles = Alleles(sites, counts.reshape(populations, -1))
                yield self.samples.calls((counts[..., 0] | counts[..., 1]) > 0, alleles)

    def _tidy_lines(self, run: bytes, first_line: int) -> Iterator[bytes]:
        """The lines that have counts, with single spaces. Raises UnreadableError at a bad one."""
        for line, text in enumerate(run.rstrip().split(b"\n"), first_line):
            cells = text.replace(b'"', b"").split()
            if not cells or cells == self._header or cells[0].startswith(b"#"):
                continue
            tidy = b" ".join(cells)
            if len(cells) != len(self.samples) or not _CELLS.fullmatch(tidy):
                raise self._error(line, cells)
            yield tidy + b"\n"

    def _error(self, line: int, cells: list[bytes]) -> UnreadableError:
        if bad := next((cell for cell in cells if not re.fullmatch(_CELL, cell)), None):
            shown = quoted(bad.decode(errors="replace"))
            return bad_line(line, f"{shown} is not two counts of alleles, such as 3,17")
        return bad_line(
            line,
            f"the site has counts for {counted(len(cells), 'population')}, and the header names "
            f"{len(self.samples):,}",
        )


def _numbers(run: bytes, populations: int) -> Counts | None:
    """The counts of some lines as one array. None unless they are valid, with single spaces."""
    text = np.frombuffer(run, np.uint8)
    digits = text - np.uint8(ord("0"))
    ends = np.flatnonzero(digits > 9)
    marks = b", " * (populations - 1) + b",\n"
    if not run or text[ends].tobytes() != marks * (len(ends) // len(marks)):
        return None
    widths = np.diff(ends, prepend=-1) - 1
    if widths.min() == 0 or widths.max() > _MOST_DIGITS:
        return None
    numbers = digits[ends - 1].astype(np.min_scalar_type(10 ** int(widths.max()) - 1))
    for place in range(1, widths.max()):
        longer = np.flatnonzero(widths > place)
        numbers[longer] += digits[ends[longer] - 1 - place].astype(numbers.dtype) * 10**place
    return numbers
