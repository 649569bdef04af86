"""Find where each Newick network starts and ends, among whatever else a program printed."""

import re
from collections.abc import Iterator
from functools import partial

from orient_search.formats import newick_read
from orient_search.formats.entry import Entry, LineCounter
from orient_search.formats.newick_syntax import COMMENT, COMMENT_IN_NETWORK, QUOTED

_BLANK = re.compile(rf"(?:\s+|{COMMENT})*+")
#: What matters in finding the end: text that can hide a semicolon; a semicolon; and a new line
#: that opens a bracket where none can open, which means that the semicolon is missing.
_LANDMARK = re.compile(
    rf"{COMMENT_IN_NETWORK}"
    rf"|(?<=[(,)\]])\s*+(?:{QUOTED})(?=\s*+(?:[,):;\[#]|\Z))"
    r"|(?P<end>;|(?<=[^(,\s\]])[ \t]*+\n\s*+(?=\())"
)
_WEIGHT = re.compile(r"\d+(?=\()")
#: Lines that repeat a network, echo one of PhyloNet's commands, or are a comment.
_SKIPPED_PREFIX = re.compile(r"#|.*dendroscope|(?:Infer|MCMC_|Cal[A-Z])\w*\s*$", re.IGNORECASE)
#: What tells a network from a remark in brackets: nesting or three members, then a semicolon.
_AFTER_PROSE = re.compile(r"\((?:[^();]*+\(|[^(),;]*+,[^(),;]*+,)[^;]*[^\s;];")
_WORDS_AFTER_BRACKET = re.compile(r"\)\s+\w[^(),]*;")


def entries(text: str) -> Iterator[Entry]:
    lines = LineCounter(text)
    for start, end in _extents(text):
        yield Entry(partial(newick_read.parse, text[start:end], lines.at(start)), end - start)


def _extents(text: str) -> Iterator[tuple[int, int]]:
    position, line_end = 0, -1
    after_network = False
    while (start := skip_blank(text, position)) < len(text):
        if start > line_end:
            after_network = False
            line_end = end_of_line(text, start)
        if weight := _WEIGHT.match(text, start):
            start = weight.end()
        if text[start] != "(":
            # Prose. After a network it is that network's score, and the line holds no more.
            found = None if after_network else _network_in(text[start:line_end])
            if found is None:
                position = line_end
                continue
            start += found
        position = network_end(text, start)
        yield start, position
        after_network = text[position - 1] == ";"
        if position > line_end:
            line_end = end_of_line(text, position - 1)


def _network_in(line: str) -> int | None:
    """Where a network starts in a line that begins with words."""
    for opening in list(re.finditer(r"(?<![^\s:=])\(", line[:500]))[:5]:
        start = opening.start()
        if _SKIPPED_PREFIX.match(line[:start]):
            return None
        network = _AFTER_PROSE.match(line, start)
        if network and not _WORDS_AFTER_BRACKET.match(line, line.rfind(")", 0, network.end())):
            return start
    return None


def holds_network(line: str) -> bool:
    """Whether a line, taken alone, has a whole network after any words."""
    return _network_in(line.strip()) is not None


def network_end(text: str, start: int) -> int:
    """Just past the network that opens at `start`, even a broken one."""
    ends = (landmark.end() for landmark in _LANDMARK.finditer(text, start) if landmark.lastgroup)
    return next(ends, len(text))


def skip_blank(text: str, position: int) -> int:
    """The next position that is neither white space nor in a comment."""
    blank = _BLANK.match(text, position)
    return blank.end() if blank else position


def end_of_line(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end
