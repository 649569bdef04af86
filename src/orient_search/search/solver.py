"""Solve a problem by either method."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from orient_search.advice import spelt
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.limits import (
    MAX_CLUSTER_PLACEMENTS,
    MAX_PLACEMENTS,
    check_explanation_size,
    check_spectrum_size,
)
from orient_search.parallel import Workers
from orient_search.phrases import counted
from orient_search.search import exhaustive
from orient_search.search.answer import solution_of
from orient_search.search.easing import advising
from orient_search.search.fronts.frontier import Fronts
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import Solution
from orient_search.search.ties import Codes, Finalist, Goal, Merit, standings

#: Placements times vertices, up to which enumeration is about as quick as fronts are.
_SMALL_SPACE = 2_000
#: Placements that are scored one by one cost at least this many times as much.
_SLOWER_ONE_BY_ONE = 100


def choose_method(problem: Problem, options: SearchOptions) -> str:
    """Under `auto`, the method that is likely to be quicker. Both give the same answer."""
    if options.method != "auto":
        return options.method
    placements = problem.size.placements
    is_plain = problem.space.is_plain_cactus and problem.evidence is None
    is_small = placements * len(problem.space.skeleton.names) <= _SMALL_SPACE
    # Fronts are at least as long as the ranking, and are combined in pairs.
    top = options.top or 1
    worth_enumerating = top**2 if is_plain else min(top**2, 10 * top)
    is_long_ranking = 1 < placements <= min(worth_enumerating, MAX_PLACEMENTS)
    return "exhaustive" if is_small or is_long_ranking else "frontier"


@advising
def solve(
    problem: Problem,
    options: SearchOptions,
    deadline: Deadline,
    workers: Workers,
    advance: Callable[[int], None] = lambda _: None,
) -> Solution:
    """The proven optimum, or under `best_effort` the best that was found.

    `advance` hears how many more placements have been dealt with.
    """
    space, keep, placements = problem.space, int(options.top or 1), problem.size.placements
    if options.spectrum:
        check_spectrum_size(space.skeleton.degree.count(1))
    if options.explain:
        check_explanation_size(space.skeleton.degree.count(1), has_data=bool(problem.evidence))
    method, bound = choose_method(problem, options), None
    goal = Goal(space, Codes(space, problem.own.hybrids if problem.own else ()), keep)
    if problem.evidence:
        from orient_search.search.compatible.counting import count_compatible

        compatible = count_compatible(
            space, problem.evidence, keep, deadline, best_effort=options.best_effort
        )
        goal = replace(goal, compatible=compatible)

    def advance_by(share: Fraction) -> None:
        advance(int(share * placements))

    def enumerated(deadline: Deadline) -> list[Finalist]:
        _check_enumerable(problem, goal, workers)
        return exhaustive.search(goal, placements, deadline, workers, advance)

    if options.best_effort:
        from orient_search.search.fronts import best_effort

        finalists = []
        with suppress(LimitError):
            finalists = enumerated(deadline.sooner(0.5)) if method == "exhaustive" else []
        if not finalists:
            method = "frontier"
            finalists, bound = best_effort.search(goal, deadline, workers, advance_by)
        if goal.compatible and goal.compatible.count is None:
            bound = bound or best_effort.lower_bound(space, deadline.sooner(0.5))
    elif method == "exhaustive":
        finalists = enumerated(deadline)
    else:
        finalists = Fronts(ExactTangles(goal, deadline, workers, advance_by)).finalists()

    # A best effort has used its time, and must still score the input and write its answer.
    for_answer = Deadline(deadline.seconds) if options.best_effort else deadline
    found = standings(finalists, goal.codes, keep)
    solution = solution_of(problem, options, method, found, for_answer)
    if goal.compatible:
        from orient_search.search.compatible import findings

        said = findings.of_search(problem, goal.compatible, solution.best.orientation, for_answer)
        solution = replace(solution, findings=said, compatible=goal.compatible)
    if bound is not None:
        solution = replace(solution, proven=False, p_lower_bound=min(bound, solution.best.score.p))
    if options.explain:
        solution = _explained(solution, problem, options, found.ranking[0].merit, deadline, workers)
    if goal.compatible and goal.compatible.count:
        from orient_search.search.compatible.leads import leads

        # Last, as it alone can do without the time that is left.
        solution = replace(solution, leads=leads(space, goal.compatible, for_answer))
    return solution


def _explained(
    solution: Solution,
    problem: Problem,
    options: SearchOptions,
    best: Merit,
    deadline: Deadline,
    workers: Workers,
) -> Solution:
    from orient_search.search.explaining.explanation import explain

    with suppress(*[LimitError] * options.best_effort):
        if solution.proven:
            return replace(solution, explanation=explain(problem, best, deadline, workers))
    note = "there is no explanation, as its searches could not be finished within the limits"
    return replace(solution, notes=[*solution.notes, note])


def _check_enumerable(problem: Problem, goal: Goal, workers: Workers) -> None:
    most = MAX_PLACEMENTS if workers.scheduler is None else MAX_CLUSTER_PLACEMENTS
    if not exhaustive.is_by_families(goal):
        most //= _SLOWER_ONE_BY_ONE
    placements, orientations = problem.size
    if placements > most:
        raise LimitError(
            f"there are {counted(placements, 'placement')} "
            f"({counted(orientations, 'orientation')}), and exhaustive search takes at most "
            f"{most:,}. {spelt('--method', 'frontier')} gives the same answer without "
            "enumerating them"
        )
