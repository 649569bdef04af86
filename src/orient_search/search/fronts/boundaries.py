"""Join the boundaries of partial placements. An empty result means that they cannot be joined."""

from collections.abc import Callable
from functools import cache

from orient_search.placements import rules
from orient_search.placements.rules import INWARD, Boundary, Outcomes, Role


@cache
def _shared(boundary: Boundary) -> Boundary:
    """One object for equal boundaries, which a cache then finds without comparing them."""
    return boundary


def _as_boundary(outcomes: Callable[..., Outcomes]) -> Callable[..., Boundary]:
    return cache(lambda *arguments: _shared(frozenset(outcomes(*arguments))))


merged, bridged = _as_boundary(rules.merged), _as_boundary(rules.bridged)
extended, closed = _as_boundary(rules.extended), _as_boundary(rules.closed)
empty_arm, upturned = _as_boundary(rules.empty_arm), _as_boundary(rules.upturned)


@cache
def is_whole(role: Role, one: Boundary, other: Boundary) -> bool:
    """Whether two pieces that are all that hangs from a vertex make an admissible placement."""
    return rules.is_whole(role, merged(one, other))


@cache
def past_hybrid(arm: Boundary, role: Role, below: Boundary) -> Boundary:
    """An arm with one more vertex, which is the hybrid of this cycle."""
    return frozenset(
        (top, onward ^ INWARD)
        for top, bottom in arm
        for onward in rules.flows(role)
        if bottom & onward & INWARD and rules.completions(role, [bottom, onward], below)
    )


@cache
def meeting(one: Boundary, other: Boundary, role: Role, is_hybrid: bool) -> Boundary:
    """The `Ports` at the vertex where two paths meet, which start at the two ends of one edge."""
    found = (
        rules.ports_of(role, [bottom, other_bottom])
        for top, bottom in one
        for other_top, other_bottom in other
        if top ^ other_top == INWARD and bool(bottom & other_bottom & INWARD) == is_hybrid
    )
    return frozenset(ports for ports in found if ports is not None)
