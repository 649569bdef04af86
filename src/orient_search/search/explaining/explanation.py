"""What each candidate hybrid costs, what the constraints cost, and where the input ranks."""

from dataclasses import dataclass, replace
from operator import itemgetter

from orient_search.deadline import Deadline
from orient_search.parallel import Workers
from orient_search.placements.space import Space
from orient_search.scoring.specificity import Specificity
from orient_search.search.explaining.forced import forced_scores
from orient_search.search.explaining.input_rank import InputRank, rank_input
from orient_search.search.fronts.frontier import Fronts
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.goal import Goal
from orient_search.search.posing.problem import Problem
from orient_search.search.ties import Codes, Merit, best_merit

__all__ = ["Explanation", "InputRank", "explain"]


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
        return best_merit(Fronts(goal, deadline, ExactTangles(goal, deadline, workers)).finalists())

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
