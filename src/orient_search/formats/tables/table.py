"""Split delimited text into rows of cells, whatever its separator and quoting."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace

from orient_search import limits
from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.newick.syntax import QUOTED, unquoted
from orient_search.formats.spreadsheet import SHEET_ERRORS, restored

_SAMPLE = 200
_IN_QUOTES = re.compile(rf"(?<![^\s,;])(?:{QUOTED})(?![^\s,;])")
_NETWORKX_DATA = re.compile(r"""[ \t,;]\{(?:['"][^{}]*+)?\}\s*+$""")
_NETWORKX_LENGTH = re.compile(r"""['"](?:weight|length)['"]: *(?:np\.\w+\()?([-+.\deE]+)""")
_REMARK = re.compile(rf"(?<![^\s,;])(?:{QUOTED})|(?P<remark>\s#(?:\s|$))")
_EXCEL_HINT = re.compile(r"sep=(.)$")
_ARROWS = ("->", "--")
#: Without these characters, `str.split` is all that a line needs.
_SPECIAL_MARKS = (*"\"'#{", *_ARROWS)
_SPECIAL = re.compile("|".join(map(re.escape, _SPECIAL_MARKS)))


@dataclass
class Table:
    #: Cells are trimmed, and a row does not end with an empty one.
    rows: list[list[str]]
    #: The line of the file on which each row starts.
    lines: list[int]
    #: None for any white space.
    separator: str | None
    has_networkx_data: bool = False
    #: Whether the last row starts with a quoted cell, as R's row names do.
    starts_quoted: bool = False
    notes: list[str] = field(default_factory=list)

    def after(self, count: int) -> "Table":
        return replace(self, rows=self.rows[count:], lines=self.lines[count:])

    def without(self, rows: Container[int]) -> "Table":
        kept = [row for row in range(len(self.rows)) if row not in rows]
        return replace(self, rows=[self.rows[n] for n in kept], lines=[self.lines[n] for n in kept])

    def column(self, index: int | None) -> list[str]:
        """Its cell in each row. All are empty if there is no such column."""
        return [row[index] if index is not None and index < len(row) else "" for row in self.rows]

    def error(self, row: int, cause: str) -> UnreadableError:
        return UnreadableError(f"line {self.lines[row]}: {cause}")


def split(text: str) -> Table:
    size.check(text.count("\n"), "rows")
    if len(text) > size.MAX_TOKENS:
        size.check(max(map(text.count, ",;\t ")), "cells", size.MAX_TOKENS)
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > limits.MAX_VERTICES:
        size.check(size.count_words(longest), "cells in one row")
    if '"' in text:
        _join_quoted_line_breaks(lines)
    if hint := _EXCEL_HINT.match(lines[0]):
        lines[0] = ""
    separator = hint[1] if hint else _guess_separator(lines)
    if separator is None and text.rstrip().endswith((";", ",")):
        lines = [line.rstrip().rstrip(";,") for line in lines]
    is_plain = not any(mark in text for mark in _SPECIAL_MARKS)
    table = Table([], [], separator)
    cell = _cell_pattern(separator)
    commented: list[int] = []
    cells: list[str] | None
    for number, line in enumerate(lines, 1):
        if is_plain or not _SPECIAL.search(line):
            cells = line.split(separator)
        else:
            is_comment = line.lstrip().startswith("#")
            cells = _careful_cells(line, cell, table)
            if cells is None and not is_comment:
                raise UnreadableError(f"line {number}: a quotation mark is never closed")
            if is_comment and cells:
                commented.append(len(table.rows))
        if cells and (separator or not cells[-1]):
            cells = _tidied(cells, line, separator)
        if cells:
            table.rows.append(cells)
            table.lines.append(number)
    if commented:
        _drop_comments(table, set(commented))
    table.starts_quoted = bool(table.lines) and lines[table.lines[-1] - 1].startswith('"')
    return table


def _join_quoted_line_breaks(lines: list[str]) -> None:
    """Move the rest of a quoted name up to its first line, leaving empty lines behind."""
    opened = None
    for number, line in enumerate(lines):
        if not line.count('"') % 2:
            continue
        if opened is not None:
            joined = "\n".join(lines[opened : number + 1])
            lines[opened : number + 1] = [joined, *[""] * (number - opened)]
            opened = None
        elif not line.lstrip().startswith("#") and re.search(r'(?<![^\s,;])"', line):
            opened = number


def _guess_separator(lines: list[str]) -> str | None:
    """The first of tab, semicolon and comma that most lines have between their names."""
    sample = []
    # From the end, which titles and headers are not.
    for line in reversed(lines):
        bare = line.strip(" \t,;")
        if bare and not bare.startswith("#"):
            bare = _IN_QUOTES.sub("x", _without_remark(_NETWORKX_DATA.sub("", bare)))
            # A row of a matrix may be a label and then only empty cells.
            is_label = not re.search("[\t;,]", bare) and line.endswith(("\t\t\t", ";;", ",,"))
            sample.append(bare + line[-1] if is_label else bare)
            if len(sample) == _SAMPLE:
                break
    for separator in "\t;,":
        if sample and 2 * sum(separator in line for line in sample) >= len(sample):
            return separator
    return None


def _without_remark(line: str) -> str:
    remarks = (match.start() for match in _REMARK.finditer(line) if match["remark"])
    return line[: next(remarks, len(line))]


def _cell_pattern(separator: str | None) -> re.Pattern[str]:
    if separator is None:
        return re.compile(rf"(?P<quoted>{QUOTED})(?!\S)|(?P<bare>\S+)")
    mark = re.escape(separator)
    return re.compile(
        rf"(?<![^{mark}]) *+(?:(?P<quoted>{QUOTED}) *+(?![^{mark}])|(?P<bare>[^{mark}]*))"
    )


class _Quoted(str):
    """A cell whose spaces are part of it."""

    def strip(self, _: str | None = None) -> str:
        return str(self)


def _careful_cells(line: str, cell: re.Pattern[str], table: Table) -> list[str] | None:
    """The cells of a line with quotes, a remark or networkx's data; None if a quote stays open."""
    # With a separator, names may hold spaces, and so " # " too.
    line, weight = line if table.separator else _without_remark(line), []
    if data := _NETWORKX_DATA.search(line):
        length = _NETWORKX_LENGTH.search(data[0])
        line, weight = line[: data.start()], [length[1] if length else "NA"]
        table.has_networkx_data = True
    cells: list[str] = []
    for match in cell.finditer(line):
        if match["quoted"]:
            name = restored(unquoted(match["quoted"]))
            cells.append(_Quoted(name) if name != name.strip() else name)
        elif match["bare"].startswith('"'):
            return None
        elif not (table.separator is None and len(cells) == 1 and match["bare"] in _ARROWS):
            cells.append(restored(match["bare"]))
    return cells + weight


def _tidied(cells: list[str], line: str, separator: str | None) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if separator == "\t" and len(cells) == 1 and line.count("\t") < 3 and not _SPECIAL.search(line):
        # People mix tabs and spaces.
        return line.split()
    return cells


def _drop_comments(table: Table, commented: set[int]) -> None:
    """Drop the rows that start with '#', but not one like "#H1 B" whose #H1 is a name elsewhere."""
    names = {name for row in table.rows if len(row) <= 4 for name in row[1:3]} - {"#"}
    names |= SHEET_ERRORS
    kept = [n for n, row in enumerate(table.rows) if n not in commented or row[0] in names]
    known = names.union(table.rows[row][0] for row in kept)
    for row in sorted(commented.difference(kept)):
        if len(cells := table.rows[row]) < 4 and cells[0] != "#" and known.intersection(cells[1:]):
            table.notes.append(
                f"line {table.lines[row]} is a comment; quote a name that starts with #"
            )
            break
    table.rows = [table.rows[row] for row in kept]
    table.lines = [table.lines[row] for row in kept]
