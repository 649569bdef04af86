"""Set a report's items in two columns, wrapped to the width of the screen."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from orient_search.advice import Hint, followable
from orient_search.phrases import aligned

_INDENT = 10
_NARROW = 60
#: The spaces inside a vertex's name and before an option's value, where no line should end.
_TIED_SPACE = re.compile(r"\+\d+ more|all but |node \d|--[a-z-]+ (?=[\d'])|--class ")


@dataclass(frozen=True)
class Screen:
    width: int = 100
    ascii_only: bool = False


class Item(NamedTuple):
    #: Empty where it continues the item above.
    heading: str
    text: str


def under(heading: str, texts: Iterable[str]) -> list[Item]:
    """Several lines that share one heading."""
    return [Item("" if number else heading, text) for number, text in enumerate(texts)]


def table(heading: str, title: str, rows: Sequence[Sequence[str]]) -> list[Item]:
    return under(heading, [title, *aligned(rows)])


def more(hidden: int) -> list[Item]:
    """A line for what a list leaves out, if anything."""
    parts = followable(f"and {hidden:,} more", Hint("", "--json", after=" lists them all"))
    return [Item("", "; ".join(parts))] if hidden > 0 else []


def lines(title: str, items: Iterable[Item], screen: Screen) -> list[str]:
    """The title, and then each item beside its heading."""
    wrapped = textwrap.wrap(title, screen.width, break_on_hyphens=False)
    for heading, text in items:
        wrapped += textwrap.wrap(
            _TIED_SPACE.sub(lambda found: found[0].replace(" ", "\0"), text),
            max(screen.width, 2 * _INDENT),
            initial_indent=f"{heading} ".ljust(_INDENT),
            subsequent_indent=" " * _INDENT,
            break_on_hyphens=False,
            # A name that is cut in two cannot be pasted into a command.
            break_long_words=screen.width < _NARROW,
        )
    return [line.replace("\0", " ") for line in wrapped]
