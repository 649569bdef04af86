"""Cut the candidates for a piece down to its front. docs/method.md proves that this is sound.

Each candidate is measured by coordinates in which p never falls, and rises with the first. One
candidate *beats* another if it is no larger in any coordinate and smaller in the first: swapping
it in then lowers p, whatever the rest of the network is.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice
from operator import itemgetter, le
from typing import Any, NamedTuple

from orient_search.deadline import Deadline
from orient_search.errors import TooHardError
from orient_search.limits import MAX_FRONT
from orient_search.placements.rules import NOTHING, Boundary
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Arm, Number, Triple
from orient_search.search.ties import Ties, both, either, multiplicity

Point = tuple[Number, ...]


class Member(NamedTuple):
    """Partial placements that the rest of the network cannot tell apart."""

    #: A triple or an arm.
    value: Any
    taxa: int
    boundary: Boundary
    ties: Ties


Front = list[Member]
#: A member's fields, but with the ties of its two parts, which are combined only if it survives.
#: A bare tuple, as most are made only to be dropped.
Candidate = tuple[Any, int, Boundary, Ties, Ties]
Measure = Callable[[Any, int], Point]
Prune = Callable[[Iterable[Candidate], Measure], Front]

#: From a tuple of its fields, in half the time that the class itself takes.
new_member: Callable[[Iterable[Any]], Member] = partial(tuple.__new__, Member)

TAXON: Front = [Member(algebra.TAXON, 1, NOTHING, None)]
BARE: Front = [Member(algebra.BARE, 0, NOTHING, None)]

#: Candidates are pruned in lots of this size, so that memory follows the fronts, not their product.
_LOT = MAX_FRONT // 2
#: Beyond this many candidates, bit sets beat comparing pairs.
_MOST_FOR_PAIRS = 48
_POINT = itemgetter(0)


def beside_a_taxon(triple: Triple, _: int = 0) -> Point:
    """The coordinates of a triple when the rest of the network holds a taxon."""
    h, f, o = triple
    reach = h + o
    return reach + f, reach, o


def beside_anything(triple: Triple, _: int = 0) -> Point:
    """The coordinates of a triple when the rest of the network may hold no taxon."""
    h, f, o = triple
    return h + f, h, o


def of_arm(arm: Arm, _: int = 0) -> Point:
    """The nine coordinates of an arm."""
    w00, w01, w10, w11, t, e = arm
    d = t - e
    return w00, w01, w10, w11, w00 - e, w01 - d, w10 - d, w11 - t, w11 - e


def of_path(path: Arm, _: int = 0) -> Point:
    """The coordinates of an arm that has passed its hybrid. No one of them is sure to raise p."""
    w00, w01, w10, w11, t, e = path
    through = w11 + t
    return w00, w01, w10, w11, through + w00 + e, through + w01 + w10


def in_lots(
    keep: int, deadline: Deadline, candidates: Iterable[Candidate], measure: Measure
) -> Front:
    """Prune a few thousand candidates at a time, so that they are never all in memory."""
    remaining = iter(candidates)
    lot = list(islice(remaining, _LOT))
    front = prune(lot, measure, keep)
    while len(lot) == _LOT:
        deadline.check()
        lot = list(islice(remaining, _LOT))
        front = prune(lot + [(*member, None) for member in front], measure, keep)
    return front


def without_ties(candidates: Iterable[Candidate], measure: Measure, deadline: Deadline) -> Front:
    """Prune harder, for a search that needs the best score but not all that reach it."""
    remaining = iter(candidates)
    lot = list(islice(remaining, _MOST_FOR_PAIRS + 1))
    if len(lot) > _MOST_FOR_PAIRS:
        untied = (
            (value, taxa, boundary, None, None)
            for value, taxa, boundary, _, _ in chain(lot, remaining)
        )
        found = in_lots(1, deadline, untied, measure)
        return [new_member((value, taxa, boundary, None)) for value, taxa, boundary, _ in found]
    measured = [
        (measure(value, taxa), value, taxa, boundary) for value, taxa, boundary, _, _ in lot
    ]
    measured.sort(key=_POINT)
    front: Front = []
    rivals: list[tuple[Point, int, Boundary]] = []
    for point, value, taxa, boundary in measured:
        for rival, rival_taxa, rival_boundary in rivals:
            if rival_taxa == taxa and rival_boundary >= boundary and all(map(le, rival, point)):
                break
        else:
            rivals.append((point, taxa, boundary))
            front.append(new_member((value, taxa, boundary, None)))
    return front


def prune(candidates: list[Candidate], measure: Measure, keep: int) -> Front:
    """Drop each candidate that `keep` placements or more beat, and pool those that are equal.

    Only candidates with as many taxa compete. One may beat another if its boundary holds the
    other's, as it then fits wherever the other does.
    """
    measured = [(measure(candidate[0], candidate[1]), candidate) for candidate in candidates]
    measured.sort(key=_POINT)
    if len(measured) <= _MOST_FOR_PAIRS:
        return _by_pairs(measured, keep)
    front = _by_bit_sets(measured, keep)
    if len(front) > MAX_FRONT:
        raise TooHardError(
            f"more than {MAX_FRONT:,} partial placements stay in contention for one part of the "
            "network, which is the cap on a front"
        )
    return front


def _by_pairs(measured: list[tuple[Point, Candidate]], keep: int) -> Front:
    kept: list[list[Any]] = []
    for point, (value, taxa, boundary, one, other) in measured:
        beaten = 0
        for member in kept:
            _, rival_taxa, rival_boundary, ties, rival = member
            if rival_boundary >= boundary and rival_taxa == taxa and all(map(le, rival, point)):
                if rival[0] < point[0]:
                    beaten += multiplicity(ties)
                    if beaten >= keep:
                        break
                elif rival_boundary == boundary and rival == point:
                    member[3] = either(ties, both(one, other, keep), keep)
                    break
        else:
            kept.append([value, taxa, boundary, both(one, other, keep), point])
    return [new_member(member[:4]) for member in kept]


def _by_bit_sets(measured: list[tuple[Point, Candidate]], keep: int) -> Front:
    groups: dict[Point, list[Candidate]] = {}
    boundaries = {candidate[2] for _, candidate in measured}
    lacks = {boundary: [not boundary >= other for other in boundaries] for boundary in boundaries}
    for point, candidate in measured:
        _, taxa, boundary, _, _ = candidate
        # A coordinate and its negative together ask for equality.
        key = (*point, taxa, -taxa, *lacks[boundary])
        groups.setdefault(key, []).append(candidate)
    equals = list(groups.values())
    front: Front = []
    for group, rivals in zip(equals, _beaters(list(groups)), strict=True):
        beaten = 0
        while rivals and beaten < keep:
            position = rivals.bit_length() - 1
            rivals ^= 1 << position
            beaten += sum(multiplicity(c[3]) * multiplicity(c[4]) for c in equals[position])
        if beaten < keep:
            value, taxa, boundary, one, other = group[0]
            ties = both(one, other, keep)
            for _, _, _, one, other in group[1:]:
                ties = either(ties, both(one, other, keep), keep)
            front.append(new_member((value, taxa, boundary, ties)))
    return front


def _beaters(points: list[Point]) -> list[int]:
    """For each of these sorted points, the set of those that beat it, as bits."""
    first, *others = zip(*points, strict=True)
    beaters = []
    smaller = 0
    for position, value in enumerate(first):
        if position and first[position - 1] < value:
            smaller = (1 << position) - 1
        beaters.append(smaller)
    for coordinate in others:
        # The sort is stable, so of equal values the earlier points, which may beat, come first.
        no_larger = 0
        for position in sorted(range(len(points)), key=coordinate.__getitem__):
            beaters[position] &= no_larger
            no_larger |= 1 << position
    return beaters
