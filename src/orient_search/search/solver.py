"""Solve a problem by either method, and settle its ties."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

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
from orient_search.placements.orientation import Hybrid, Orientation, Placement
from orient_search.placements.space import central_root
from orient_search.scoring import scorer
from orient_search.search import exhaustive, notes
from orient_search.search.fronts.frontier import Fronts
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.options import SearchOptions
from orient_search.search.posing.constraints import excluding
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import HybridResult, Scored, Solution
from orient_search.search.ties import Codes, Finalist, Standings, standings

#: Placements times vertices, up to which enumeration is about as quick as fronts are.
_SMALL_SPACE = 2_000
#: Placements that are scored one by one cost at least this many times as much.
_SLOWER_ONE_BY_ONE = 100


def choose_method(problem: Problem, options: SearchOptions) -> str:
    if options.method != "auto":
        return options.method
    placements = problem.size.placements
    is_small = placements * len(problem.space.skeleton.names) <= _SMALL_SPACE
    # Fronts are at least as long as the ranking, and are combined in pairs.
    top = options.top or 1
    worth_enumerating = top**2 if problem.space.is_plain_cactus else min(top**2, 10 * top)
    is_long_ranking = 1 < placements <= min(worth_enumerating, MAX_PLACEMENTS)
    return "exhaustive" if is_small or is_long_ranking else "frontier"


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
        check_explanation_size(space.skeleton.degree.count(1))
    method, bound = choose_method(problem, options), None
    codes = Codes(space, problem.own.hybrids if problem.own else ())

    def advance_by(share: Fraction) -> None:
        advance(int(share * placements))

    def enumerated(deadline: Deadline) -> list[Finalist]:
        _check_enumerable(problem, workers)
        return exhaustive.search(space, placements, codes, keep, deadline, workers, advance)

    if options.best_effort:
        from orient_search.search.fronts import best_effort

        finalists = []
        with suppress(LimitError):
            finalists = enumerated(deadline.sooner(0.5)) if method == "exhaustive" else []
        if not finalists:
            method = "frontier"
            finalists, bound = best_effort.search(space, codes, keep, deadline, workers, advance_by)
    elif method == "exhaustive":
        finalists = enumerated(deadline)
    else:
        tangles = ExactTangles(space, codes, keep, deadline, workers, advance_by)
        finalists = Fronts(space, codes, keep, deadline, tangles).finalists()

    # A best effort has used its time, and must still score the input and write its answer.
    for_answer = Deadline(deadline.seconds) if options.best_effort else deadline
    solution = _solution(problem, options, method, standings(finalists, codes, keep), for_answer)
    if bound is not None:
        solution = replace(solution, proven=False, p_lower_bound=min(bound, solution.best.score.p))
    return (
        _explained(solution, problem, options, deadline, workers) if options.explain else solution
    )


def _explained(
    solution: Solution,
    problem: Problem,
    options: SearchOptions,
    deadline: Deadline,
    workers: Workers,
) -> Solution:
    from orient_search.search.explaining.explanation import explain

    with suppress(*[LimitError] * options.best_effort):
        if solution.proven:
            explanation = explain(problem, options, solution.best.score, deadline, workers)
            return replace(solution, explanation=explanation)
    note = "there is no explanation, as its searches could not be finished within the limits"
    return replace(solution, notes=[*solution.notes, note])


def _check_enumerable(problem: Problem, workers: Workers) -> None:
    most = MAX_PLACEMENTS if workers.scheduler is None else MAX_CLUSTER_PLACEMENTS
    if not problem.space.is_plain_cactus:
        most //= _SLOWER_ONE_BY_ONE
    placements, orientations = problem.size
    if placements > most:
        raise LimitError(
            f"there are {counted(placements, 'placement')} "
            f"({counted(orientations, 'orientation')}), and exhaustive search takes at most "
            f"{most:,}. --method frontier gives the same answer without enumerating them"
        )


def _solution(
    problem: Problem, options: SearchOptions, method: str, found: Standings, deadline: Deadline
) -> Solution:
    space, skeleton, placed = problem.space, problem.space.skeleton, found.ranking
    own, own_is_best, excluded_by = None, False, []
    if problem.own is not None:
        own = Scored(problem.own, scorer.specificity(problem.own, deadline))
        own_placement = problem.own.placement
        excluded_by = excluding(space, problem.constraints, own_placement)
        own_is_best = own.score >= placed[0][0] and not excluded_by
        if own_is_best:
            others = [entry for entry in placed if entry[1] != own_placement]
            placed = [(own.score, own_placement), *others][: len(placed)]

    dispensable = [own.root] if own and skeleton.graph.is_unnamed(own.root) else []
    if options.smooth:
        dispensable = skeleton.named(v for v, degree in enumerate(skeleton.degree) if degree == 2)
    ranking: list[Scored] = []
    tied_roots: list[int] = []
    for score, placement in placed:
        deadline.check()
        roots = space.roots(placement)
        tied_roots = tied_roots or roots
        ranking.append(Scored(_oriented(problem, placement, roots), score, dispensable))

    best = ranking[0].orientation
    hybrids = sorted(_hybrid_results(best, found.tied_hybrids))
    moved = _moved(problem.own, best) if problem.own else []
    return Solution(
        ranking=ranking,
        is_ranked=options.top is not None,
        method=method,
        leaves="free" if space.free else "keep",
        size=problem.size,
        tied_placements=found.tied_placements,
        hybrids=hybrids,
        tied_roots=skeleton.named(tied_roots),
        own=own,
        own_is_best=own_is_best,
        own_excluded_by=excluded_by,
        constraints=[each.wording for each in problem.constraints],
        moved=moved,
        polynomials=scorer.polynomials(best, deadline) if options.spectrum else None,
        notes=notes.on_answer(problem, best, moved),
        p_lower_bound=ranking[0].score.p,
    )


def _hybrid_results(best: Orientation, tied: list[list[int]]) -> Iterator[HybridResult]:
    skeleton, hanging = best.skeleton, best.hanging
    for number, (entry, *others) in enumerate(hanging.blocks):
        block = skeleton.named(
            [entry, *(others if hanging.levels[number] == 1 else sorted(others))]
        )
        tied_here = skeleton.named(tied[number])
        for vertex, parents in best.hybrids_in[number]:
            yield HybridResult(skeleton.names[vertex], block, tied_here, skeleton.named(parents))


def _moved(own: Orientation, best: Orientation) -> list[tuple[str, str]]:
    """Within a block, hybrids are paired in name order, once for each parent beyond the first."""

    def extra_parents(hybrids: list[Hybrid]) -> Counter[int]:
        return Counter({vertex: len(parents) - 1 for vertex, parents in hybrids})

    pairs: set[tuple[int, int]] = set()
    for before, after in zip(own.hybrids_in, best.hybrids_in, strict=True):
        if before != after:
            old, new = extra_parents(before), extra_parents(after)
            pairs.update(zip((old - new).elements(), (new - old).elements(), strict=True))
            pairs.update((h.vertex, h.vertex) for h in after if h.vertex in old and h not in before)
    names = own.skeleton.names
    return [(names[old], names[new]) for old, new in sorted(pairs)]


def _oriented(problem: Problem, placement: Placement, roots: list[int]) -> Orientation:
    own, skeleton = problem.own, problem.space.skeleton
    if own is not None and own.placement == placement and own.root in roots:
        return own
    return Orientation(skeleton, central_root(skeleton, roots), placement.hybrids)
