"""How every reader refuses an input that is too large, before it costs much time or memory.

A small gzip can hold one name a hundred million times, so a repeat counts each time. Whatever can
be counted in the raw text is counted before parsing, and the rest as the reader comes to it.
"""

from collections.abc import Iterator

from orient_search import limits
from orient_search.errors import LimitError

#: Words and punctuation in one network, cells in one table or workbook, and lines in one file.
MAX_TOKENS = 20_000_000
#: Networks, NEXUS commands, or lines between networks, in one file.
MAX_STATEMENTS = 1_000_000
MAX_SHEETS = 1_000

_CHUNK = 2**20
_WORD, _MARK, _GAP = b"w", b",", b" "
#: A closing bracket or a quote comes with a word or an opening one, so it need not be counted.
_CLASSES = b"".join(
    _MARK if char in "(,:;[{<*" else _GAP if char <= " " or char in ")]}>=/\"'" else _WORD
    for char in map(chr, range(256))
)


def check(count: int, what: str, most: int | None = None) -> None:
    """Refuse more than `most` of something. By default that is the limit on vertices."""
    most = limits.MAX_VERTICES if most is None else most
    if count > most:
        raise LimitError(
            f"the input has too many {what}; the limit is {most:,}. Split it into smaller parts"
        )


class Tally:
    """A running count that refuses the input as soon as it passes its limit."""

    def __init__(self, what: str, most: int | None = None) -> None:
        self._what, self._most, self._count = what, most, 0

    def add(self, count: int = 1) -> None:
        self._count += count
        check(self._count, self._what, self._most)


def any_number_of(pattern: str) -> str:
    """`(?:pattern)*` without backtracking. A plain repeat keeps up to 250 bytes a turn."""
    return rf"(?>(?:(?>(?:{pattern}){{1,1000}}))*)"


def count_words(text: str) -> int:
    return sum(words for words, _, _ in _census(text))


def check_tokens(text: str, *, per_statement: bool = False) -> None:
    """Refuse a text with too many words and marks: in all, or between one ';' and the next."""
    if len(text) <= MAX_TOKENS:
        return
    count = 0
    for words, marks, has_semicolon in _census(text):
        count = 0 if per_statement and has_semicolon else count + words + marks
        check(count, "words and punctuation marks", MAX_TOKENS)


def _census(text: str) -> Iterator[tuple[int, int, bool]]:
    """For each megabyte: its words, its punctuation marks, and whether it has a semicolon."""
    for start in range(0, len(text), _CHUNK):
        chunk = text[start : start + _CHUNK].encode("ascii", "replace")
        classes = _GAP + chunk.translate(_CLASSES)
        words = classes.count(_GAP + _WORD) + classes.count(_MARK + _WORD)
        yield words + chunk.count(b'""') + chunk.count(b"''"), classes.count(_MARK), b";" in chunk
