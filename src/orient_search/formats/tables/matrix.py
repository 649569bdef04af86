"""Read a square 0/1 adjacency matrix, with or without labels."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from orient_search.errors import UnreadableError
from orient_search.formats.numbers import is_number
from orient_search.formats.size import MAX_TOKENS, Tally, check
from orient_search.formats.tables.table import Table
from orient_search.graph import NO_DATA, Graph
from orient_search.phrases import quoted

_MOST_TITLE_ROWS = 5


@lru_cache(maxsize=64)
def _bit(cell: str) -> bool | None:
    """The cell's value, however 0 or 1 is spelt; None for any other."""
    if is_number(cell):
        return {0.0: False, 1.0: True}.get(float(cell))
    return {"false": False, "true": True}.get(cell.lower())


def _are_bits(cells: list[str]) -> bool:
    return None not in map(_bit, set(cells))


def read(table: Table, *, directed: bool) -> Graph | None:
    """The graph, or None if the table is no such matrix. A row is a parent, a column a child."""
    table = _with_blanks_as_zeros(table)
    last = table.rows[-1]
    for label_columns in (0, 1):
        size = len(last) - label_columns
        above = len(table.rows) - size
        if size < 2 or not 0 <= above <= _MOST_TITLE_ROWS:
            continue
        body = table.after(above)
        if not all(len(r) == len(last) and _are_bits(r[label_columns:]) for r in body.rows):
            continue
        header = table.rows[above - 1] if above else []
        if len(header) == len(last) and (
            is_number(header[0]) if label_columns else _are_bits(header)
        ):
            # That is one more row of numbers, so the table is not square, or not all 0 and 1.
            continue
        columns = header[-size:] if size <= len(header) <= size + 1 else None
        rows = [row[0] for row in body.rows] if label_columns else None
        # Two rows of two or three cells are more often the end of an edge list.
        if size > 2 or (rows and rows == columns):
            return _graph(body, rows, columns, directed)
    return None


def _with_blanks_as_zeros(table: Table) -> Table:
    """Fill the empty cells of a table that has labels on its rows and its columns."""
    for above, header in enumerate(table.rows[:_MOST_TITLE_ROWS], 1):
        size = len(table.rows) - above
        if not table.separator or size < 3 or not size <= len(header) <= size + 1:
            continue
        body = table.rows[above:]
        has_corner = size > 3 and len(header) > size and not header[0]
        is_sparse = has_corner and _are_bits([cell for row in body for cell in row[1:] if cell])
        if is_sparse or {row[0] for row in body} == set(header[-size:]):
            check(size * size, "cells", MAX_TOKENS)
            filled = [[cell or "0" for cell in row] + ["0"] * (size + 1 - len(row)) for row in body]
            return replace(table, rows=table.rows[:above] + filled)
    return table


def near_miss(table: Table) -> UnreadableError | None:
    """Why a table that is mostly 0 and 1 is not a matrix, for when it is no edge list either."""
    width = max(map(len, table.rows))
    cells = [cell for row in table.rows for cell in row[1:]]
    if (
        width < 4
        or not any(map(_bit, cells))
        or width > 2 * len(table.rows)
        or 2 * sum(not c or _bit(c) is not None for c in cells) < len(cells)
    ):
        return None
    rule = "an adjacency matrix must be square and hold only 0 and 1"
    for position, row in enumerate(table.rows):
        values = [_bit(cell or "0") for cell in row[1:]]
        if None in values and any(value is not None for value in values):
            return table.error(position, f"{rule}, not {quoted(row[1 + values.index(None)])}")
    return UnreadableError(f"{rule}; this has {len(table.rows)} rows of up to {width} cells")


def _graph(body: Table, rows: list[str] | None, columns: list[str] | None, directed: bool) -> Graph:
    size = len(body.rows)
    numbers = [str(number) for number in range(1, size + 1)]
    if columns and rows in (numbers, ["0", *numbers[:-1]]) and set(rows) != set(columns):
        rows = None
    rows = rows or columns or numbers
    if columns and set(columns) != set(rows):
        # R respells some column labels, which is harmless while the others stay in their places.
        known = set(rows)
        for position, (row, column) in enumerate(zip(rows, columns, strict=True)):
            if column != row and column in known:
                odd = quoted(min(set(columns) - known, default=column))
                raise body.error(position, f"the matrix has a column {odd} but no such row")
        columns = None
    columns = columns or rows
    repeats = Counter(rows)
    arcs, edges = [], Tally("edges")
    for position, (name, cells) in enumerate(zip(rows, body.rows, strict=True)):
        if not name or repeats[name] > 1:
            raise body.error(position, f"the matrix label {quoted(name)} is empty or repeated")
        heads = [head for head, cell in zip(columns, cells[-size:], strict=True) if _bit(cell)]
        if name in heads:
            raise body.error(position, f"{quoted(name)} has an edge to itself, on the diagonal")
        edges.add(len(heads))
        arcs += [(name, head, NO_DATA) for head in heads]
    graph = Graph.from_edges(arcs, directed=directed)
    if len(arcs) == 2 * len(graph.edges):
        graph.directed, graph.notes = False, []
    graph.declared = rows
    return graph
