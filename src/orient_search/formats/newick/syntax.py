"""The patterns that the Newick and NEXUS readers and the Newick writer must agree on.

A repeated group is made atomic, never possessive: early releases of Python 3.11 mismatch those.
"""


def _comment(character: str) -> str:
    """Comments nest. The depth is bounded, so that one left open costs little to give up on."""
    pattern = rf"\[(?>(?:{character})*)\]"
    for _ in range(3):
        pattern = rf"\[(?>(?:{character}|{pattern})*)\]"
    return pattern


COMMENT = _comment(r"[^\[\]]++")
#: This cannot cross a semicolon that ends a line, so one left open does not take the next network.
COMMENT_IN_NETWORK = _comment(r"[^\[\];]++|;(?![ \t]*\n)")
QUOTED = r"""'(?>(?:[^']++|'')*)'|"(?>(?:[^"]++|"")*)\""""


def unquoted(token: str) -> str:
    return token[1:-1].replace(token[0] * 2, token[0])
