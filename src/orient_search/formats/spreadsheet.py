"""Cells that a spreadsheet neither runs nor rounds."""

import re
from collections.abc import Iterable

SUFFIXES = (".csv", ".tsv")
#: What a spreadsheet shows for a formula that failed, such as a name that starts with a minus.
SHEET_ERRORS = frozenset({"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"})

_EXACT_DIGITS = 15
_LONGEST_CELL = 32_000
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
#: A spreadsheet that expects another separator overlooks our quotes, and starts a cell at these.
_BEFORE_INNER_FORMULA = re.compile(r"""([;\t\r\n])(?=['" ]*[=+\-@])""")
_INNER_MARK = re.compile(r"""([;\t\r\n])'(?=['" ]*[=+\-@])""")


def inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    >>> inert("=1+1"), inert("a;=1+1")
    ("'=1+1", "a;'=1+1")
    """
    if text.isalnum():
        return text
    text = _BEFORE_INNER_FORMULA.sub(lambda separator: separator[0] + "'", text)
    return "'" + text if _FORMULA.match(text) else text


def restored(text: str) -> str:
    """Undo `inert`."""
    if "'" not in text:
        return text
    return _INNER_MARK.sub(r"\1", text[1:] if text[0] == "'" and _FORMULA.match(text) else text)


def count_cell(digits: str) -> str:
    """A count. One that would be rounded is marked as text; one too long for a cell is empty."""
    return digits if len(digits) <= _EXACT_DIGITS else within_cell("'" + digits)


def names_cell(names: Iterable[str]) -> str:
    """Names with "|" between them. A "|" or a backslash in a name has a backslash before it."""
    return inert("|".join(name.replace("\\", "\\\\").replace("|", "\\|") for name in names))


def within_cell(cell: str) -> str:
    """The cell, or nothing if it is too long for a spreadsheet to hold."""
    return cell if len(cell) < _LONGEST_CELL else ""


def csv_encoding(*, is_ascii: bool) -> str:
    """Excel garbles UTF-8 that has no byte-order mark, but some readers trip on the mark."""
    return "utf-8" if is_ascii else "utf-8-sig"
