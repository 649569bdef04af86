"""The orientations of a network that a leaf policy and constraints admit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.placements import rules
from orient_search.placements.classes import NetworkClass, roots_in_class
from orient_search.placements.orientation import Hybrid, Orientation, Placement

_CLASS_ROLES = {None: 0, "tree-child": rules.TREE_CHILD, "stack-free": rules.STACK_FREE}


@dataclass(frozen=True)
class Space:
    """A skeleton with its constraints, which is the set of orientations that a search looks at."""

    skeleton: Skeleton
    #: Whether a root may take a leaf away and a hybrid may make one.
    free: bool = False
    root: int = NONE
    required: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()
    network_class: NetworkClass | None = None
    #: Leaves that must, and must not, have a hybrid among their ancestors.
    admixed: frozenset[int] = frozenset()
    unadmixed: frozenset[int] = frozenset()
    #: The hybrids of the one placement that is allowed, which loses no leaf.
    kept: tuple[Hybrid, ...] | None = None

    @property
    def is_plain_cactus(self) -> bool:
        """Whether each cycle's hybrid can be chosen on its own, once there is a root."""
        is_linked = self.network_class or self.admixed or self.unadmixed
        return self.skeleton.level <= 1 and not is_linked

    @cached_property
    def roles(self) -> list[rules.Role]:
        shared = _CLASS_ROLES[self.network_class]
        if self.admixed or self.unadmixed:
            shared |= rules.TRACKS_MIXING
        inner = shared | (rules.MAY_BE_ROOT if self.root == NONE else 0)
        by_degree = {1: shared, 2: inner | rules.DEGREE_2}.get
        roles = [by_degree(degree, inner) for degree in self.skeleton.degree]
        fixed_root = [self.root] if self.root != NONE and not self.needs_lost_leaf else []
        for vertices, bit in (
            (fixed_root, rules.MAY_BE_ROOT),
            (self.required, rules.HYBRID),
            (self.forbidden, rules.NO_HYBRID),
            (self.admixed, rules.ADMIXED),
            (self.unadmixed, rules.UNADMIXED),
        ):
            for vertex in vertices:
                roles[vertex] |= bit
        return roles

    @cached_property
    def latest_automata(self) -> dict[int, Any]:
        """Where `tangle_placements` keeps what it last built for each tangle."""
        return {}

    @cached_property
    def kept_parents(self) -> dict[int, tuple[int, ...]]:
        return dict(self.kept or ())

    @cached_property
    def candidates(self) -> list[list[int]]:
        """For each block, the vertices that are not plainly ruled out as its hybrids.

        A root fits a placement exactly when no block has a hybrid where that root enters it,
        so a fixed root only rules out one vertex of each cycle.
        """
        skeleton, forbidden = self.skeleton, self.forbidden
        degree, least = skeleton.degree, 2 if self.free else 3
        blocks = skeleton.blocks
        if self.root != NONE:
            blocks = [block[1:] for block in skeleton.hanging.rehung(self.root).blocks]
        found = [
            [v for v in block if degree[v] >= least and v not in forbidden] for block in blocks
        ]
        if self.kept is None:
            return found
        between = skeleton.hanging.block_between
        home = {vertex: between(vertex, parents[0]) for vertex, parents in self.kept}
        return [[v for v in block if home.get(v) == number] for number, block in enumerate(found)]

    def with_hybrid(self, vertex: int) -> "Space":
        """The part of this space in which a vertex is a hybrid."""
        narrowed, roles = replace(self, required=self.required | {vertex}), list(self.roles)
        roles[vertex] |= rules.HYBRID
        # Working these out afresh for each vertex would take quadratic time.
        vars(narrowed).update(roles=roles, candidates=self.candidates)
        return narrowed

    def may_be_root(self, vertex: int) -> bool:
        may_lose_leaf = self.free and self.kept is None
        return self.root in (NONE, vertex) and (may_lose_leaf or self.skeleton.degree[vertex] > 1)

    @property
    def needs_lost_leaf(self) -> bool:
        """Whether every root is a leaf, so that no placement keeps them all."""
        degree = self.skeleton.degree
        return len(degree) == 2 or (self.root != NONE and degree[self.root] == 1)

    def admits(self, placement: Placement) -> bool:
        """Whether the placement of some orientation obeys the policy and the constraints."""
        degree, hybrids = self.skeleton.degree, dict(placement.hybrids)
        above = set(unmixed(self.skeleton, placement))
        return (
            self.kept in (None, placement.hybrids)
            and self.required.issubset(hybrids)
            and self.forbidden.isdisjoint(hybrids)
            and (self.free or all(len(hybrids[vertex]) < degree[vertex] for vertex in hybrids))
            and above.isdisjoint(self.admixed)
            and above.issuperset(self.unadmixed)
            and any(root in above and self.may_be_root(root) for root in self.roots(placement))
        )

    def oriented(self, placement: Placement) -> Orientation:
        """An admissible placement from any one of its roots, for what does not depend on which."""
        return Orientation(self.skeleton, self.roots(placement)[0], placement.hybrids)

    def roots(self, placement: Placement) -> list[int]:
        """The admissible roots of an admissible placement, in order."""
        skeleton = self.skeleton
        if placement.lost_leaf != NONE:
            roots = [placement.lost_leaf]
        elif self.root != NONE:
            roots = [] if self.needs_lost_leaf else [self.root]
        else:
            roots = sorted(v for v in unmixed(skeleton, placement) if skeleton.degree[v] > 1)
        if self.network_class is None:
            return roots
        return roots_in_class(skeleton, placement.hybrids, roots, self.network_class)


def unmixed(skeleton: Skeleton, placement: Placement) -> list[int]:
    """The vertices that are neither a hybrid nor below one. They form a tree.

    Going up from any vertex ends among them, and only a hybrid says which way is up.
    """
    neighbours, parents = skeleton.neighbours, dict(placement.hybrids)
    start, seen = skeleton.hanging.top, set[int]()
    while True:
        if start in parents:
            start = parents[start][0]
            continue
        reached, above = [start], NONE
        seen.add(start)
        for vertex in reached:
            for other in neighbours[vertex]:
                if other in parents:
                    above = above if vertex in parents[other] else other
                elif other not in seen:
                    seen.add(other)
                    reached.append(other)
        if above == NONE:
            return reached
        start = above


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
