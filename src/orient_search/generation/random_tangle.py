"""Grow a binary tangle: a directed cycle, and then a path into a new hybrid for each level more."""

from itertools import count

from orient_search.generation.stable_random import StableRandom

Arc = tuple[int, int]

#: The head of an arc that leaves the tangle.
_OUTSIDE = -1
#: Where the paths are all short, few pairs of arcs keep a tangle tree-child, except for siblings.
_TRIES_BEFORE_SIBLINGS = 100


def cycle_arcs(cycle: list[int], rng: StableRandom) -> list[Arc]:
    """A cycle directed from its first vertex to a random hybrid."""
    hybrid = 1 + rng.below(len(cycle) - 1)
    edges = enumerate(zip(cycle, [*cycle[1:], cycle[0]], strict=True))
    return [(one, other) if place < hybrid else (other, one) for place, (one, other) in edges]


def grow_tangle(
    lengths: list[int], tree_child: bool, rng: StableRandom
) -> tuple[list[Arc], list[int]]:
    """The arcs, from vertex 0, and the other vertices from which something must hang.

    `lengths` counts the vertices of the cycle and of each path, its ends included.
    """
    growth = _Growth(lengths[0], rng)
    for length in lengths[1:]:
        growth.add_path(length, tree_child)
    inside = [(tail, head) for tail, head in growth.arcs if head != _OUTSIDE]
    return inside, [tail for tail, head in growth.arcs if head == _OUTSIDE]


class _Growth:
    """A tangle so far. Arcs are known by their positions in `arcs`."""

    def __init__(self, length: int, rng: StableRandom) -> None:
        self._rng = rng
        self.arcs: list[Arc] = []
        #: From 0 to 1. Every arc leads forward in time, so none closes a directed cycle.
        self._times: list[float] = []
        self._arcs_from: list[list[int]] = []
        self._hybrids: set[int] = set()
        hybrid = 1 + rng.below(length - 1)
        source, sink = self._add_vertex(0.0), self._add_vertex(0.5)
        self._add_arc(sink, _OUTSIDE)
        self._join(source, sink, hybrid - 1)
        self._join(source, sink, length - 1 - hybrid)

    def add_path(self, length: int, tree_child: bool) -> None:
        for tries in count(1):
            donor, recipient = self._rng.below(len(self.arcs)), self._rng.below(len(self.arcs))
            if tries > _TRIES_BEFORE_SIBLINGS:
                donor = self._sibling(recipient)
            start, end = self._time_on(donor), self._time_on(recipient)
            is_allowed = not tree_child or self._stays_tree_child(donor, recipient)
            if donor != recipient and start < end and is_allowed:
                self._join(self._split(donor, start), self._split(recipient, end), length - 2)
                return

    def _stays_tree_child(self, donor: int, recipient: int) -> bool:
        """Whether a hybrid on `recipient`, and the vertex above it, would have a tree child."""
        sibling = self._sibling(recipient)
        if sibling == recipient or self.arcs[recipient][1] in self._hybrids:
            return False
        return sibling == donor or self.arcs[sibling][1] not in self._hybrids

    def _sibling(self, arc: int) -> int:
        """The other arc from the same vertex. A hybrid has only the one."""
        siblings = self._arcs_from[self.arcs[arc][0]]
        return siblings[-1] if siblings[0] == arc else siblings[0]

    def _time_on(self, arc: int) -> float:
        tail, head = self.arcs[arc]
        start, end = self._times[tail], 1.0 if head == _OUTSIDE else self._times[head]
        return start + self._rng.random() * (end - start)

    def _split(self, arc: int, time: float) -> int:
        (tail, head), middle = self.arcs[arc], self._add_vertex(time)
        self.arcs[arc] = (tail, middle)
        self._add_arc(middle, head)
        return middle

    def _join(self, tail: int, hybrid: int, between: int) -> None:
        start, span = self._times[tail], self._times[hybrid] - self._times[tail]
        for step in range(1, between + 1):
            vertex = self._add_vertex(start + span * step / (between + 1))
            self._add_arc(tail, vertex)
            self._add_arc(vertex, _OUTSIDE)
            tail = vertex
        self._add_arc(tail, hybrid)
        self._hybrids.add(hybrid)

    def _add_vertex(self, time: float) -> int:
        self._times.append(time)
        self._arcs_from.append([])
        return len(self._times) - 1

    def _add_arc(self, tail: int, head: int) -> None:
        self._arcs_from[tail].append(len(self.arcs))
        self.arcs.append((tail, head))
