"""Solve a problem by either method, and settle its ties."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from orient_search.blocks.orientation import Hybrid, Orientation, Placement
from orient_search.blocks.space import central_root
from orient_search.errors import LimitError
from orient_search.limits import (
    MAX_CLUSTER_PLACEMENTS,
    MAX_PLACEMENTS,
    Deadline,
    check_spectrum_size,
)
from orient_search.parallel import Workers
from orient_search.phrases import counted
from orient_search.scoring import scorer
from orient_search.search import exhaustive, notes
from orient_search.search.frontier import Fronts
from orient_search.search.options import SearchOptions
from orient_search.search.problem import Problem
from orient_search.search.solution import HybridResult, Scored, Solution
from orient_search.search.tangle_search import ExactTangles
from orient_search.search.ties import Codes, Standings, standings

#: Placements times vertices, up to which enumeration is about as quick as fronts are.
_SMALL_SPACE = 2_000
_SLOWER_ONE_BY_ONE = 10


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
    """The proven optimum. `advance` hears how many more placements have been enumerated."""
    space, keep = problem.space, int(options.top or 1)
    if options.spectrum:
        check_spectrum_size(space.skeleton.degree.count(1))
    method = choose_method(problem, options)
    codes = Codes(space, problem.own.hybrids if problem.own else ())
    if method == "frontier":
        tangles = ExactTangles(space, codes, keep, deadline, workers)
        finalists = Fronts(space, codes, keep, deadline, tangles).finalists()
    else:
        _check_enumerable(problem, workers)
        finalists = exhaustive.search(
            space, problem.size.placements, codes, keep, deadline, workers, advance
        )
    solution = _solution(problem, options, method, standings(finalists, codes, keep), deadline)
    if not options.explain:
        return solution
    from orient_search.search.explanation import explain

    explanation = explain(problem, options, solution.best.score, deadline, workers)
    return replace(solution, explanation=explanation)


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
    own, own_is_best = None, False
    if problem.own is not None:
        own = Scored(problem.own, scorer.specificity(problem.own, deadline))
        own_placement = problem.own.placement
        own_is_best = own.score == placed[0][0] and space.admits(own_placement)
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
