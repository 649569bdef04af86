"""Frontier search: the exact optimum without enumeration.

Work upward from the leaves, and keep for each piece only its front: the partial placements that
some completion could make best. A network hangs from its hardest tangle or a long cycle, the
*centre*, where p is then a plain number to minimise; or else from its base. See docs/method.md.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial

from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.placements import rules
from orient_search.placements.rules import Boundary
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
    Prune,
    new_member,
)
from orient_search.search.fronts.ring import Ring
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.ties import Finalist, Goal, Ties, both, choice, conflicts_of, multiplicity

#: The vertices from which a cactus's longest cycle is its centre. The ring's shortcuts pay later
#: in a plain search than under --top or --leaves free, whose fronts are larger.
_LEAST_RING, _LEAST_PLAIN_RING = 12, 48
#: Pruning is never needed for a right answer, and costs more than it saves on so few members.
_TOO_FEW_TO_PRUNE = 2


def usual_pruning(goal: Goal, deadline: Deadline) -> Prune:
    """The pruning that loses no placement among the best `goal.keep`."""
    if goal.compatible is None:
        return partial(pruning.in_lots, goal.keep, deadline)
    prune = partial(_prune_by_conflicts, keep=goal.keep, deadline=deadline)
    # An unfinished shortlist may have no word for the member that would beat the one it uses.
    return prune if goal.compatible.count else partial(_each_boundary_apart, prune)


def _prune_by_conflicts(
    candidates: Iterable[Candidate], measure: Measure, keep: int, deadline: Deadline
) -> Front:
    """Pruning with data: fewer conflicts beat any p, which decides only among equally many."""
    by_conflicts: dict[int, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        by_conflicts[conflicts_of(candidate[3]) + conflicts_of(candidate[4])].append(candidate)
    front: Front = []
    placements: Counter[Boundary] = Counter()
    for _, rivals in sorted(by_conflicts.items()):
        deadline.check()
        beaten = {
            boundary
            for boundary in {rival[2] for rival in rivals}
            if sum(count for better, count in placements.items() if better >= boundary) >= keep
        }
        members = pruning.in_lots(
            keep, deadline, (each for each in rivals if each[2] not in beaten), measure
        )
        for member in members:
            placements[member.boundary] += multiplicity(member.ties)
        front += members
    return front


def _each_boundary_apart(prune: Prune, candidates: Iterable[Candidate], measure: Measure) -> Front:
    """Prune so that every boundary keeps a member."""
    by_boundary: dict[Boundary, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        by_boundary[candidate[2]].append(candidate)
    return [member for rivals in by_boundary.values() for member in prune(rivals, measure)]


class Fronts:
    """One frontier search. Its methods are the steps of a fold in which each piece is a front."""

    def __init__(self, tangles: ExactTangles, prune: Prune | None = None) -> None:
        """The goal and deadline are those of `tangles`. `prune` replaces the usual pruning."""
        goal, deadline = tangles.goal, tangles.deadline
        space, hanging = goal.space, goal.space.skeleton.hanging
        self._goal, self._space, self._codes, self._keep = goal, space, goal.codes, goal.keep
        self._degree, self._roles = space.skeleton.degree, space.roles
        self._deadline, self._tangles = deadline, tangles
        self._prune = prune or usual_pruning(goal, deadline)
        self._arms = Arms(self._roles, self._prune, self._keep, deadline)
        self._centre = hanging.hardest_tangle
        # A ring's bounds need complete fronts of real placements, and know of nothing but tau.
        if self._centre == NONE and hanging.blocks and not (prune or goal.compatible):
            least = _LEAST_RING if goal.keep > 1 or space.free else _LEAST_PLAIN_RING
            longest = hanging.largest_block
            self._centre = longest if len(hanging.blocks[longest]) >= least else NONE
        self._hanging = hanging.from_block(self._centre)
        #: At most one leaf is lost, so a piece with fewer taxa than this leaves one outside it.
        self._surely_kept = self._degree.count(1) - space.free
        # No bound method is kept: that reference cycle would keep each network of a batch alive.
        self._measure: Measure = partial(measure_by_taxa, self._surely_kept)
        if not space.free and self._centre == NONE:
            self._measure = pruning.beside_a_taxon

    def finalists(self) -> list[Finalist]:
        """Finalists that include every best placement, and the best `keep`."""
        top, hung = self._hanging.top, self._inward()
        if self._centre == NONE:
            return [
                Finalist(Specificity(taxa, int(algebra.partitions(triple))), both(a, b, self._keep))
                for triple, taxa, boundary, a, b in _merged(self._tip(top), hung[top])
                if rules.is_whole(self._roles[top], boundary)
            ]
        if self._hanging.levels[self._centre] > 1:
            return self._tangles.finalists(self._centre, hung)
        ring = Ring(self._goal, self._centre, self._prune, self._deadline)
        return ring.finalists(list(hung.items()))

    def _inward(self) -> dict[int, Front]:
        """Fold from the leaves, and give the front at each vertex of the centre, or at the top."""
        steps = self._tip, self._bridge, self._cycle, self._tangle, self._merge
        return self._hanging.fold_around(self._centre, *steps, self._deadline)

    def _leaves_a_taxon(self, taxa: int) -> bool:
        return taxa < self._surely_kept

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
        crossed = []
        for triple, taxa, boundary, ties in front:
            if above := boundaries.bridged(role, boundary):
                crossed.append(new_member((algebra.bridge(triple), taxa, above, ties)))
        if len(crossed) <= _TOO_FEW_TO_PRUNE:
            return crossed
        return self._prune([(*member, None) for member in crossed], self._measure)

    def _merge(self, _: int, one: Front, other: Front) -> Front:
        if one is BARE or other is BARE:
            return other if one is BARE else one
        return self._prune(_merged(one, other), self._measure)

    def _tangle(self, number: int, fronts: list[Front]) -> Front:
        hung = dict(zip(self._hanging.blocks[number][1:], fronts, strict=True))
        found = self._tangles.candidates(number, hung, self._leaves_a_taxon)
        return self._prune(found, self._measure)

    def _cycle(self, number: int, fronts: list[Front]) -> Front:
        return self._prune(self._closings(number, fronts), self._measure)

    def _closings(self, number: int, fronts: list[Front]) -> Iterator[Candidate]:
        """Try each vertex as the hybrid, between the arms that lead to it from either side."""
        entry, *members = self._hanging.blocks[number]
        chosen_at, keep, close = self._choices(number), self._keep, algebra.close
        hung, arms = list(zip(members, fronts, strict=True)), self._arms
        lefts = arms.empty
        for (vertex, below), rights in zip(hung, arms.after_each(hung), strict=True):
            self._deadline.check()
            role, hybrids = self._roles[vertex], TAXON if below is BARE else below
            for hybrid, taxa, boundary, ties in hybrids if vertex in chosen_at else ():
                chosen = both(chosen_at[vertex], ties, keep)
                for left, left_taxa, left_boundary, left_ties in lefts:
                    known = both(chosen, left_ties, keep)
                    for right, right_taxa, right_boundary, right_ties in rights:
                        if whole := boundaries.closed(
                            left_boundary, role, boundary, right_boundary
                        ):
                            all_taxa = taxa + left_taxa + right_taxa
                            yield close(left, hybrid, right), all_taxa, whole, known, right_ties
            if vertex != members[-1] or entry in chosen_at:
                lefts = arms.extended(lefts, vertex, below)
        for arm, taxa, boundary, ties in lefts if entry in chosen_at else ():
            if whole := boundaries.upturned(boundary, self._roles[entry]):
                triple = algebra.close_upturned(arm)
                if self._degree[entry] == 2:
                    triple, taxa = algebra.merge(algebra.TAXON, triple), taxa + 1
                yield triple, taxa, whole, ties, chosen_at[entry]

    def _choices(self, cycle: int) -> dict[int, Ties]:
        """For each candidate hybrid of a cycle, the `Ties` of choosing it."""
        bits = self._codes.hybrid_bit[cycle].items()
        if self._goal.compatible is None:
            return {vertex: choice(bit) for vertex, bit in bits}
        conflicts = self._goal.compatible.evidence.blocks[cycle].conflicts_on_cycle
        return {vertex: choice(bit, conflicts(vertex)) for vertex, bit in bits}


def measure_by_taxa(surely_kept: int, triple: Triple, taxa: int) -> Point:
    """The coordinates to prune by. More can be pruned if a taxon surely lies outside the piece."""
    return pruning.beside_a_taxon(triple) if taxa < surely_kept else pruning.beside_anything(triple)


@cache
def _taxon_by_bridge(role: rules.Role) -> Front:
    boundary = boundaries.bridged(role, rules.NOTHING)
    return [Member(algebra.bridge(algebra.TAXON), 1, boundary, None)] if boundary else []


def _merged(one: Front, other: Front) -> Iterator[Candidate]:
    merge = algebra.merge
    return (
        (merge(triple, other_triple), taxa + more, whole, ties, other_ties)
        for triple, taxa, boundary, ties in one
        for other_triple, more, other_boundary, other_ties in other
        if (whole := boundaries.merged(boundary, other_boundary))
    )
