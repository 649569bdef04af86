"""A reader takes a `Document`, the text of a file, and gives an `Entry` for each network in it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import PurePath
from typing import NoReturn

from orient_search.errors import LimitError, OrientSearchError, UnavailableError
from orient_search.formats.names import note_lookalikes
from orient_search.formats.text.decoding import note_on_guess
from orient_search.graph import Graph

_HEAD = 65_536


@dataclass(frozen=True)
class Document:
    text: str
    #: The format that was asked for.
    format: str = "auto"
    #: How to take a table, which unlike the other formats does not say itself.
    directed: bool = False
    #: The file's path and the encoding that was asked for, to find and read a partner file.
    source: str = ""
    encoding: str | None = None

    @cached_property
    def head(self) -> str:
        """Enough to tell a format by, from the first character that is not white space."""
        first = re.search(r"\S", self.text)
        return self.text[first.start() : first.start() + _HEAD] if first else ""

    def is_named(self, extension: str) -> bool:
        """Whether the file's name has an extension. It counts only where content leaves doubt."""
        return extension in PurePath(self.source.lower()).suffixes[-2:]


@dataclass(frozen=True)
class Entry:
    """One network that is found but not yet parsed. `load` gives its graph, or raises its error.

    Finding networks is cheap and parsing them is not, so a batch sends these to its workers.
    """

    parse: Callable[[], Graph]
    #: Roughly how many characters there are to parse.
    size: int = 0
    notes: tuple[str, ...] = ()
    #: Whether this stands for a whole file that could not be had, rather than for one network.
    is_unavailable: bool = False
    is_encoding_guessed: bool = False
    #: The part of the file that its line numbers count in, such as a sheet.
    part: str = ""
    #: See `Graph.role`.
    role: str = ""

    @classmethod
    def failing(cls, error: OrientSearchError) -> "Entry":
        return cls(partial(_fail, error), is_unavailable=isinstance(error, UnavailableError))

    def noting(self, *notes: str) -> "Entry":
        return replace(self, notes=(*self.notes, *notes)) if notes else self

    def load(self) -> Graph:
        try:
            graph = self.parse()
        except OrientSearchError as error:
            if self.is_encoding_guessed and not isinstance(error, LimitError):
                error = type(error)(f"{error}. Note that {note_on_guess()}")
            raise error.at(self.part) if self.part else error from None
        graph.notes, graph.role = [*self.notes, *graph.notes], self.role
        names = graph.names()
        if self.is_encoding_guessed and not all(map(str.isascii, [*names, *graph.labels.values()])):
            graph.notes.insert(0, note_on_guess())
            graph.name_hints.append(f"Note that {note_on_guess()}.")
        note_lookalikes(graph, names)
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
