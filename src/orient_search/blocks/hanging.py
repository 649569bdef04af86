"""A network hung from one vertex, and the one traversal that every computation uses."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from orient_search.deadline import NO_DEADLINE, Deadline

Piece = TypeVar("Piece")

#: In `parent`, marks the top vertex; in `block_of`, a vertex that hangs by a bridge.
NONE = -1
_STEPS_PER_CHECK = 16


@dataclass(frozen=True)
class Hanging:
    """A network seen from `order[0]`, its top.

    Every other vertex hangs from a parent: by a bridge, or as a member of a cycle or a tangle whose
    vertex nearest the top, its *entry*, is that parent.
    """

    #: All vertices, each after its parent.
    order: list[int]
    parent: list[int]
    block_of: list[int]
    #: The vertices of each cycle and tangle, the entry first. A cycle's follow its edges.
    blocks: list[list[int]]
    #: Edges - vertices + 1 for each of them, which is 1 for a cycle.
    levels: list[int]

    @property
    def top(self) -> int:
        return self.order[0]

    def block_between(self, one: int, other: int) -> int:
        """The block that holds an edge."""
        return self.block_of[other if self.parent[other] == one else one]

    def from_block(self, block: int) -> "Hanging":
        """The same network seen from the entry of a block. NONE leaves it as it is."""
        return self if block == NONE else self.rehung(self.blocks[block][0])

    def rehung(self, top: int) -> "Hanging":
        """The same network seen from `top`. Blocks keep their numbers."""
        if top == self.top:
            return self
        parent, block_of, blocks = list(self.parent), list(self.block_of), list(self.blocks)
        parent[top] = block_of[top] = NONE
        path = [top]
        while (above := self.parent[below := path[-1]]) != NONE:
            block = self.block_of[below]
            if block == NONE:
                parent[above], block_of[above] = below, NONE
            else:
                blocks[block] = _starting_at(blocks[block], below)
                for member in blocks[block][1:]:
                    parent[member], block_of[member] = below, block
            path.append(above)
        on_path = set(path)
        order = path + [vertex for vertex in self.order if vertex not in on_path]
        return Hanging(order, parent, block_of, blocks, self.levels)

    @property
    def largest_block(self) -> int:
        """The block of the highest level, and of those the longest. NONE in a tree."""
        sizes = list(zip(self.levels, map(len, self.blocks), strict=True))
        return sizes.index(max(sizes)) if sizes else NONE

    @property
    def hardest_tangle(self) -> int:
        """The largest block if it is a tangle, and otherwise NONE."""
        return self.largest_block if max(self.levels, default=0) > 1 else NONE

    def fold(
        self,
        tip: Callable[[int], Piece],
        bridge: Callable[[int, Piece], Piece],
        cycle: Callable[[int, list[Piece]], Piece],
        tangle: Callable[[int, list[Piece]], Piece],
        merge: Callable[[int, Piece, Piece], Piece],
        deadline: Deadline = NO_DEADLINE,
    ) -> Piece:
        """Summarise what hangs from the top, working upward without recursion.

        `tip(v)` summarises a vertex from which nothing hangs. `bridge(v, piece)` carries what
        hangs from v up to its parent. `cycle(b, pieces)` and `tangle(b, pieces)` join what hangs
        from each vertex of block b but its entry. `merge(v, a, b)` joins two pieces at v.
        """
        return self.fold_around(NONE, tip, bridge, cycle, tangle, merge, deadline)[self.top]

    def fold_around(
        self,
        centre: int,
        tip: Callable[[int], Piece],
        bridge: Callable[[int, Piece], Piece],
        cycle: Callable[[int, list[Piece]], Piece],
        tangle: Callable[[int, list[Piece]], Piece],
        merge: Callable[[int, Piece, Piece], Piece],
        deadline: Deadline = NO_DEADLINE,
    ) -> dict[int, Piece]:
        """As `fold`, but gives what hangs from each vertex of a block whose entry is the top.

        If `centre` is NONE, there is just the top.
        """
        parent, block_of, blocks, levels = self.parent, self.block_of, self.blocks, self.levels
        # A piece is released once used: its numbers are as long as it has vertices, so keeping
        # them all would take quadratic memory on a deep network.
        held: dict[int, Piece] = {}
        waiting = [len(members) - 1 for members in blocks]
        release = held.pop
        for step, vertex in enumerate(self.order[:0:-1]):
            if not step % _STEPS_PER_CHECK:
                deadline.check()
            number = block_of[vertex]
            if number == NONE:
                piece = bridge(vertex, release(vertex) if vertex in held else tip(vertex))
            elif number == centre:
                continue
            else:
                waiting[number] -= 1
                if waiting[number]:
                    continue
                pieces = [release(v) if v in held else tip(v) for v in blocks[number][1:]]
                piece = (cycle if levels[number] == 1 else tangle)(number, pieces)
            above = parent[vertex]
            held[above] = merge(above, held[above], piece) if above in held else piece
        ends = [self.top] if centre == NONE else blocks[centre]
        return {vertex: held[vertex] if vertex in held else tip(vertex) for vertex in ends}


def _starting_at(block: list[int], first: int) -> list[int]:
    """The block listed from `first`, going round towards its lower-numbered neighbour."""
    position = block.index(first)
    others = block[position + 1 :] + block[:position]
    return [first, *(others if others[0] < others[-1] else reversed(others))]
