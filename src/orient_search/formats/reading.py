"""Find the networks in a file of any format."""

import importlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

from orient_search.errors import OrientSearchError, UnreadableError, UsageError
from orient_search.formats.detection import READERS, Format, detect
from orient_search.formats.entry import Document, Entry
from orient_search.formats.tables import edgelist
from orient_search.formats.text import decoding
from orient_search.phrases import not_one_of


def check_format(format: str) -> None:
    if format not in (formats := get_args(Format)):
        raise UsageError(not_one_of("format", format, formats))


def read_entries(
    source: str,
    format: Format = "auto",
    *,
    directed: bool = False,
    sha256: str | None = None,
    encoding: str | None = None,
) -> Iterator[Entry]:
    """At least one entry; a file that cannot be read is one entry that fails when loaded.

    `directed` says how to take a table, which unlike the other formats does not say itself.
    """
    try:
        text, notes = decoding.read_text(source, sha256, encoding)
    except OrientSearchError as error:
        yield Entry.failing(error)
        return
    for entry in text_entries(text, format, directed=directed):
        yield replace(entry, notes=(*notes, *entry.notes)) if notes else entry


def text_entries(text: str, format: Format = "auto", *, directed: bool = False) -> Iterator[Entry]:
    try:
        entries = iter(
            _split(Document(text, directed), detect(text) if format == "auto" else format)
        )
        first = next(entries, None)
        if first is None:
            raise UnreadableError("no Newick network was found; one looks like ((A,B),C);")
    except OrientSearchError as error:
        yield Entry.failing(error)
        return
    yield first
    yield from entries


def _split(document: Document, format: Format) -> Iterable[Entry]:
    if format not in READERS:
        return edgelist.entries(document, format)
    reader = importlib.import_module(f"orient_search.formats.{READERS[format]}")
    entries: Iterable[Entry] = reader.entries(document)
    return entries


def read_names(source: str, encoding: str | None = None) -> tuple[str, ...]:
    """The names in a file that has one a line."""
    try:
        text, _ = decoding.read_text(source, encoding=encoding)
    except OrientSearchError as error:
        raise error.at(source) from None
    lines = (line.strip() for line in text.split("\n"))
    return tuple(line for line in lines if line and not line.startswith("# "))
