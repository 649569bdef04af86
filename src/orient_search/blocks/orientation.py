"""A rooted acyclic orientation of a cactus: a root, and a hybrid for each cycle."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE, Hanging
from orient_search.errors import NotRootedError
from orient_search.graph import Branch, Edge, Graph
from orient_search.phrases import listing, quoted


class Placement(NamedTuple):
    """A hybrid for each cycle, and the leaf (if any) that stops being a taxon to be the root."""

    hybrids: tuple[int, ...]
    lost_leaf: int = NONE


@dataclass(frozen=True)
class Orientation:
    skeleton: Skeleton
    root: int
    hybrids: tuple[int, ...]

    @classmethod
    def as_directed(cls, skeleton: Skeleton) -> "Orientation":
        """The orientation that the cactus's graph already has."""
        graph = skeleton.graph
        if not graph.directed:
            raise NotRootedError(
                "the graph is undirected, so it has no score of its own; search for its best "
                "orientation instead"
            )
        if graph.two_way:
            one, other = map(quoted, graph.two_way)
            raise NotRootedError(f"the edge between {one} and {other} is listed in both directions")
        hybrids = tuple(_meeting_point(skeleton, cycle) for cycle in skeleton.cycles)
        children = {child for _, child in graph.edges}
        roots = [name for name in skeleton.names if name not in children]
        if len(roots) > 1:
            raise NotRootedError(
                f"a network has one root, but {len(roots):,} vertices have no parent: "
                f"{listing(roots)}. Edges are read as parent, child"
            )
        return cls(skeleton, skeleton.number[roots[0]], hybrids)

    @cached_property
    def hanging(self) -> Hanging:
        return self.skeleton.hanging.rehung(self.root)

    @property
    def placement(self) -> Placement:
        return Placement(self.hybrids, self.root if self.skeleton.degree[self.root] == 1 else NONE)

    def taxa(self) -> int:
        degree = self.skeleton.degree
        leaf_hybrids = sum(degree[hybrid] == 2 for hybrid in self.hybrids)
        return degree.count(1) - (degree[self.root] == 1) + leaf_hybrids

    def arms(self, cycle: int) -> tuple[list[int], list[int]]:
        """The vertices strictly between a cycle's entry and its hybrid, from the entry down."""
        members = self.hanging.cycles[cycle]
        position = members.index(self.hybrids[cycle])
        return members[1:position], members[:position:-1]

    def arcs(self) -> list[Edge]:
        """Every (parent, child) by name: the root's first, and each parent's in name order."""
        hanging, names, neighbours = self.hanging, self.skeleton.names, self.skeleton.neighbours
        first_parent = list(hanging.parent)
        second_parent = [NONE] * len(names)
        for cycle, hybrid in enumerate(self.hybrids):
            for arm, hybrid_parent in zip(
                self.arms(cycle), (first_parent, second_parent), strict=True
            ):
                above = hanging.cycles[cycle][0]
                for vertex in arm:
                    first_parent[vertex], above = above, vertex
                hybrid_parent[hybrid] = above
        return [
            (names[vertex], names[other])
            for vertex in hanging.order
            for other in neighbours[vertex]
            if other != first_parent[vertex] and other != second_parent[vertex]
        ]

    def to_graph(self) -> Graph:
        """The directed graph. Lengths and supports follow their edges; gamma needs its hybrid."""
        source = self.skeleton.graph
        edges: dict[Edge, Branch] = dict.fromkeys(self.arcs(), Branch())
        hybrids = set(self.skeleton.named(self.hybrids))
        for (tail, head), branch in source.edges.items():
            if any(branch):
                forward = (tail, head) in edges
                if branch.gamma and not (source.directed and forward and head in hybrids):
                    branch = branch._replace(gamma="")
                edges[(tail, head) if forward else (head, tail)] = branch
        return Graph(edges, directed=True, labels=source.labels)


def _meeting_point(skeleton: Skeleton, cycle: list[int]) -> int:
    """A vertex of the cycle at which both of its cycle edges arrive."""
    names, edges = skeleton.named(cycle), skeleton.graph.edges
    for position, name in enumerate(names):
        before, after = names[position - 1], names[(position + 1) % len(names)]
        if (before, name) in edges and (after, name) in edges:
            return cycle[position]
    raise NotRootedError(f"the edges run in a circle round {skeleton.describe(cycle)}")
