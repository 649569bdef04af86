"""Work out which rows and columns of a table hold the edges, and take the edges from them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from orient_search.errors import NotCactusError
from orient_search.formats.numbers import edge_number, is_number, is_whole, looks_like_support
from orient_search.formats.tables.table import Table
from orient_search.graph import NO_DATA, Branch
from orient_search.phrases import quoted

_HEADERS = (
    "source target, from to, parent child, ancestor descendant, parent node, src dst, tail head, "
    "start end, source destination, source sink"
)
#: Default column names, which are also likely names for vertices.
_DEFAULT_HEADERS = "v1 v2, x1 x2, u v, node1 node2, vertex1 vertex2, column1 column2, nodea nodeb"
_PAIRS, _DEFAULT_PAIRS = (
    [pair.split() for pair in pairs.split(",")] for pairs in (_HEADERS, _DEFAULT_HEADERS)
)
_LENGTH_WORDS = ("length", "branchlength", "edgelength", "weight", "distance")
MOST_TITLE_ROWS = 10


class Columns(NamedTuple):
    tail: int = 0
    head: int = 1
    length: int | None = 2
    support: int | None = None
    gamma: int | None = None
    #: The most cells that a row may have.
    width: int = 3
    #: The header's cells, in lower case and without punctuation.
    words: tuple[str, ...] = ()

    def headed(self, word: str) -> int | None:
        return self.words.index(word) if word in self.words else None


_AFTER_ROW_NUMBERS = Columns(1, 2, 3, width=4)


def find_columns(table: Table) -> tuple[Table, Columns]:
    """The rows below any title and header, and what their columns hold."""
    for position, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        if position + 1 < len(table.rows) and (named := header_columns(row)):
            body = table.after(position + 1)
            if _is_header(table, position, named):
                return body, _with_unnamed_column(named, body)
            break
    _check_header(table)
    if not any(row[0] for row in table.rows):
        indent = min(list(map(bool, row)).index(True) for row in table.rows)
        table.rows = [row[indent:] for row in table.rows]
    if len(table.rows) > 1 and _starts_with_unknown_header(table):
        is_row_named = not table.rows[0][0]
        table = table.after(1)
        if is_row_named:
            return table, _AFTER_ROW_NUMBERS
    elif table.separator == "," and table.rows[0] == ["0", "1"]:
        table.notes.append(f"line {table.lines[0]} is read as an edge, not as pandas' header 0,1")
    columns = _AFTER_ROW_NUMBERS if _has_row_numbers(table) else Columns()
    _check_first_row(table, columns)
    return table, columns


def header_columns(row: list[str]) -> Columns | None:
    """The columns that a row names, if it names those of both ends."""
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in row[:50]]
    words = [re.sub(r"(?<=..)(?:node|vertex|name|id)$", "", word) for word in words]

    def column(*wanted: str) -> int | None:
        return next((words.index(word) for word in wanted if word in words), None)

    for pair in _PAIRS + _DEFAULT_PAIRS:
        tail, head = map(column, pair)
        if tail is not None and head is not None and (pair in _PAIRS or tail < head):
            data = column(*_LENGTH_WORDS), column("support"), column("gamma")
            return Columns(tail, head, *data, width=len(row), words=tuple(words))
    return None


def _check_header(table: Table) -> None:
    """Refuse a header that has nothing below it, or that lacks one of the two ends."""
    row = [cell.lower() for cell in table.rows[0]]
    if len(table.rows) == 1 and header_columns(row):
        is_edge = row in _DEFAULT_PAIRS if len(row) == 2 else is_number(row[2])
        if not is_edge:
            raise table.error(0, "the table has a header but no edges")
    for tail, head in _PAIRS[:3]:
        if len(row) > 1 and row[0] in (tail, head) and row[1] in ("type", *_LENGTH_WORDS):
            missing = head if row[0] == tail else tail
            if missing not in row and not any(row[1] in other for other in table.rows[1:]):
                raise table.error(0, f"the header has a column {row[0]} but no column {missing}")


def _is_header(table: Table, position: int, named: Columns) -> bool:
    """Whether a row that reads like a header is one, and not an edge with such names."""
    row, titles = table.rows[position], table.rows[:position]
    ends = {row[named.tail], row[named.head]}
    below = table.rows[position + 1 :]
    others = [*(title for title in titles if len(title) <= 3), *below]
    if not any(map(ends.intersection, others)):
        return True
    if not titles and (named.length is not None or (not row[0] and below[0][0])):
        return True
    if sorted(cell.lower() for cell in ends) in map(sorted, _PAIRS):
        table.notes.append(
            f"line {table.lines[position]} is read as an edge, as a name in it occurs again"
        )
    return False


def _with_unnamed_column(named: Columns, body: Table) -> Columns:
    """Account for a column that the header lacks: R's row names first, or weights last."""
    if any(len(row) != named.width + 1 for row in body.rows):
        return named
    firsts = [row[0] for row in body.rows]
    if len(set(firsts)) == len(firsts) and not (named.width == 2 and _third_holds_weights(body)):
        is_numbered = all(map(is_whole, firsts))
        if body.starts_quoted or (is_numbered and (named.width > 2 or _names_come_last(body))):
            body.rows = [row[1:] for row in body.rows]
            return named
    return named._replace(length=2, width=3) if named.width == 2 else named


