"""Turn the standings into a solution: root each placement, and compare the input with the best."""

from collections import Counter
from collections.abc import Iterator, Sequence

from orient_search.advice import spelt
from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.phrases import listing, quoted
from orient_search.placements.orientation import Hybrid, Orientation, Placement
from orient_search.placements.space import central_root, unmixed
from orient_search.scoring import scorer
from orient_search.search.options import SearchOptions
from orient_search.search.posing.constraints import excluding
from orient_search.search.posing.problem import Problem
from orient_search.search.solution import HybridResult, Scored, Solution
from orient_search.search.ties import Merit, Placed, Standings


def solution_of(
    problem: Problem, options: SearchOptions, method: str, found: Standings, deadline: Deadline
) -> Solution:
    """Build the `Solution` from the ranked placements. A rooted input comes first if it ties."""
    space, skeleton, placed = problem.space, problem.space.skeleton, found.ranking

    def scored(orientation: Orientation, merit: Merit, dispensable: Sequence[str] = ()) -> Scored:
        conflicts = merit.conflicts if problem.evidence else None
        return Scored(orientation, merit.score, dispensable, conflicts)

    own, own_is_best, excluded_by = None, False, []
    if problem.own is not None:
        score, placement = scorer.specificity(problem.own, deadline), problem.own.placement
        merit = Merit(-problem.conflicts(problem.own, deadline), score)
        own = scored(problem.own, merit)
        excluded_by = excluding(space, problem.constraints, placement)
        own_is_best = merit >= placed[0].merit and not excluded_by
        if own_is_best:
            others = [entry for entry in placed if entry.placement != placement]
            placed = [Placed(merit, placement), *others][: len(placed)]

    dispensable = problem.dispensable(smooth=options.smooth)
    ranking: list[Scored] = []
    tied_roots: list[int] = []
    for merit, placement in placed:
        deadline.check()
        roots = space.roots(placement)
        tied_roots = tied_roots or roots
        ranking.append(scored(oriented(problem, placement, roots), merit, dispensable))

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
        root_is_given=space.root != NONE,
        moved=moved,
        polynomials=scorer.polynomials(best, deadline) if options.spectrum else None,
        notes=problem.notes + _still_admixed(problem, best) + _changes(best, moved),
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
    """Pair each hybrid that the input loses with one that the answer gains in the same block.

    They are paired in name order, once for each parent beyond the first.
    """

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


def oriented(problem: Problem, placement: Placement, roots: list[int]) -> Orientation:
    """A placement from the input's root if it is the input's, or else from its central root."""
    own, skeleton = problem.own, problem.space.skeleton
    if own is not None and own.placement == placement and own.root in roots:
        return own
    return Orientation(skeleton, central_root(skeleton, roots), placement.hybrids)


def _still_admixed(problem: Problem, best: Orientation) -> list[str]:
    """A note if a taxon that was given to `--not-hybrid` still descends from a hybrid."""
    skeleton, space = best.skeleton, problem.space
    taxa = [
        taxon
        for kind, vertex, _, taxon in problem.constraints
        if kind == "not-hybrid" and taxon != NONE and taxon not in space.admixed
        if skeleton.blocks_at(vertex)
    ]
    mixed = set(taxa).difference(unmixed(skeleton, best.placement) if taxa else ())
    if not (names := skeleton.named(sorted(mixed))):
        return []
    return [
        f"{spelt('--not-hybrid')} rules out only the vertex that a taxon hangs from, and a hybrid "
        f"still lies above {listing(names)}. Use {spelt('--unadmixed', quoted(names[0]))} to keep "
        "every hybrid out of its ancestry"
    ]


def _changes(best: Orientation, moved: list[tuple[str, str]]) -> list[str]:
    """Notes on what the answer changes about the input, beyond its directions."""
    skeleton, notes = best.skeleton, []
    if best.placement.lost_leaf != NONE:
        notes.append(f"the leaf {quoted(skeleton.names[best.root])} is the root, so is not a taxon")
    if made := best.hybrid_leaves():
        notes.append(f"hybrids with nothing below count as taxa: {listing(skeleton.named(made))}")
    if not skeleton.graph.directed and any(
        branch.gamma for branch in skeleton.graph.edges.values()
    ):
        notes.append("gamma is dropped, as the input was read without directions")
    if moved:
        with_gamma = {head for (_, head), branch in skeleton.graph.edges.items() if branch.gamma}
        if dropped := sorted(with_gamma.intersection(old for old, _ in moved)):
            notes.append(f"gamma is dropped where the hybrid moved, from {listing(dropped)}")
    return notes
