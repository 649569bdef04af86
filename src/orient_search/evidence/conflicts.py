"""The conflicts of a placement: the supported quartets that it does not show, block by block."""

from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from orient_search.blocks.decomposition import Skeleton
from orient_search.deadline import Deadline
from orient_search.evidence.data import BlockSupport, Data
from orient_search.evidence.sides import sides_of_blocks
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
        #: A row of four vertices for each quartet.
        self.quartets = np.array(list(sides), dtype=np.intp)[support.quartets.reshape(-1, 4)]
        self._on_cycle: dict[int, list[int]] = {}

    @cached_property
    def in_tangle(self) -> "TangleConflicts":
        # Loaded late, so that a cactus needs no kernel.
        from orient_search.tangles.conflicts import TangleConflicts

        return TangleConflicts(self._skeleton.tangle(self._block), self.quartets.tolist())

    def unshown(self, hybrids: Sequence[Hybrid], deadline: Deadline) -> list[int]:
        """The positions of the quartets that conflict with these hybrids of the block."""
        if self._skeleton.hanging.levels[self._block] == 1:
            return self.unshown_on_cycle(hybrids[0].vertex)
        return self.in_tangle.unshown(dict(hybrids), deadline) if len(self.quartets) else []

    def unshown_on_cycle(self, hybrid: int) -> list[int]:
        """A cycle shows ab|cd unless the pairs cross, or the hybrid lies between those of one."""
        if hybrid not in self._on_cycle:
            place, (a, b, c, d) = self._places
            at = place[hybrid]
            conflicts = _separate(a, b, c, d) | _separate(a, b, at, c) | _separate(c, d, at, a)
            self._on_cycle[hybrid] = np.flatnonzero(conflicts).tolist()
        return self._on_cycle[hybrid]

    @cached_property
    def _places(self) -> tuple[dict[int, int], np.ndarray]:
        """The place of each vertex round the cycle, and the places of each quartet's a to d."""
        place = {vertex: at for at, vertex in enumerate(self._skeleton.blocks[self._block])}
        of_sides = np.array([place[vertex] for vertex in self.sides], dtype=np.intp)
        return place, of_sides[self.support.quartets.reshape(-1, 4).T]


def _separate(a: np.ndarray, b: np.ndarray, one: np.ndarray | int, other: np.ndarray) -> np.ndarray:
    """Whether `one` and `other` lie in different arcs of the circle between a and b."""
    return np.asarray(np.sign((one - a) * (one - b)) * np.sign((other - a) * (other - b)) < 0)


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
        named, sides = skeleton.named, sides_of_blocks(skeleton, taxa)
        by_name = [[named(side) for side in block.values()] for block in sides]
        found = data.support(named(sorted(taxa)), by_name, min_z, deadline)
        self.kind, self.loci, supports, self.notes, self.amount, self.warnings = found
        self.blocks = [
            BlockEvidence(skeleton, number, *each)
            for number, each in enumerate(zip(sides, supports, strict=True))
        ]

    def unshown(self, orientation: Orientation, deadline: Deadline) -> Iterable[list[int]]:
        """For each block, the positions of the quartets that are conflicts."""
        blocks = zip(self.blocks, orientation.hybrids_in, strict=True)
        return (block.unshown(hybrids, deadline) for block, hybrids in blocks)

    def conflicts(self, orientation: Orientation, deadline: Deadline) -> int:
        return sum(map(len, self.unshown(orientation, deadline)))
