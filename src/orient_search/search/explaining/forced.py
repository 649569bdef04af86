"""The best placement in which each vertex is a hybrid, from one pass inward and one outward.

Seen from a vertex, the rest of the network is one more piece, and has a front like any other. With
that front at its entry, a block holds the whole network. See docs/method.md.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial, reduce
from typing import NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.parallel import Workers
from orient_search.placements.orientation import Hybrid
from orient_search.placements.space import Space
from orient_search.scoring.specificity import Specificity
from orient_search.search.explaining.forced_on_cycles import CycleViews
from orient_search.search.explaining.taxon_tradeoff import TaxonTradeoff
from orient_search.search.fronts import pruning
from orient_search.search.fronts.frontier import Fronts, measure_by_taxa
from orient_search.search.fronts.pruning import BARE, Candidate, Front, Measure
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.ties import Codes, Goal, best_score, uses

#: Forcing a hybrid seldom adds more bits than this to p. Where it does, both passes are repeated.
_LIKELY_COST = 6


class _Piece(NamedTuple):
    """Something that hangs from a vertex: a block, or else the bridge above `below`."""

    front: Front
    block: int
    below: int


def forced_scores(
    space: Space, best: Specificity, deadline: Deadline, workers: Workers
) -> dict[int, Specificity]:
    """For each vertex that is a hybrid in some admissible placement, the best of those."""
    if not space.free:
        return _BothWays(space, None, deadline, workers).scores()

    def down_to(least_tau: float) -> dict[int, Specificity]:
        tradeoff = TaxonTradeoff(least_tau, best.tau, space.skeleton.degree.count(1) - 1)
        return _BothWays(space, tradeoff, deadline, workers).scores()

    guess = 1 / (1 / best.tau + _LIKELY_COST / best.taxa)
    scores = down_to(guess)
    # These are real placements, so a second pass that reaches down to them loses nothing.
    worst = min((score.tau for score in scores.values()), default=guess)
    return scores if worst >= guess else down_to(worst)


class _BothWays(Fronts):
    """A frontier search that keeps its fronts, and then walks back out to each block."""

    def __init__(
        self, space: Space, tradeoff: TaxonTradeoff | None, deadline: Deadline, workers: Workers
    ) -> None:
        def prune(candidates: Iterable[Candidate], measure: Measure) -> Front:
            front = pruning.without_ties(candidates, measure, deadline)
            return tradeoff.pruned(front, measure) if tradeoff else front

        goal = Goal(space, Codes(space))
        super().__init__(ExactTangles(goal, deadline, workers), prune)
        self._workers = workers
        #: What hangs from each vertex: pieces that hold a block, and fronts of those that do not.
        self._branches: dict[int, list[_Piece]] = defaultdict(list)
        self._trees: dict[int, list[Front]] = defaultdict(list)
        self._around: dict[int, list[Front]] = {}
        #: The rest of the network, seen from each vertex whose branches are yet to be visited.
        self._rests: list[tuple[int, Front]] = []
        self._found: dict[int, list[Specificity]] = defaultdict(list)

    def scores(self) -> dict[int, Specificity]:
        top, hung = self._hanging.top, self._inward()
        # From here on, what lies beyond a front need not hold the base, nor any taxon.
        self._measure = partial(measure_by_taxa, self._surely_kept)
        if self._centre == NONE:
            self._rests.append((top, self._tip(top)))
        else:
            self._visit_tangle(self._centre, hung, NONE)
        while self._rests:
            self._deadline.check()
            self._visit(*self._rests.pop())
        return {vertex: best_score(found) for vertex, found in self._found.items() if found}

    def _bridge(self, vertex: int, front: Front) -> Front:
        crossed, above = super()._bridge(vertex, front), self._hanging.parent[vertex]
        if vertex in self._branches:
            self._branches[above].append(_Piece(crossed, NONE, vertex))
        else:
            self._trees.pop(vertex, None)
            self._trees[above].append(crossed)
        return crossed

    def _cycle(self, number: int, fronts: list[Front]) -> Front:
        return self._noted(number, fronts, super()._cycle(number, fronts))

    def _tangle(self, number: int, fronts: list[Front]) -> Front:
        return self._noted(number, fronts, super()._tangle(number, fronts))

    def _noted(self, number: int, fronts: list[Front], front: Front) -> Front:
        self._around[number] = fronts
        self._branches[self._hanging.blocks[number][0]].append(_Piece(front, number, NONE))
        return front

    def _visit(self, vertex: int, rest: Front) -> None:
        """Go on into each branch of a vertex, with the front of the rest of the network."""
        merge = partial(self._merge, vertex)
        branches = self._branches.pop(vertex, [])
        afters = [reduce(merge, self._trees.pop(vertex, ()), BARE)]
        for branch in branches[:0:-1]:
            self._deadline.check()
            afters.append(merge(afters[-1], branch.front))
        for front, block, below in branches:
            others = merge(rest, afters.pop())
            if block == NONE:
                self._rests.append((below, super()._bridge(vertex, others)))
            else:
                fronts = [others, *self._around.pop(block)]
                hung = dict(zip(self._hanging.blocks[block], fronts, strict=True))
                if self._hanging.levels[block] == 1:
                    self._visit_cycle(block, hung)
                else:
                    self._visit_tangle(block, hung, vertex)
            if afters:
                rest = merge(rest, front)

    def _visit_cycle(self, block: int, hung: dict[int, Front]) -> None:
        cycle = CycleViews(self._space, block, self._arms, self._prune, self._deadline)
        wanted = {vertex for vertex in list(hung)[1:] if vertex in self._branches}
        for vertex, scores, rest in cycle.views(list(hung.items()), wanted):
            self._found[vertex] += scores
            if vertex in wanted:
                self._rests.append((vertex, self._prune(rest, self._measure)))

    def _visit_tangle(self, block: int, hung: dict[int, Front], entry: int) -> None:
        for vertex, scores in self._forced_in_tangle(block, hung):
            self._found[vertex] += scores
        for vertex in hung:
            if vertex != entry and vertex in self._branches:
                others = {other: front for other, front in hung.items() if other != vertex}
                rest = self._tangles.candidates(block, others, self._leaves_a_taxon)
                self._rests.append((vertex, self._prune(rest, self._measure)))

    def _forced_in_tangle(
        self, block: int, hung: dict[int, Front]
    ) -> Iterator[tuple[int, list[Specificity]]]:
        """A search of this tangle alone for each vertex that no best placement makes a hybrid."""
        space, codes = self._space, self._codes
        finalists = self._tangles.finalists(block, hung)
        best = best_score([score for score, _ in finalists])
        tied = [finalist for finalist in finalists if finalist.score == best]
        for vertex in space.candidates[block]:
            arcs = Hybrid(vertex, tuple(space.skeleton.tangle(block).neighbours[vertex]))
            bits = codes.bits(arcs)
            found = [each for each in tied if any(uses(each.ties, bit) for bit in bits)]
            if not found:
                narrowed = Goal(space.with_hybrid(vertex), codes)
                search = ExactTangles(narrowed, self._deadline, self._workers)
                found = search.finalists(block, hung)
            yield vertex, [score for score, _ in found]
