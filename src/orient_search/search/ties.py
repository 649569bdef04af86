"""The rule that breaks ties, and the bookkeeping of tied placements, for both methods.

A placement's *code* has one bit for each choice that it makes: a hybrid, or a leaf to lose. The
least code wins a tie. Bits are laid out so that this means: walk the cactus depth first from its
base, in name order; where two placements first differ, prefer the input's own hybrid, then the one
whose name sorts first, or the placement that keeps the leaf. A code is the sum of its parts, so the
best code of a whole is made from the best codes of its pieces.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.blocks.orientation import Placement
from orient_search.blocks.space import Space
from orient_search.scoring.specificity import Specificity


class Codes:
    """Where each choice has its bit."""

    def __init__(self, space: Space, own_hybrids: Sequence[int] = ()) -> None:
        hanging, degree = space.skeleton.hanging, space.skeleton.degree
        #: For each cycle, the position of the bit of each candidate hybrid.
        self.hybrid_bit: list[dict[int, int]] = [{} for _ in hanging.cycles]
        self.leaf_bit: dict[int, int] = {}
        self._choices: list[tuple[int, int]] = []
        entered_at = {cycle[1]: number for number, cycle in enumerate(hanging.cycles)}
        for vertex in reversed(hanging.order):
            if vertex in entered_at:
                cycle = entered_at[vertex]
                own = own_hybrids[cycle] if own_hybrids else NONE
                for _, hybrid in sorted((v != own, v) for v in space.candidates[cycle]):
                    self.hybrid_bit[cycle][hybrid] = len(self._choices)
                    self._choices.append((cycle, hybrid))
            elif space.free and degree[vertex] == 1 and space.may_be_root(vertex):
                self.leaf_bit[vertex] = len(self._choices)
                self._choices.append((NONE, vertex))

    def placement(self, code: int) -> Placement:
        chosen = dict(self._set_in(code))
        hybrids = tuple(chosen[cycle] for cycle in range(len(self.hybrid_bit)))
        return Placement(hybrids, chosen.get(NONE, NONE))

    def hybrids(self, union: int) -> list[list[int]]:
        """For each cycle, the hybrids that occur in a union of codes, in name order."""
        hybrids: list[list[int]] = [[] for _ in self.hybrid_bit]
        for cycle, vertex in self._set_in(union):
            if cycle != NONE:
                hybrids[cycle].append(vertex)
        return list(map(sorted, hybrids))

    def _set_in(self, code: int) -> list[tuple[int, int]]:
        bits = reversed(f"{code:b}")
        return [choice for choice, bit in zip(self._choices, bits, strict=False) if bit == "1"]


#: Equally good partial placements: how many there are, the least few of their codes, the union
#: of all their codes, and how far those are shifted down. The shift keeps a small piece's codes
#: small. None stands for a piece that makes no choice. Plain tuples, as millions are made.
Ties = tuple[int, tuple[int, ...], int, int] | None
_NO_CHOICE = (1, (0,), 0, 0)


def choice(bit: int) -> Ties:
    return 1, (1,), 1, bit


def multiplicity(ties: Ties) -> int:
    return 1 if ties is None else ties[0]


def both(one: Ties, other: Ties, keep: int) -> Ties:
    """Every pairing of the placements of two disjoint pieces."""
    if one is None or other is None:
        return one or other
    if one[3] > other[3]:
        one, other = other, one
    count, codes, union, shift = one
    other_count, other_codes, other_union, other_shift = other
    gap = other_shift - shift
    if keep == 1:
        least: tuple[int, ...] = (codes[0] | other_codes[0] << gap,)
    else:
        # The pair of ranks (i, j) comes after i * j - 1 others, so few can be among the least.
        pairs = (
            code | high << gap
            for rank, high in enumerate(other_codes, 1)
            for code in codes[: keep // rank]
        )
        least = tuple(sorted(pairs)[:keep])
    return count * other_count, least, union | other_union << gap, shift


def either(one: Ties, other: Ties, keep: int) -> Ties:
    """The placements of one piece, from two groups that turned out equal."""
    low, high = one or _NO_CHOICE, other or _NO_CHOICE
    if low[3] > high[3]:
        low, high = high, low
    gap = high[3] - low[3]
    codes = sorted([*low[1], *(code << gap for code in high[1])])
    return low[0] + high[0], tuple(codes[:keep]), low[2] | high[2] << gap, low[3]


class Finalist(NamedTuple):
    """Whole placements with one score."""

    score: Specificity
    ties: Ties


@dataclass(frozen=True)
class Standings:
    """What a search establishes."""

    #: The best placements in order: by tau, then more taxa first, then by the tie rule.
    ranking: list[tuple[Specificity, Placement]]
    tied_placements: int
    tied_hybrids: list[list[int]]


def standings(finalists: Iterable[Finalist], codes: Codes, keep: int) -> Standings:
    """Rank finalists, which must include every best placement and the best `keep`."""
    pooled: dict[tuple[int, int], Ties] = {}
    for score, ties in finalists:
        key = (score.taxa, score.p)
        pooled[key] = either(pooled[key], ties, keep) if key in pooled else ties
    scores = sorted((Specificity(*key) for key in pooled), key=lambda s: (s, s.taxa), reverse=True)
    ranking: list[tuple[Specificity, Placement]] = []
    tied = union = 0
    for score in scores:
        is_best = score == scores[0]
        if len(ranking) == keep and not is_best:
            break
        count, least, used, shift = pooled[score.taxa, score.p] or _NO_CHOICE
        ranking += [(score, codes.placement(c << shift)) for c in least[: keep - len(ranking)]]
        if is_best:
            tied, union = tied + count, union | used << shift
    return Standings(ranking, tied, codes.hybrids(union))
