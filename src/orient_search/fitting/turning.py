"""The placements that differ from a given one in a single block."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise

from orient_search.blocks.decomposition import Skeleton, decompose
from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.graph import NO_DATA, Graph
from orient_search.placements import counting
from orient_search.placements.catalogue import placements
from orient_search.placements.orientation import Hybrid, Orientation, Placement
from orient_search.placements.space import Space

#: Up to this many placements of a network, or else of a block, are all fitted.
MOST_PLACEMENTS = 5_000


class Turns:
    """The other placements of one block: all of them, or in a large tangle one hybrid's moves."""

    def __init__(
        self, skeleton: Skeleton, block: int, deadline: Deadline, *, every: bool = True
    ) -> None:
        self._skeleton, self._block = skeleton, block
        self._members = members = sorted(skeleton.blocks[block])
        self._choices: list[tuple[Hybrid, ...]] | None = None
        alone = every and _block_alone(skeleton, members)
        if alone and counting.count(alone, deadline).placements <= MOST_PLACEMENTS:
            self._choices = [
                tuple(Hybrid(members[v], tuple(members[p] for p in up)) for v, up in each.hybrids)
                for each in placements(alone, deadline)
            ]

    @property
    def are_all(self) -> bool:
        return self._choices is not None

    def of(self, placement: Placement, space: Space) -> list[Placement]:
        """Those that the space admits."""
        roots = [space.root] if space.root != NONE else Space(self._skeleton).roots(placement)
        # No path leads up to the vertex where the root enters the block, so two are tried.
        roots = sorted(set(roots).intersection(self._members)) or roots[:1]
        rooted = [Orientation(self._skeleton, r, placement.hybrids) for r in {roots[0], roots[-1]}]
        own = rooted[0].hybrids_in[self._block]
        rest = [hybrid for hybrid in placement.hybrids if hybrid not in own]
        choices = self._choices or sorted(chain.from_iterable(map(self._single_moves, rooted)))
        found = (Placement(tuple(sorted([*rest, *choice]))) for choice in choices)
        return [p for p in dict.fromkeys(found) if _has_root(self._skeleton, p) and space.admits(p)]

    def _single_moves(self, orientation: Orientation) -> Iterator[tuple[Hybrid, ...]]:
        """To reverse a path into a hybrid moves that hybrid to where the path began."""
        inside, above = set(self._members), orientation.parents()
        parents = {v: [parent for parent in above[v] if parent in inside] for v in self._members}
        for hybrid in orientation.hybrids_in[self._block]:
            for first in hybrid.parents:
                paths, seen = [[hybrid.vertex, first]], {first}
                for path in paths:
                    turned = {vertex: list(up) for vertex, up in parents.items()}
                    for lower, upper in pairwise(path):
                        turned[lower].remove(upper)
                        turned[upper].append(lower)
                    if _is_acyclic(turned):
                        yield tuple(
                            Hybrid(v, tuple(sorted(up))) for v, up in turned.items() if up[1:]
                        )
                    paths += [[*path, up] for up in parents[path[-1]] if up not in seen]
                    seen.update(parents[path[-1]])


def _block_alone(skeleton: Skeleton, members: list[int]) -> Space:
    """The block with a leaf for all that hangs from a vertex. Its vertices keep their order."""
    names = {vertex: f"{place:09}" for place, vertex in enumerate(members)}
    edges = []
    for vertex, name in names.items():
        edges += [
            (name, names[v]) for v in skeleton.neighbours[vertex] if v in names and v > vertex
        ]
        edges += [(name, f"leaf {name}")] * any(v not in names for v in skeleton.neighbours[vertex])
    return Space(decompose(Graph(dict.fromkeys(edges, NO_DATA))))


def _is_acyclic(parents: dict[int, list[int]]) -> bool:
    try:
        TopologicalSorter(parents).prepare()
    except CycleError:
        return False
    return True


def _has_root(skeleton: Skeleton, placement: Placement) -> bool:
    """Whether the blocks agree on where the root is: no hybrid is reached but by its own arcs."""
    parents = dict(placement.hybrids)
    if len(parents) < len(placement.hybrids):
        return False
    reached = [(vertex, vertex) for vertex in parents]
    for vertex, previous in reached:
        for other in skeleton.neighbours[vertex]:
            if (
                other == previous
                or other in parents.get(vertex, ())
                or vertex in parents.get(other, ())
            ):
                continue
            if other in parents:
                return False
            reached.append((other, vertex))
    return True
