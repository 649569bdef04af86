"""Split a connected graph into its blocks, in one depth-first walk.

A *block* is a biconnected component: a bridge, a cycle, or else a *tangle*. Its *level* is
edges - vertices + 1. A graph without a tangle is a *cactus*. Blocks are found by the lowpoints of
Hopcroft and Tarjan (1973).

>>> from orient_search.graph import NO_DATA
>>> edges = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "b")]
>>> skeleton = decompose(Graph(dict.fromkeys(edges, NO_DATA)))
>>> [skeleton.named(block) for block in skeleton.blocks], skeleton.level
([['b', 'c', 'd']], 1)
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import TYPE_CHECKING

from orient_search.blocks.hanging import NONE, Hanging
from orient_search.errors import NotCactusError
from orient_search.graph import Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import listing, quoted

if TYPE_CHECKING:
    from orient_search.tangles.tangle import Tangle


@dataclass(frozen=True)
class Skeleton:
    """A graph whose vertices are numbered in name order, so nothing depends on input order."""

    graph: Graph
    names: list[str]
    number: dict[str, int]
    neighbours: list[list[int]]
    degree: list[int]
    _tangles: dict[int, "Tangle"] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def hanging(self) -> Hanging:
        """The blocks, hung from the base: the first leaf, or the first vertex if there is none."""
        base = self.degree.index(1) if 1 in self.degree else 0
        order, above, closing_edges = _walk(self.neighbours, base)
        if len(order) < len(self.names):
            raise _disconnected(self.names, order)
        return _hang(order, above, closing_edges)

    @property
    def blocks(self) -> list[list[int]]:
        return self.hanging.blocks

    @property
    def cycles(self) -> int:
        """Edges - vertices + 1."""
        return sum(self.hanging.levels)

    @cached_property
    def level(self) -> int:
        return max(self.hanging.levels, default=0)

    def tangle(self, block: int) -> "Tangle":
        """A cycle or tangle as a graph of its own."""
        if block not in self._tangles:
            from orient_search.tangles.tangle import Tangle

            members = self.blocks[block]
            inside = set(members)
            neighbours: dict[int, list[int]] = {members[0]: []}
            # The entry may have many more neighbours outside, so it learns its own from the others.
            for vertex in members[1:]:
                neighbours[vertex] = [v for v in self.neighbours[vertex] if v in inside]
                if members[0] in neighbours[vertex]:
                    neighbours[members[0]].append(vertex)
            loaded = {v for v in members if len(neighbours[v]) < self.degree[v]}
            self._tangles[block] = Tangle(neighbours, loaded, self.describe_block(block))
        return self._tangles[block]

    def leaves(self) -> list[int]:
        return [vertex for vertex, degree in enumerate(self.degree) if degree == 1]

    def blocks_at(self, vertex: int) -> list[int]:
        return [number for number, block in enumerate(self.blocks) if vertex in block]

    def straight_on(self, near: int, far: int) -> list[int]:
        """The path that continues an edge, from its end `far` to a leaf or a branching vertex."""
        path = [far]
        while self.degree[far] == 2:
            near, far = far, sum(self.neighbours[far]) - near
            path.append(far)
        return path

    def named(self, vertices: Iterable[int]) -> list[str]:
        return [self.names[vertex] for vertex in vertices]

    def describe(self, vertices: list[int]) -> str:
        return f"({listing(self.named(vertices), most=12)})"

    def describe_block(self, block: int) -> str:
        members, level = self.blocks[block], self.hanging.levels[block]
        if level == 1:
            return f"the cycle {self.describe(members)}"
        return f"the tangle of level {level:,} ({listing(self.named(sorted(members)), most=6)})"


def decompose(graph: Graph) -> Skeleton:
    """The skeleton of a connected graph, or an error that shows why it is not connected."""
    skeleton = numbered(graph)
    _ = skeleton.hanging
    return skeleton


def numbered(graph: Graph) -> Skeleton:
    """A skeleton whose blocks are not found until needed, as the graph may yet be edited."""
    if not graph.edges:
        raise NotCactusError("the network has no edges")
    names = graph.vertices()
    check_graph_size(len(names), "vertices")
    number = dict(zip(names, range(len(names)), strict=True))
    neighbours: list[list[int]] = [[] for _ in names]
    # Looked up all at once, the waits for memory overlap.
    ends = iter(itemgetter(*chain.from_iterable(graph.edges))(number))
    for one, other in zip(ends, ends, strict=True):
        neighbours[one].append(other)
        neighbours[other].append(one)
    for adjacent in neighbours:
        adjacent.sort()
    return Skeleton(graph, names, number, neighbours, list(map(len, neighbours)))


def _walk(
    neighbours: list[list[int]], base: int
) -> tuple[list[int], list[int], list[tuple[int, int]]]:
    """Depth-first order, each vertex's parent, and the (lower, upper) edges that close cycles."""
    order: list[int] = []
    parent = [NONE] * len(neighbours)
    seen = [False] * len(neighbours)
    closing_edges = []
    stack = [base]
    while stack:
        vertex = stack.pop()
        if seen[vertex]:
            continue
        seen[vertex] = True
        order.append(vertex)
        above = parent[vertex]
        for other in reversed(neighbours[vertex]):
            if not seen[other]:
                parent[other] = vertex
                stack.append(other)
            elif other != above:
                closing_edges.append((vertex, other))
    return order, parent, closing_edges


def _hang(order: list[int], above: list[int], closing_edges: list[tuple[int, int]]) -> Hanging:
    """Group what `_walk` found into blocks, numbered in the order of their first closing edges."""
    position = [0] * len(order)
    for place, vertex in enumerate(order):
        position[vertex] = place
    # For each vertex whose edge upward is no bridge: the highest vertex that its subtree touches.
    highest: dict[int, int] = {}
    for lower, upper in sorted(closing_edges, key=lambda edge: position[edge[1]]):
        while lower != upper and lower not in highest:
            highest[lower], lower = upper, above[lower]

    block_at: dict[int, list[int]] = {}
    for vertex in sorted(highest, key=position.__getitem__):
        upper = above[vertex]
        block_at[vertex] = [upper] if highest[vertex] == upper else block_at[upper]
        block_at[vertex].append(vertex)

    hanging = Hanging(order, list(above), [NONE] * len(order), [], [])
    for lower, _ in closing_edges:
        if hanging.block_of[lower] == NONE:
            block = block_at[lower]
            for vertex in block[1:]:
                hanging.block_of[vertex], hanging.parent[vertex] = len(hanging.blocks), block[0]
            hanging.blocks.append(block)
            hanging.levels.append(0)
        hanging.levels[hanging.block_of[lower]] += 1
    return hanging


def _disconnected(names: list[str], reached: list[int]) -> NotCactusError:
    inside = set(reached)
    sides = [[name for v, name in enumerate(names) if (v in inside) == side] for side in (1, 0)]
    smaller, larger = sorted(sides, key=len)
    return NotCactusError(
        f"the graph is not connected: no path joins {quoted(larger[0])} and {quoted(smaller[0])}. "
        f"The smaller part holds {listing(smaller)}"
    )
