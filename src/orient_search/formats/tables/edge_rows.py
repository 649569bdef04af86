"""From the rows of a table to edges, once its columns are known."""

from collections.abc import Iterator

from orient_search.formats.numbers import edge_number, looks_like_support
from orient_search.formats.tables.columns import Columns
from orient_search.formats.tables.table import Table
from orient_search.graph import NO_DATA, Branch
from orient_search.phrases import quoted


def edges_of(body: Table, columns: Columns) -> Iterator[tuple[str, str, Branch]]:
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
