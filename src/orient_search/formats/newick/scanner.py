"""Find where each Newick network starts and ends, among whatever else a program printed."""

import itertools
import re
from collections.abc import Iterator
from functools import partial

from orient_search import limits
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry, LineCounter
from orient_search.formats.newick import cells, parser, prose
from orient_search.formats.newick.syntax import COMMENT, COMMENT_IN_NETWORK, QUOTED, flattened
from orient_search.formats.tables.columns import header_columns
from orient_search.phrases import listing

UNROOTED = "the tree is marked as unrooted; where a root is needed, it is the outermost bracket"

#: How much of the text before a network may say what it is.
_LEAD = 200

_BLANK = re.compile(size.any_number_of(rf"\s+|{COMMENT}"))
#: What matters in finding the end: text that can hide a semicolon; a semicolon; and a new line
#: that opens a bracket where none can open, which means that the semicolon is missing.
_LANDMARK = re.compile(
    rf"{COMMENT_IN_NETWORK}"
    rf"|(?<=[(,)\]])\s*+(?:{QUOTED})(?=\s*+(?:[,):;\[#$]|\Z))"
    r"|(?P<end>;|(?<=[^(,\s\]])[ \t]*+\n\s*+(?=\())"
)
#: What may start a line and is no network: a tree's weight, or a counter of runs such as (1/10).
_PREFIX = re.compile(r"\d+(?=\()|\(\d++ ?(?:/|of) ?\d++\)[ \t:]*+(?=\S)")
_PHYNEST_BEST = re.compile(r"^Best topology: *+(?=\()", re.MULTILINE)
_PLAIN = re.compile(r"""[^;\n\['"]*+;""")
_BRACKET = re.compile(r"[()\[]")
_UNROOTED_MARK = re.compile(r"\[&[uU]\]")
_NAME_IN_BRACKETS = re.compile(r"\([^()\n]*+\)[^\s,;]*+[ \t,]++[^\s;][^;\n]*+$", re.MULTILINE)
_QUOTED_CELL = re.compile(r'(?<![^\s,;])"(?>(?:[^"]++|"")*)"(?![^\s,;])')
_LINE_WITH_BRACKET = re.compile(r"^[^(\n]*+\(.*", re.MULTILINE)
_OPENS_NETWORK = re.compile(r"(?>(?:\[[^\]]*+\]\s*+)*)\d*+\((?:\s*+$|\s*+\(|.*[,;]$)")


def recognises(document: Document) -> bool:
    text = flattened(document.text)
    start = skip_blank(text, 0)
    if text[start : start + 1] == "(" and not _PREFIX.match(text, start):
        return text.rstrip().endswith(";") or not _NAME_IN_BRACKETS.match(text, start)
    if cells.are_present(document):
        return True
    if ";" not in text:
        return False
    for line in document.head.split("\n", 10)[:10]:
        words = re.split(r"[\s,;]+", line.strip(" \t,;"))
        named = header_columns(words) if len(words) <= 5 else None
        if named and abs(named.tail - named.head) == 1:
            return False
    unquoted = _QUOTED_CELL.sub("x", text) if '"' in text else text
    lines = (match[0].strip() for match in _LINE_WITH_BRACKET.finditer(unquoted))
    return any(
        _OPENS_NETWORK.match(line) or prose.opening_in(line, 0, len(line)) is not None
        for line in itertools.islice(lines, 100_000)
    )


def entries(document: Document) -> Iterator[Entry]:
    """The networks of the file. Each carries a note on any doubtful text before the next."""
    text = document.text
    size.check(min(text.count(";"), text.count("(")), "networks", size.MAX_STATEMENTS)
    text = flattened(text)
    if document.head.startswith("PhyNEST:") and _PHYNEST_BEST.search(text):
        return _phynest_bests(text)
    found = _with_notes(_networks(text))
    return prose.with_snaq_roles(found, text) if "loglik" in document.head else found


