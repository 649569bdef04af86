"""A rooted acyclic orientation: a root, and the arcs into each hybrid."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE, Hanging
from orient_search.errors import NotRootedError
from orient_search.graph import NO_DATA, Branch, Edge, Graph
from orient_search.phrases import listing, quoted


class Hybrid(NamedTuple):
    """A vertex with more than one parent."""

    vertex: int
    #: Two or more, in order.
    parents: tuple[int, ...]

    @classmethod
    def on_cycle(cls, cycle: list[int], position: int) -> "Hybrid":
        one, other = cycle[position - 1], cycle[(position + 1) % len(cycle)]
        return cls(cycle[position], (one, other) if one < other else (other, one))


class Placement(NamedTuple):
    """The hybrids in order, and the leaf (if any) that stops being a taxon to be the root."""

    hybrids: tuple[Hybrid, ...]
    lost_leaf: int = NONE


@dataclass(frozen=True)
class Orientation:
    """A skeleton with a root and hybrids, which together fix the direction of every edge."""

    skeleton: Skeleton
    root: int
    #: In order.
    hybrids: tuple[Hybrid, ...]

    @classmethod
    def as_directed(cls, skeleton: Skeleton) -> "Orientation":
        """The orientation that the skeleton's graph already has."""
        graph, number = skeleton.graph, skeleton.number
        if not graph.directed:
            raise NotRootedError(
                "the graph is undirected, so it has no score of its own; search for its best "
                "orientation instead"
            )
        if graph.two_way:
            one, other = map(quoted, graph.two_way)
            raise NotRootedError(f"the edge between {one} and {other} is listed in both directions")
        parents: list[tuple[int, ...]] = [()] * len(number)
        for tail, head in graph.edges:
            parents[number[head]] += (number[tail],)
        _check_acyclic(skeleton, parents)
        roots = [vertex for vertex, above in enumerate(parents) if not above]
        if len(roots) > 1:
            raise NotRootedError(
                f"a network has one root, but {len(roots):,} vertices have no parent: "
                f"{listing(skeleton.named(roots))}. Edges are read as parent, child"
            )
        hybrids = (Hybrid(v, tuple(sorted(up))) for v, up in enumerate(parents) if len(up) > 1)
        return cls(skeleton, roots[0], tuple(hybrids))

    @cached_property
    def hanging(self) -> Hanging:
        return self.skeleton.hanging.rehung(self.root)

    @cached_property
    def hybrids_in(self) -> list[list[Hybrid]]:
        """The hybrids of each block."""
        found: list[list[Hybrid]] = [[] for _ in self.skeleton.blocks]
        between = self.skeleton.hanging.block_between
        for hybrid in self.hybrids:
            found[between(hybrid.vertex, hybrid.parents[0])].append(hybrid)
        return found

    @property
    def placement(self) -> Placement:
        return Placement(self.hybrids, self.root if self.skeleton.degree[self.root] == 1 else NONE)

    def hybrid_leaves(self) -> list[int]:
        """The hybrids that have no child, and so are taxa."""
        degree = self.skeleton.degree
        return [vertex for vertex, parents in self.hybrids if len(parents) == degree[vertex]]

    def taxa(self) -> int:
        degree = self.skeleton.degree
        return degree.count(1) - (degree[self.root] == 1) + len(self.hybrid_leaves())

    def arms(self, cycle: int) -> tuple[list[int], list[int]]:
        """The vertices strictly between a cycle's entry and its hybrid, from the entry down."""
        members = self.hanging.blocks[cycle]
        position = members.index(self.hybrids_in[cycle][0].vertex)
        return members[1:position], members[:position:-1]

    def parents(self) -> list[tuple[int, ...]]:
        """The parents of each vertex."""
        neighbours, hanging = self.skeleton.neighbours, self.hanging
        # A bridge points away from the root, so only the blocks need to be walked.
        parents: list[tuple[int, ...]] = list(zip(hanging.parent))
        parents[self.root] = ()
        for block in hanging.blocks:
            for vertex in block[1:]:
                parents[vertex] = ()
        entries = (block[0] for block in hanging.blocks)
        reached = list({entry for entry in entries if hanging.block_of[entry] == NONE})
        for vertex, above in self.hybrids:
            parents[vertex] = above
            reached.append(vertex)
        for vertex in reached:
            above, only = parents[vertex], (vertex,)
            for other in neighbours[vertex]:
                if not parents[other] and other not in above:
                    parents[other] = only
                    reached.append(other)
        return parents

    def arcs(self) -> list[Edge]:
        """Every (parent, child) by name: the root's first, and each parent's in name order."""
        names, neighbours, parents = self.skeleton.names, self.skeleton.neighbours, self.parents()
        degree = self.skeleton.degree
        return [
            (names[vertex], names[other])
            for vertex in self.hanging.order
            if degree[vertex] > 1 or vertex == self.root
            for other in neighbours[vertex]
            if other not in parents[vertex]
        ]

    def to_graph(self) -> Graph:
        """The directed graph. Lengths and supports follow their edges; gamma needs its hybrid."""
        source = self.skeleton.graph
        edges: dict[Edge, Branch] = dict.fromkeys(self.arcs(), NO_DATA)
        kept: set[str] | None = None
        for (tail, head), branch in source.edges.items():
            if branch is not NO_DATA and any(branch):
                forward = (tail, head) in edges
                if branch.gamma:
                    kept = self.unchanged_hybrids() if kept is None else kept
                    if not (forward and head in kept):
                        branch = branch._replace(gamma="")
                edges[(tail, head) if forward else (head, tail)] = branch
        return Graph(edges, directed=True, labels=source.labels)

    def unchanged_hybrids(self) -> set[str]:
        """The names of the hybrids that have the parents that the input gave them."""
        skeleton = self.skeleton
        names, edges = skeleton.names, skeleton.graph.edges
        return {
            names[vertex]
            for vertex, parents in (self.hybrids if skeleton.graph.directed else ())
            if all(
                ((names[other], names[vertex]) in edges) == (other in parents)
                for other in skeleton.neighbours[vertex]
            )
        }


def _check_acyclic(skeleton: Skeleton, parents: list[tuple[int, ...]]) -> None:
    """Peel the graph from its leaves. Whatever is left has a child that is left, too."""
    children = [degree - len(above) for degree, above in zip(skeleton.degree, parents, strict=True)]
    peeled = [vertex for vertex, count in enumerate(children) if not count]
    for vertex in peeled:
        for above in parents[vertex]:
            children[above] -= 1
            if not children[above]:
                peeled.append(above)
    if len(peeled) == len(parents):
        return
    vertex = next(vertex for vertex, count in enumerate(children) if count)
    path: dict[int, int] = {}
    while vertex not in path:
        path[vertex] = len(path)
        vertex = next(
            v for v in skeleton.neighbours[vertex] if children[v] and vertex in parents[v]
        )
    circle = list(path)[path[vertex] :]
    block = skeleton.hanging.block_between(*circle[:2])
    if skeleton.hanging.levels[block] == 1:
        circle = skeleton.blocks[block]
    raise NotRootedError(f"the edges run in a circle round {skeleton.describe(circle)}")
