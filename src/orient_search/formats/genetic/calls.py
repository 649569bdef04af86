"""What every reader of sites gives, the calls of samples, and how they are pooled by name."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.support.names import Name
from orient_search.evidence.support.site_counts import Alleles, Stretch
from orient_search.formats.genetic.faults import bad_line
from orient_search.phrases import quoted

#: A sample with no heterozygote in this many variable sites is taken to have one allele.
_PLOIDY_SITES = 1_000
#: A contig's name is cut to this many bytes, as an array of names is as wide as its longest.
WIDEST_WORD = 256


class Samples:
    """The samples of one file or alignment."""

    def __init__(self, labels: Sequence[str], names: Sequence[Name]) -> None:
        self.names = tuple(names)
        #: What each sample is known by in other files and alignments.
        self.keys = _keys(tuple(labels))

    def __len__(self) -> int:
        return len(self.names)

    def calls(self, present: NDArray[np.bool_], alleles: Alleles) -> "Calls":
        """From present[sample, site], and alleles with a row for each sample."""
        return Calls(self, present.shape[1], np.packbits(present, 1), alleles.variable())


@lru_cache(maxsize=16)
def _keys(labels: tuple[str, ...]) -> list[tuple[str, int]]:
    """Each label without the marks of BPP and MAFFT, and how often that has occurred so far."""
    times: dict[str, int] = {}
    keys = []
    for label in labels:
        key = label.rpartition("^")[2].removeprefix("_R_")
        times[key] = times.get(key, 0) + 1
        keys.append((key, times[key]))
    return keys


class Calls(NamedTuple):
    """A `Stretch` with a row for each sample."""

    samples: Samples
    length: int
    present: NDArray[np.uint8]
    alleles: Alleles
    blocks: NDArray[np.int32] | None = None
    locus: int | None = None


class Blocks:
    """Numbers the blocks of linked sites as they first occur: each is `size` bases of a contig."""

    def __init__(self, size: int) -> None:
        self._size = min(size, 2**62)
        self._numbers: dict[tuple[object, int], int] = {}

    def of(self, contigs: np.ndarray, positions: NDArray[np.int64]) -> NDArray[np.int32]:
        windows = np.maximum(positions - 1, 0) // self._size
        is_new = np.append(True, (contigs[1:] != contigs[:-1]) | (windows[1:] != windows[:-1]))
        keys = zip(contigs[is_new].tolist(), windows[is_new].tolist(), strict=True)
        numbers = [self._numbers.setdefault(key, len(self._numbers)) for key in keys]
        return np.asarray(np.array(numbers, np.int32)[is_new.cumsum() - 1])


def positions_in(words: NDArray[np.bytes_], lines: Iterable[int]) -> NDArray[np.int64]:
    """Parse positions, one from each of `lines`. A dot is 0, and R writes 100000 as 1e+05."""
    with suppress(ValueError, OverflowError):
        return words.astype(np.int64)
    for line, word in zip(lines, words.tolist(), strict=True):
        if not re.fullmatch(rb"\s*(-?\d{1,9}(\.\d*)?(e\+?0?\d)?|\d{1,18}|\.)\s*", word, re.I):
            raise bad_line(line, f"{quoted(word.decode(errors='replace'))} is not a position")
    return np.where(np.char.strip(words) == b".", b"0", words).astype(float).astype(np.int64)


def pooled(calls: Iterable[Calls]) -> Iterator[Stretch]:
    """Pool the samples of each name, keeping apart those that count each allele twice.

    No file marks such haploid samples. They are those without a heterozygote so far, and the first
    stretches are held back until there has been a fair chance of one.
    """
    plain: set[tuple[str, int]] = set()

    def doubled(each: Calls) -> NDArray[np.bool_]:
        keys = each.samples.keys
        if len(rows := [row for row, key in enumerate(keys) if key not in plain]):
            counts = each.alleles.counts[rows]
            is_plain = ((counts | 2) != 2).any(1)
            plain.update(keys[rows[row]] for row in np.flatnonzero(is_plain).tolist())
        return np.array([key not in plain for key in keys])

    rest, first, variable = iter(calls), [], 0
    for each in rest:
        first.append(each)
        doubled(each)
        if (variable := variable + len(np.unique(each.alleles.sites))) >= _PLOIDY_SITES:
            break
    seen: set[tuple[str, int]] = set()
    for each in chain(first, rest):
        samples, is_doubled = each.samples, doubled(each)
        is_new = np.array([key not in seen for key in samples.keys], np.intp)
        seen.update(samples.keys)
        stretch = Stretch(samples.names, *each[1:4], is_doubled, is_new, each.blocks, each.locus)
        pools: dict[tuple[Name, bool], int] = {}
        keys = zip(samples.names, is_doubled.tolist(), strict=True)
        pool_of = np.array([pools.setdefault(key, len(pools)) for key in keys])
        if len(pools) < len(samples):
            stretch = stretch.pooled(pool_of, tuple(name for name, _ in pools))
        yield stretch
