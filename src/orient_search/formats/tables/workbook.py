"""Turn the sheets of an xlsx workbook into delimited text."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from orient_search import limits
from orient_search.errors import LimitError, OrientSearchError, UnreadableError
from orient_search.formats import size
from orient_search.formats.tables.columns import MOST_TITLE_ROWS, header_columns
from orient_search.formats.text.decoding import tidied
from orient_search.phrases import clipped, listing, quoted

if TYPE_CHECKING:
    from zipfile import ZipFile

_NEEDS_QUOTES = re.compile(r"""[\s"]|^'""")
_DATES = "Excel makes one of a name such as SEPT2 or 1-2"
_NEWICK = re.compile(r'(?:^|[\t"])\(.*;')


class Sheet(NamedTuple):
    name: str
    #: A line for each row, so that line numbers are row numbers.
    text: str
    notes: tuple[str, ...]

    @property
    def place(self) -> str:
        return f"sheet {quoted(self.name)}"


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes) -> list[Sheet]:
    """Each sheet that is not empty. If some show that they hold networks, only those."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = [sheet for sheet in _read(data) if sheet.text.strip()]
    except (OrientSearchError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever the damaged part happens to cause.
        cause = clipped(str(error), 200)
        raise UnreadableError(f"the xlsx workbook or zip archive is damaged ({cause})") from None
    if not found:
        raise UnreadableError("the xlsx workbook is empty")
    chosen = [sheet for sheet in found if _shows_network(sheet.text)]
    if not chosen or len(chosen) == len(found):
        return found
    others = listing([sheet.name for sheet in found if sheet not in chosen])
    note = f"sheets with no header such as source, target are passed over: {others}"
    return [sheet._replace(notes=(*sheet.notes, note)) for sheet in chosen]


def _read(data: bytes) -> Iterator[Sheet]:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name.startswith("xl/") and name.endswith(".xml") for name in archive.namelist()):
            raise UnreadableError(
                "the file is a zip archive but no xlsx workbook; unpack it, or save it as CSV"
            )
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_INPUT_BYTES:
            raise LimitError(
                f"the workbook unpacks to more than {limits.MAX_INPUT_BYTES // 2**20} MiB; "
                "save the sheet as CSV"
            )
        _check_size(archive)
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    rows = size.Tally("rows")
    cells = size.Tally("cells, with the empty ones before each row's last", size.MAX_TOKENS)
    characters = size.Tally("characters in cells", limits.MAX_INPUT_BYTES)
    for sheet in book.worksheets:
        # The size that a sheet declares is often wrong.
        sheet.reset_dimensions()
        table: list[list[str]] = []
        notes: tuple[str, ...] = ()
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            table.append(texts := ["" if value is None else _text(value) for value in row])
            rows.add()
            cells.add(len(texts))
            characters.add(sum(map(len, texts)))
            while texts and not texts[-1]:
                texts.pop()
            if not notes and any(hasattr(value, "isoformat") for value in filter(None, row)):
                notes = (f"row {number} has a date; {_DATES}",)
        yield Sheet(sheet.title, _delimited(table), notes)


def _check_size(archive: "ZipFile") -> None:
    """Count in the raw XML, which is a hundred times as fast as reading the cells."""
    size.check(len(archive.infolist()), "parts in its archive", 10 * size.MAX_SHEETS)
    parts = [_xml_counts(archive.read(member)) for member in archive.infolist()]
    size.check(listed := sum(part["sheet"] for part in parts), "sheets", size.MAX_SHEETS)
    # Several sheets can name one part of the archive, which is then read for each.
    repeats = max(0, listed - sum(bool(part["sheetData"] + part["chartsheet"]) for part in parts))
    for tag, what, most in (("row", "rows", None), ("", "XML elements", size.MAX_TOKENS // 2)):
        counts = [part[tag] for part in parts]
        size.check(sum(counts) + repeats * max(counts), what, most)


def _xml_counts(xml: bytes) -> dict[str, int]:
    """How often some elements open, and under "" all of them."""
    prefix = root[1] if (root := re.search(rb"<([\w.-]++:|)\w", xml[:1000])) else b""
    counts = {"": xml.count(b"<") - xml.count(b"</")}
    for tag in ("sheet", "sheetData", "chartsheet", "row"):
        opening = b"<" + prefix + tag.encode()
        counts[tag] = xml.count(opening + b" " * (tag == "sheet"))
    return counts


def _delimited(rows: list[list[str]]) -> str:
    if all(len(row) <= 1 for row in rows):
        # Text that was pasted into one column.
        return tidied("\n".join(map("".join, rows)))
    return tidied("\n".join("\t".join(map(_quoted_cell, row)) for row in rows))


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return str(value).strip()


def _quoted_cell(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def _shows_network(text: str) -> bool:
    lines = text.lstrip().split("\n", MOST_TITLE_ROWS)[:MOST_TITLE_ROWS]
    return any(header_columns(line.split("\t")) or _NEWICK.search(line[:1000]) for line in lines)
