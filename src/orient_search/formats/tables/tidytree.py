"""Read the tables of tidytree and ggtree: a row for each numbered vertex, with its parent."""

from collections import Counter

from orient_search.formats.markup.naming import labelled
from orient_search.formats.numbers import is_whole, looks_like_support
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
    # The root is its own parent.
    roots = {row for row, key in enumerate(keys) if parents[row] in (key, *_NONE)}
    if not all(map(is_whole, keys)) or len(roots) > 1 or not (roots or any(labels)):
        return None
    edges = list(edges_of(body.without(roots), columns))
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
