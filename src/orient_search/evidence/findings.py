"""What the data say of a network, as reports and figures tell it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from orient_search.evidence.observations import Amount


class Side(NamedTuple):
    vertex: str
    #: The taxa that hang from it, in name order.
    taxa: list[str]


class Conflict(NamedTuple):
    """A supported quartet ab|cd that a placement does not show."""

    sides: tuple[Side, Side, Side, Side]
    z: float


@dataclass(frozen=True)
class BlockFindings:
    #: The block's number in the skeleton.
    block: int
    sides: list[Side]
    threshold: float
    supported: int
    #: The conflicts of the answer, or of the network that was scored.
    conflicts: int
    #: The first few of them, the greatest z first.
    strongest: list[Conflict]
    #: The vertices that are a hybrid of this block in every compatible placement, in at least one,
    #: and in at least one admissible placement. None unless a search was finished.
    certain: list[str] | None = None
    possible: list[str] | None = None
    candidates: list[str] | None = None


@dataclass(frozen=True)
class Findings:
    #: One for each cycle and tangle.
    blocks: list[BlockFindings]
    notes: list[str]
    amount: Amount
    #: What may make z wrong.
    warnings: Sequence[str] = ()
    #: In a search, the conflicts of a rooted input's own placement.
    input_conflicts: int | None = None
    #: The first few of those, the greatest z first.
    input_strongest: tuple[Conflict, ...] = ()
    #: How many admissible placements have the fewest conflicts. None unless that was finished.
    compatible: int | None = None
    #: In a search, no admissible placement has fewer conflicts.
    conflicts_lower_bound: int | None = None

    @property
    def supported(self) -> int:
        return sum(block.supported for block in self.blocks)

    @property
    def conflicts(self) -> int:
        return sum(block.conflicts for block in self.blocks)
