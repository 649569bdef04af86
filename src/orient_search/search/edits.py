"""Changes that make a graph's leaves its taxa, and that make room for a root."""

from collections.abc import Collection
from decimal import Decimal

from orient_search.graph import NO_DATA, Edge, Graph, unused_name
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


def smoothed(graph: Graph, vertex: str) -> Graph:
    """Remove a vertex of a directed graph if it has one parent and one child, adding lengths."""
    above = [edge for edge in graph.edges if edge[1] == vertex]
    below = [edge for edge in graph.edges if edge[0] == vertex]
    if len(above) != 1 or len(below) != 1 or (above[0][0], below[0][1]) in graph.edges:
        return graph
    upper, lower = graph.edges[above[0]], graph.edges[below[0]]
    lengths = [Decimal(branch.length) for branch in (upper, lower) if branch.length]
    joined = (lower if lower.support else upper)._replace(
        length=str(sum(lengths)) if lengths else "", gamma=lower.gamma
    )
    edges = dict(graph.edges)
    del edges[above[0]], edges[below[0]]
    edges[above[0][0], below[0][1]] = joined
    return graph.with_edges(edges)
