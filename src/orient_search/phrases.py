"""How names, lists and numbers are worded for people."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpz

_WHOLE_DIGITS = 15
_LONGEST_NAME = 60
_PLURALS = {"taxon": "taxa", "vertex": "vertices", "leaf": "leaves"}


class Unabridged(str):
    """A name that is never clipped, as the reader may want to type it back."""

    __slots__ = ()


def digits(number: int) -> str:
    """All the digits of a number. `str` refuses an int of more than 4,300."""
    return str(mpz(number))


def brief_number(number: int) -> str:
    """A number in full if it is short, and otherwise its leading digits.

    >>> brief_number(12345), brief_number(2**100)
    ('12,345', '1.267...e30')
    """
    text = digits(number)
    if len(text) <= _WHOLE_DIGITS:
        return f"{int(text):,}"
    return f"{text[0]}.{text[1:4]}...e{len(text) - 1}"


def counted(number: int, noun: str) -> str:
    """A number and its noun, such as "1 cycle" or "5 taxa"."""
    return f"{brief_number(number)} {noun if number == 1 else _PLURALS.get(noun, noun + 's')}"


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that a terminal cannot act on them."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def clipped(name: str, width: int = _LONGEST_NAME) -> str:
    """A printable name of at most `width` characters."""
    if isinstance(name, Unabridged) and width == _LONGEST_NAME:
        return printable(name)
    shown = printable(name[: width + 1])
    return shown if len(shown) <= width else shown[: width - 3] + "..."


def quoted(name: str) -> str:
    return f"'{clipped(name)}'"


def listing(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are.

    >>> listing("abcde", most=2)
    'a, b and 3 more'
    """
    shown = ", ".join(clipped(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest spellings, or nothing if none is near."""
    import difflib

    by_folded: dict[str, list[str]] = {}
    for choice in dict.fromkeys(choices):
        by_folded.setdefault(choice.casefold(), []).append(choice)
    if same := [choice for choice in by_folded.get(word.casefold(), ()) if choice != word]:
        return f" Did you mean {' or '.join(map(quoted, same[:3]))}? Capitals matter."
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.5)
    nearest = [quoted(choice) for match in matches for choice in by_folded[match]]
    return f" Did you mean {' or '.join(nearest[:3])}?" if nearest else ""


def not_one_of(option: str, value: object, allowed: Sequence[str]) -> str:
    """Why an option's value is refused, with the nearest that would do."""
    return f"{option} must be one of {', '.join(allowed)}, not {value!r}." + suggestion(
        str(value), allowed
    )