def _third_holds_weights(table: Table) -> bool:
    thirds = [row[2] for row in table.rows]
    return all(edge_number(cell) is not None for cell in thirds) and not all(map(is_whole, thirds))


def is_numbered(table: Table) -> bool:
    """Whether the first column counts the rows, from 0 or 1, and two or more follow it."""
    first = table.rows[0][0]
    return first in ("0", "1") and all(
        len(row) > 2 and row[0] == str(number) for number, row in enumerate(table.rows, int(first))
    )


def _starts_with_unknown_header(table: Table) -> bool:
    first, second = table.rows[:2]
    if not first[0]:
        return all(len(row) > 2 and is_whole(row[0]) for row in table.rows[1:])
    if len(first) == 3 and edge_number(first[2]) is None and not first[2].startswith("#"):
        others = table.rows[1:]
        return all(
            len(row) == 3 and edge_number(row[2]) and not {*first[:2]} & {*row} for row in others
        )
    return len(first) == len(second) - 1 == 2 and is_numbered(table.after(1))


def _has_row_numbers(table: Table) -> bool:
    return is_numbered(table) and not _third_holds_weights(table) and _names_come_last(table)


def _names_come_last(table: Table) -> bool:
    """Whether the whole numbers that start the rows are row numbers, and not vertices."""
    if any(len(row) > 3 or not is_whole(row[2]) for row in table.rows):
        return True
    readings = [is_connected([row[at : at + 2] for row in table.rows]) for at in (0, 1)]
    if all(readings) and len(table.rows) > 1:
        raise table.error(
            0,
            "the three columns could be a row number and two names, or two names and a weight. "
            "Head all three: id,source,target or source,target,weight",
        )
    return readings[1] and not readings[0]


def is_connected(edges: Iterable[Sequence[str]]) -> bool:
    """Whether the pairs of names make one component, with no edge from a vertex to itself."""
    neighbours: dict[str, list[str]] = {}
    for tail, head in edges:
        if tail == head:
            return False
        neighbours.setdefault(tail, []).append(head)
        neighbours.setdefault(head, []).append(tail)
    stack = list(neighbours)[:1]
    while stack:
        stack += neighbours.pop(stack.pop(), ())
    return not neighbours


def _check_first_row(table: Table, columns: Columns) -> None:
    """Refuse a first row that shares no name with the rest: it is most likely an unknown header."""
    ends = table.rows[0][columns.tail : columns.head + 1]
    others = table.rows[1:]
    if len(others) > 1 and len(set(ends)) == 2 and all(map(set(ends).isdisjoint, others)):
        raise NotCactusError(
            f"line {table.lines[0]}: the graph is not connected: no path joins "
            f"{quoted(ends[0])} and {quoted(ends[1])} to {quoted(table.rows[1][0])}. If this "
            "line is a title or a header, start it with '# ', or head the columns from, to"
        )


def edges_of(body: Table, columns: Columns) -> Iterator[tuple[str, str, Branch]]:
    """The edge in each row below the header."""
    tail_at, head_at = columns.tail, columns.head
    needed = max(tail_at, head_at) + 1
    for row, cells in enumerate(body.rows):
        if len(cells) < needed or not (tail := cells[tail_at]) or not (head := cells[head_at]):
            found = quoted(" ".join(cells).strip())
            raise body.error(row, f"an edge needs two names, but the line has just {found}")
        if tail == head:
            raise body.error(row, f"{quoted(tail)} has an edge to itself")
        yield tail, head, NO_DATA if len(cells) == 2 else _branch(body, row, columns)


def _branch(body: Table, row: int, columns: Columns) -> Branch:
    cells = body.rows[row]
    last_name = max(columns.tail, columns.head)
    for position in range(last_name + 1, len(cells)):
        if cells[position].startswith("#"):
            cells = cells[:position]
            break
    if len(cells) > columns.width:
        raise body.error(
            row,
            f"{len(cells)} fields, where at most {columns.width} are expected. Quote names that "
            "hold the separator; name every column in a header (source, target, ...)",
        )
    numbers = []
    for column in (columns.length, columns.support, columns.gamma):
        cell = cells[column] if column is not None and column < len(cells) else ""
        is_label = column == columns.support and looks_like_support(cell)
        number = cell if is_label else edge_number(cell.replace(",", "."))
        if number is None:
            raise body.error(
                row, f"{quoted(cell)} should be a number. Quote names that hold the separator"
            )
        numbers.append(number)
    return Branch(numbers[0], numbers[1], numbers[2])
