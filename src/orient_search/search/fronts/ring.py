"""Frontier search of a cactus whose longest cycle, the *ring*, is left until last.

Closing the ring gives p itself, so a closing that cannot rank need not be worked out exactly.
That needs complete fronts of real placements. docs/method.md proves both shortcuts here.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from operator import le

from orient_search.deadline import Deadline
from orient_search.placements import rules
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Number
from orient_search.scoring.specificity import Specificity
from orient_search.search.fronts import boundaries, pruning
from orient_search.search.fronts.arms import Arms, Hung
from orient_search.search.fronts.pruning import TAXON, Candidate, Front, Measure, Member, Prune
from orient_search.search.ties import (
    FLOAT_MARGIN,
    Finalist,
    Goal,
    both,
    choice,
    contenders,
    multiplicity,
    uses,
)

#: Floats screen the closings at a hybrid that has more than this many...
_FEW_CLOSINGS = 64
#: ...once so many have been worked out that loading numpy would have been quicker.
_CLOSINGS_BEFORE_FLOATS = 20_000
#: In a front of more arms than this, a phantom replaces each crowd that shares its leading bits.
_FEW_ARMS, _CROWD, _SHARED_BITS = 16, 3, 15


def _cost(taxa: int, p: Number) -> float:
    """1 / tau, as a float. Less is better."""
    return math.log2(int(p) + taxa) / taxa


class _Bar:
    """The cost of the `keep`-th best placement so far. One that costs more cannot be ranked."""

    def __init__(self, keep: int) -> None:
        self.cost, self._missing = math.inf, keep
        self._worst_first: list[tuple[float, int]] = []

    def add(self, cost: float, count: int) -> None:
        heap = self._worst_first
        heapq.heappush(heap, (-cost, count))
        self._missing -= count
        while self._missing + heap[0][1] <= 0:
            self._missing += heapq.heappop(heap)[1]
        if self._missing <= 0:
            self.cost = -heap[0][0] * (1 + FLOAT_MARGIN)


class Ring:
    def __init__(self, goal: Goal, block: int, prune: Prune, deadline: Deadline) -> None:
        self._roles, self._degree = goal.space.roles, goal.space.skeleton.degree
        self._bit, self._phantom_bit = goal.codes.hybrid_bit[block], goal.codes.spare_bit
        self._prune, self._keep, self._deadline = prune, goal.keep, deadline
        self._closings_so_far = 0

    def finalists(self, hung: Hung) -> list[Finalist]:
        """Every best placement and the best `keep`, given what hangs from each vertex in turn."""
        found = self._search(hung, self._prune_with_phantoms)
        if any(uses(ties, self._phantom_bit) for _, ties in found):
            return self._search(hung, self._prune)
        return found

    def _search(self, hung: Hung, prune_arms: Prune) -> list[Finalist]:
        arms = Arms(self._roles, prune_arms, self._keep, self._deadline)
        wholes = self._prune(self._wholes(hung, arms, _Bar(self._keep)), lambda p, _: (p,))
        found = [Finalist(Specificity(taxa, int(p)), ties) for p, taxa, _, ties in wholes]
        return contenders(found, self._keep)

    def _wholes(self, hung: Hung, arms: Arms, bar: _Bar) -> Iterator[Candidate]:
        """Close the ring in each way that may be ranked. A candidate's value is then p."""
        (top, tops), *others = hung
        lefts, top_role = arms.empty, self._roles[top]
        for (vertex, below), rights in zip(others, arms.after_each(others), strict=True):
            self._deadline.check()
            role, fronts = self._roles[vertex], (lefts, self._hybrids(vertex, below), rights, tops)
            for left, hybrid, right, rests in self._closings(fronts, role, top_role, bar):
                if boundary := boundaries.closed(
                    left.boundary, role, hybrid.boundary, right.boundary
                ):
                    cycle = algebra.close(left.value, hybrid.value, right.value)
                    taxa = left.taxa + hybrid.taxa + right.taxa
                    for rest in rests:
                        if boundaries.is_whole(top_role, boundary, rest.boundary):
                            p = algebra.partitions_beside(cycle, rest.value)
                            if _cost(taxa + rest.taxa, p) <= bar.cost:
                                yield self._whole(p, vertex, (left, hybrid, right, rest), bar)
            lefts = arms.extended(lefts, vertex, below)
        for arm, hybrid in product(lefts, self._hybrids(top, tops)):
            self._deadline.check()
            if boundaries.is_whole(
                top_role, boundaries.upturned(arm.boundary, top_role), hybrid.boundary
            ):
                p = algebra.partitions_beside(algebra.close_upturned(arm.value), hybrid.value)
                if _cost(arm.taxa + hybrid.taxa, p) <= bar.cost:
                    yield self._whole(p, top, (arm, hybrid), bar)

    def _hybrids(self, vertex: int, below: Front) -> Front:
        if vertex not in self._bit:
            return []
        return TAXON if self._degree[vertex] == 2 else below

    def _closings(
        self, fronts: tuple[Front, ...], role: rules.Role, top_role: rules.Role, bar: _Bar
    ) -> Iterable[tuple[Member, Member, Member, Front]]:
        count = math.prod(map(len, fronts))
        self._closings_so_far += count
        if count <= _FEW_CLOSINGS or self._closings_so_far <= _CLOSINGS_BEFORE_FLOATS:
            return product(fronts[0], fronts[1], fronts[2], [fronts[3]])
        from orient_search.search.fronts.screening import promising

        return promising(fronts, role, top_role, lambda: bar.cost, self._deadline)

    def _whole(self, p: Number, hybrid: int, parts: tuple[Member, ...], bar: _Bar) -> Candidate:
        taxa, ties = 0, choice(self._bit[hybrid])
        for part in parts:
            taxa, ties = taxa + part.taxa, both(ties, part.ties, self._keep)
        bar.add(_cost(taxa, p), multiplicity(ties))
        return p, taxa, rules.NOTHING, ties, None

    def _prune_with_phantoms(self, candidates: Iterable[Candidate], measure: Measure) -> Front:
        """A *phantom* is an arm that no placement has, and that counts as `keep` of them."""
        front = self._prune(candidates, measure)
        if len(front) <= _FEW_ARMS:
            return front
        ties = self._keep, (1,), 1, self._phantom_bit, 0
        phantoms: list[Candidate] = [
            (arm, crowd[0].taxa, crowd[0].boundary, ties, None)
            for crowd in _crowds(front)
            if (arm := _just_below(crowd))
        ]
        if not phantoms:
            return front
        return self._prune(phantoms + [(*member, None) for member in front], measure)


def _crowds(front: Front) -> list[Front]:
    alike: dict[tuple[object, ...], Front] = defaultdict(list)
    for member in front:
        w00, w01, w10, w11, _, _ = member.value
        if (shift := w00.bit_length() - _SHARED_BITS) > 0:
            leading = (w00 >> shift, w01 >> shift, w10 >> shift, w11 >> shift)
            alike[member.taxa, member.boundary, shift, leading].append(member)
    return [crowd for crowd in alike.values() if len(crowd) >= _CROWD]


def _just_below(crowd: Front) -> algebra.Arm | None:
    """An arm that beats all of these, and like them has no negative coordinate."""
    arm = tuple(number - (number >> _SHARED_BITS - 3) for number in crowd[0].value)
    point = pruning.of_arm(arm)
    beats = all(all(map(le, point, pruning.of_arm(member.value))) for member in crowd)
    return arm if beats and min(point) >= 0 else None
