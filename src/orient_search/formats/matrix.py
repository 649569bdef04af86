"""Read a square 0/1 adjacency matrix, with or without labels."""

from collections import Counter

from orient_search.formats.numbers import is_number
from orient_search.formats.table import Table
from orient_search.graph import NO_DATA, Graph
from orient_search.phrases import quoted

_ONES = frozenset({"1", "1.0", "True", "TRUE", "1.000000000000000000e+00"})
_BITS = _ONES | {"0", "0.0", "False", "FALSE", "0.000000000000000000e+00"}
_MOST_TITLE_ROWS = 5


def read(table: Table, *, directed: bool) -> Graph | None:
    """The graph, or None if the table is no such matrix. A row is a parent, a column a child."""
    last = table.rows[-1]
    for label_columns in (0, 1):
        size = len(last) - label_columns
        above = len(table.rows) - size
        if size < 2 or not 0 <= above <= _MOST_TITLE_ROWS:
            continue
        body = table.after(above)
        if not all(len(r) == len(last) and _BITS.issuperset(r[label_columns:]) for r in body.rows):
            continue
        header = table.rows[above - 1] if above else []
        if len(header) == len(last) and (
            is_number(header[0]) if label_columns else _BITS.issuperset(header)
        ):
            # That is one more row of numbers, so the table is not square, or not all 0 and 1.
            continue
        columns = header[-size:] if size <= len(header) <= size + 1 else None
        rows = [row[0] for row in body.rows] if label_columns else None
        # Two rows of two or three cells are more often the end of an edge list.
        if size > 2 or (rows and rows == columns):
            return _graph(body, rows, columns, directed)
    return None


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
    arcs = []
    for position, (name, cells) in enumerate(zip(rows, body.rows, strict=True)):
        if not name or repeats[name] > 1:
            raise body.error(position, f"the matrix label {quoted(name)} is empty or repeated")
        heads = [head for head, cell in zip(columns, cells[-size:], strict=True) if cell in _ONES]
        if name in heads:
            raise body.error(position, f"{quoted(name)} has an edge to itself, on the diagonal")
        arcs += [(name, head, NO_DATA) for head in heads]
    graph = Graph.from_edges(arcs, directed=directed)
    if len(arcs) == 2 * len(graph.edges):
        graph.directed, graph.notes = False, []
    graph.declared = rows
    return graph
