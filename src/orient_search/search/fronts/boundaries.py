"""The kind of each combination of members, which is empty where nothing is admissible."""

from collections.abc import Callable
from functools import cache

from orient_search.placements import rules
from orient_search.placements.rules import INWARD, Kind, Outcomes, Role


@cache
def _shared(kind: Kind) -> Kind:
    """One object for equal kinds, which a cache then finds without comparing them."""
    return kind


def _as_kind(outcomes: Callable[..., Outcomes]) -> Callable[..., Kind]:
    return cache(lambda *arguments: _shared(frozenset(outcomes(*arguments))))


merged, bridged = _as_kind(rules.merged), _as_kind(rules.bridged)
extended, closed = _as_kind(rules.extended), _as_kind(rules.closed)
empty_arm, upturned = _as_kind(rules.empty_arm), _as_kind(rules.upturned)


@cache
def is_whole(role: Role, one: Kind, other: Kind) -> bool:
    """Whether two pieces that are all that hangs from a vertex make an admissible placement."""
    return rules.is_whole(role, merged(one, other))


@cache
def past_hybrid(arm: Kind, role: Role, below: Kind) -> Kind:
    """An arm with one more vertex, which is the hybrid of this cycle."""
    return frozenset(
        (top, onward ^ INWARD)
        for top, bottom in arm
        for onward in rules.flows(role)
        if bottom & onward & INWARD and rules.completions(role, [bottom, onward], below)
    )


@cache
def encircling(one: Kind, other: Kind, role: Role, is_hybrid: bool) -> Kind:
    """The `Ports` at a vertex, of two paths that lead to it from the two ends of an edge."""
    found = (
        rules.ports_of(role, [bottom, other_bottom])
        for top, bottom in one
        for other_top, other_bottom in other
        if top ^ other_top == INWARD and bool(bottom & other_bottom & INWARD) == is_hybrid
    )
    return frozenset(ports for ports in found if ports is not None)
