"""Frontier search: the exact optimum without enumeration.

Work upward from the leaves, and keep for each piece only its front: the partial placements that
some completion could make best. A cactus hangs from its base. Any other network hangs from its
hardest tangle, the *centre*, where p is then a plain number to minimise. See docs/method.md.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import islice
from math import isqrt
from typing import Protocol

from orient_search.blocks import rules
from orient_search.blocks.hanging import NONE
from orient_search.blocks.rules import Kind, Outcomes
from orient_search.blocks.space import Space
from orient_search.limits import MAX_FRONT, Deadline
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.scoring.specificity import Specificity
from orient_search.search import pruning
from orient_search.search.pruning import Candidate, Front, Measure, Member, Point
from orient_search.search.ties import Codes, Finalist, both, choice

_TAXON: Front = [Member(algebra.TAXON, 1, rules.NOTHING, None)]
_BARE: Front = [Member(algebra.BARE, 0, rules.NOTHING, None)]
#: Candidates are pruned in lots of this size, so that memory follows the fronts, not their product.
_LOT = MAX_FRONT // 2
#: On a longer cycle, arms are worked out twice rather than all held at once.
_LONG_CYCLE = 4096


def _as_kind(outcomes: Callable[..., Outcomes]) -> Callable[..., Kind]:
    """A rule that gives a kind, which is empty where nothing is admissible."""
    return cache(lambda *arguments: frozenset(outcomes(*arguments)))


_merged_kind, _bridged_kind = _as_kind(rules.merged), _as_kind(rules.bridged)
_extended_kind, _closed_kind = _as_kind(rules.extended), _as_kind(rules.closed)
_upturned_kind = _as_kind(rules.upturned)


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
        if space.skeleton.level > 1:
            sizes = list(zip(self._hanging.levels, map(len, self._hanging.blocks), strict=True))
            self._centre = sizes.index(max(sizes))
            self._hanging = self._hanging.rehung(self._hanging.blocks[self._centre][0])
        #: At most one leaf is lost, so a piece with fewer taxa than this leaves one outside it.
        self._surely_kept = self._degree.count(1) - space.free
        self._measure: Measure = self._measure_by_taxa
        if not space.free and self._centre == NONE:
            self._measure = pruning.beside_a_taxon
        empty = frozenset(rules.empty_arm(self._roles[0]))
        self._empty_arm: Front = [Member(algebra.EMPTY_ARM, 0, empty, None)]

    def finalists(self) -> list[Finalist]:
        """Finalists that include every best placement, and the best `keep`."""
        top = self._hanging.top
        hung = self._hanging.fold(
            self._tip, self._bridge, self._cycle, self._tangle, self._merge, self._deadline
        )
        if self._centre != NONE:
            return self._tangles.finalists(self._centre, {top: hung, **self._around_centre})
        return [
            Finalist(Specificity(taxa, int(algebra.partitions(triple))), both(a, b, self._keep))
            for triple, taxa, kind, a, b in _merged(self._tip(top), hung)
            if rules.is_whole(self._roles[top], kind)
        ]

    def _leaves_a_taxon(self, taxa: int) -> bool:
        return taxa < self._surely_kept

    def _measure_by_taxa(self, triple: Triple, taxa: int) -> Point:
        if self._leaves_a_taxon(taxa):
            return pruning.beside_a_taxon(triple)
        return pruning.beside_anything(triple)

    def _prune(self, candidates: Iterable[Candidate], measure: Measure) -> Front:
        remaining = iter(candidates)
        lot = list(islice(remaining, _LOT))
        front = pruning.prune(lot, measure, self._keep)
        while len(lot) == _LOT:
            self._deadline.check()
            lot = list(islice(remaining, _LOT))
            front = pruning.prune(lot + [(*member, None) for member in front], measure, self._keep)
        return front

    def _tip(self, vertex: int) -> Front:
        if self._degree[vertex] != 1:
            return _BARE
        if vertex not in self._codes.leaf_bit:
            return _TAXON
        lost = [Member(algebra.BARE, 0, rules.LOST_LEAF, choice(self._codes.leaf_bit[vertex]))]
        return lost if vertex == self._space.root else _TAXON + lost

    def _bridge(self, vertex: int, front: Front) -> Front:
        role = self._roles[vertex]
        if front is _TAXON:
            return _taxon_by_bridge(role)
        crossed: list[Candidate] = [
            (algebra.bridge(triple), taxa, above, ties, None)
            for triple, taxa, kind, ties in front
            if (above := _bridged_kind(role, kind))
        ]
        return self._prune(crossed, self._measure)

    def _merge(self, _: int, one: Front, other: Front) -> Front:
        return self._prune(_merged(one, other), self._measure)

    def _tangle(self, number: int, fronts: list[Front]) -> Front:
        hung = dict(zip(self._hanging.blocks[number][1:], fronts, strict=True))
        if number == self._centre:
            self._around_centre = hung
            return _BARE
        found = self._tangles.candidates(number, hung, self._leaves_a_taxon)
        return self._prune(found, self._measure)

    def _extend(self, arms: Front, vertex: int, front: Front) -> Front:
        extend, role = algebra.extend, self._roles[vertex]
        longer = (
            (extend(arm, triple), taxa + more, kind, ties, other_ties)
            for arm, taxa, arm_kind, ties in arms
            for triple, more, hung_kind, other_ties in front
            if (kind := _extended_kind(arm_kind, role, hung_kind))
        )
        return self._prune(longer, pruning.of_arm)

    def _cycle(self, number: int, fronts: list[Front]) -> Front:
        return self._prune(self._closings(number, fronts), self._measure)

    def _closings(self, number: int, fronts: list[Front]) -> Iterator[Candidate]:
        """Try each vertex as the hybrid, between the arms that lead to it from either side."""
        entry, *members = self._hanging.blocks[number]
        bit, keep, close = self._codes.hybrid_bit[number], self._keep, algebra.close
        hung = list(zip(members, fronts, strict=True))
        lefts = self._empty_arm
        for (vertex, below), rights in zip(hung, self._right_arms(hung), strict=True):
            self._deadline.check()
            role, hybrids = self._roles[vertex], _TAXON if below is _BARE else below
            for hybrid, taxa, kind, ties in hybrids if vertex in bit else ():
                chosen = both(choice(bit[vertex]), ties, keep)
                for left, left_taxa, left_kind, left_ties in lefts:
                    known = both(chosen, left_ties, keep)
                    for right, right_taxa, right_kind, right_ties in rights:
                        if whole := _closed_kind(left_kind, role, kind, right_kind):
                            all_taxa = taxa + left_taxa + right_taxa
                            yield close(left, hybrid, right), all_taxa, whole, known, right_ties
            if vertex != members[-1] or entry in bit:
                lefts = self._extend(lefts, vertex, below)
        for arm, taxa, kind, ties in lefts if entry in bit else ():
            if whole := _upturned_kind(kind, self._roles[entry]):
                triple = algebra.close_upturned(arm)
                if self._degree[entry] == 2:
                    triple, taxa = algebra.merge(algebra.TAXON, triple), taxa + 1
                yield triple, taxa, whole, ties, choice(bit[entry])

    def _right_arms(self, hung: list[tuple[int, Front]]) -> Iterable[Front]:
        """For each vertex of a cycle in turn, the arms of all the vertices after it."""
        if len(hung) <= _LONG_CYCLE:
            return self._growing(self._empty_arm, hung)
        step = isqrt(len(hung))
        runs = [hung[start : start + step] for start in range(0, len(hung), step)]
        after_run = [self._empty_arm]
        for run in runs[:0:-1]:
            after_run.append(self._extend(self._growing(after_run[-1], run)[0], *run[0]))
        return (arms for run in runs for arms in self._growing(after_run.pop(), run))

    def _growing(self, arms: Front, hung: list[tuple[int, Front]]) -> list[Front]:
        grown = [arms]
        for vertex, front in hung[:0:-1]:
            self._deadline.check()
            grown.append(self._extend(grown[-1], vertex, front))
        grown.reverse()
        return grown


@cache
def _taxon_by_bridge(role: rules.Role) -> Front:
    kind = _bridged_kind(role, rules.NOTHING)
    return [Member(algebra.bridge(algebra.TAXON), 1, kind, None)] if kind else []


def _merged(one: Front, other: Front) -> Iterator[Candidate]:
    merge = algebra.merge
    return (
        (merge(triple, other_triple), taxa + more, whole, ties, other_ties)
        for triple, taxa, kind, ties in one
        for other_triple, more, other_kind, other_ties in other
        if (whole := _merged_kind(kind, other_kind))
    )
