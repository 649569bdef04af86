"""Choose the order in which a tangle's vertices are visited: its *route*.

The *cut* is the set of edges from the visited vertices to the others, and the cost of counting is
exponential in its size. A beam search in the kernel orders the *corners*, which are the vertices
with three edges or more. The paths between corners are then fitted in where the cut is narrowest.
"""

import heapq
from collections.abc import Mapping, Sequence, Set
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.kernel.native import Session

_Neighbours = Mapping[int, Sequence[int]]
#: Beam width times vertices that a search for an order may cost.
_BEAM_WORK = 100_000
_MOST_ORDERS = 40


class Stop(NamedTuple):
    """One vertex of a route."""

    vertex: int
    #: Its neighbours in the tangle, the earlier ones first. Masks of its edges count in this order.
    neighbours: list[int]
    #: How many of the neighbours are earlier.
    edges_back: int
    #: For each edge, a small number that no other edge has while both are in the cut.
    slots: list[int]

    def mask(self, parents: Sequence[int]) -> int:
        """The edges to some neighbours, as a bit for each. `parents` is the inverse."""
        return sum(1 << self.neighbours.index(parent) for parent in parents)

    def parents(self, mask: int) -> tuple[int, ...]:
        return tuple(sorted(v for edge, v in enumerate(self.neighbours) if mask >> edge & 1))


class Route(NamedTuple):
    stops: list[Stop]
    #: The size of the largest cut.
    width: int


class _Side(NamedTuple):
    """A path between two branching vertices."""

    start: int
    inner: list[int]
    end: int


def narrow_route(
    neighbours: _Neighbours, loaded: Set[int], session: Session, deadline: Deadline
) -> Route | None:
    """A route with small cuts, or None if every order that is tried is too wide for the kernel."""
    corners = [v for v in sorted(neighbours) if len(neighbours[v]) > 2] or sorted(neighbours)[:2]
    number = {vertex: position for position, vertex in enumerate(corners)}
    sides = _sides(neighbours, corners)
    ends = [number[end] for side in sides for end in (side.start, side.end)]
    wanted = max(1, min(2 * len(corners), _MOST_ORDERS, _BEAM_WORK // 10 // len(neighbours)))
    beam = max(4, min(wanted * len(corners) ** 2, _BEAM_WORK // len(corners)))
    found = session.call(
        "narrow_orders",
        deadline,
        vertices=len(corners),
        ends=ends,
        beam=beam,
        wanted=min(wanted, beam),
    )
    orders = [
        _with_sides([corners[i] for i in order][::direction], sides)
        for order in found
        for direction in (1, -1)
    ]
    if not orders:
        return None
    return _route(neighbours, min(orders, key=partial(_cost, neighbours, loaded)))


def _cost(neighbours: _Neighbours, loaded: Set[int], order: list[int]) -> int:
    """A guess at a search's work. A wide cut costs more the more hybrids may lie before it."""
    visited: set[int] = set()
    cost = cut = corners = 0
    for vertex in order:
        cut += sum(-1 if other in visited else 1 for other in neighbours[vertex])
        corners += len(neighbours[vertex]) > 2
        cost += 5**cut * corners * (2 if vertex in loaded else 1)
        visited.add(vertex)
    return cost


def _sides(neighbours: _Neighbours, corners: list[int]) -> list[_Side]:
    sides, is_corner = [], set(corners).__contains__
    for start in corners:
        for vertex in neighbours[start]:
            inner, before = [], start
            while not is_corner(vertex):
                inner.append(vertex)
                before, vertex = vertex, sum(neighbours[vertex]) - before
            if start < vertex:
                sides.append(_Side(start, inner, vertex))
    return sides


def _with_sides(corners: list[int], sides: list[_Side]) -> list[int]:
    """Each side is walked where the cut that holds it is narrowest."""
    position = {vertex: place for place, vertex in enumerate(corners)}
    change = [0] * len(corners)
    for start, _, end in sides:
        first, last = sorted((position[start], position[end]))
        change[first] += 1
        change[last] -= 1
    cut = list(accumulate(change))
    groups = [[vertex] for vertex in corners]
    for start, inner, end in sides:
        first, last = sorted((position[start], position[end]))
        narrowest = min(range(first, last), key=cut.__getitem__)
        groups[narrowest] += inner if position[start] == first else reversed(inner)
    return [vertex for group in groups for vertex in group]


def _route(neighbours: _Neighbours, order: list[int]) -> Route:
    position = {vertex: place for place, vertex in enumerate(order)}
    slot_of: dict[tuple[int, int], int] = {}
    unused: list[int] = []
    stops, width = [], 0
    for vertex in order:
        adjacent = sorted(neighbours[vertex], key=position.__getitem__)
        slots = [slot_of.pop((v, vertex)) for v in adjacent if position[v] < position[vertex]]
        back = len(slots)
        for slot in slots:
            heapq.heappush(unused, slot)
        for other in adjacent[back:]:
            slot_of[vertex, other] = heapq.heappop(unused) if unused else len(slot_of)
            slots.append(slot_of[vertex, other])
        width = max(width, len(slot_of))
        stops.append(Stop(vertex, adjacent, back, slots))
    return Route(stops, width)
