"""Numbers on edges, kept as the text that spelt them so that no digit is lost."""

import re

#: The exponent is short enough that decimal arithmetic on these cannot overflow.
_NUMBER = re.compile(r"[+-]?(?:\d{1,500}\.?\d{0,500}|\.\d{1,500})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_MISSING = frozenset({"", "na", "n/a", "nan", "none", "null"})


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100


def edge_number(text: str) -> str | None:
    """The number that a field holds: "" if it is marked missing, None if it is no number."""
    if is_number(text) or text.lower() in ("inf", "infinity"):
        return text
    return "" if text.lower() in _MISSING else None
