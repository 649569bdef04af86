"""What both methods look for, how they count tied placements, and the rule that breaks ties.

A placement's *code* has one bit for each choice that it makes: a cycle's hybrid, an arc into a
tangle's hybrid, or a leaf to lose. The least code wins a tie. Bits are laid out so that this means:
walk the network depth first from its base, in name order; where two placements first differ, prefer
the input's own choices, then names that sort first, or the placement that keeps the leaf. A code is
the sum of its parts, so the best code of a whole is made from the best codes of its pieces.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.placements.orientation import Hybrid, Placement
from orient_search.placements.space import Space
from orient_search.scoring.specificity import Specificity

if TYPE_CHECKING:
    from orient_search.search.compatible.counting import Compatible

#: Thousands of times the relative error of a float that has been rounded once.
FLOAT_MARGIN = 2.0**-40


class Codes:
    """Turns placements into codes and back, by giving each possible choice a bit."""

    def __init__(self, space: Space, own_hybrids: Sequence[Hybrid] = ()) -> None:
        self._skeleton, self._own = space.skeleton, dict(own_hybrids)
        hanging, degree = space.skeleton.hanging, space.skeleton.degree
        #: For each cycle, the position of the bit of each candidate hybrid.
        self.hybrid_bit: list[dict[int, int]] = [{} for _ in hanging.blocks]
        self.leaf_bit: dict[int, int] = {}
        self._arc_bit: dict[tuple[int, int], int] = {}
        #: For each bit: its block (NONE for a leaf), its vertex, and in a tangle that one's parent.
        self._choices: list[tuple[int, int, tuple[int, ...]]] = []
        entered_at = {block[1]: number for number, block in enumerate(hanging.blocks)}
        for vertex in reversed(hanging.order):
            if vertex in entered_at:
                block = entered_at[vertex]
                add = self._add_cycle if hanging.levels[block] == 1 else self._add_tangle
                add(block, space.candidates[block])
            elif space.free and degree[vertex] == 1 and space.may_be_root(vertex):
                self.leaf_bit[vertex] = len(self._choices)
                self._choices.append((NONE, vertex, ()))

    @property
    def spare_bit(self) -> int:
        """A bit that stands for no choice, and so is free for a marker."""
        return len(self._choices)

    def _add_cycle(self, block: int, candidates: list[int]) -> None:
        bit, choices, own = self.hybrid_bit[block], self._choices, self._own
        ordered = sorted(candidates)
        if own:
            between = self._skeleton.hanging.block_between
            ordered.sort(key=lambda v: v not in own or between(v, own[v][0]) != block)
        for vertex in ordered:
            bit[vertex] = len(choices)
            choices.append((block, vertex, ()))

    def _add_tangle(self, block: int, candidates: list[int]) -> None:
        neighbours, own = self._skeleton.tangle(block).neighbours, self._own.get
        arcs = ((above not in own(v, ()), v, above) for v in candidates for above in neighbours[v])
        for _, vertex, above in sorted(arcs):
            self._arc_bit[above, vertex] = len(self._choices)
            self._choices.append((block, vertex, (above,)))

    def bits(self, hybrid: Hybrid) -> list[int]:
        vertex, parents = hybrid
        if (parents[0], vertex) in self._arc_bit:
            return [self._arc_bit[above, vertex] for above in parents]
        return [self.hybrid_bit[self._skeleton.hanging.block_between(vertex, parents[0])][vertex]]

    def code(self, placement: Placement) -> int:
        code = sum(1 << bit for hybrid in placement.hybrids for bit in self.bits(hybrid))
        lost = placement.lost_leaf
        return code if lost == NONE else code | 1 << self.leaf_bit[lost]

    def placement(self, code: int) -> Placement:
        parents: dict[int, tuple[int, ...]] = {}
        lost_leaf = NONE
        for block, vertex, above in self._set_in(code):
            if block == NONE:
                lost_leaf = vertex
            elif above:
                parents[vertex] = parents.get(vertex, ()) + above
            else:
                cycle = self._skeleton.blocks[block]
                parents[vertex] = Hybrid.on_cycle(cycle, cycle.index(vertex)).parents
        hybrids = [Hybrid(vertex, tuple(sorted(parents[vertex]))) for vertex in sorted(parents)]
        return Placement(tuple(hybrids), lost_leaf)

    def hybrids(self, union: int) -> list[list[int]]:
        """For each block, the hybrids that occur in a union of codes, in name order."""
        hybrids: list[set[int]] = [set() for _ in self.hybrid_bit]
        for block, vertex, _ in self._set_in(union):
            if block != NONE:
                hybrids[block].add(vertex)
        return list(map(sorted, hybrids))

    def _set_in(self, code: int) -> list[tuple[int, int, tuple[int, ...]]]:
        bits = reversed(f"{code:b}")
        return [choice for choice, bit in zip(self._choices, bits, strict=False) if bit == "1"]


@dataclass(frozen=True)
class Goal:
    """What a search must find: all that tie as the best, and a ranking of `keep` placements."""

    space: Space
    codes: Codes
    keep: int = 1
    #: With data, fewer conflicts come before a greater tau.
    compatible: "Compatible | None" = None


#: Equally good partial placements: how many there are, the least few of their codes, the union
#: of all their codes, how far those are shifted down, and their conflicts with the data. The shift
#: keeps a small piece's codes small. None stands for a piece that makes no choice. Plain tuples, as
#: millions are made.
Ties = tuple[int, tuple[int, ...], int, int, int] | None
_NO_CHOICE = (1, (0,), 0, 0, 0)


def choice(bit: int, conflicts: int = 0) -> Ties:
    """The one placement that makes just the choice with this bit."""
    return 1, (1,), 1, bit, conflicts


def only(code: int, conflicts: int = 0) -> Ties:
    """The one placement with this code."""
    return 1, (code,), code, 0, conflicts


def conflicts_of(ties: Ties) -> int:
    return 0 if ties is None else ties[4]


def multiplicity(ties: Ties) -> int:
    """How many placements tie."""
    return 1 if ties is None else ties[0]


def uses(ties: Ties, bit: int) -> bool:
    """Whether any of these tied placements makes the choice that has this bit."""
    return ties is not None and bit >= ties[3] and bool(ties[2] >> (bit - ties[3]) & 1)


def both(one: Ties, other: Ties, keep: int) -> Ties:
    """Combine the ties of two disjoint pieces: each placement of one with each of the other."""
    if one is None or other is None:
        return one or other
    if one[3] > other[3]:
        one, other = other, one
    count, codes, union, shift, conflicts = one
    other_count, other_codes, other_union, other_shift, more = other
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
    return count * other_count, least, union | other_union << gap, shift, conflicts + more


def either(one: Ties, other: Ties, keep: int) -> Ties:
    """Pool two groups of placements of one piece that have turned out equally good."""
    low, high = one or _NO_CHOICE, other or _NO_CHOICE
    if low[3] > high[3]:
        low, high = high, low
    gap = high[3] - low[3]
    if keep == 1:
        least: tuple[int, ...] = (min(low[1][0], high[1][0] << gap),)
    else:
        least = tuple(sorted([*low[1], *(code << gap for code in high[1])])[:keep])
    return low[0] + high[0], least, low[2] | high[2] << gap, low[3], low[4]


class Finalist(NamedTuple):
    """Whole placements with one score."""

    score: Specificity
    ties: Ties


def best_score(scores: Sequence[Specificity]) -> Specificity:
    """The greatest tau, and of equal tau the most taxa."""
    if len(scores) == 1:
        return scores[0]
    # Comparing unequal numbers of taxa exactly is slow, so floats first drop the plainly worse.
    taus = [score.tau for score in scores]
    least = max(taus) * (1 - FLOAT_MARGIN)
    close = (score for score, tau in zip(scores, taus, strict=True) if tau >= least)
    return max(close, key=lambda score: (score, score.taxa))


def contenders(finalists: list[Finalist], keep: int) -> list[Finalist]:
    """The finalists that hold the best `keep` placements, and any that tie with those."""
    found: list[Finalist] = []
    for finalist in sorted(finalists, key=lambda each: each.score, reverse=True):
        if keep <= 0 and finalist.score != found[-1].score:
            break
        found.append(finalist)
        keep -= multiplicity(finalist.ties)
    return found


class Merit(NamedTuple):
    """A placement's conflicts and tau, in a tuple that is greater for the better placement."""

    minus_conflicts: int
    score: Specificity

    @property
    def conflicts(self) -> int:
        return -self.minus_conflicts


