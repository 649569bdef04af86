"""Name the vertices of a format that gives each an id and perhaps a label."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from orient_search.formats.names import composed
from orient_search.formats.sampling import ends_of, leaves_of
from orient_search.graph import Branch, Graph, unused_name
from orient_search.phrases import listing, quoted

_MACHINE_ID = re.compile(r"-?\d++(?:\.0)?|n\d++(?:::n\d++)*")


def are_numbering(ids: Iterable[str]) -> bool:
    return all(map(_MACHINE_ID.fullmatch, ids))


def labelled(graph: Graph, labels: Mapping[str, str]) -> Graph:
    """The graph with labels for names if its ids are just a numbering, and else unchanged."""
    if not any(labels.values()):
        return graph
    if are_numbering(ids := graph.names()):
        return named_by_labels(graph, labels)
    others = (vertex for vertex in ids if labels.get(vertex, "").strip() not in ("", vertex))
    if example := min(others, key=lambda vertex: (len(vertex), vertex), default=None):
        graph.name_hints.append(
            f"Vertices go by their ids here, not by their labels: {quoted(example)}, "
            f"not {quoted(labels[example])}."
        )
    return graph


def named_by_labels(graph: Graph, labels: Mapping[str, str]) -> Graph:
    """Rename each vertex that has a label. A label that several share goes to the leaves."""
    ids = sorted(graph.names(), key=lambda vertex: (len(vertex), vertex))
    given = {vertex: composed(labels[vertex]) for vertex in ids if labels.get(vertex, "").strip()}
    uses = Counter(given.values())
    leaves = leaves_of(graph) or ends_of(graph.edges) if len(uses) < len(given) else set()
    on_leaves = Counter(given[leaf] for leaf in leaves if leaf in given)
    # A label that every leaf has is a default, not a name.
    given = {
        vertex: label
        for vertex, label in given.items()
        if uses[label] == 1 or (vertex in leaves and on_leaves[label] < len(leaves))
    }
    taken, seen = set(given.values()), Counter[str]()
    names, repeats = {}, []
    for vertex, label in given.items():
        seen[label] += 1
        if seen[label] > 1:
            taken.add(label := unused_name(f"{label}_{seen[label]}", taken))
            repeats.append(label)
        names[vertex] = label
    for vertex in ids:
        if vertex not in names:
            names[vertex] = unused_name(vertex, taken)
    graph = graph.renamed(names)
    if repeats:
        graph.notes.append(f"leaves that share a label are kept distinct, as {listing(repeats)}")
    if len(taken) - len(repeats) < len(uses):
        graph.name_hints.append("Vertices that share a label go by their ids.")
    return graph


def with_directions(edges: list[tuple[str, str, Branch]], kinds: set[bool]) -> Graph:
    """The graph of these edges. `kinds` has True if any is directed, and False if any is not."""
    graph = Graph.from_edges(edges, directed=kinds == {True})
    if len(kinds) > 1:
        graph.notes.append("some edges are directed and some not, so all are read as undirected")
    return graph
