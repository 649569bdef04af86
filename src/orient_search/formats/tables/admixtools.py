"""Read the edge tables of ADMIXTOOLS 2, whose weight is a length or a share, by the row's type."""

from orient_search.formats.admixture.estimates import drop_placeholders
from orient_search.formats.tables.columns import Columns
from orient_search.formats.tables.edge_rows import edges_of
from orient_search.formats.tables.table import Table
from orient_search.graph import Graph
from orient_search.phrases import quoted

_DRIFT = ("edge", "normal")
_SHARE = "admix"


def read(body: Table, columns: Columns) -> Graph | None:
    """The graph, or None if this is another kind of table."""
    types = [cell.lower() for cell in body.column(columns.headed("type"))]
    if _SHARE not in types and not all(each in _DRIFT for each in types):
        return None
    edges = []
    for row, (tail, head, branch) in enumerate(edges_of(body, columns)):
        if types[row] == _SHARE and columns.length == columns.headed("weight"):
            branch = branch._replace(length="", gamma=branch.gamma or branch.length)
        elif types[row] not in (*_DRIFT, _SHARE):
            raise body.error(row, f"the type is edge or admix, not {quoted(types[row])}")
        edges.append((tail, head, branch))
    graph = Graph.from_edges(edges, directed=True)
    drop_placeholders(graph)
    return graph
