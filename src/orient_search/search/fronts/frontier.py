"""Frontier search: the exact optimum without enumeration.

Work upward from the leaves, and keep for each piece only its front: the partial placements that
some completion could make best. A network hangs from its hardest tangle or a long cycle, the
*centre*, where p is then a plain number to minimise; or else from its base. See docs/method.md.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from typing import Protocol

from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.placements import rules
from orient_search.placements.space import Space
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.scoring.specificity import Specificity
from orient_search.search.fronts import boundaries, pruning
from orient_search.search.fronts.arms import Arms
from orient_search.search.fronts.pruning import (
    BARE,
    TAXON,
    Candidate,
    Front,
    Measure,
    Member,
    Point,
    new_member,
)
from orient_search.search.fronts.ring import Ring
from orient_search.search.ties import Codes, Finalist, both, choice

#: The vertices from which a cactus's longest cycle is its centre. The ring's shortcuts pay later
#: in a plain search than under --top or --leaves free, whose fronts are larger.
_LEAST_RING, _LEAST_PLAIN_RING = 12, 48


class TangleSearch(Protocol):
    def candidates(
        self, block: int, hung: Mapping[int, Front], leaves_a_taxon: Callable[[int], bool]
    ) -> Iterable[Candidate]:
        """Candidates that include the tangle's front, seen from its one vertex not in `hung`."""

    def finalists(self, block: int, hung: Mapping[int, Front]) -> list[Finalist]:
        """The best whole placements, given what hangs from every vertex of the centre."""


