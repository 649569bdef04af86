"""Split a cactus into its bridges and cycles, in one depth-first walk.

A cactus is a connected graph in which no edge lies on two cycles. Cycles may share a vertex.

>>> from orient_search.graph import NO_DATA
>>> edges = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "b")]
>>> skeleton = decompose(Graph(dict.fromkeys(edges, NO_DATA)))
>>> [skeleton.named(cycle) for cycle in skeleton.cycles]
[['b', 'c', 'd']]
"""

from collections.abc import Iterable
from dataclasses import dataclass

from orient_search.blocks.hanging import NONE, Hanging
from orient_search.errors import NotCactusError
from orient_search.graph import Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import listing, quoted


@dataclass(frozen=True)
class Skeleton:
    """A cactus whose vertices are numbered in name order, so nothing depends on input order."""

    graph: Graph
    names: list[str]
    number: dict[str, int]
    neighbours: list[list[int]]
    degree: list[int]
    #: The cactus hung from its base: the first leaf, or the first vertex if it has no leaf.
    hanging: Hanging

    @property
    def cycles(self) -> list[list[int]]:
        return self.hanging.cycles

    def leaves(self) -> list[int]:
        return [vertex for vertex, degree in enumerate(self.degree) if degree == 1]

    def cycles_at(self, vertex: int) -> list[list[int]]:
        return [cycle for cycle in self.cycles if vertex in cycle]

    def straight_on(self, near: int, far: int) -> list[int]:
        """The path that continues a bridge, from its end `far` to a leaf or a branching vertex."""
        path = [far]
        while self.degree[far] == 2:
            near, far = far, sum(self.neighbours[far]) - near
            path.append(far)
        return path

    def named(self, vertices: Iterable[int]) -> list[str]:
        names = self.names
        return [names[vertex] for vertex in vertices]

    def describe(self, cycle: list[int]) -> str:
        return f"({listing(self.named(cycle), most=12)})"


def decompose(graph: Graph) -> Skeleton:
    """The cactus that underlies a graph, or an error that shows why there is none."""
    if not graph.edges:
        raise NotCactusError("the network has no edges")
    names = graph.vertices()
    check_graph_size(len(names), "vertices")
    number = dict(zip(names, range(len(names)), strict=True))
    neighbours: list[list[int]] = [[] for _ in names]
    for tail, head in graph.edges:
        one, other = number[tail], number[head]
        neighbours[one].append(other)
        neighbours[other].append(one)
    for adjacent in neighbours:
        adjacent.sort()
    degree = list(map(len, neighbours))
    base = degree.index(1) if 1 in degree else 0

    order, parent, closing_edges = _walk(neighbours, base)
    if len(order) < len(names):
        raise _disconnected(names, order)
    hanging = _hang(names, order, parent, closing_edges)
    return Skeleton(graph, names, number, neighbours, degree, hanging)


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


def _hang(
    names: list[str], order: list[int], above: list[int], closing_edges: list[tuple[int, int]]
) -> Hanging:
    parent = list(above)
    cycle_of = [NONE] * len(names)
    cycles: list[list[int]] = []
    for lower, upper in closing_edges:
        cycle = [lower]
        while cycle[-1] != upper:
            cycle.append(above[cycle[-1]])
        cycle.reverse()
        for vertex in cycle[1:]:
            if cycle_of[vertex] != NONE:
                one, other = (
                    listing([names[member] for member in members], most=20)
                    for members in (cycles[cycle_of[vertex]], cycle)
                )
                raise NotCactusError(
                    f"not a cactus: the cycles ({one}) and ({other}) share the edge between "
                    f"{quoted(names[above[vertex]])} and {quoted(names[vertex])}. "
                    "tau is defined only where no edge lies on two cycles"
                )
            cycle_of[vertex], parent[vertex] = len(cycles), upper
        cycles.append(cycle)
    return Hanging(order, parent, cycle_of, cycles)


def _disconnected(names: list[str], reached: list[int]) -> NotCactusError:
    inside = set(reached)
    sides = [[name for v, name in enumerate(names) if (v in inside) == side] for side in (1, 0)]
    smaller, larger = sorted(sides, key=len)
    return NotCactusError(
        f"the graph is not connected: no path joins {quoted(larger[0])} and {quoted(smaller[0])}. "
        f"The smaller part holds {listing(smaller)}"
    )
