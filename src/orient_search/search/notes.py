"""The notes of a search: what was assumed about the input, and what the answer changed in it."""

from orient_search.blocks.hanging import NONE
from orient_search.phrases import listing, quoted
from orient_search.placements.orientation import Orientation
from orient_search.search.posing.problem import Problem


def on_answer(problem: Problem, best: Orientation, moved: list[tuple[str, str]]) -> list[str]:
    """All the notes. `moved` pairs each hybrid of the input that moved with its new place."""
    return problem.notes + _still_admixed(problem, best) + _changes(best, moved)


def _still_admixed(problem: Problem, best: Orientation) -> list[str]:
    """A note if a taxon that was given to `--not-hybrid` still descends from a hybrid."""
    skeleton, space = best.skeleton, problem.space
    taxa = [
        taxon
        for kind, vertex, _, taxon in problem.constraints
        if kind == "not-hybrid" and taxon != NONE and taxon not in space.admixed
        if skeleton.blocks_at(vertex)
    ]
    if not taxa:
        return []
    parents, mixed = best.parents(), {vertex for vertex, _ in best.hybrids}
    below = list(mixed)
    for vertex in below:
        fresh = [v for v in skeleton.neighbours[vertex] if vertex in parents[v] and v not in mixed]
        mixed.update(fresh)
        below += fresh
    if not (names := skeleton.named(sorted(mixed.intersection(taxa)))):
        return []
    return [
        "--not-hybrid rules out only the vertex that a taxon hangs from, and a hybrid still lies "
        f"above {listing(names)}. Use --unadmixed {quoted(names[0])} to keep every hybrid out of "
        "its ancestry"
    ]


def _changes(best: Orientation, moved: list[tuple[str, str]]) -> list[str]:
    """What the answer changes about the input, beyond its directions."""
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
