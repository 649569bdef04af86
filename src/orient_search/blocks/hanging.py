"""A cactus hung from one vertex, and the one traversal that every computation uses."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from orient_search.limits import NO_DEADLINE, Deadline

Piece = TypeVar("Piece")

#: In `parent`, marks the top vertex; in `cycle_of`, a vertex that hangs by a bridge.
NONE = -1
_STEPS_PER_CHECK = 16


@dataclass(frozen=True)
class Hanging:
    """A cactus seen from `order[0]`, its top.

    Every other vertex hangs from a parent: by a bridge, or as a member of a cycle whose vertex
    nearest the top is that parent.
    """

    #: All vertices, each after its parent.
    order: list[int]
    parent: list[int]
    cycle_of: list[int]
    #: The vertices around each cycle, starting at the one nearest the top.
    cycles: list[list[int]]

    @property
    def top(self) -> int:
        return self.order[0]

    def rehung(self, top: int) -> "Hanging":
        """The same cactus seen from `top`. Cycles keep their numbers."""
        if top == self.top:
            return self
        parent, cycle_of, cycles = list(self.parent), list(self.cycle_of), list(self.cycles)
        parent[top] = cycle_of[top] = NONE
        path = [top]
        while (above := self.parent[below := path[-1]]) != NONE:
            cycle = self.cycle_of[below]
            if cycle == NONE:
                parent[above], cycle_of[above] = below, NONE
            else:
                cycles[cycle] = _starting_at(cycles[cycle], below)
                for member in cycles[cycle][1:]:
                    parent[member], cycle_of[member] = below, cycle
            path.append(above)
        on_path = set(path)
        order = path + [vertex for vertex in self.order if vertex not in on_path]
        return Hanging(order, parent, cycle_of, cycles)

    def fold(
        self,
        tip: Callable[[int], Piece],
        bridge: Callable[[int, Piece], Piece],
        cycle: Callable[[int, list[Piece]], Piece],
        merge: Callable[[int, Piece, Piece], Piece],
        deadline: Deadline = NO_DEADLINE,
    ) -> Piece:
        """Summarise what hangs from the top, working upward without recursion.

        `tip(v)` summarises a vertex from which nothing hangs. `bridge(v, piece)` carries what
        hangs from v up to its parent. `cycle(c, pieces)` joins what hangs from each vertex of
        cycle c but its first. `merge(v, a, b)` joins two pieces at v.
        """
        parent, cycle_of, cycles = self.parent, self.cycle_of, self.cycles
        # A piece is released once used: its numbers are as long as it has vertices, so keeping
        # them all would take quadratic memory on a deep network.
        held: dict[int, Piece] = {}
        waiting = [len(members) - 1 for members in cycles]
        release = held.pop
        for step, vertex in enumerate(self.order[:0:-1]):
            if not step % _STEPS_PER_CHECK:
                deadline.check()
            number = cycle_of[vertex]
            if number == NONE:
                piece = bridge(vertex, release(vertex) if vertex in held else tip(vertex))
            else:
                waiting[number] -= 1
                if waiting[number]:
                    continue
                members = cycles[number][1:]
                piece = cycle(number, [release(v) if v in held else tip(v) for v in members])
            above = parent[vertex]
            held[above] = merge(above, held[above], piece) if above in held else piece
        return held[self.top]


def _starting_at(cycle: list[int], first: int) -> list[int]:
    """The cycle from `first` round by way of its lesser neighbour."""
    position = cycle.index(first)
    others = cycle[position + 1 :] + cycle[:position]
    return [first, *(others if others[0] < others[-1] else reversed(others))]