class Placed(NamedTuple):
    merit: Merit
    placement: Placement


@dataclass(frozen=True)
class Standings:
    """What a search establishes."""

    #: The best placements in order: by conflicts, then tau, then more taxa, then the tie rule.
    ranking: list[Placed]
    tied_placements: int
    tied_hybrids: list[list[int]]


def standings(finalists: Iterable[Finalist], codes: Codes, keep: int) -> Standings:
    """Rank finalists, which must include every best placement and the best `keep`."""
    pooled: dict[tuple[int, int, int], Ties] = {}
    for score, ties in finalists:
        key = (conflicts_of(ties), score.taxa, score.p)
        pooled[key] = either(pooled[key], ties, keep) if key in pooled else ties
    groups = [(Merit(-key[0], Specificity(*key[1:])), ties) for key, ties in pooled.items()]
    groups.sort(key=lambda group: (group[0], group[0].score.taxa), reverse=True)
    ranking: list[Placed] = []
    tied = union = 0
    for merit, ties in groups:
        is_best = merit == groups[0][0]
        if len(ranking) == keep and not is_best:
            break
        count, least, used, shift, _ = ties or _NO_CHOICE
        codes_to_rank = least[: keep - len(ranking)]
        ranking += [Placed(merit, codes.placement(code << shift)) for code in codes_to_rank]
        if is_best:
            tied, union = tied + count, union | used << shift
    return Standings(ranking, tied, codes.hybrids(union))


def best_merit(finalists: Sequence[Finalist]) -> Merit:
    fewest = min(conflicts_of(ties) for _, ties in finalists)
    return Merit(-fewest, best_score([s for s, ties in finalists if conflicts_of(ties) == fewest]))
