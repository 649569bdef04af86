"""The best placements of a cactus that hangs from a long cycle, its *ring*.

Closing the ring gives p itself, so what cannot rank need not be worked out. That takes complete
fronts of real placements. docs/method.md proves both shortcuts here.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from operator import le

from orient_search.blocks import rules
from orient_search.blocks.space import Space
from orient_search.limits import Deadline
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Number
from orient_search.scoring.specificity import Specificity
from orient_search.search import kinds, pruning
from orient_search.search.arms import Arms, Hung
from orient_search.search.pruning import TAXON, Candidate, Front, Measure, Member, Prune
from orient_search.search.ties import (
    FLOAT_MARGIN,
    Codes,
    Finalist,
    Ties,
    both,
    choice,
    contenders,
    multiplicity,
    uses,
)

#: Floats screen the closings at a hybrid that has more than this many...
_FEW_CLOSINGS = 64
#: ...once so many have been worked out that loading numpy would have been quicker.
_CLOSINGS_BEFORE_FLOATS = 5_000
#: In a front of more arms than this, a phantom replaces each crowd that shares its leading bits.
_FEW_ARMS, _CROWD, _SHARED_BITS = 16, 3, 15


class Bar:
    """The 1 / tau beyond which nothing can rank, given the placements seen so far."""

    def __init__(self, keep: int) -> None:
        self.cost, self._missing = math.inf, keep
        self._worst_first: list[tuple[float, int]] = []

    def admits(self, taxa: int, p: Number, count: int) -> bool:
        """Whether some placements may rank. If so, they count from now on."""
        cost, heap = math.log2(int(p) + taxa) / taxa, self._worst_first
        if cost > self.cost:
            return False
        heapq.heappush(heap, (-cost, count))
        self._missing -= count
        while self._missing + heap[0][1] <= 0:
            self._missing += heapq.heappop(heap)[1]
        if self._missing <= 0:
            self.cost = -heap[0][0] * (1 + FLOAT_MARGIN)
        return True


class Ring:
    def __init__(
        self, space: Space, codes: Codes, block: int, prune: Prune, keep: int, deadline: Deadline
    ) -> None:
        self._roles, self._degree = space.roles, space.skeleton.degree
        self._bit, self._phantom_bit = codes.hybrid_bit[block], codes.spare_bit
        self._prune, self._keep, self._deadline = prune, keep, deadline
        self._closings_so_far = 0

    def finalists(self, hung: Hung) -> list[Finalist]:
        """Every best placement and the best `keep`, given what hangs from each vertex in turn."""
        found = self._search(hung, self._prune_with_phantoms)
        if any(uses(ties, self._phantom_bit) for _, ties in found):
            return self._search(hung, self._prune)
        return found

    def _search(self, hung: Hung, prune_arms: Prune) -> list[Finalist]:
        arms = Arms(self._roles, prune_arms, self._keep, self._deadline)
        wholes = self._prune(self._wholes(hung, arms, Bar(self._keep)), lambda p, _: (p,))
        found = [Finalist(Specificity(taxa, int(p)), ties) for p, taxa, _, ties in wholes]
        return contenders(found, self._keep)

    def _wholes(self, hung: Hung, arms: Arms, bar: Bar) -> Iterator[Candidate]:
        """Candidates whose value is p."""
        (top, tops), *others = hung
        lefts, top_role = arms.empty, self._roles[top]
        for (vertex, below), rights in zip(others, arms.after_each(others), strict=True):
            self._deadline.check()
            role, fronts = self._roles[vertex], (lefts, self._hybrids(vertex, below), rights, tops)
            for left, hybrid, right, rest in self._closings(fronts, role, top_role, bar):
                kind = kinds.closed(left.kind, role, hybrid.kind, right.kind)
                if kinds.is_whole(top_role, kind, rest.kind):
                    cycle = algebra.close(left.value, hybrid.value, right.value)
                    p = algebra.partitions_beside(cycle, rest.value)
                    yield from self._admitted(p, vertex, (left, hybrid, right, rest), bar)
            lefts = arms.extended(lefts, vertex, below)
        for arm, hybrid in product(lefts, self._hybrids(top, tops)):
            self._deadline.check()
            if kinds.is_whole(top_role, kinds.upturned(arm.kind, top_role), hybrid.kind):
                p = algebra.partitions_beside(algebra.close_upturned(arm.value), hybrid.value)
                yield from self._admitted(p, top, (arm, hybrid), bar)

    def _hybrids(self, vertex: int, below: Front) -> Front:
        if vertex not in self._bit:
            return []
        return TAXON if self._degree[vertex] == 2 else below

    def _closings(
        self, fronts: tuple[Front, ...], role: rules.Role, top_role: rules.Role, bar: Bar
    ) -> Iterable[tuple[Member, ...]]:
        count = math.prod(map(len, fronts))
        self._closings_so_far += count
        if count <= _FEW_CLOSINGS or self._closings_so_far <= _CLOSINGS_BEFORE_FLOATS:
            return product(*fronts)
        from orient_search.search.screening import promising

        return promising(fronts, role, top_role, lambda: bar.cost, self._deadline)

    def _admitted(
        self, p: Number, hybrid: int, parts: tuple[Member, ...], bar: Bar
    ) -> Iterator[Candidate]:
        taxa, count = 0, 1
        for part in parts:
            taxa, count = taxa + part.taxa, count * multiplicity(part.ties)
        if bar.admits(taxa, p, count):
            ties: Ties = None
            for part in parts:
                ties = both(ties, part.ties, self._keep)
            yield p, taxa, rules.NOTHING, ties, choice(self._bit[hybrid])

    def _prune_with_phantoms(self, candidates: Iterable[Candidate], measure: Measure) -> Front:
        """A *phantom* is an arm that no placement has, and that counts as `keep` of them."""
        front = self._prune(candidates, measure)
        if len(front) <= _FEW_ARMS:
            return front
        ties = self._keep, (1,), 1, self._phantom_bit
        phantoms: list[Candidate] = [
            (arm, crowd[0].taxa, crowd[0].kind, ties, None)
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
            alike[member.taxa, member.kind, shift, leading].append(member)
    return [crowd for crowd in alike.values() if len(crowd) >= _CROWD]


def _just_below(crowd: Front) -> algebra.Arm | None:
    """An arm that beats all of these, and like them has no negative coordinate."""
    arm = tuple(number - (number >> _SHARED_BITS - 3) for number in crowd[0].value)
    point = pruning.of_arm(arm)
    beats = all(all(map(le, point, pruning.of_arm(member.value))) for member in crowd)
    return arm if beats and min(point) >= 0 else None
