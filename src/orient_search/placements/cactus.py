"""Count and list the placements of a cactus whose cycles no constraint links, in closed form."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import NoReturn

from orient_search.blocks.hanging import NONE
from orient_search.placements.space import Space

#: For one piece: its placements that leave the root free to lie outside it (down), those that
#: force the root inside it (up), and its orientations whose root is inside it.
_Ways = tuple[int, int, int]


def no_tangle(block: int, _: object) -> NoReturn:
    """Stands in for the tangle step of a fold over a cactus."""
    raise AssertionError(f"block {block} of a cactus is a tangle")


def _both(_: int, one: _Ways, other: _Ways) -> _Ways:
    down, up, rooted = one
    other_down, other_up, other_rooted = other
    return (
        down * other_down,
        up * other_down + down * other_up,
        rooted * other_down + down * other_rooted,
    )


def count(space: Space) -> tuple[int, int]:
    """The number of admissible placements and orientations, in linear time."""
    skeleton, required, may_be_root = space.skeleton, space.required, space.may_be_root
    degree, parent, loses_leaves = skeleton.degree, skeleton.hanging.parent, space.free

    def including(vertex: int, ways: _Ways) -> _Ways:
        """Add the vertex itself, as anything but the hybrid of the cycle that it hangs in."""
        down, up, rooted = ways
        if required and vertex in required:
            return 0, up, rooted
        if degree[vertex] == 1:
            return (
                (down, up + down, rooted + down) if loses_leaves and may_be_root(vertex) else ways
            )
        return (down, up, rooted + down) if space.root in (NONE, vertex) else ways

    def bridge(vertex: int, ways: _Ways) -> _Ways:
        ways = including(vertex, ways)
        return (ways[0], 0, 0) if required and parent[vertex] in required else ways

    def cycle(number: int, pieces: list[_Ways]) -> _Ways:
        first, *members = skeleton.blocks[number]
        candidates = set(space.candidates[number])
        # The ways of the vertices so far, without the hybrid among them and with it.
        unplaced, down, up, rooted = (1, 0, 0), 0, 0, 0
        for vertex, ways in zip(members, pieces, strict=True):
            arm_down, arm_up, arm_rooted = on_arm = including(vertex, ways)
            as_hybrid = ways[0] if vertex in candidates else 0
            up = up * arm_down + down * arm_up + unplaced[1] * as_hybrid
            rooted = rooted * arm_down + down * arm_rooted + unplaced[2] * as_hybrid
            down = down * arm_down + unplaced[0] * as_hybrid
            unplaced = _both(vertex, unplaced, on_arm)
        if first in required:
            up = rooted = 0
        if first in candidates:
            return down, up + unplaced[0] + unplaced[1], rooted + unplaced[2]
        return down, up, rooted

    hung = skeleton.hanging.fold(lambda _: (1, 0, 0), bridge, cycle, no_tangle, _both)
    down, up, rooted = including(skeleton.hanging.top, hung)
    return rooted if space.needs_lost_leaf else down + up, rooted


@dataclass(frozen=True)
class Family:
    """Placements that share a root, and so are every combination of some hybrids per cycle."""

    root: int
    choices: list[list[int]]

    def size(self) -> int:
        return prod(map(len, self.choices))


def families(space: Space) -> Iterator[Family]:
    """Families that hold every admissible placement exactly once.

    Without a fixed root, a placement is filed under the leaf that it loses; else under the
    deepest cycle whose hybrid is its vertex nearest the base; else under the base.
    """
    skeleton = space.skeleton
    if space.root != NONE:
        yield from _family(space, space.root)
        return
    base = skeleton.hanging.top
    beside_base = skeleton.neighbours[base][0] if skeleton.degree[base] == 1 else base
    yield from _family(space, beside_base)
    for number, cycle in enumerate(skeleton.blocks):
        yield from _family(space, cycle[1], upturned=number)
    for leaf in skeleton.leaves():
        if not (space.needs_lost_leaf and leaf == beside_base):
            yield from _family(space, leaf)


def _family(space: Space, root: int, upturned: int = NONE) -> Iterator[Family]:
    if not space.may_be_root(root):
        return
    hanging = space.skeleton.hanging.rehung(root)
    choices = [
        [vertex for vertex in candidates if vertex != cycle[0]]
        for candidates, cycle in zip(space.candidates, hanging.blocks, strict=True)
    ]
    forced = [(hanging.block_of[vertex], vertex) for vertex in space.required]
    if upturned != NONE:
        forced.append((upturned, space.skeleton.blocks[upturned][0]))
    for cycle, vertex in forced:
        if cycle == NONE or vertex not in choices[cycle]:
            return
        choices[cycle] = [vertex]
    if all(choices):
        yield Family(root, choices)
