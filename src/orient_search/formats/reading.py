"""Find the networks in a file of any format."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from orient_search.errors import LimitError, OrientSearchError, UnreadableError
from orient_search.formats.detection import Format, reader_for
from orient_search.formats.entry import Document, Entry
from orient_search.formats.misplaced import misplaced_data
from orient_search.formats.names import composed
from orient_search.formats.tables import workbook
from orient_search.formats.text import decoding
from orient_search.formats.text.sources import STANDARD_INPUT, read_bytes, read_head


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
    path = "" if source == STANDARD_INPUT else source
    try:
        data = read_bytes(source, sha256)
        sheets = workbook.sheets(data) if workbook.is_zip(data) else None
        text, guesses = ("", []) if sheets else decoding.decode(data, encoding)
    except OrientSearchError as error:
        is_large = isinstance(error, LimitError) and Path(path).is_file()
        yield Entry.failing(misplaced_data(read_head(path) if is_large else "") or error)
        return
    del data
    if sheets:
        for sheet in sheets:
            for entry in _entries(Document(sheet.text, format, directed)):
                yield replace(entry.noting(*sheet.notes), part=sheet.place)
    else:
        for entry in _entries(Document(text, format, directed, path, encoding)):
            yield replace(entry, is_encoding_guessed=True) if guesses else entry


def text_entries(text: str, format: Format = "auto", *, directed: bool = False) -> Iterator[Entry]:
    """As `read_entries`, for the content of a file."""
    return _entries(Document(decoding.tidied(text), format, directed))


def _entries(document: Document) -> Iterator[Entry]:
    try:
        document = replace(document, text=composed(document.text))
        entries = iter(reader_for(document).entries(document))
        first = next(entries, None)
        if first is None:
            raise UnreadableError("no Newick network was found; one looks like ((A,B),C);")
    except OrientSearchError as error:
        yield Entry.failing(misplaced_data(document.head) or error)
        return
    yield first
    try:
        yield from entries
    except LimitError as error:
        yield Entry.failing(error)


def without_place(message: str) -> str:
    """An error's message less its place in the file, to tell which networks fail for one reason.

    >>> without_place("line 12, near 'a:b: c': a comment is never closed")
    'a comment is never closed'
    """
    return re.sub(r"""\bline [\d,]*\d(?:, near (['"]).*?\1)?: """, "", message, count=1)


def partner_of(path: Path) -> Path | None:
    """The other file of a TreeMix pair. Both give one network, which depends on both."""
    from orient_search.formats.admixture import treemix_tables

    return treemix_tables.partner_of(path)
