"""Find the networks in a file of any format."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import get_args

from orient_search.errors import OrientSearchError, UnreadableError, UsageError
from orient_search.formats import decoding, edgelist, newick_scan, nexus
from orient_search.formats.detection import Format, detect
from orient_search.formats.entry import Entry
from orient_search.phrases import not_one_of


def check_format(format: str) -> None:
    if format not in (formats := get_args(Format)):
        raise UsageError(not_one_of("format", format, formats))


def read_entries(
    source: str, format: Format = "auto", *, directed: bool = False, sha256: str | None = None
) -> Iterator[Entry]:
    """At least one entry; a file that cannot be read is one entry that fails when loaded.

    `directed` says how to take a table, which unlike the other formats does not say itself.
    """
    try:
        text, notes = decoding.read_text(source, sha256)
    except OrientSearchError as error:
        yield Entry.failing(error)
        return
    for entry in text_entries(text, format, directed=directed):
        yield replace(entry, notes=(*notes, *entry.notes)) if notes else entry


def text_entries(text: str, format: Format = "auto", *, directed: bool = False) -> Iterator[Entry]:
    try:
        entries = iter(_split(text, detect(text) if format == "auto" else format, directed))
        first = next(entries, None)
        if first is None:
            raise UnreadableError("no Newick network was found; one looks like ((A,B),C);")
    except OrientSearchError as error:
        yield Entry.failing(error)
        return
    yield first
    yield from entries


def _split(text: str, format: Format, directed: bool) -> Iterable[Entry]:
    # The formats that need networkx or pydot are imported late, to keep start-up short.
    match format:
        case "newick":
            return newick_scan.entries(text)
        case "nexus":
            return nexus.entries(text)
        case "graphml" | "gml":
            from orient_search.formats import markup

            if format == "graphml":
                return markup.graphml_entries(text)
            return [Entry(partial(markup.parse_gml, text), len(text))]
        case "dot":
            from orient_search.formats import dot

            return dot.entries(text)
        case _:
            return [
                Entry(partial(edgelist.parse, text, directed=directed, shape=format), len(text))
            ]


def read_names(source: str) -> tuple[str, ...]:
    """The names in a file that has one a line."""
    try:
        text, _ = decoding.read_text(source)
    except OrientSearchError as error:
        raise error.at(source) from None
    lines = (line.strip() for line in text.split("\n"))
    return tuple(line for line in lines if line and not line.startswith("# "))
