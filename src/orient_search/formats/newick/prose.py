"""Read the words that programs print around Newick: what is a network, and which was chosen."""

import re
from collections.abc import Iterator
from dataclasses import replace

from orient_search.advice import Hint, advise
from orient_search.formats.entry import Entry

_REPEAT = re.compile(r"[^(]{0,300}?dendroscope", re.IGNORECASE)
#: A comment, or PhyloNet's echo of a command.
_SKIPPED_PREFIX = re.compile(r"#|(?:Infer[A-Z_]|MCMC_|CalGT)\w*+\s*+$")
_NETWORK = re.compile(
    r"\(\([^;]*+(?<=[(,)\s])$"  # Nested, and runs on to the next line or lacks its semicolon.
    r"|(?:\(\(|(?<![^\s:=])\([^();]*+\()[^;]*+;"  # Nested.
    r"|\([^();\"]*+(?<=[,\s])\([^;]*+;"  # Nested and touching a word, but not as f(g(x)) is.
    r"|(?<![^\s:=\]])\([^(),;]*+,[^(),;]*+,[^();]*+\)[^\s;]*+;"  # A star, apart from the words.
    r"|\([^\s(),;]++,[^\s();]++\)[^\s;]*+;"  # A star with no space in it.
)
_WORDS_AFTER_BRACKET = re.compile(r"\)\s++\w[^(),]*;")
#: What is left of a network that has lost its opening bracket.
_HEADLESS = re.compile(r"(?:[^\s#;,][^\s;,(]*+)?,[^\s;]*+;")
_FORK = re.compile(r"[(,]\s*+\([^(),]*+,|\(\s*+\(|\([^(),]*+,[^()]*+\)[^\s();]*+;")
_NESTED = re.compile(r"[(,]\s*+\(")
_HEADING = re.compile(r"Inferred Network #(\d++):\s*+\Z|Rank = (\d++); Size = [^\n(]*+\Z")
_LONGEST_PREFIX = 300


def is_repeat(text: str, start: int, end: int) -> bool:
    """Whether the line gives the last network again, respelt for Dendroscope."""
    return _REPEAT.match(text, start, end) is not None


def opening_in(text: str, start: int, end: int) -> int | None:
    """The position of a network's first bracket between `start` and `end` of a line, or None."""
    opening = start - 1
    while (opening := text.find("(", opening + 1, min(end, start + _LONGEST_PREFIX))) >= 0:
        prefix = text[start:opening]
        if _SKIPPED_PREFIX.match(prefix):
            return None
        network = prefix.count("(") <= prefix.count(")") and _NETWORK.match(text, opening, end)
        if network and (network[0][-1] == ";" or network[0].rstrip()[-1] in "(,)"):
            last_bracket = max(opening, text.rfind(")", opening, network.end()))
            if not _WORDS_AFTER_BRACKET.match(text, last_bracket, end):
                return opening
    return None


def is_headless(text: str, start: int, end: int) -> bool:
    """Whether the line is a network that has lost its opening bracket."""
    rest = _HEADLESS.match(text, start, end)
    return rest is not None and rest[0].count(")") > rest[0].count("(")


def resembles_network(text: str, start: int, end: int) -> bool:
    """Whether a line in which no network was found looks enough like one to deserve a note."""
    first = text.find("(", start, end)
    if first < 0 or text.find(",", first, end) < 0:
        return False
    is_command = text[start] != "#" and _SKIPPED_PREFIX.match(text[start:first])
    return (_NESTED if is_command else _FORK).search(text, first, end) is not None


def with_phylonet_role(entry: Entry, before: str) -> Entry:
    """Take the role from the text `before`. A search ranks from 1, and a Markov chain from 0."""
    if not (heading := _HEADING.search(before)):
        return entry
    if heading[1] == "1":
        return replace(entry, role="the network that PhyloNet chose")
    if heading[2] == "0":
        return replace(entry, role="the network that PhyloNet sampled most often")
    how = "scored" if heading[1] else "sampled"
    return replace(entry, role=f"an alternative that PhyloNet {how}")


def with_snaq_roles(found: Iterator[Entry], text: str) -> Iterator[Entry]:
    """SNaQ's .out and .networks files start with the network that it chose."""
    first_line, _, rest = text.lstrip().partition("\n")
    if "; -Ploglik" in first_line and rest.count("; -Ploglik") == 0:
        role, others = "the result of one run of SNaQ", "the results of its separate runs"
    elif "(best network found" in first_line and "(best network found" not in rest:
        role, others = "an alternative that SNaQ scored", "alternatives that it scored"
    else:
        yield from found
        return
    note = f"SNaQ chose this network, and the others are {others}"
    notes = (
        [note + advise(Hint("use", "--network", 1, " for it alone"))]
        if "with -loglik" in rest
        else []
    )
    if chosen := next(found, None):
        yield replace(chosen.noting(*notes), role="the network that SNaQ chose")
    yield from (replace(entry, role=role) for entry in found)
