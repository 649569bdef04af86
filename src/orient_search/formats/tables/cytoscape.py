"""Read Cytoscape's edge table, which has both ends of an edge in one cell: a (pp) b."""

import re
from dataclasses import replace

from orient_search.formats.tables.columns import header_columns
from orient_search.formats.tables.table import Table
from orient_search.phrases import quoted

_ANY_RELATION = re.compile(r" \([^()]*+\) ")


def with_ends_apart(table: Table) -> Table:
    """The table with a source and a target column added, if it is of this kind."""
    header = [cell.lower() for cell in table.rows[0]]
    names = [header.index(word) for word in ("shared name", "name") if word in header]
    if not names or len(table.rows) < 2 or header_columns(header):
        return table
    body = table.after(1)
    relations = body.column(header.index("interaction") if "interaction" in header else None)
    cells = next((c for c in map(body.column, names) if len(_ends(c[0], relations[0])) == 2), None)
    if cells is None:
        return table
    rows = [["source", "target", *header]]
    for row, (cell, relation) in enumerate(zip(cells, relations, strict=True)):
        if len(ends := _ends(cell, relation)) != 2:
            raise body.error(row, f"Cytoscape names an edge as in a (pp) b, unlike {quoted(cell)}")
        rows.append([*ends, *body.rows[row]])
    return replace(table, rows=rows)


def _ends(cell: str, relation: str) -> list[str]:
    ends = cell.split(f" ({relation}) ")
    return ends if len(ends) == 2 else _ANY_RELATION.split(cell)
