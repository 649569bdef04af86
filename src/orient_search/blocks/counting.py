"""How many placements and orientations a space has, without enumerating them."""

from typing import NamedTuple

from orient_search.blocks.space import Space

#: For one piece: its placements that leave the root free to lie outside it (down), those that
#: force the root inside it (up), and its orientations whose root is inside it.
_Ways = tuple[int, int, int]


class Size(NamedTuple):
    placements: int
    orientations: int


def _both(one: _Ways, other: _Ways) -> _Ways:
    down, up, rooted = one
    other_down, other_up, other_rooted = other
    return (
        down * other_down,
        up * other_down + down * other_up,
        rooted * other_down + down * other_rooted,
    )


def count(space: Space) -> Size:
    """The number of admissible placements and orientations, in linear time."""
    skeleton, required, may_be_root = space.skeleton, space.required, space.may_be_root
    degree, parent = skeleton.degree, skeleton.hanging.parent

    def including(vertex: int, ways: _Ways) -> _Ways:
        """Add the vertex itself, as anything but the hybrid of the cycle that it hangs in."""
        down, up, rooted = ways
        if required and vertex in required:
            return 0, up, rooted
        if not may_be_root(vertex):
            return ways
        return down, (up + down if degree[vertex] == 1 else up), rooted + down

    def bridge(vertex: int, ways: _Ways) -> _Ways:
        ways = including(vertex, ways)
        return (ways[0], 0, 0) if required and parent[vertex] in required else ways

    def cycle(number: int, pieces: list[_Ways]) -> _Ways:
        first, *members = skeleton.cycles[number]
        candidates = set(space.candidates[number])
        unplaced, placed = (1, 0, 0), (0, 0, 0)
        for vertex, ways in zip(members, pieces, strict=True):
            on_arm = including(vertex, ways)
            placed = _both(placed, on_arm)
            if vertex in candidates:
                below = ways[0]
                placed = (
                    placed[0] + unplaced[0] * below,
                    placed[1] + unplaced[1] * below,
                    placed[2] + unplaced[2] * below,
                )
            unplaced = _both(unplaced, on_arm)
        down, up, rooted = (placed[0], 0, 0) if first in required else placed
        if first in candidates:
            return down, up + unplaced[0] + unplaced[1], rooted + unplaced[2]
        return down, up, rooted

    hung = skeleton.hanging.fold(lambda _: (1, 0, 0), bridge, cycle, lambda _, a, b: _both(a, b))
    down, up, rooted = including(skeleton.hanging.top, hung)
    return Size(rooted if space.needs_lost_leaf else down + up, rooted)
