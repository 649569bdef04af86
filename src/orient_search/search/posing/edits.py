"""Changes that make a graph's leaves its taxa, and that make room for a root."""

from collections.abc import Collection
from decimal import Decimal

from orient_search.graph import NO_DATA, Branch, Edge, Graph, unused_name
from orient_search.phrases import listing, quoted


def without_stem(graph: Graph, root: str, sampled: Collection[str]) -> Graph:
    """Drop a root with one child, which would pass for a taxon once directions are ignored."""
    children = graph.children()
    stem: list[Edge] = []
    while len(children.get(root, ())) == 1 and root not in sampled:
        stem.append((root, children[root][0]))
        root = children[root][0]
    if not stem:
        return graph
    edges = dict(graph.edges)
    for edge in stem:
        del edges[edge]
    trimmed = graph.with_edges(edges)
    trimmed.notes.append(
        f"the input's root {quoted(stem[0][0])} has one child: it is a stem, not a taxon, "
        "and is left out"
    )
    return trimmed


def with_own_leaves(graph: Graph, vertices: Collection[str]) -> Graph:
    """Hang a leaf from each vertex. The leaf takes the name, since it is the taxon."""
    if not vertices:
        return graph
    taken = set(graph.vertices())
    renamed = {}
    for name in sorted(vertices):
        renamed[name] = unused_name(f"{name}_node", taken)
        taken.add(renamed[name])
    edges = {
        (renamed.get(tail, tail), renamed.get(head, head)): branch
        for (tail, head), branch in graph.edges.items()
    }
    edges.update({(inner, name): NO_DATA for name, inner in renamed.items()})
    grown = graph.with_edges(edges)
    for name, inner in renamed.items():
        grown.labels.pop(name, None)
        grown.labels[inner] = ""
    grown.notes.append(
        f"to stay a taxon, each of these is now a leaf that hangs from a vertex named "
        f"NAME_node: {listing(list(renamed))}"
    )
    return grown


def with_root_on(graph: Graph, one: str, other: str) -> tuple[Graph, str]:
    """Put a new vertex at the middle of an edge, and give its name."""
    tail, head = (one, other) if (one, other) in graph.edges else (other, one)
    root = unused_name("root", set(graph.vertices()))
    edges = dict(graph.edges)
    branch = edges.pop((tail, head))
    if branch.length:
        branch = branch._replace(length=str(Decimal(branch.length) / 2))
    edges[tail, root] = edges[root, head] = branch
    divided = graph.with_edges(edges)
    if graph.labels:
        divided.labels[root] = ""
    return divided, root


def smoothed(graph: Graph, vertices: Collection[str]) -> Graph:
    """Remove those of some vertices that have one parent and one child, adding their lengths.

    One stays if the edge that would replace it is there already.
    """
    parents: dict[str, list[str]] = {vertex: [] for vertex in vertices}
    children: dict[str, list[str]] = {vertex: [] for vertex in vertices}
    for parent, child in graph.edges:
        parents.get(child, []).append(parent)
        children.get(parent, []).append(child)
    edges = dict(graph.edges)
    for vertex in vertices:
        if len(parents[vertex]) == len(children[vertex]) == 1:
            (parent,), (child,) = parents[vertex], children[vertex]
            if (parent, child) not in edges:
                edges[parent, child] = _joined(
                    edges.pop((parent, vertex)), edges.pop((vertex, child))
                )
                if len(children.get(parent, ())) == 1:
                    children[parent] = [child]
                if len(parents.get(child, ())) == 1:
                    parents[child] = [parent]
    return graph.with_edges(edges)


def _joined(upper: Branch, lower: Branch) -> Branch:
    lengths = [Decimal(branch.length) for branch in (upper, lower) if branch.length]
    with_support = lower if lower.support else upper
    return with_support._replace(length=str(sum(lengths)) if lengths else "", gamma=lower.gamma)
