"""The lexical rules of Newick and NEXUS, for the readers of networks and of data, and the writer.

A repeated group is made atomic, never possessive: early releases of Python 3.11 mismatch those.
"""

import re
from collections.abc import Iterator

from orient_search.formats import size

#: How deep the patterns follow comments, so that one left open costs little to give up on.
_DEPTH = 4


def _comment(character: str) -> str:
    """Comments nest. Those that are too deep for this must be `flattened` first."""
    pattern = rf"\[(?>(?:{character})*)\]"
    for _ in range(_DEPTH - 1):
        pattern = rf"\[(?>(?:{character}|{pattern})*)\]"
    return pattern


COMMENT = _comment(r"[^\[\]]++")
#: This cannot cross a semicolon that ends a line, so one left open does not take the next network.
COMMENT_IN_NETWORK = _comment(r"[^\[\];]++|;(?![ \t]*\n)")
#: Either quotation mark is doubled to stand for itself.
QUOTED = "|".join(f"{mark}(?>(?:[^{mark}]++|{mark}{mark})*){mark}" for mark in "'\"")
#: To search for it in any text: it keeps to a line, and a mark in a word, as in 5'UTR, is a letter.
QUOTED_WORD = "|".join(
    rf"{mark}(?<![^\s(),;=\]]{mark})(?>(?:[^{mark}\n]++|{mark}{mark})*){mark}" for mark in "'\""
)
#: A genus in square brackets, as in [Clostridium]_scindens and g__[Ruminococcus], is no comment.
_GENUS = r"\[[^\W\d_]{2,}+\.?\]"
BEFORE_SPECIES = rf"(?:{_GENUS}(?=_)|\[[A-Z][a-z]++\](?= ?[a-z]))"
GENUS_IN_NAME = rf"(?<=_){_GENUS}|{BEFORE_SPECIES}"

_OUTSIDE_COMMENT = re.compile(rf"\[[^\[\]]*+\]|[\[\]]|{QUOTED_WORD}")
_BRACKET = re.compile(r"[\[\]]")
_TO_BRACES = str.maketrans("[]", "{}")


def unquoted(token: str) -> str:
    return token[1:-1].replace(token[0] * 2, token[0])


def comments_and_quotes(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each comment, however deep, and of each quoted word outside them.

    A bracket that has no partner comes alone.
    """
    position, unclosed = 0, set[int]()
    while found := _OUTSIDE_COMMENT.search(text, position):
        start, position = found.span()
        if found[0] == "[" and start not in unclosed:
            opened = []
            for bracket in _BRACKET.finditer(text, start):
                if bracket[0] == "[":
                    opened.append(bracket.start())
                    size.check(len(opened), "comments within each other")
                elif opened.pop() == start:
                    position = bracket.end()
                    break
            unclosed.update(opened)
        yield start, position


def flattened(text: str) -> str:
    """The text with braces for the inner brackets of comments that are too deep for COMMENT."""
    if not re.search(r"\[[^\[\]]*+\[", text):
        return text
    pieces, position = [], 0
    for start, end in comments_and_quotes(text):
        if text[start] == "[" and end > start + 1 and not re.fullmatch(COMMENT, text[start:end]):
            pieces += [text[position : start + 1], text[start + 1 : end - 1].translate(_TO_BRACES)]
            position = end - 1
    return "".join([*pieces, text[position:]])
