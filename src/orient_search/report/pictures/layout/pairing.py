"""Make the drawings of two networks of the same taxa easy to compare."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout.arranging import Arranger
from orient_search.report.pictures.layout.links import Arrangement, inversions

_TURNS = 4
_FEW_CROSSINGS = 2


def with_one_root(
    before: Orientation, after: Orientation, roots_after: Collection[int]
) -> tuple[Orientation, Orientation]:
    """Give two orientations the same root, if one leaves the hybrids and taxa of both alone."""
    shared = possible_roots(before).intersection(roots_after)
    for root in (before.root, after.root, min(shared, default=None)):
        if root in shared:
            return replace(before, root=root), replace(after, root=root)
    return before, after


def possible_roots(orientation: Orientation) -> set[int]:
    """The inner vertices that are neither a hybrid nor below one."""
    skeleton, reached = orientation.skeleton, [orientation.root]
    if skeleton.degree[orientation.root] == 1:
        return {orientation.root}
    seen = {orientation.root, *dict(orientation.hybrids)}
    for vertex in reached:
        onward = [v for v in skeleton.neighbours[vertex] if v not in seen]
        seen.update(onward)
        reached += onward
    return {vertex for vertex in reached if skeleton.degree[vertex] > 1}


def disagreement(one: Arrangement, other: Arrangement) -> int:
    """How many pairs of taxa two arrangements have in opposite orders."""
    rank = {taxon: place for place, taxon in enumerate(one.taxon_names)}
    return inversions(rank[taxon] for taxon in other.taxon_names if taxon in rank)


class _Attempt(NamedTuple):
    disagreement: int
    crossings: float
    leader: Arrangement
    follower: Arrangement


def arrange_alike(before: Orientation, after: Orientation) -> tuple[Arrangement, Arrangement]:
    """Arrangements with their taxa as nearly in one order as can be found, then few crossings."""
    best = _taking_turns(before, after)
    if best.disagreement or best.crossings > _FEW_CROSSINGS:
        other = _taking_turns(after, before)
        if (other.disagreement, other.crossings) < (best.disagreement, best.crossings):
            return other.follower, other.leader
    return best.leader, best.follower


def _taking_turns(leader: Orientation, follower: Orientation) -> _Attempt:
    """Arrange each network in turn to follow the other's order of taxa, until they agree."""
    arrangers = Arranger(leader), Arranger(follower)
    pair = [arrangers[0].arrange()] * 2
    attempts = []
    for turn in range(1, _TURNS + 1):
        number = (leader, follower)[turn % 2].skeleton.number
        wanted = [number[name] for name in pair[1 - turn % 2].taxon_names]
        pair[turn % 2] = arrangers[turn % 2].arrange(wanted)
        crossings = sum(arranger.crossings() for arranger in arrangers)
        attempts.append(_Attempt(disagreement(*pair), crossings, *pair))
        if not attempts[-1].disagreement:
            break
    return min(attempts, key=lambda attempt: (attempt.disagreement, attempt.crossings))
