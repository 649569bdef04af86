"""Solve a problem by either method, and settle its ties."""

from collections.abc import Callable

from orient_search.blocks.hanging import NONE
from orient_search.blocks.orientation import Orientation, Placement
from orient_search.blocks.space import central_root
from orient_search.errors import LimitError
from orient_search.limits import (
    MAX_CLUSTER_PLACEMENTS,
    MAX_PLACEMENTS,
    Deadline,
    check_spectrum_size,
)
from orient_search.parallel import Workers
from orient_search.phrases import counted, listing, quoted
from orient_search.scoring import scorer
from orient_search.search import exhaustive, frontier
from orient_search.search.options import SearchOptions
from orient_search.search.problem import Problem
from orient_search.search.solution import CycleResult, Scored, Solution
from orient_search.search.ties import Codes, Standings, standings

#: Placements times vertices, up to which enumeration is about as quick as fronts are.
_SMALL_SPACE = 2_000


def choose_method(problem: Problem, options: SearchOptions) -> str:
    if options.method != "auto":
        return options.method
    placements = problem.size.placements
    is_small = placements * len(problem.space.skeleton.names) <= _SMALL_SPACE
    # Fronts are at least as long as the ranking, and are combined in pairs.
    is_long_ranking = 1 < placements <= min((options.top or 1) ** 2, MAX_PLACEMENTS)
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
        finalists = frontier.search(space, codes, keep, deadline)
    else:
        _check_enumerable(problem, workers)
        finalists = exhaustive.search(space, codes, keep, deadline, workers, advance)
    return _solution(problem, options, method, standings(finalists, codes, keep), deadline)


def _check_enumerable(problem: Problem, workers: Workers) -> None:
    most = MAX_PLACEMENTS if workers.scheduler is None else MAX_CLUSTER_PLACEMENTS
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

    best, names = ranking[0].orientation, skeleton.names
    hybrids = sorted(
        CycleResult(names[hybrid], skeleton.named(cycle), skeleton.named(tied))
        for hybrid, cycle, tied in zip(
            best.hybrids, best.hanging.cycles, found.tied_hybrids, strict=True
        )
    )
    before = problem.own.hybrids if problem.own else best.hybrids
    moved = sorted(
        (names[a], names[b]) for a, b in zip(before, best.hybrids, strict=True) if a != b
    )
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
        notes=problem.notes + _notes(best, moved),
    )


def _oriented(problem: Problem, placement: Placement, roots: list[int]) -> Orientation:
    own, skeleton = problem.own, problem.space.skeleton
    if own is not None and own.placement == placement and own.root in roots:
        return own
    return Orientation(skeleton, central_root(skeleton, roots), placement.hybrids)


def _notes(best: Orientation, moved: list[tuple[str, str]]) -> list[str]:
    """What the answer changes about the input, beyond its directions."""
    skeleton, notes = best.skeleton, []
    if best.placement.lost_leaf != NONE:
        notes.append(f"the leaf {quoted(skeleton.names[best.root])} is the root, so is not a taxon")
    if made := sorted(hybrid for hybrid in best.hybrids if skeleton.degree[hybrid] == 2):
        notes.append(f"hybrids with nothing below count as taxa: {listing(skeleton.named(made))}")
    if not skeleton.graph.directed and any(
        branch.gamma for branch in skeleton.graph.edges.values()
    ):
        notes.append("gamma is dropped, as the input was read without directions")
    if moved:
        with_gamma = {head for (_, head), branch in skeleton.graph.edges.items() if branch.gamma}
        if dropped := [old for old, _ in moved if old in with_gamma]:
            notes.append(f"gamma is dropped where the hybrid moved, from {listing(dropped)}")
    return notes
