"""Read the links of a pegas haploNet, as R writes them: two unnamed columns, step and Prob."""

from orient_search.formats.numbers import is_number
from orient_search.formats.tables.columns import MOST_TITLE_ROWS, Columns, header_columns
from orient_search.formats.tables.edge_rows import edges_of
from orient_search.formats.tables.table import Table
from orient_search.graph import Graph

_NOTE = (
    "the file is read as the links of a pegas haploNet. Its loops are there only if the "
    "alter.links were added to the table, and a haplotype on an inner vertex is no taxon. "
    "List such haplotypes in --taxa"
)


def read(table: Table) -> Graph | None:
    """The graph, or None if this is another kind of table."""
    for above, row in enumerate(table.rows[: min(MOST_TITLE_ROWS, len(table.rows) - 1)], 1):
        header = [cell.lower() for cell in row]
        numbers = 2 if header[-2:] == ["step", "prob"] else int(header[-1] == "step")
        if not numbers or len(header) > numbers + 3:
            continue
        if header_columns(row) and "v1" not in header:
            return None
        body = table.after(above)
        # R may put row numbers first, with or without a cell for them in the header.
        width = max(len(header), *map(len, body.rows))
        step = width - numbers
        if step in (2, 3) and all(is_number(cell.replace(",", ".")) for cell in body.column(step)):
            ends = {*body.column(step - 2), *body.column(step - 1)} - {""}
            edges_above = [title for title in table.rows[: above - 1] if len(title) >= width]
            if any(map(ends.intersection, [row, *edges_above])):
                # An edge list that has a vertex named "step".
                return None
            columns = Columns(step - 2, step - 1, step, width=width)
            graph = Graph.from_edges(edges_of(body, columns), directed=False)
            graph.notes.append(_NOTE)
            return graph
    return None
