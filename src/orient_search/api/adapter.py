"""Translate between a caller's graph, with its own nodes and attributes, and ours."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import AbstractContextManager
from numbers import Real
from typing import Any

import networkx

from orient_search import advice
from orient_search.api.messages import OF_RESULTS, for_python
from orient_search.formats import networkx_graphs
from orient_search.graph import Graph
from orient_search.options import declared
from orient_search.placements.orientation import Orientation
from orient_search.search.options import Constraints


class Adapter:
    def __init__(self, graph: "networkx.Graph[Any]") -> None:
        #: What a report calls the network.
        self.source = "network"
        #: Its position in its file.
        self.index = graph.graph.get("index", 1)
        #: The files of the network and of its data, which a result never overwrites.
        self.files: list[str] = []
        self._vocabulary = {**OF_RESULTS, **advice.current_vocabulary()}
        self._names = networkx_graphs.node_names(graph)
        self._nodes = {name: node for node, name in self._names.items()}
        self.graph = networkx_graphs.from_networkx(graph, self._names)
        # Copied now, as results are built on demand and the caller's graph may have changed.
        self._graph_data = dict(graph.graph)
        self._node_data = {node: dict(data) for node, data in graph.nodes(data=True) if data}
        self._edge_data = {frozenset((u, v)): dict(d) for u, v, d in graph.edges(data=True) if d}

    def addressing(self) -> AbstractContextManager[None]:
        """A block whose messages name the arguments of the function that was called."""
        return for_python(self._vocabulary)

    def named_constraints(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments that are the caller's nodes, as names."""
        named: dict[str, Any] = {}
        for each in declared(Constraints):
            if each.name not in given:
                continue
            if each.is_repeatable:
                named[each.name] = self.names(given[each.name])
            elif each.types == (str,) and given[each.name] is not None:
                named[each.name] = self.name(given[each.name])
        return named

    def name(self, node: Hashable) -> str:
        return self._names.get(node) or str(node)

    def names(self, nodes: Any) -> tuple[str, ...]:
        """The names of several nodes, or of one given on its own."""
        if nodes is None:
            return ()
        is_node = isinstance(nodes, str | tuple | frozenset) and nodes in self._names
        if is_node or isinstance(nodes, str) or not isinstance(nodes, Iterable):
            return (self.name(nodes),)
        return tuple(map(self.name, nodes))

    def node(self, name: str) -> Hashable:
        """The caller's node, or the name itself for a vertex that the search added."""
        return self._nodes.get(name, name)

    def nodes(self, names: Iterable[str]) -> list[Hashable]:
        return list(map(self.node, names))

    def network(self, orientation: Orientation) -> "networkx.DiGraph[Any]":
        network: networkx.DiGraph[Any] = networkx.DiGraph()
        network.graph.update(self._graph_data)
        graph = orientation.to_graph()
        root = orientation.skeleton.names[orientation.root]
        halves = {} if root in self._nodes else self._halved(self.nodes(graph.children()[root]))
        for edge, branch in graph.edges.items():
            parent, child = map(self.node, edge)
            numbers = networkx_graphs.attributes_of(branch)
            data = dict(self._edge_data.get(frozenset((parent, child)), numbers))
            if halves and parent == root:
                data = dict(halves)
            if not branch.gamma:
                data.pop("gamma", None)
            network.add_edges_from([(parent, child, data)])
        for node, data in network.nodes(data=True):
            data.update(self._node_data.get(node, ()))
        return network

    def fitted(self, graph: Graph) -> "networkx.DiGraph[Any]":
        """With its own numbers on the edges, as the caller's were estimated for another network."""
        network: networkx.DiGraph[Any] = networkx.DiGraph()
        network.graph.update(self._graph_data)
        for edge, branch in graph.edges.items():
            parent, child = map(self.node, edge)
            network.add_edge(parent, child, **networkx_graphs.attributes_of(branch))
        for node, data in network.nodes(data=True):
            data.update(self._node_data.get(node, ()))
        return network

    def _halved(self, ends: list[Hashable]) -> dict[str, Any]:
        """The attributes for each half of the edge that a new root divides."""
        return {
            key: value / 2 if key in ("length", "weight") and isinstance(value, Real) else value
            for key, value in self._edge_data.get(frozenset(ends), {}).items()
        }
