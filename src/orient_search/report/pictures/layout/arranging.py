"""Put a network's edges in order, block by block.

A cycle has one arm above its hybrid and one below, and what hangs from an arm goes on its outer
side. So nothing crosses in a cactus.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.placements.orientation import Orientation
from orient_search.placements.parameters import major_parents
from orient_search.report.pictures.layout.links import (
    LOAD,
    Arrangement,
    BlockLinks,
    Link,
    inversions,
    walk_from,
)
from orient_search.report.pictures.layout.untangling import Untangler

#: Annealing steps times vertices, shared by all the tangles of a network.
_EFFORT = 120_000
#: A block that hangs from a vertex: the key by which it sorts, and its links from that vertex.
_Part = tuple[tuple[float, int, int], list[Link]]


class _Piece(NamedTuple):
    """A summary of all that hangs from a vertex."""

    #: Columns from the vertex that this hangs from to the taxa.
    height: int
    tips: int
    first_name: int
    #: The sum of the wanted ranks of its taxa, and how many have one.
    rank_sum: int
    ranked: int
    parts: list[_Part]

    @property
    def rank(self) -> float:
        return self.rank_sum / (self.ranked or 1)


class Arranger:
    """Orders the edges that leave each vertex. Each call starts from what the last one found."""

    def __init__(self, orientation: Orientation, *, is_round: bool = False) -> None:
        self._is_round = is_round
        self._orientation, self._parents = orientation, orientation.parents()
        self._majors = major_parents(orientation)
        self._downward = _downward(orientation, self._parents)
        self._position = {vertex: place for place, vertex in enumerate(self._downward)}
        self._untanglers: dict[int, Untangler] = {}
        hanging = orientation.hanging
        tangles = (b for b, level in zip(hanging.blocks, hanging.levels, strict=True) if level > 1)
        self._effort = self._full_effort = _EFFORT / max(1, sum(map(len, tangles)))
        self._links: list[list[Link]] = []
        self._height: list[int] = []

    def arrange(self, wanted: Sequence[int] = (), effort: float = 1) -> Arrangement:
        """Order all the edges. Small clades come first, unless an order of the taxa is `wanted`.

        `effort` is the share of the usual time that is spent on tangles.
        """
        orientation, parents = self._orientation, self._parents
        degree, self._effort = orientation.skeleton.degree, effort * self._full_effort
        rank = {v: place for place, v in enumerate(wanted) if len(parents[v]) == degree[v]}
        self._links, self._height = [[] for _ in parents], [0] * len(parents)

        def tip(vertex: int) -> _Piece:
            return _Piece(0, 1, vertex, rank.get(vertex, 0), vertex in rank, [])

        whole = orientation.hanging.fold(tip, self._bridge, self._cycle, self._tangle, _merged)
        self._links[orientation.root] = _links_of(whole)
        self._height[orientation.root] = whole.height
        names = orientation.skeleton.names
        return Arrangement(orientation.root, self._links, self._height, self._downward, names)

    def crossings(self) -> float:
        """About how many crossings the last arrangement has."""
        return sum(untangler.crossings() for untangler in self._untanglers.values())

    def _bridge(self, vertex: int, piece: _Piece) -> _Piece:
        self._links[vertex], self._height[vertex] = _links_of(piece), piece.height
        return self._hanging_by([Link(vertex)], [piece])

    def _cycle(self, block: int, pieces: list[_Piece]) -> _Piece:
        entry, *members = self._orientation.hanging.blocks[block]
        hybrid = self._orientation.hybrids_in[block][0].vertex
        load = dict(zip(members, pieces, strict=True))
        upper, lower = sorted(
            self._orientation.arms(block), key=lambda arm: (not arm, sum(load[v].tips for v in arm))
        )
        backbone = self._majors.get(hybrid, (lower or upper)[-1])
        if self._is_round and not lower and sum(load[v].tips for v in upper) > load[hybrid].tips:
            # Or the lane would go all the way round the larger clade.
            upper, lower = lower, upper
        ranks = [load[v].rank for v in (*upper, hybrid, *lower[::-1]) if load[v].ranked]
        if inversions(ranks) > inversions(reversed(ranks)):
            upper, lower = lower, upper
        links: BlockLinks = {entry: [], hybrid: [LOAD]}
        for arm in (upper, lower):
            for vertex, child in zip([entry, *arm], [*arm, hybrid], strict=True):
                onward = Link(child, is_lane=child == hybrid and vertex != backbone)
                if vertex == entry:
                    links[entry].append(onward)
                else:
                    links[vertex] = [LOAD, onward] if arm is upper else [onward, LOAD]
        return self._settled(entry, links, load)

    def _tangle(self, block: int, pieces: list[_Piece]) -> _Piece:
        entry, *members = self._orientation.hanging.blocks[block]
        load = dict(zip(members, pieces, strict=True))
        if block not in self._untanglers:
            downward = sorted([entry, *members], key=self._position.__getitem__)
            inner = {parent for vertex in members for parent in self._parents[vertex]}
            loaded = [v for v in downward[1:] if load[v].parts or v not in inner]
            stems = {vertex: len(_links_of(load[vertex])) or 1 for vertex in loaded}
            self._untanglers[block] = Untangler(downward, self._parents, stems, self._majors)
        wanted = {vertex: piece.rank for vertex, piece in load.items() if piece.ranked}
        return self._settled(entry, self._untanglers[block].links(wanted, self._effort), load)

    def _settled(self, entry: int, links: BlockLinks, load: Mapping[int, _Piece]) -> _Piece:
        """Put each load in its place, and each vertex as near the taxa as it can be."""
        height, passed = self._height, _passed_loads(entry, links)
        for vertex in sorted(load, key=self._position.__getitem__, reverse=True):
            own = _links_of(load[vertex])
            self._links[vertex] = [
                link for slot in links[vertex] for link in (own if slot == LOAD else [slot])
            ]
            least = [height[link.child] + 1 for link in self._links[vertex]]
            # Left of a clade, a gate crosses only its stem.
            least += [load[other].height - 1 for other in passed.get(vertex, ())]
            height[vertex] = max([0, *least])
        return self._hanging_by(links[entry], list(load.values()))

    def _hanging_by(self, links: list[Link], pieces: list[_Piece]) -> _Piece:
        height = max(self._height[link.child] for link in links) + 1
        whole = _summed(pieces, height, [])
        whole.parts.append(((whole.rank, whole.tips, whole.first_name), links))
        return whole


def _merged(_: int, one: _Piece, other: _Piece) -> _Piece:
    one.parts.extend(other.parts)
    return _summed([one, other], max(one.height, other.height), one.parts)


def _summed(pieces: list[_Piece], height: int, parts: list[_Part]) -> _Piece:
    _, tips, names, rank_sums, ranked, _ = zip(*pieces, strict=True)
    return _Piece(height, sum(tips), min(names), sum(rank_sums), sum(ranked), parts)


def _links_of(piece: _Piece) -> list[Link]:
    return [link for _, links in sorted(piece.parts) for link in links]


def _passed_loads(entry: int, links: BlockLinks) -> dict[int, list[int]]:
    """For each hybrid, the vertices whose loads lie between the edges into it."""
    loads: list[int] = []
    loads_before: dict[int, list[int]] = {}
    for parent, link in walk_from(entry, links):
        if link.child == NONE:
            loads.append(parent)
        else:
            loads_before.setdefault(link.child, []).append(len(loads))
    return {child: loads[counts[0] : counts[-1]] for child, counts in loads_before.items()}


def _downward(orientation: Orientation, parents: list[tuple[int, ...]]) -> list[int]:
    """All the vertices, each after its parents."""
    waiting = list(map(len, parents))
    order = [orientation.root]
    for vertex in order:
        for other in orientation.skeleton.neighbours[vertex]:
            if waiting[other]:
                waiting[other] -= 1
                if not waiting[other]:
                    order.append(other)
    return order
