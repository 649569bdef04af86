"""What makes an orientation admissible, as rules that each vertex checks on its own edges.

Each edge has a *flow*: its direction, and two claims about what lies above and below it, which both
of its ends verify. That makes even a rule about ancestors local. `Ports` sums up the flows of some
edges at one vertex. The *boundary* of a partial placement is the set of `Ports` that its
orientations can have at its top vertex. It is all that the rest of the network needs to know to
tell whether the two fit together, and a boundary fits wherever a subset of it does.

If each block has one source, and no vertex has parents in two blocks, the network has one root.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from typing import Any, NamedTuple

#: The bits of a flow, seen from one end. It is *stacked* if it leads into a hybrid, at once or by
#: way of vertices with one parent and one child; and *mixed* if it leaves a hybrid or a vertex
#: below one. The claims are only made where a rule needs them.
INWARD, STACKED, MIXED = 1, 2, 4

#: The bits of a vertex's *role*. The last three are the same throughout a network.
Role = int
MAY_BE_ROOT, NO_HYBRID, HYBRID, DEGREE_2, ADMIXED, UNADMIXED = 1, 2, 4, 8, 16, 32
TREE_CHILD, STACK_FREE, TRACKS_MIXING = 64, 128, 256
_TRACKS_STACKING = TREE_CHILD | STACK_FREE


class Ports(NamedTuple):
    """What the rules need to know of some of the edges at one vertex."""

    #: 2 stands for more as well. So does 1, where the vertex's role does not care.
    parents: int = 0
    #: What the arcs in claim.
    is_stacked: bool = False
    is_below_hybrid: bool = False
    #: What the arcs out claim: 0 if there are none, 2 if they are mixed, and otherwise 1.
    mixing: int = 0
    has_tree_child: bool = False
    has_hybrid_child: bool = False


#: A set of `Ports`. For an arm, a set of flows: (at the entry, at the vertex after the arm).
Boundary = frozenset[Any]
#: What the orientations of some boundaries give, one item for each.
Outcomes = tuple[Any, ...]

NOTHING: Boundary = frozenset([Ports()])
#: A leaf that is the root acts as if it had a parent already.
LOST_LEAF: Boundary = frozenset([Ports(parents=1)])


def flows(role: Role) -> Iterator[int]:
    """Every flow that an edge can have under the constraints in this role."""
    stacked = (0, STACKED) if role & _TRACKS_STACKING else (0,)
    mixed = (0, MIXED) if role & TRACKS_MIXING else (0,)
    return map(sum, product((0, INWARD), stacked, mixed))


def ports_of(role: Role, edges: Iterable[int]) -> Ports | None:
    """Sum up the flows of a vertex's edges in one block. None if they already break a rule."""
    arcs_in, arcs_out = [], []
    for flow in edges:
        arcs_in.append(flow) if flow & INWARD else arcs_out.append(flow)
    stacking, mixing = {f & STACKED for f in arcs_in}, {f & MIXED for f in arcs_out}
    if len(stacking) > 1 or len(mixing) > 1 or (len(arcs_in) > 1 and role & NO_HYBRID):
        return None
    return Ports(
        min(len(arcs_in), 2 if role & (HYBRID | _TRACKS_STACKING | TRACKS_MIXING) else 1),
        STACKED in stacking,
        any(flow & MIXED for flow in arcs_in),
        len(mixing) + (MIXED in mixing) if role & TRACKS_MIXING else 0,
        bool(role & TREE_CHILD) and not all(flow & STACKED for flow in arcs_out),
        any(flow & STACKED for flow in arcs_out),
    )


def _joined(one: Ports, other: Ports) -> Ports | None:
    if (one.parents and other.parents) or one.mixing + other.mixing == 3:
        return None
    return Ports._make(map(max, one, other))


def obeys(role: Role, ports: Ports) -> bool:
    """Whether all the edges of a vertex are as its role demands."""
    parents, is_stacked, is_below_hybrid, mixing, has_tree_child, has_hybrid_child = ports
    is_hybrid, is_smoothed = parents == 2, parents == 1 and bool(role & DEGREE_2)
    if not (parents or role & MAY_BE_ROOT) or (role & HYBRID and not is_hybrid):
        return False
    if role & (UNADMIXED if is_below_hybrid else ADMIXED):
        return False
    if mixing and mixing != 1 + (is_hybrid or is_below_hybrid):
        return False
    if not role & _TRACKS_STACKING:
        return True
    if is_stacked != (is_hybrid or (is_smoothed and has_hybrid_child)):
        return False
    if role & STACK_FREE:
        return not (is_hybrid and has_hybrid_child)
    return is_smoothed or has_tree_child or not has_hybrid_child


def completions(role: Role, edges: Iterable[int], below: Boundary) -> int:
    """In how many ways a vertex obeys its role, given the flows of its edges in the block above
    it and the boundary of what hangs `below` it.
    """
    own = ports_of(role, edges)
    return own is not None and sum(
        (whole := _joined(own, ports)) is not None and obeys(role, whole) for ports in below
    )


@cache
def merged(one: Boundary, other: Boundary) -> Outcomes:
    """The `Ports` at a vertex from which two pieces hang."""
    return tuple(whole for a in one for b in other if (whole := _joined(a, b)) is not None)


@cache
def bridged(role: Role, below: Boundary) -> Outcomes:
    """The `Ports` at the far end of the bridge above a vertex."""
    return tuple(
        ports_of(role, [flow ^ INWARD])
        for flow in flows(role)
        if not flow & STACKED
        for _ in range(completions(role, [flow], below))
    )


@cache
def empty_arm(role: Role) -> Outcomes:
    """An arm that is a single edge, which has one flow seen from either end."""
    return tuple((flow, flow ^ INWARD) for flow in flows(role))


@cache
def extended(arm: Boundary, role: Role, below: Boundary) -> Outcomes:
    """An arm with one more vertex, which is not the hybrid of this cycle."""
    return tuple(
        (top, onward ^ INWARD)
        for (top, bottom), onward in product(arm, flows(role))
        if not bottom & onward & INWARD
        for _ in range(completions(role, [bottom, onward], below))
    )


@cache
def closed(left: Boundary, role: Role, below: Boundary, right: Boundary) -> Outcomes:
    """The `Ports` at a cycle's entry, given its hybrid and the arms that lead to it."""
    return tuple(
        ports
        for (left_top, one), (right_top, other) in product(left, right)
        if one & other & INWARD and not left_top & right_top & INWARD
        if (ports := ports_of(role, [left_top, right_top])) is not None
        for _ in range(completions(role, [one, other], below))
    )


@cache
def upturned(arm: Boundary, role: Role) -> Outcomes:
    """The `Ports` at an entry that is its cycle's hybrid."""
    found = (ports_of(role, ends) for ends in arm if ends[0] & ends[1] & INWARD)
    return tuple(ports for ports in found if ports is not None)


def is_whole(role: Role, boundary: Boundary) -> bool:
    """Whether a placement of all that hangs from a vertex is admissible."""
    return any(obeys(role, ports) for ports in boundary)
