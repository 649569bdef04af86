"""Tell a network from a remark in brackets, in a line that begins with words."""

import re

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
