"""Read the alignments in the DATA and CHARACTERS blocks of a NEXUS file."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, pairwise

from orient_search.errors import UnreadableError
from orient_search.formats.genetic.faults import MAX_SAMPLES, bad_line, check_count
from orient_search.formats.genetic.nexus import Block, Command, blocks_of
from orient_search.formats.genetic.sequences import (
    CODES,
    Alignment,
    Row,
    check_length,
    letters_in,
    with_matches,
)
from orient_search.formats.genetic.tokens import Masked
from orient_search.phrases import counted, quoted

#: The number and text of each line that is not blank.
Lines = list[tuple[int, str]]

_SETTING = r"(\w+)(?:\s*=\s*(\w+\([^()]*\)|\S+))?"
_STATE_SET = re.compile(r"[{(]([A-Za-z?, \t/-]*)[})]")
_EXCLUSION = r";\s*+(?i:(eliminate|exclude|exset(?=\s*+\*))\b)"
_DNA = r"(?i)(?:dna|rna|nucleotide)|mixed\((?:\s*[dr]na\s*:[^,]*,?)+"


def alignments(text: str) -> Iterator[Alignment]:
    masked, is_empty = Masked(text), True
    notes = [
        f"the {found[1].upper()} of the NEXUS file is not applied: all its sites were read"
        for found in re.finditer(_EXCLUSION, masked.text)
    ]
    for block in blocks_of(masked):
        if block.name in ("data", "characters"):
            for command in block.commands:
                if command.name == "matrix":
                    is_empty = False
                    for each in _Matrix(block, command, masked).alignments(_loci(text, command)):
                        yield each._replace(notes=[*each.notes, *notes])
    if is_empty:
        raise bad_line(text.rstrip().count("\n") + 1, "the file ends without a MATRIX")


def _loci(text: str, matrix: Command) -> dict[int, int]:
    """The line and the length of each comment `[name, length]`, with which PhyloNet heads loci."""
    found, line, done = {}, 1, 0
    for heading in re.finditer(r"\[[^\[\],\n]++,[ \t]*+([0-9]{1,12})[ \t]*+\]", text):
        line, done = line + text.count("\n", done, heading.start()), heading.start()
        found[line] = int(heading[1])
    lines = range(matrix.line, matrix.line + matrix.text.count("\n") + 1)
    return {line: length for line, length in found.items() if line in lines}


class _Matrix:
    def __init__(self, block: Block, matrix: Command, masked: Masked) -> None:
        self._block, self._matrix, self._restored = block, matrix, masked.restored
        self._settings = {
            key.lower(): masked.restored(value)
            for command in block.commands
            if command.name in ("dimensions", "format")
            for key, value in re.findall(_SETTING, command.text)
        }
        if not re.fullmatch(_DNA, datatype := self._settings.get("datatype", "dna")):
            raise bad_line(matrix.line, f"the matrix is of type {quoted(datatype)}, not DNA")
        for option in ("transpose", "tokens"):
            if self._is_on(option):
                raise bad_line(matrix.line, f"{option.upper()} is not read. Export it as FASTA")
        self._sites = self._number("nchar")
        if not self._sites:
            raise bad_line(matrix.line, "DIMENSIONS must give NCHAR, the number of sites")
        equates = re.findall(r"(\S)\s*=\s*([({].*?[)}]|\S)", self._settings.get("equate", ""))
        marks = {mark: _STATE_SET.sub(_code, meaning) for mark, meaning in equates}
        for key, usual in (("gap", "-"), ("missing", "?"), ("matchchar", ".")):
            marks[self._settings.get(key, "")] = usual
        # A mark stands for its other case too, unless that has a meaning of its own.
        marks = {mark.swapcase(): meaning for mark, meaning in marks.items()} | marks
        self._marks = {ord(a): b for a, b in marks.items() if len(a) == 1 and a != b}

    def _is_on(self, option: str) -> bool:
        return self._settings.get(option, "no").lower() not in ("no", "false")

    def _number(self, key: str) -> int:
        value = self._settings.get(key, "")
        return int(value) if re.fullmatch(r"[0-9]{1,12}", value) else 0

    def alignments(self, loci: dict[int, int]) -> Iterator[Alignment]:
        """The matrix as one alignment, or as the loci that start on these lines."""
        numbered = enumerate(self._matrix.text.split("\n"), self._matrix.line)
        lines = [(number, text) for number, text in numbered if text and not text.isspace()]
        is_interleaved = self._is_on("interleave") or self._is_on("interleaved")
        if self._is_on("nolabels") or ("labels" in self._settings and not self._is_on("labels")):
            yield self._checked(self._unlabelled(lines, is_interleaved=is_interleaved))
        elif is_interleaved:
            yield self._checked(self._interleaved(lines))
        elif self._has_loci(lines, loci):
            cuts = [bisect_left(lines, (line, "")) for line in loci]
            spans = pairwise([*cuts, len(lines)])
            for (start, stop), length in zip(spans, loci.values(), strict=True):
                self._sites = length
                yield self._checked(self._sequential(lines[start:stop]), is_locus=True)
        else:
            yield self._unmarked(lines)

    def _has_loci(self, lines: Lines, loci: dict[int, int]) -> bool:
        if len(loci) < 2 or not lines or min(loci) > lines[0][0]:
            return False
        first = lines[0][1].split()[1:]
        return sum(loci.values()) == self._sites or len("".join(first)) == loci[min(loci)]

    def _unmarked(self, lines: Lines) -> Alignment:
        """A matrix that is not marked INTERLEAVE, in the first layout that reads without error."""
        try:
            return self._checked(self._sequential(lines))
        except UnreadableError:
            with suppress(UnreadableError):
                note = "a matrix is interleaved without saying INTERLEAVE, and was read so"
                return self._checked(self._interleaved(lines))._replace(notes=[note])
            # Line ends mean nothing in NEXUS, so one line may have several sequences.
            with suppress(UnreadableError):
                words = ((n, _STATE_SET.sub(_code, text).split()) for n, text in lines)
                return self._checked(self._sequential((n, w) for n, own in words for w in own))
            raise

    def _checked(self, found: Iterator[Row], *, is_locus: bool = False) -> Alignment:
        rows = list(islice(found, MAX_SAMPLES + 1))
        check_count(len(rows), MAX_SAMPLES, "sequences", self._matrix.line)
        source = "the heading of its locus says" if is_locus else "NCHAR says"
        for row in rows:
            check_length(row, self._sites, source)
        expected = len(rows) if is_locus else self._number("ntax") or len(rows)
        if not rows or len(rows) != expected:
            raise bad_line(
                self._matrix.line,
                f"the matrix has {counted(len(rows), 'sequence')}"
                + (f", but NTAX says {expected:,}" if rows else " for a locus" * is_locus),
            )
        return Alignment(with_matches(rows) if "matchchar" in self._settings else rows)

    def _unlabelled(self, lines: Lines, *, is_interleaved: bool) -> Iterator[Row]:
        """The sequences of the taxa of the TAXA block, in their order."""
        if not (taxa := self._block.taxa):
            raise bad_line(self._matrix.line, "a matrix without labels needs TAXLABELS above it")
        pieces = [self._letters(text, line) for line, text in lines]
        whole = b"".join(pieces)
        for number, taxon in enumerate(taxa):
            # The last takes all that is left, so that too many letters are noticed.
            stop = None if number + 1 == len(taxa) else (number + 1) * self._sites
            own = pieces[number :: len(taxa)]
            letters = b"".join(own) if is_interleaved else whole[number * self._sites : stop]
            yield Row(taxon, self._matrix.line, letters)

    def _letters(self, text: str, line: int) -> bytes:
        if "{" in text or "(" in text:
            text = _STATE_SET.sub(_code, text)
        return letters_in(text.translate(self._marks) if self._marks else text, line)

    def _named(self, line: int, text: str) -> Row:
        word, *rest = text.split(None, 1)
        label, taxa = self._restored(word), self._block.taxa
        is_number = re.fullmatch(r"[1-9][0-9]{0,8}", label)
        if is_number and int(label) <= len(taxa) and label not in taxa:
            label = taxa[int(label) - 1]
        return Row(label, line, self._letters("".join(rest), line))

    def _sequential(self, lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        rest = iter(lines)
        for line, text in rest:
            row = self._named(line, text)
            parts, length = [row.letters], len(row.letters)
            while length < self._sites and (more := next(rest, None)):
                # The next sequence's name, most likely, and so this one is too short.
                if re.match(r"\s*\S*?[\0\d_]", more[1]):
                    break
                parts.append(self._letters(more[1], more[0]))
                length += len(parts[-1])
            if length > self._sites and len(parts) > 1:
                parts.pop()
            yield row._replace(letters=b"".join(parts))
            if length != self._sites:
                return

    def _interleaved(self, lines: Lines) -> Iterator[Row]:
        pieces = [self._named(*line) for line in lines]
        # A name may occur twice in each block, for two samples of one taxon.
        times = Counter(piece.label for piece in pieces[: self._number("ntax") or 1])
        seen: Counter[str] = Counter()
        by_sample: dict[tuple[str, int], list[Row]] = {}
        for piece in pieces:
            sample = seen[piece.label] % (times[piece.label] or 1)
            by_sample.setdefault((piece.label, sample), []).append(piece)
            seen[piece.label] += 1
        for parts in by_sample.values():
            yield parts[0]._replace(letters=b"".join(part.letters for part in parts))


def _code(states: re.Match[str]) -> str:
    """The one letter for a set of bases such as {AG}."""
    bases = set(states[1].upper().replace("U", "T")) - set(", \t/")
    return CODES.get("".join(sorted(bases)), "N")
