"""Convert between networkx's graphs and ours."""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import networkx

from orient_search.formats.numbers import EDGE_NUMBERS, branch_of, edge_number
from orient_search.graph import Branch, Graph, unused_name

#: A node attribute: the label that Newick gave a vertex whose name had to be made up.
LABEL = "newick_label"


def node_names(graph: "networkx.Graph[Any]") -> dict[Hashable, str]:
    """A distinct name for each node, which does not depend on the order of the nodes."""
    names = {node: _spelling(node) for node in graph}
    taken = Counter(names.values())
    clashing = [node for node, name in names.items() if taken[name] > 1 or not name]
    for node in sorted(clashing, key=lambda node: (type(node) is not str, repr(node))):
        if type(node) is not str or not node:
            names[node] = unused_name(f"{names[node]}_{type(node).__name__}", taken)
            taken[names[node]] += 1
    return names


def _spelling(node: Hashable) -> str:
    if isinstance(node, frozenset):
        # Its own spelling follows the hash seed.
        return "{" + ", ".join(sorted(map(_spelling, node))) + "}"
    return str(node)


def from_networkx(graph: "networkx.Graph[Any]", names: Mapping[Hashable, str]) -> Graph:
    edges = ((names[u], names[v], branch_of(data)) for u, v, data in graph.edges(data=True))
    converted = Graph.from_edges(edges, directed=graph.is_directed())
    converted.declared = list(names.values())
    converted.labels = {
        names[node]: str(data[LABEL]) for node, data in graph.nodes(data=True) if LABEL in data
    }
    return converted


def attributes_of(branch: Branch) -> dict[str, float | str]:
    texts = zip(EDGE_NUMBERS, branch[:3], strict=True)
    return {key: float(text) if edge_number(text) else text for key, text in texts if text}


def to_networkx(graph: Graph) -> "networkx.Graph[str]":
    converted: networkx.Graph[str] = networkx.DiGraph() if graph.directed else networkx.Graph()
    converted.add_edges_from((*edge, attributes_of(branch)) for edge, branch in graph.edges.items())
    converted.add_nodes_from(graph.declared)
    if graph.two_way:
        converted.add_edge(*reversed(graph.two_way))
    return converted


def to_annotated_networkx(graph: Graph, **attributes: object) -> "networkx.Graph[str]":
    """As `to_networkx`, with the notes and with what is needed to write the same Newick again."""
    converted = to_networkx(graph)
    converted.graph.update(attributes, notes=graph.notes)
    networkx.set_node_attributes(converted, graph.labels, LABEL)
    return converted
