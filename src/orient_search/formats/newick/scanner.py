"""Find where each Newick network starts and ends, among whatever else a program printed."""

import re
from collections.abc import Iterator
from functools import partial

from orient_search.formats.entry import Document, Entry, LineCounter
from orient_search.formats.newick import parser
from orient_search.formats.newick.syntax import COMMENT, COMMENT_IN_NETWORK, QUOTED

_BLANK = re.compile(rf"(?>(?:\s+|{COMMENT})*)")
#: What matters in finding the end: text that can hide a semicolon; a semicolon; and a new line
#: that opens a bracket where none can open, which means that the semicolon is missing.
_LANDMARK = re.compile(
    rf"{COMMENT_IN_NETWORK}"
    rf"|(?<=[(,)\]])\s*+(?:{QUOTED})(?=\s*+(?:[,):;\[#]|\Z))"
    r"|(?P<end>;|(?<=[^(,\s\]])[ \t]*+\n\s*+(?=\())"
)
_WEIGHT = re.compile(r"\d+(?=\()")
#: Lines that repeat a network, echo one of PhyloNet's commands, or are a comment.
_SKIPPED_PREFIX = re.compile(r"#|.*dendroscope|(?-i:Infer[A-Z_]|MCMC_|CalGT)\w*\s*$", re.IGNORECASE)
#: What tells a network from a remark in brackets.
_AFTER_PROSE = re.compile(
    r"\(\([^;]*[(,)]\s*$"  # Nested, and runs on to the next line or lacks its semicolon.
    r"|(?:\(\(|(?<![^\s:=])\([^();]*+\()[^;]*+;"  # Nested.
    r"|(?<![^\s:=])\([^(),;]*+,[^(),;]*+,[^();]*+\)[^\s;]*+;"  # A star, apart from the words.
    r"|(?<![^\s:=])\([^\s(),;]++,[^\s(),;]++\)[^\s;]*+;"  # Two taxa, with no space between.
)
_WORDS_AFTER_BRACKET = re.compile(r"\)\s+\w[^(),]*;")
#: What is left of a network that has lost its opening bracket.
_HEADLESS = re.compile(r"[^\s#;,][^\s;,(]*+,[^\s;]*\)[^\s;()]*+;|,[^\s;]*\)[^\s;()]*+;")
_LONGEST_PREFIX = 300


def entries(document: Document) -> Iterator[Entry]:
    text = document.text
    lines = LineCounter(text)
    for start, end in _extents(text):
        yield Entry(partial(parser.parse, text[start:end], lines.at(start)), end - start)


def _extents(text: str) -> Iterator[tuple[int, int]]:
    position, line_end = 0, -1
    while (start := skip_blank(text, position)) < len(text):
        if start > line_end:
            line_end = found if (found := text.find("\n", start)) >= 0 else len(text)
        if weight := _WEIGHT.match(text, start):
            start = weight.end()
        opening = start if text[start] == "(" else after_prose(text, start, line_end)
        if opening is None and _HEADLESS.match(text, start, line_end):
            opening = start
        if opening is None:
            position = line_end
        else:
            yield opening, (position := network_end(text, opening))


def after_prose(text: str, start: int, end: int) -> int | None:
    """Where a network opens in a stretch of one line that begins with words."""
    opening = start - 1
    while (opening := text.find("(", opening + 1, min(end, start + _LONGEST_PREFIX))) >= 0:
        prefix = text[start:opening]
        if _SKIPPED_PREFIX.match(prefix):
            return None
        network = prefix.count("(") == prefix.count(")") and _AFTER_PROSE.match(text, opening, end)
        if network:
            last_bracket = max(opening, text.rfind(")", opening, network.end()))
            if not _WORDS_AFTER_BRACKET.match(text, last_bracket, end):
                return opening
    return None


def network_end(text: str, start: int) -> int:
    """Just past the network that opens at `start`, even a broken one."""
    ends = (landmark.end() for landmark in _LANDMARK.finditer(text, start) if landmark.lastgroup)
    return next(ends, len(text))


def skip_blank(text: str, position: int) -> int:
    """The next position that is neither white space nor in a comment."""
    blank = _BLANK.match(text, position)
    return blank.end() if blank else position
