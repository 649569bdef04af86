"""Frontier search: the exact optimum without enumeration.

Work upward from the leaves to the base, and keep for each piece only its front: the partial
placements that some completion could make best. A member is *up* if it forces the root inside
its piece and *down* otherwise. At most one part of a whole is up, and what hangs from a hybrid
is down; so every placement that has a root arises exactly once. See docs/method.md.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from math import isqrt

from orient_search.blocks.space import Space
from orient_search.limits import MAX_FRONT, Deadline
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.scoring.specificity import Specificity
from orient_search.search import pruning
from orient_search.search.pruning import Candidate, Measure, Member, Point
from orient_search.search.ties import Codes, Finalist, both, choice

Front = list[Member]

_TAXON: Front = [(algebra.TAXON, 1, 0, None)]
_TAXON_BY_BRIDGE: Front = [(algebra.bridge(algebra.TAXON), 1, 0, None)]
_BARE: Front = [(algebra.BARE, 0, 0, None)]
_EMPTY_ARM: Front = [(algebra.EMPTY_ARM, 0, 0, None)]
#: Candidates are pruned in lots of this size, so that memory follows the fronts, not their product.
_LOT = MAX_FRONT // 2
#: On a longer cycle, arms are worked out twice rather than all held at once.
_LONG_CYCLE = 4096


def search(space: Space, codes: Codes, keep: int, deadline: Deadline) -> list[Finalist]:
    """Finalists that include every best placement, and the best `keep`."""
    return _Search(space, codes, keep, deadline).finalists()


class _Search:
    def __init__(self, space: Space, codes: Codes, keep: int, deadline: Deadline) -> None:
        self._space, self._codes, self._keep, self._deadline = space, codes, keep, deadline
        self._hanging, self._degree = space.skeleton.hanging, space.skeleton.degree
        self._required = space.required
        self._leaves = self._degree.count(1)
        self._measure: Measure = self._measure_when_free if space.free else pruning.beside_a_taxon

    def finalists(self) -> list[Finalist]:
        base = self._hanging.top
        hung = self._hanging.fold(self._tip, self._bridge, self._cycle, self._merge, self._deadline)
        own = self._tip(base)
        return [
            Finalist(Specificity(taxa, int(algebra.partitions(triple))), both(a, b, self._keep))
            for triple, taxa, up, a, b in _merged(own, self._passing(base, hung))
            if up or not self._space.needs_lost_leaf
        ]

    def _measure_when_free(self, triple: Triple, taxa: int) -> Point:
        # At most one leaf is lost, so a piece with this few taxa leaves one outside it.
        if taxa + 1 < self._leaves:
            return pruning.beside_a_taxon(triple)
        return pruning.beside_anything(triple)

    def _prune(self, candidates: Iterable[Candidate], measure: Measure, at: int = -1) -> Front:
        """Prune candidates that hang from the vertex `at`."""
        remaining, down_beats_up = iter(candidates), at not in self._required
        lot = list(islice(remaining, _LOT))
        front = pruning.prune(lot, measure, self._keep, down_beats_up=down_beats_up)
        while len(lot) == _LOT:
            self._deadline.check()
            lot = list(islice(remaining, _LOT))
            pool = lot + [(*member, None) for member in front]
            front = pruning.prune(pool, measure, self._keep, down_beats_up=down_beats_up)
        return front

    def _passing(self, vertex: int, front: Front) -> Front:
        """What may hang from a vertex that is not the hybrid of the cycle that it hangs in.

        A required hybrid must then be that of a cycle below it, which makes it up.
        """
        return [member for member in front if member[2]] if vertex in self._required else front

    def _tip(self, vertex: int) -> Front:
        if self._degree[vertex] != 1:
            return _BARE
        if vertex not in self._codes.leaf_bit:
            return _TAXON
        lost: Front = [(algebra.BARE, 0, 1, choice(self._codes.leaf_bit[vertex]))]
        return lost if vertex == self._space.root else _TAXON + lost

    def _bridge(self, vertex: int, front: Front) -> Front:
        if front is _TAXON:
            return _TAXON_BY_BRIDGE
        if self._required:
            front = self._passing(vertex, front)
            if self._hanging.parent[vertex] in self._required:
                front = [member for member in front if not member[2]]
        if len(front) == 1:
            triple, taxa, up, ties = front[0]
            return [(algebra.bridge(triple), taxa, up, ties)]
        crossed: list[Candidate] = [
            (algebra.bridge(triple), taxa, up, ties, None) for triple, taxa, up, ties in front
        ]
        return pruning.prune(crossed, self._measure, self._keep)

    def _merge(self, vertex: int, one: Front, other: Front) -> Front:
        return self._prune(_merged(one, other), self._measure, vertex)

    def _extend(self, arms: Front, front: Front) -> Front:
        extend = algebra.extend
        longer = (
            (extend(arm, triple), taxa + more, up + also_up, ties, other_ties)
            for arm, taxa, up, ties in arms
            for triple, more, also_up, other_ties in front
            if not (up and also_up)
        )
        return self._prune(longer, pruning.of_arm)

    def _cycle(self, number: int, fronts: list[Front]) -> Front:
        entry = self._hanging.cycles[number][0]
        return self._prune(self._closings(number, fronts), self._measure, entry)

    def _closings(self, number: int, fronts: list[Front]) -> Iterator[Candidate]:
        """Try each vertex as the hybrid, between the arms that lead to it from either side."""
        entry, *members = self._hanging.cycles[number]
        bit, keep, close = self._codes.hybrid_bit[number], self._keep, algebra.close
        passing = list(map(self._passing, members, fronts)) if self._required else fronts
        # Only this cycle's own hybrid may make it up, if its entry has to be a hybrid.
        most_up = 0 if entry in self._required else 1
        lefts = _EMPTY_ARM
        for vertex, below, beside, rights in zip(
            members, fronts, passing, self._right_arms(passing), strict=True
        ):
            self._deadline.check()
            if vertex in bit:
                for hybrid, taxa, up, ties in _TAXON if below is _BARE else below:
                    if up:
                        continue
                    chosen = both(choice(bit[vertex]), ties, keep)
                    for left, left_taxa, left_up, left_ties in lefts:
                        known = both(chosen, left_ties, keep)
                        for right, right_taxa, right_up, right_ties in rights:
                            if left_up + right_up <= most_up:
                                triple = close(left, hybrid, right)
                                all_taxa = taxa + left_taxa + right_taxa
                                yield triple, all_taxa, left_up + right_up, known, right_ties
            if vertex != members[-1] or entry in bit:
                lefts = self._extend(lefts, beside)
        if entry in bit:
            for arm, taxa, _, ties in lefts:
                triple = algebra.close_upturned(arm)
                if self._degree[entry] == 2:
                    triple, taxa = algebra.merge(algebra.TAXON, triple), taxa + 1
                yield triple, taxa, 1, ties, choice(bit[entry])

    def _right_arms(self, fronts: list[Front]) -> Iterable[Front]:
        """For each vertex of a cycle in turn, the arms of all the vertices after it."""
        if len(fronts) <= _LONG_CYCLE:
            return self._growing(_EMPTY_ARM, fronts)
        step = isqrt(len(fronts))
        runs = [fronts[start : start + step] for start in range(0, len(fronts), step)]
        after_run = [_EMPTY_ARM]
        for run in runs[:0:-1]:
            after_run.append(self._extend(self._growing(after_run[-1], run)[0], run[0]))
        return (arms for run in runs for arms in self._growing(after_run.pop(), run))

    def _growing(self, arms: Front, fronts: list[Front]) -> list[Front]:
        grown = [arms]
        for front in fronts[:0:-1]:
            self._deadline.check()
            grown.append(self._extend(grown[-1], front))
        grown.reverse()
        return grown


def _merged(one: Front, other: Front) -> Iterator[Candidate]:
    merge = algebra.merge
    return (
        (merge(triple, other_triple), taxa + more, up + also_up, ties, other_ties)
        for triple, taxa, up, ties in one
        for other_triple, more, also_up, other_ties in other
        if not (up and also_up)
    )
