"""Read the tables of tidytree and ggtree: a row for each numbered vertex, with its parent."""

from collections import Counter

from orient_search.formats.markup.naming import labelled
from orient_search.formats.numbers import is_number, is_whole, looks_like_support
from orient_search.formats.tables.columns import Columns
from orient_search.formats.tables.edge_rows import edges_of
from orient_search.formats.tables.table import Table
from orient_search.graph import Graph

_NONE = ("", "NA")


def read(body: Table, columns: Columns) -> Graph | None:
    """The graph, or None if this is another kind of table."""
    if (columns.words[columns.tail], columns.words[columns.head]) != ("parent", "node"):
        return None
    keys, parents, labels = (body.column(columns.headed(w)) for w in ("node", "parent", "label"))
    keys, parents = list(map(_key, keys)), list(map(_key, parents))
    # The root is its own parent.
    roots = {row for row, key in enumerate(keys) if parents[row] in (key, *_NONE)}
    if not all(map(is_whole, filter(None, keys))) or not (roots or any(labels)):
        return None
    for row, parent in enumerate(parents):
        if not (keys[row] and (is_whole(parent) or row in roots)):
            raise body.error(row, "in a tidytree table, parent and node are whole numbers")
    if len(roots) > 1:
        raise body.error(sorted(roots)[1], "the table has a second root")
    edges = [(_key(up), _key(down), b) for up, down, b in edges_of(body.without(roots), columns)]
    if not edges:
        raise body.error(0, "the table has a root but no edges")
    inner = {parent for parent, _, _ in edges}
    given = {key: label for key, label in zip(keys, labels, strict=True) if label not in _NONE}
    supports = {k: given.pop(k) for k in inner if looks_like_support(given.get(k, ""))}
    for position, (parent, child, branch) in enumerate(edges):
        if child in supports and not branch.support:
            branch = branch._replace(support=supports[child], support_is_label=True)
            edges[position] = (parent, child, branch)
    graph = Graph.from_edges(edges, directed=True)
    graph.declared = [keys[row] for row in roots]
    if given:
        uses = Counter(given.values())
        graph.labels = {k: given.get(k, "") for k in sorted(inner) if uses[given.get(k, "")] != 1}
    return labelled(graph, given)


def _key(cell: str) -> str:
    """A vertex's number, which a column with a gap in it may spell as 7.0."""
    if is_whole(cell) or not is_number(cell) or not float(cell).is_integer():
        return cell
    return str(int(float(cell)))
