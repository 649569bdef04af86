"""The orientations of a cactus that a leaf policy and constraints admit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.blocks.orientation import Orientation, Placement


@dataclass(frozen=True)
class Family:
    """Placements that share a root, and so are every combination of some hybrids per cycle."""

    root: int
    choices: list[list[int]]

    def size(self) -> int:
        return prod(map(len, self.choices))


@dataclass(frozen=True)
class Space:
    skeleton: Skeleton
    #: Whether a root may take a leaf away and a hybrid may make one.
    free: bool = False
    root: int = NONE
    required: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()

    @cached_property
    def candidates(self) -> list[list[int]]:
        """For each cycle, the vertices that are not ruled out as its hybrid.

        A root fits a placement exactly when no cycle has its hybrid where that root enters it,
        so a fixed root only rules out one vertex of each cycle.
        """
        skeleton, forbidden = self.skeleton, self.forbidden
        degree, least = skeleton.degree, 2 if self.free else 3
        cycles = skeleton.cycles
        if self.root != NONE:
            cycles = [cycle[1:] for cycle in skeleton.hanging.rehung(self.root).cycles]
        return [[v for v in cycle if degree[v] >= least and v not in forbidden] for cycle in cycles]

    def may_be_root(self, vertex: int) -> bool:
        return self.root in (NONE, vertex) and (self.free or self.skeleton.degree[vertex] > 1)

    @property
    def needs_lost_leaf(self) -> bool:
        """Whether every root is a leaf, so that no placement keeps them all."""
        degree = self.skeleton.degree
        return len(degree) == 2 or (self.root != NONE and degree[self.root] == 1)

    def admits(self, placement: Placement) -> bool:
        """Whether the placement of some orientation obeys the policy and the constraints."""
        lost = placement.lost_leaf
        return (
            (not self.needs_lost_leaf if lost == NONE else self.may_be_root(lost))
            and self.required.issubset(placement.hybrids)
            and all(map(list.__contains__, self.candidates, placement.hybrids))
        )

    def families(self) -> Iterator[Family]:
        """Families that hold every admissible placement exactly once.

        Without a fixed root, a placement is filed under the leaf that it loses; else under the
        deepest cycle whose hybrid is its vertex nearest the base; else under the base.
        """
        skeleton = self.skeleton
        if self.root != NONE:
            yield from self._family(self.root)
            return
        yield from self._family(self._beside_base())
        for number, cycle in enumerate(skeleton.cycles):
            yield from self._family(cycle[1], upturned=number)
        for leaf in skeleton.leaves():
            if not (self.needs_lost_leaf and leaf == self._beside_base()):
                yield from self._family(leaf)

    def orientations(self) -> Iterator[Orientation]:
        for family in self.families():
            lost_leaf = family.root if self.skeleton.degree[family.root] == 1 else NONE
            for hybrids in product(*family.choices):
                for root in self.roots(Placement(hybrids, lost_leaf)):
                    yield Orientation(self.skeleton, root, hybrids)

    def _family(self, root: int, upturned: int = NONE) -> Iterator[Family]:
        if not self.may_be_root(root):
            return
        hanging = self.skeleton.hanging.rehung(root)
        choices = [
            [vertex for vertex in candidates if vertex != cycle[0]]
            for candidates, cycle in zip(self.candidates, hanging.cycles, strict=True)
        ]
        forced = [(hanging.cycle_of[vertex], vertex) for vertex in self.required]
        if upturned != NONE:
            forced.append((upturned, self.skeleton.cycles[upturned][0]))
        for cycle, vertex in forced:
            if cycle == NONE or vertex not in choices[cycle]:
                return
            choices[cycle] = [vertex]
        if all(choices):
            yield Family(root, choices)

    def _beside_base(self) -> int:
        """The base, or its neighbour if the base is a leaf."""
        base = self.skeleton.hanging.top
        return self.skeleton.neighbours[base][0] if self.skeleton.degree[base] == 1 else base

    def roots(self, placement: Placement) -> list[int]:
        """The admissible roots that fit a placement: those neither a hybrid nor below one."""
        if placement.lost_leaf != NONE:
            return [placement.lost_leaf]
        if self.root != NONE:
            return [self.root]
        skeleton = self.skeleton
        upturned = {
            cycle[1]
            for cycle, hybrid in zip(skeleton.cycles, placement.hybrids, strict=True)
            if hybrid == cycle[0]
        }
        deepest_first = (
            vertex for vertex in reversed(skeleton.hanging.order) if vertex in upturned
        )
        roots = [next(deepest_first) if upturned else self._beside_base()]
        closed = {*placement.hybrids, *roots}
        for root in roots:
            for other in skeleton.neighbours[root]:
                if other not in closed and skeleton.degree[other] > 1:
                    closed.add(other)
                    roots.append(other)
        return sorted(roots)


def central_root(skeleton: Skeleton, roots: list[int]) -> int:
    """The centre of the tree that a placement's roots form; of two centres, the first by name."""
    inside = set(roots)
    links = {root: len(inside.intersection(skeleton.neighbours[root])) for root in roots}
    layer = [root for root in roots if links[root] <= 1]
    while len(inside) > len(layer):
        inside.difference_update(layer)
        next_layer = []
        for root in layer:
            for other in skeleton.neighbours[root]:
                if other in inside:
                    links[other] -= 1
                    if links[other] == 1:
                        next_layer.append(other)
        layer = next_layer
    return min(layer)
