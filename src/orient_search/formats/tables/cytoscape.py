"""Read Cytoscape's edge table, which has both ends of an edge in one cell: a (pp) b."""

import re
from dataclasses import replace

from orient_search.formats.tables.columns import MOST_TITLE_ROWS, header_columns
from orient_search.formats.tables.table import Table
from orient_search.phrases import quoted

_ANY_RELATION = re.compile(r"\s\([^()]*+\)\s")


def with_ends_apart(table: Table) -> Table:
    """The table with a source and a target column added, if it is of this kind."""
    for above, row in enumerate(table.rows[: min(MOST_TITLE_ROWS, len(table.rows) - 1)], 1):
        header = [cell.lower() for cell in row]
        if header_columns(header):
            break
        if "name" in header or "shared name" in header:
            return _apart(table.after(above - 1), header) or table
    return table


def _apart(table: Table, header: list[str]) -> Table | None:
    names = [header.index(word) for word in ("shared name", "name") if word in header]
    body = table.after(1)
    relations = body.column(header.index("interaction") if "interaction" in header else None)
    columns = (c for c in map(body.column, names) if 2 in map(len, map(_ends, c, relations)))
    if (cells := next(columns, None)) is None:
        return None
    rows = [["source", "target", *header]]
    for row, (cell, relation) in enumerate(zip(cells, relations, strict=True)):
        if len(ends := _ends(cell, relation)) != 2:
            raise body.error(row, f"Cytoscape names an edge as in a (pp) b, unlike {quoted(cell)}")
        rows.append([*ends, *body.rows[row]])
    return replace(table, rows=rows)


def _ends(cell: str, relation: str) -> list[str]:
    ends = cell.split(f" ({relation}) ")
    return ends if len(ends) == 2 else _ANY_RELATION.split(cell)
