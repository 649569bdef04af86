"""What each candidate hybrid costs, what the constraints cost, and where the input ranks."""

from dataclasses import dataclass

from orient_search.deadline import Deadline
from orient_search.parallel import Workers
from orient_search.placements.space import Space
from orient_search.scoring.specificity import Specificity
from orient_search.search.explaining.forced import forced_scores
from orient_search.search.explaining.input_rank import InputRank, rank_input
from orient_search.search.fronts.frontier import Fronts
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem
from orient_search.search.ties import Codes, best_score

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


def explain(
    problem: Problem,
    options: SearchOptions,
    best: Specificity,
    deadline: Deadline,
    workers: Workers,
) -> Explanation:
    """`best` is the problem's proven optimum."""
    space, skeleton = problem.space, problem.space.skeleton
    scores = forced_scores(space, best, deadline, workers)
    forced = {skeleton.names[vertex]: scores[vertex] for vertex in sorted(scores)}
    unconstrained = best
    if problem.constraints:
        unconstrained = _optimum(Space(skeleton, space.free), deadline, workers)
    return Explanation(forced, unconstrained, rank_input(problem, best, deadline))


def _optimum(space: Space, deadline: Deadline, workers: Workers) -> Specificity:
    codes = Codes(space)
    tangles = ExactTangles(space, codes, 1, deadline, workers)
    finalists = Fronts(space, codes, 1, deadline, tangles).finalists()
    return best_score([score for score, _ in finalists])
