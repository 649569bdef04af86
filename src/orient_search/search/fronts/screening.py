"""Rule out closings of the ring in bulk, by lower bounds in floats. Floats never decide a rank."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.placements.rules import Boundary, Role
from orient_search.scoring import algebra
from orient_search.search.fronts import boundaries
from orient_search.search.fronts.pruning import Front, Member
from orient_search.search.ties import FLOAT_MARGIN

#: A member keeps this many bits of its greatest number, so that no product of four overflows.
_BITS = 200
_MOST_AT_ONCE = 2**19
#: The place in an arm of T, the one number that enters p with a minus sign.
_T = 4


class _Floats(NamedTuple):
    """A front as float arrays, shaped to broadcast against the other three of a closing."""

    numbers: NDArray[np.float64]
    dropped_bits: NDArray[np.int64]
    taxa: NDArray[np.int64]
    boundaries: tuple[Boundary, ...]
    #: For each member, the place of its boundary among those.
    boundary_places: NDArray[np.int64]


def promising(
    fronts: tuple[Front, ...],
    role: Role,
    top_role: Role,
    bar: Callable[[], float],
    deadline: Deadline,
) -> Iterator[tuple[Member, Member, Member, Front]]:
    """The admissible (left arm, hybrid, right arm, top) whose 1 / tau may be within the bar.

    The likeliest come first, as the bar falls while they are looked at.
    """
    lefts, hybrids, rights, tops = fronts
    right, top = _floats(rights, 2), _floats(tops, 3)
    room = max(1, _MOST_AT_ONCE // (len(rights) * len(tops)))
    for some_hybrids in _lots(hybrids, room):
        hybrid = _floats(some_hybrids, 1)
        for some_lefts in _lots(lefts, max(1, room // len(some_hybrids))):
            left = _floats(some_lefts, 0)
            costs = _least_costs(left, hybrid, right, top)
            joins = _joinable(
                role, top_role, left.boundaries, hybrid.boundaries, right.boundaries, top.boundaries
            )
            places = np.nonzero(costs <= bar())
            costs = costs[places]
            parts = zip((left, hybrid, right, top), places, strict=True)
            chosen = np.flatnonzero(joins[tuple(part.boundary_places[at] for part, at in parts)])
            deadline.check()
            for each in chosen[np.argsort(costs[chosen])]:
                if costs[each] > bar():
                    break
                deadline.check()
                a, b, c, d = (at[each] for at in places)
                yield some_lefts[a], some_hybrids[b], rights[c], [tops[d]]


def _lots(front: Front, size: int) -> Iterator[Front]:
    return (front[start : start + size] for start in range(0, len(front), size))


def _floats(front: Front, axis: int) -> _Floats:
    """A front in floats, rounded so that any p worked out from them is a lower bound."""
    dropped = [max(0, max(member.value).bit_length() - _BITS) for member in front]
    rows = zip(front, dropped, strict=True)
    numbers = np.array([[float(n >> bits) for n in member.value] for member, bits in rows]).T
    if len(numbers) == len(algebra.EMPTY_ARM):
        raised = (numbers[_T] + np.sign(dropped)) * (1 + FLOAT_MARGIN)
        numbers *= 1 - FLOAT_MARGIN
        numbers[_T] = raised
    shape = [-1 if each == axis else 1 for each in range(4)]
    places: dict[Boundary, int] = {}
    boundary_places = np.array(
        [places.setdefault(member.boundary, len(places)) for member in front]
    )
    return _Floats(
        numbers.reshape(len(numbers), *shape),
        np.reshape(dropped, shape),
        np.reshape([member.taxa for member in front], shape),
        tuple(places),
        boundary_places,
    )


def _least_costs(
    left: _Floats, hybrid: _Floats, right: _Floats, top: _Floats
) -> NDArray[np.float64]:
    """Lower bounds on log2(p) / taxa, which is below 1 / tau."""
    cycle = algebra.close(tuple(left.numbers), tuple(hybrid.numbers), tuple(right.numbers))
    p = np.maximum(algebra.partitions_beside(cycle, tuple(top.numbers)), 0)
    dropped = left.dropped_bits + hybrid.dropped_bits + right.dropped_bits + top.dropped_bits
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(
            (np.log2(p) + dropped) / (left.taxa + hybrid.taxa + right.taxa + top.taxa)
        )


@cache
def _joinable(role: Role, top_role: Role, *choices: tuple[Boundary, ...]) -> NDArray[np.bool_]:
    joins = [
        boundaries.is_whole(top_role, boundaries.closed(left, role, hybrid, right), top)
        for left, hybrid, right, top in product(*choices)
    ]
    return np.reshape(joins, list(map(len, choices)))
