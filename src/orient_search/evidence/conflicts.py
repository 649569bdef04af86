"""The conflicts of a placement: the supported quartets that it does not show, block by block."""

from array import array
from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from orient_search.blocks.decomposition import Skeleton
from orient_search.deadline import Deadline
from orient_search.evidence.data import BlockSupport, Data
from orient_search.placements.orientation import Hybrid, Orientation

if TYPE_CHECKING:
    from orient_search.tangles.conflicts import TangleConflicts


class BlockEvidence:
    """The supported quartets of one cycle or tangle."""

    def __init__(
        self, skeleton: Skeleton, block: int, sides: dict[int, list[int]], support: BlockSupport
    ) -> None:
        self._skeleton, self._block = skeleton, block
        self.sides, self.support = sides, support
        #: The conflicts so far counted, by the hybrid's place round the cycle.
        self._on_cycle: dict[int, int] = {}

    @property
    def quartets(self) -> NDArray[np.intp]:
        """A row of four vertices for each quartet."""
        return np.array(list(self.sides), dtype=np.intp)[self.support.quartets.reshape(-1, 4)]

    @cached_property
    def in_tangle(self) -> "TangleConflicts":
        # Loaded late, so that a cactus needs no kernel.
        from orient_search.tangles.conflicts import TangleConflicts

        ends = array("I", self.quartets.astype(np.uintc).tobytes())
        return TangleConflicts(self._skeleton.tangle(self._block), ends)

    def unshown(self, hybrids: Sequence[Hybrid], deadline: Deadline) -> NDArray[np.intp]:
        """The positions of the quartets that conflict with these hybrids of the block."""
        if self._skeleton.hanging.levels[self._block] == 1:
            return np.flatnonzero(self._are_unshown(self._places[0][hybrids[0].vertex]))
        found = self.in_tangle.unshown(dict(hybrids), deadline) if len(self.support.z) else []
        return np.array(found, np.intp)

    def conflicts(self, hybrids: Sequence[Hybrid], deadline: Deadline) -> int:
        if self._skeleton.hanging.levels[self._block] == 1:
            return self.conflicts_on_cycle(hybrids[0].vertex)
        return len(self.unshown(hybrids, deadline))

    def conflicts_on_cycle(self, hybrid: int) -> int:
        if (at := self._places[0][hybrid]) not in self._on_cycle:
            self._on_cycle[at] = int(np.count_nonzero(self._are_unshown(at)))
        return self._on_cycle[at]

    def _are_unshown(self, at: int) -> np.ndarray:
        """A cycle shows ab|cd unless the pairs cross, or the hybrid lies between those of one."""
        a, b, c, d = self._places[1]
        return np.asarray(_separate(a, b, c, d) | _separate(a, b, at, c) | _separate(c, d, at, a))

    @cached_property
    def _places(self) -> tuple[dict[int, int], NDArray[np.int8]]:
        """The place of each vertex round the cycle, and the places of each quartet's a to d.

        The sides have the odd places, and all the vertices between two sides share an even one.
        """
        place, passed = {}, 0
        for vertex in self._skeleton.blocks[self._block]:
            place[vertex] = 2 * passed + (vertex in self.sides)
            passed += vertex in self.sides
        of_sides = np.array([place[vertex] for vertex in self.sides], dtype=np.int8)
        return place, np.ascontiguousarray(of_sides[self.support.quartets.reshape(-1, 4).T])


def _separate(a: np.ndarray, b: np.ndarray, one: np.ndarray | int, other: np.ndarray) -> np.ndarray:
    """Whether `one` and `other` lie in different arcs of the circle between a and b."""
    is_apart = (a < one) ^ (b < one) ^ (a < other) ^ (b < other)
    return np.asarray(is_apart & (a != one) & (b != one))


class Evidence:
    """What some data support in each block of one network."""

    def __init__(
        self,
        skeleton: Skeleton,
        taxa: Set[int],
        data: Data,
        min_z: float | None,
        deadline: Deadline,
    ) -> None:
        named, sides = skeleton.named, _sides_of_blocks(skeleton, taxa)
        by_name = [[named(side) for side in block.values()] for block in sides]
        found = data.support(named(sorted(taxa)), by_name, min_z, deadline)
        self.amount, supports, self.notes, self.warnings = found
        self.blocks = [
            BlockEvidence(skeleton, number, *each)
            for number, each in enumerate(zip(sides, supports, strict=True))
        ]

    def unshown(self, orientation: Orientation, deadline: Deadline) -> Iterable[NDArray[np.intp]]:
        """For each block, the positions of the quartets that are conflicts."""
        blocks = zip(self.blocks, orientation.hybrids_in, strict=True)
        return (block.unshown(hybrids, deadline) for block, hybrids in blocks)

    def conflicts(self, orientation: Orientation, deadline: Deadline) -> int:
        blocks = zip(self.blocks, orientation.hybrids_in, strict=True)
        return sum(block.conflicts(hybrids, deadline) for block, hybrids in blocks)


def _sides_of_blocks(skeleton: Skeleton, taxa: Set[int]) -> list[dict[int, list[int]]]:
    """For each cycle and tangle, the taxa that hang from each vertex, all in name order."""
    found: list[dict[int, list[int]]] = [{} for _ in skeleton.blocks]

    def block(number: int, pieces: list[list[int]]) -> list[int]:
        below = [taxon for piece in pieces for taxon in piece]
        hung = zip(skeleton.blocks[number], [list(taxa - set(below)), *pieces], strict=True)
        found[number] = {vertex: sorted(piece) for vertex, piece in sorted(hung) if piece}
        return below

    skeleton.hanging.fold(
        lambda vertex: [vertex] if vertex in taxa else [],
        lambda _, piece: piece,
        block,
        block,
        lambda _, one, other: one + other,
    )
    return found
