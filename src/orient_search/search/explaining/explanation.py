"""What each candidate hybrid costs, what the constraints cost, and where the input ranks."""

import random
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.parallel import Workers
from orient_search.placements.catalogue import Catalogue
from orient_search.placements.orientation import Orientation
from orient_search.placements.space import Space
from orient_search.scoring.scorer import Scorer
from orient_search.scoring.specificity import Specificity
from orient_search.search.enumeration import parts, scored_placements
from orient_search.search.explaining.forced import forced_scores
from orient_search.search.fronts.frontier import Fronts
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.posing.problem import Problem
from orient_search.search.ties import Codes, Goal, Merit, best_merit

#: Placements times vertices times level, for scoring placements one by one.
_WORK = 200_000
_SMALLEST_SAMPLE, _LARGEST_SAMPLE = 20, 1_000
_QUICKER_IN_FAMILIES = 50
_SEED = 0


class InputRank(NamedTuple):
    #: How many of the placements that were looked at are better than the input.
    beaten_by: int
    out_of: int
    #: Whether those were all the admissible placements, and not a seeded uniform sample.
    is_exact: bool

    @property
    def share(self) -> float:
        return self.beaten_by / self.out_of


@dataclass(frozen=True)
class Explanation:
    #: For each vertex that is a hybrid in some admissible placement, in name order: the best of
    #: those placements. Of equal tau, it is the one with more taxa.
    forced: dict[str, Specificity]
    #: The best with the same leaf policy and taxa, but with no constraint.
    unconstrained: Specificity
    #: None unless the input is a rooted network.
    input_rank: InputRank | None
    #: With data, the conflicts of each of those placements. `forced` then has the best first.
    forced_conflicts: dict[str, int] | None = None
    unconstrained_conflicts: int | None = None


def explain(problem: Problem, best: Merit, deadline: Deadline, workers: Workers) -> Explanation:
    """Work out all that `--explain` reports. `best` is the problem's proven optimum."""
    space, evidence, names = problem.space, problem.evidence, problem.space.skeleton.names

    def optimum(space: Space) -> Merit | None:
        """The merit of the best placement in a space. With data, None if the space is empty."""
        goal = Goal(space, Codes(space))
        if evidence is not None:
            from orient_search.search.compatible.counting import count_compatible

            if (compatible := count_compatible(space, evidence, 1, deadline)) is None:
                return None
            goal = replace(goal, compatible=compatible)
        return best_merit(Fronts(ExactTangles(goal, deadline, workers)).finalists())

    free = (problem.constraints and optimum(Space(space.skeleton, space.free))) or best
    rank = rank_input(problem, best, deadline)
    if evidence is None:
        scores = forced_scores(space, best.score, deadline, workers)
        return Explanation({names[v]: scores[v] for v in sorted(scores)}, free.score, rank)
    candidates = sorted(set().union(*space.candidates))
    found = [(merit, names[v]) for v in candidates if (merit := optimum(space.with_hybrid(v)))]
    found.sort(key=itemgetter(0), reverse=True)
    return Explanation(
        {name: merit.score for merit, name in found},
        free.score,
        rank,
        {name: merit.conflicts for merit, name in found},
        free.conflicts,
    )


def rank_input(problem: Problem, best: Merit, deadline: Deadline) -> InputRank | None:
    """How many placements beat a rooted input: all counted if that is quick, or else a sample."""
    if problem.own is None:
        return None
    space, placements = problem.space, problem.size.placements
    shared = Scorer(deadline)

    def merit(orientation: Orientation) -> Merit:
        return Merit(-problem.conflicts(orientation, deadline), shared.specificity(orientation))

    own = merit(problem.own)
    if own >= best:
        return InputRank(0, placements, is_exact=True)
    if problem.evidence is None and _is_quick_to_enumerate(space, placements):
        return InputRank(_beating(space, own.score, deadline), placements, is_exact=True)
    affordable = _WORK // (len(space.skeleton.names) * max(1, space.skeleton.level))
    is_exact = placements <= max(affordable, _SMALLEST_SAMPLE)
    size = placements if is_exact else max(_SMALLEST_SAMPLE, min(affordable, _LARGEST_SAMPLE))
    draw = random.Random(_SEED).randrange
    numbers = range(size) if is_exact else [draw(placements) for _ in range(size)]
    drawn = map(Catalogue(space, deadline).__getitem__, numbers)
    return InputRank(sum(own < merit(space.oriented(each)) for each in drawn), size, is_exact)


def _is_quick_to_enumerate(space: Space, placements: int) -> bool:
    skeleton = space.skeleton
    most_families = 1 + skeleton.cycles + space.free * skeleton.degree.count(1)
    work = len(skeleton.names) * (most_families + placements // _QUICKER_IN_FAMILIES)
    return space.is_plain_cactus and work <= _WORK


def _beating(space: Space, own: Specificity, deadline: Deadline) -> int:
    """How many placements of a plain cactus are more specific than `own`."""
    codes, by_taxa = Codes(space), defaultdict(list)
    for family in parts(space):
        deadline.check()
        for taxa, p, _ in scored_placements(space, codes, family):
            by_taxa[taxa].append(p)
    return sum(
        bisect_left(sorted(values), True, key=lambda p: not own < Specificity(taxa, int(p)))
        for taxa, values in by_taxa.items()
    )
