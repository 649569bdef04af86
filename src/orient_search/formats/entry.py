"""What a reader is given, and what it gives: a document, and its networks still unparsed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NoReturn

from orient_search.errors import OrientSearchError, UnavailableError
from orient_search.graph import Graph


@dataclass(frozen=True)
class Document:
    text: str
    #: How to take a table, which unlike the other formats does not say itself.
    directed: bool = False


@dataclass(frozen=True)
class Entry:
    """Finding networks is cheap and parsing them is not, so a batch sends these to its workers."""

    parse: Callable[[], Graph]
    #: Roughly how many characters there are to parse.
    size: int = 0
    notes: tuple[str, ...] = ()
    #: Whether this stands for a whole file that could not be had, rather than for one network.
    is_unavailable: bool = False

    @classmethod
    def failing(cls, error: OrientSearchError) -> "Entry":
        return cls(partial(_fail, error), is_unavailable=isinstance(error, UnavailableError))

    def load(self) -> Graph:
        graph = self.parse()
        graph.notes = [*self.notes, *graph.notes]
        return graph


def _fail(error: OrientSearchError) -> NoReturn:
    raise error


class LineCounter:
    """Line numbers for positions in a text, in linear time when they are asked for in order."""

    def __init__(self, text: str) -> None:
        self._text, self._position, self._line = text, 0, 1

    def at(self, position: int) -> int:
        self._line += self._text.count("\n", self._position, position)
        self._position = position
        return self._line
