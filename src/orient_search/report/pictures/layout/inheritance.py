"""The gammas that an orientation keeps, and the major edges that they single out."""

import math

from orient_search.placements.orientation import Orientation


def finite(text: str) -> float | None:
    """The number that a text spells, or None."""
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def gammas(orientation: Orientation) -> dict[int, dict[int, float]]:
    """By hybrid and parent. Where the input leaves out just one, it is what the others leave."""
    skeleton, found = orientation.skeleton, {}
    names, edges, kept = skeleton.names, skeleton.graph.edges, orientation.unchanged_hybrids()
    for hybrid, parents in orientation.hybrids:
        if names[hybrid] in kept:
            given = {v: finite(edges[names[v], names[hybrid]].gamma) for v in parents}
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
