"""Give each vertex a layer, and cut each edge into segments that join neighbouring layers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout.links import Arc, Arrangement

#: The points of each layer, from left to right.
Rows = list[list[int]]


@dataclass(frozen=True)
class Layers:
    """A *point* is a vertex, under its own number, or a place where an edge passes a layer."""

    #: The layer of each point. The root's is 0.
    of: list[int]
    #: The points of each edge, from its parent to its child.
    chains: dict[Arc, list[int]]

    @classmethod
    def from_vertices(cls, arrangement: Arrangement, layer_of_vertex: list[int]) -> "Layers":
        of, chains = list(layer_of_vertex), {}
        for parent, (child, _) in arrangement.walk:
            passed = range(of[parent] + 1, of[child])
            chains[parent, child] = [parent, *range(len(of), len(of) + len(passed)), child]
            of += passed
        return cls(of, chains)

    @cached_property
    def segments(self) -> list[tuple[int, int]]:
        """The pieces of edges between neighbouring layers, each with its upper point first."""
        return [segment for chain in self.chains.values() for segment in pairwise(chain)]

    def rows(self, position: list[float]) -> Rows:
        """The points of each layer, sorted by their positions."""
        rows: Rows = [[] for _ in range(max(self.of) + 1)]
        for point in sorted(range(len(self.of)), key=position.__getitem__):
            rows[self.of[point]].append(point)
        return rows


def vertex_layers(orientation: Orientation, arrangement: Arrangement, sinking: float) -> list[int]:
    """The layer of each vertex. Each block takes as few layers as it can.

    The vertices on its shorter paths lie as high as they can if `sinking` is 0, and as low if 1.
    """
    hanging, parents = orientation.hanging, orientation.parents()
    place = {vertex: place for place, vertex in enumerate(arrangement.downward)}
    below_entry = [1] * len(parents)
    for block in hanging.blocks:
        for vertex, depth in _depths(sorted(block, key=place.__getitem__), parents, sinking):
            below_entry[vertex] = depth
    layer = [0] * len(parents)
    for vertex in arrangement.downward[1:]:
        layer[vertex] = layer[hanging.parent[vertex]] + below_entry[vertex]
    return layer


def _depths(
    downward: list[int], parents: list[tuple[int, ...]], sinking: float
) -> Iterator[tuple[int, int]]:
    entry, *members = downward
    highest = {entry: 0}
    lowest: dict[int, int] = {}
    for vertex in members:
        highest[vertex] = 1 + max(highest[parent] for parent in parents[vertex])
    for vertex in reversed(members):
        low = lowest.setdefault(vertex, highest[vertex])
        for parent in parents[vertex]:
            lowest[parent] = min(lowest.get(parent, low), low - 1)
        yield vertex, highest[vertex] + math.ceil(sinking * (low - highest[vertex]))


def count_points(arrangement: Arrangement, layer: list[int]) -> int:
    return len(layer) + sum(layer[child] - layer[v] - 1 for v, (child, _) in arrangement.walk)