class Fronts:
    def __init__(
        self, space: Space, codes: Codes, keep: int, deadline: Deadline, tangles: TangleSearch
    ) -> None:
        self._space, self._codes, self._keep, self._deadline = space, codes, keep, deadline
        self._hanging, self._degree = space.skeleton.hanging, space.skeleton.degree
        self._roles, self._tangles = space.roles, tangles
        self._centre, self._around_centre = NONE, dict[int, Front]()
        sizes = list(zip(self._hanging.levels, map(len, self._hanging.blocks), strict=True))
        level, length = max(sizes, default=(0, 0))
        least = _LEAST_RING if keep > 1 or space.free else _LEAST_PLAIN_RING
        # A ring's bounds need complete fronts of real placements, which a subclass need not keep.
        if level > 1 or (length >= least and type(self) is Fronts):
            self._centre = sizes.index((level, length))
            self._hanging = self._hanging.rehung(self._hanging.blocks[self._centre][0])
        #: At most one leaf is lost, so a piece with fewer taxa than this leaves one outside it.
        self._surely_kept = self._degree.count(1) - space.free
        # No bound method is kept: that reference cycle would keep each network of a batch alive.
        self._measure: Measure = partial(measure_by_taxa, self._surely_kept)
        if not space.free and self._centre == NONE:
            self._measure = pruning.beside_a_taxon

    def finalists(self) -> list[Finalist]:
        """Finalists that include every best placement, and the best `keep`."""
        top, hung = self._hanging.top, self._inward()
        if self._centre != NONE:
            around = {top: hung, **self._around_centre}
            if self._hanging.levels[self._centre] > 1:
                return self._tangles.finalists(self._centre, around)
            ring = Ring(
                self._space, self._codes, self._centre, self._prune, self._keep, self._deadline
            )
            return ring.finalists(list(around.items()))
        return [
            Finalist(Specificity(taxa, int(algebra.partitions(triple))), both(a, b, self._keep))
            for triple, taxa, kind, a, b in _merged(self._tip(top), hung)
            if rules.is_whole(self._roles[top], kind)
        ]

    def _inward(self) -> Front:
        return self._hanging.fold(
            self._tip, self._bridge, self._cycle, self._tangle, self._merge, self._deadline
        )

    def _leaves_a_taxon(self, taxa: int) -> bool:
        return taxa < self._surely_kept

    def _new_arms(self) -> Arms:
        return Arms(self._roles, self._prune, self._keep, self._deadline)

    def _prune(self, candidates: Iterable[Candidate], measure: Measure) -> Front:
        return pruning.in_lots(candidates, measure, self._keep, self._deadline)

    def _tip(self, vertex: int) -> Front:
        if self._degree[vertex] != 1:
            return BARE
        if vertex not in self._codes.leaf_bit:
            return TAXON
        lost = [Member(algebra.BARE, 0, rules.LOST_LEAF, choice(self._codes.leaf_bit[vertex]))]
        return lost if vertex == self._space.root else TAXON + lost

    def _bridge(self, vertex: int, front: Front) -> Front:
        role = self._roles[vertex]
        if front is TAXON:
            return _taxon_by_bridge(role)
        if len(front) == 1:
            triple, taxa, kind, ties = front[0]
            kind = boundaries.bridged(role, kind)
            return [new_member((algebra.bridge(triple), taxa, kind, ties))] if kind else []
        crossed: list[Candidate] = [
            (algebra.bridge(triple), taxa, above, ties, None)
            for triple, taxa, kind, ties in front
            if (above := boundaries.bridged(role, kind))
        ]
        return self._prune(crossed, self._measure)

    def _merge(self, _: int, one: Front, other: Front) -> Front:
        if len(one) == 1 == len(other):
            triple, taxa, kind, ties = one[0]
            other_triple, more, other_kind, other_ties = other[0]
            if not (kind := boundaries.merged(kind, other_kind)):
                return []
            ties = both(ties, other_ties, self._keep)
            return [new_member((algebra.merge(triple, other_triple), taxa + more, kind, ties))]
        if one is BARE or other is BARE:
            return other if one is BARE else one
        return self._prune(_merged(one, other), self._measure)

    def _set_aside(self, fronts: list[Front]) -> Front:
        """The centre comes last, once all that hangs from its entry is known too."""
        self._around_centre = dict(zip(self._hanging.blocks[self._centre][1:], fronts, strict=True))
        return BARE

    def _tangle(self, number: int, fronts: list[Front]) -> Front:
        if number == self._centre:
            return self._set_aside(fronts)
        hung = dict(zip(self._hanging.blocks[number][1:], fronts, strict=True))
        found = self._tangles.candidates(number, hung, self._leaves_a_taxon)
        return self._prune(found, self._measure)

    def _cycle(self, number: int, fronts: list[Front]) -> Front:
        if number == self._centre:
            return self._set_aside(fronts)
        return self._prune(self._closings(number, fronts), self._measure)

    def _closings(self, number: int, fronts: list[Front]) -> Iterator[Candidate]:
        """Try each vertex as the hybrid, between the arms that lead to it from either side."""
        entry, *members = self._hanging.blocks[number]
        bit, keep, close = self._codes.hybrid_bit[number], self._keep, algebra.close
        hung, arms = list(zip(members, fronts, strict=True)), self._new_arms()
        lefts = arms.empty
        for (vertex, below), rights in zip(hung, arms.after_each(hung), strict=True):
            self._deadline.check()
            role, hybrids = self._roles[vertex], TAXON if below is BARE else below
            for hybrid, taxa, kind, ties in hybrids if vertex in bit else ():
                chosen = both(choice(bit[vertex]), ties, keep)
                for left, left_taxa, left_kind, left_ties in lefts:
                    known = both(chosen, left_ties, keep)
                    for right, right_taxa, right_kind, right_ties in rights:
                        if whole := boundaries.closed(left_kind, role, kind, right_kind):
                            all_taxa = taxa + left_taxa + right_taxa
                            yield close(left, hybrid, right), all_taxa, whole, known, right_ties
            if vertex != members[-1] or entry in bit:
                lefts = arms.extended(lefts, vertex, below)
        for arm, taxa, kind, ties in lefts if entry in bit else ():
            if whole := boundaries.upturned(kind, self._roles[entry]):
                triple = algebra.close_upturned(arm)
                if self._degree[entry] == 2:
                    triple, taxa = algebra.merge(algebra.TAXON, triple), taxa + 1
                yield triple, taxa, whole, ties, choice(bit[entry])


def measure_by_taxa(surely_kept: int, triple: Triple, taxa: int) -> Point:
    return pruning.beside_a_taxon(triple) if taxa < surely_kept else pruning.beside_anything(triple)


@cache
def _taxon_by_bridge(role: rules.Role) -> Front:
    kind = boundaries.bridged(role, rules.NOTHING)
    return [Member(algebra.bridge(algebra.TAXON), 1, kind, None)] if kind else []


def _merged(one: Front, other: Front) -> Iterator[Candidate]:
    merge = algebra.merge
    return (
        (merge(triple, other_triple), taxa + more, whole, ties, other_ties)
        for triple, taxa, kind, ties in one
        for other_triple, more, other_kind, other_ties in other
        if (whole := boundaries.merged(kind, other_kind))
    )