def _phynest_bests(text: str) -> Iterator[Entry]:
    lines = LineCounter(text)
    for best in _PHYNEST_BEST.finditer(text):
        network = text[best.end() : network_end(text, best.end())]
        parse = partial(parser.parse, network, lines.at(best.end()))
        note = "of the networks in PhyNEST's log, only its best topology is read"
        yield Entry(parse, len(network), (note,), role="the network that PhyNEST chose")


def _with_notes(networks: Iterator[Entry | int]) -> Iterator[Entry]:
    """Turn the numbers of doubtful lines into a note on the network before them."""
    held: Entry | None = None
    doubtful: list[str] = []
    for found in networks:
        if isinstance(found, int):
            doubtful.append(str(found))
            continue
        if held:
            yield _with_doubts(held, doubtful)
            doubtful = []
        held = found
    if held:
        yield _with_doubts(held, doubtful)


def _with_doubts(entry: Entry, lines: list[str]) -> Entry:
    if not lines:
        return entry
    return entry.noting(
        f"text that looks like a network is passed over, on line {listing(lines)}; "
        "to have it read, put it at the start of a line"
    )


def _networks(text: str) -> Iterator[Entry | int]:
    """Each network, and the line of whatever looks like one and is passed over."""
    lines = LineCounter(text)
    position, line_end, end_of_last, has_original = 0, -1, 0, False
    others = size.Tally("lines with a bracket but no network", size.MAX_STATEMENTS // 4)
    while (start := skip_blank(text, position)) < len(text):
        # Go straight to the next line that has a bracket.
        if not (bracket := _BRACKET.search(text, start)):
            return
        if (line_start := text.rfind("\n", start, bracket.start())) > start:
            position = line_start
            continue
        if start > line_end:
            line_end = found if (found := text.find("\n", start)) >= 0 else len(text)
        if prefix := _PREFIX.match(text, start):
            start = prefix.end()
        is_repeat = prose.is_repeat(text, start, line_end)
        if is_repeat and has_original:
            position = line_end
            continue
        if not (found_at := _next_in_line(text, start, line_end)):
            others.add()
            if prose.resembles_network(text, start, line_end):
                yield lines.at(start)
            position = line_end
            continue
        opening, end, network = found_at
        entry = Entry(partial(parser.parse, network, lines.at(opening)), len(network))
        entry = prose.with_phylonet_role(entry, text[max(end_of_last, opening - _LEAD) : opening])
        end_of_last = end
        yield entry.noting(UNROOTED) if is_marked_unrooted(text, position, opening) else entry
        position, has_original = end, has_original or not is_repeat


def _next_in_line(text: str, start: int, line_end: int) -> tuple[int, int, str] | None:
    """Where the next network opens and ends, and its text."""
    is_first = text[start] == "(" or prose.is_headless(text, start, line_end)
    opening = start if is_first else prose.opening_in(text, start, line_end)
    if text[start] != "#" and opening != start:
        before = line_end if opening is None else opening + 1
        if cell := cells.next_cell(text, start, before, line_end):
            return cell
    if opening is None:
        return None
    return opening, (end := network_end(text, opening)), text[opening:end]


def is_marked_unrooted(text: str, start: int, end: int) -> bool:
    return _UNROOTED_MARK.search(text, start, end) is not None


def network_end(text: str, start: int) -> int:
    """The position just after the network that opens at `start`, even if it is broken."""
    if plain := _PLAIN.match(text, start):
        return plain.end()
    for count, landmark in enumerate(_LANDMARK.finditer(text, start), 1):
        size.check(count, "comments and quoted names", 2 * limits.MAX_VERTICES)
        if landmark.lastgroup:
            return landmark.end()
    return len(text)


def skip_blank(text: str, position: int) -> int:
    """The next position that is neither white space nor in a comment."""
    blank = _BLANK.match(text, position)
    return blank.end() if blank else position
