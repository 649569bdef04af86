"""Check aligned DNA, whatever file it came from, and turn it into allele counts."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.support.names import Name
from orient_search.evidence.support.site_counts import Alleles
from orient_search.formats.genetic.calls import Calls, Samples
from orient_search.formats.genetic.faults import bad_line
from orient_search.phrases import counted, quoted

#: The code for each base or two. Every other code is missing data.
_PAIRS = {"AG": "R", "CT": "Y", "CG": "S", "AT": "W", "GT": "K", "AC": "M"}
CODES = {base: base for base in "ACGT"} | _PAIRS

_ALLOWED = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ-?.~*!"
_CAPITALS = bytes.maketrans(b"abcdefghijklmnopqrstuvwxyzU", b"ABCDEFGHIJKLMNOPQRSTTVWXYZT")
_AMINO_ACIDS_ONLY = b"EFILPQ"
_BITS = {ord(code): sum(1 << "ACGT".index(base) for base in bases) for bases, code in CODES.items()}
#: For each letter, a bit for each base that it stands for.
_BASES = bytes(_BITS.get(letter, 0) for letter in range(256))
_STRETCH_LETTERS = 2**20


class Row(NamedTuple):
    label: str
    line: int
    #: In capitals, with T for U.
    letters: bytes


class Alignment(NamedTuple):
    rows: Sequence[Row]
    #: Whether a label may go on with a description, as in FASTA.
    has_descriptions: bool = False
    #: What was assumed in reading it.
    notes: Sequence[str] = ()

    def digest(self) -> bytes | None:
        """A hash that copies share in any format. None if fewer than four sequences differ."""
        if len({row.letters for row in self.rows}) < 4:
            return None
        whole = hashlib.sha256()
        for row in sorted(self.rows):
            whole.update(row.letters)
        return whole.digest()


def letters_in(text: str, line: int) -> bytes:
    """The letters of a piece of sequence that starts on `line`, without spaces."""
    letters = text.encode().translate(_CAPITALS, b" \t\n")
    if letters.translate(None, _ALLOWED) and (bad := re.search(r"[^A-Za-z?.~*! \t\n-]", text)):
        raise bad_line(
            line + text.count("\n", 0, bad.start()),
            f"{quoted(bad[0])} is not a letter of DNA"
            + ". Give genotypes as VCF or as allele counts" * bad[0].isdigit(),
        )
    return letters


def check_length(row: Row, expected: int, source: str, advice: str = "") -> None:
    """Refuse a sequence that lacks the length that `source`, such as "the header says", gives."""
    if len(row.letters) != expected:
        found = f"the sequence of {quoted(row.label)} has {counted(len(row.letters), 'site')}"
        raise bad_line(row.line, f"{found}, but {source} {expected:,}{advice}")


def calls_of(
    alignment: Alignment, name_of: Callable[..., Name], note: Callable[[str], None]
) -> Iterator[Calls]:
    rows = alignment.rows
    for text in alignment.notes:
        note(text)
    _check(rows)
    if _dots_are_matches(rows):
        rows = with_matches(rows)
        note("in the alignment, '.' was read as the base of the first sequence")
    if len({row.label for row in rows}) < len(rows):
        note(
            "sequences of one alignment that have the same name were read as samples of one taxon, "
            "not as loci"
        )
    has_description = alignment.has_descriptions
    samples = Samples(
        [row.label.split()[0] if has_description else row.label for row in rows],
        [name_of(row.label, has_description=has_description) for row in rows],
    )
    step = max(1, _STRETCH_LETTERS // len(rows))
    for start in range(0, len(rows[0].letters), step):
        letters = b"".join(row.letters[start : start + step] for row in rows)
        bases = np.frombuffer(letters.translate(_BASES), np.uint8).reshape(len(rows), -1)
        yield samples.calls(bases > 0, _alleles(bases))


def _alleles(bases: NDArray[np.uint8]) -> Alleles:
    """From bases[sequence, site] as bits. A plain base counts 2, and each of a pair of bases 1."""
    found = np.bitwise_or.reduce(bases, 0)
    sites = np.flatnonzero(found & (found - 1))
    place, base = np.nonzero(np.unpackbits(found[sites, None], 1, 4, "little"))
    bases = bases.take(sites[place], 1)
    has_base = (bases & (1 << base).astype(np.uint8) > 0).view(np.uint8)
    return Alleles(sites[place], has_base + (has_base & (bases & (bases - 1) == 0)))


def _check(rows: Sequence[Row]) -> None:
    usual = Counter(len(row.letters) for row in rows).most_common(1)[0][0]
    for row in rows:
        check_length(row, usual, "others have", ". The file is cut short, or is not aligned")
    if not usual:
        raise bad_line(rows[0].line, "the sequences are empty")
    for row in rows:
        start = row.letters.translate(None, b"-?.~NX")[:1000]
        if len(start) - len(start.translate(None, _AMINO_ACIDS_ONLY)) > 1 + len(start) // 10:
            raise bad_line(
                row.line,
                f"the sequence of {quoted(row.label)} is protein, not DNA. Infer gene trees from "
                "proteins, and give those",
            )


def _dots_are_matches(rows: Sequence[Row]) -> bool:
    """To PAML and MEGA a dot repeats the first sequence. To other programs it is a gap."""
    dots = sum(row.letters.count(b".") for row in rows if b"." in row.letters)
    if not dots or b"." in rows[0].letters:
        return False
    first = np.frombuffer(rows[0].letters, np.uint8)
    is_base = np.frombuffer(rows[0].letters.translate(_BASES), np.uint8) > 0
    same = ((np.frombuffer(row.letters, np.uint8) == first) & is_base for row in rows[1:])
    return bool(dots > sum(map(np.count_nonzero, same)))


def with_matches(rows: Sequence[Row]) -> list[Row]:
    """Rows of equal length, with the first one's letter in place of each dot."""
    first, *others = (np.frombuffer(row.letters, np.uint8) for row in rows)
    filled = (np.where(letters == ord("."), first, letters) for letters in (first, *others))
    return [row._replace(letters=new.tobytes()) for row, new in zip(rows, filled, strict=True)]
