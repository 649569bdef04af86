"""Read the alignments in the DATA and CHARACTERS blocks of a NEXUS file."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from orient_search.formats.genetic.nexus import Block, Command, blocks_of
from orient_search.formats.genetic.sequences import (
    CODES,
    Alignment,
    Row,
    letters_in,
    with_matches,
    wrong_length,
)
from orient_search.formats.genetic.sizes import MAX_SAMPLES, check_count
from orient_search.formats.genetic.streams import bad_line
from orient_search.formats.genetic.tokens import Masked
from orient_search.phrases import counted, quoted

_SETTING = r"(\w+)(?:\s*=\s*(\w+\([^()]*\)|\S+))?"
_STATE_SET = re.compile(r"[{(]([A-Za-z?, \t/-]*)[})]")
_DNA = r"(?i)(?:dna|rna|nucleotide)|mixed\((?:\s*[dr]na\s*:[^,]*,?)+"


def alignments(text: str) -> Iterator[Alignment]:
    masked, is_empty = Masked(text), True
    for block in blocks_of(masked):
        if block.name in ("data", "characters"):
            for command in block.commands:
                if command.name == "matrix":
                    is_empty = False
                    yield Alignment(_Matrix(block, command, masked).rows())
    if is_empty:
        raise bad_line(text.rstrip().count("\n") + 1, "the file ends without a MATRIX")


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
        for option in ("transpose", "nolabels", "tokens"):
            if self._is_on(option):
                raise bad_line(matrix.line, f"{option.upper()} is not read. Export it as FASTA")
        self._sites = self._number("nchar")
        if not self._sites:
            raise bad_line(matrix.line, "DIMENSIONS must give NCHAR, the number of sites")
        equates = re.findall(r"(\S)\s*=\s*([({].*?[)}]|\S)", self._settings.get("equate", ""))
        marks = {mark: _STATE_SET.sub(_code, meaning) for mark, meaning in equates}
        for key, usual in (("gap", "-"), ("missing", "?"), ("matchchar", ".")):
            marks[self._settings.get(key, "")] = usual
        self._marks = {
            ord(form): meaning
            for mark, meaning in marks.items()
            for form in (mark.lower(), mark.upper())
            if len(form) == 1 and form != meaning
        }

    def _is_on(self, option: str) -> bool:
        return self._settings.get(option, "no").lower() not in ("no", "false")

    def _number(self, key: str) -> int:
        value = self._settings.get(key, "")
        return int(value) if re.fullmatch(r"[0-9]{1,12}", value) else 0

    def rows(self) -> list[Row]:
        numbered = enumerate(self._matrix.text.split("\n"), self._matrix.line)
        lines = [(number, text) for number, text in numbered if text and not text.isspace()]
        is_interleaved = self._is_on("interleave") or self._is_on("interleaved")
        found = self._interleaved(lines) if is_interleaved else self._sequential(lines)
        rows = list(islice(found, MAX_SAMPLES + 1))
        check_count(len(rows), MAX_SAMPLES, "sequences", self._matrix.line)
        for row in rows:
            if len(row.letters) != self._sites:
                raise bad_line(row.line, wrong_length(row, self._sites, "NCHAR says"))
        if not rows or len(rows) != (expected := self._number("ntax") or len(rows)):
            raise bad_line(
                self._matrix.line,
                f"the matrix has {counted(len(rows), 'sequence')}"
                + (f", but NTAX says {expected:,}" if rows else ""),
            )
        return with_matches(rows, ".") if "matchchar" in self._settings else rows

    def _letters(self, text: str, line: int) -> bytes:
        if "{" in text or "(" in text:
            text = _STATE_SET.sub(_code, text)
        return letters_in(text.translate(self._marks) if self._marks else text, line)

    def _named(self, line: int, text: str) -> Row:
        word, *rest = text.split(None, 1)
        label, taxa = self._restored(word), self._block.taxa
        if (
            re.fullmatch(r"[1-9][0-9]{0,8}", label)
            and int(label) <= len(taxa)
            and label not in taxa
        ):
            label = taxa[int(label) - 1]
        return Row(label, line, self._letters("".join(rest), line))

    def _sequential(self, lines: list[tuple[int, str]]) -> Iterator[Row]:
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

    def _interleaved(self, lines: list[tuple[int, str]]) -> Iterator[Row]:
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
