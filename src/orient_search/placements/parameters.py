"""A network's branch lengths and gammas as numbers. A `Branch` keeps them as the input's text."""

import math

from orient_search.blocks.decomposition import Skeleton
from orient_search.placements.orientation import Orientation


def _finite(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def lengths(skeleton: Skeleton) -> dict[tuple[int, int], float]:
    """The length of each edge that has one, by its ends in either order. It may be negative."""
    found = {}
    for (tail, head), branch in skeleton.graph.edges.items():
        if (length := _finite(branch.length)) is not None:
            one, other = skeleton.number[tail], skeleton.number[head]
            found[one, other] = found[other, one] = length
    return found


def gammas(orientation: Orientation) -> dict[int, dict[int, float]]:
    """By hybrid and parent, for the hybrids that have the parents that the input gave them.

    Where the input leaves out just one gamma of a hybrid, it is what the others leave.
    """
    skeleton, found = orientation.skeleton, {}
    names, edges, kept = skeleton.names, skeleton.graph.edges, orientation.unchanged_hybrids()
    for hybrid, parents in orientation.hybrids:
        if names[hybrid] in kept:
            given = {v: _finite(edges[names[v], names[hybrid]].gamma) for v in parents}
            known = [gamma for gamma in given.values() if gamma is not None]
            rest = 1 - sum(known)
            if len(known) + (0 <= rest <= 1) >= len(parents):
                found[hybrid] = {v: rest if g is None else g for v, g in given.items()}
    return found


def major_parents(orientation: Orientation) -> dict[int, int]:
    """For each hybrid that has one, the parent whose gamma is greater than any other."""
    majors = {}
    for hybrid, shares in gammas(orientation).items():
        first, second, *_ = sorted(shares, key=shares.__getitem__, reverse=True)
        if not math.isclose(shares[first], shares[second]):
            majors[hybrid] = first
    return majors
