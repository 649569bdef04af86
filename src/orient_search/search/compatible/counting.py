"""Count the admissible placements with the fewest conflicts, and find the hybrids that they share.

This is the count of all placements, done with values whose sum keeps only the fewest conflicts.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate
from typing import TYPE_CHECKING

from orient_search.deadline import Deadline
from orient_search.evidence.conflicts import Evidence
from orient_search.placements.counting import Sum, Ways
from orient_search.placements.orientation import Hybrid
from orient_search.placements.rules import Outcomes
from orient_search.placements.space import Space

if TYPE_CHECKING:
    from orient_search.placements.tangle_placements import TanglePlacements


@dataclass(frozen=True)
class Compatible:
    evidence: Evidence
    #: The fewest that were found, and a number that no admissible placement is below.
    conflicts: int
    lower_bound: int
    #: How many placements have so few. None if a best effort did not finish.
    count: int | None
    #: For each block, the vertices that are its hybrid in every one of those, and in at least one.
    certain: list[list[int]]
    possible: list[list[int]]
    #: For each tangle, placements among which are all that the best `keep` whole ones use.
    shortlists: dict[int, list["TanglePlacements"]] = field(repr=False)


@dataclass(frozen=True, slots=True)
class _Fewest:
    """The placements of a piece with the fewest conflicts. A plain int is so many with none."""

    conflicts: int = 0
    count: int = 1
    #: The hybrids that all of them have, and that any has, as bits.
    in_all: int = 0
    in_any: int = 0

    def __add__(self, other: "_Fewest | int") -> "_Fewest":
        if not other:
            return self
        other = _lifted(other)
        if self.conflicts != other.conflicts:
            return self if self.conflicts < other.conflicts else other
        in_all, in_any = self.in_all & other.in_all, self.in_any | other.in_any
        return _Fewest(self.conflicts, self.count + other.count, in_all, in_any)

    def __mul__(self, other: "_Fewest | int") -> "_Fewest":
        if other == 1:
            return self
        other = _lifted(other)
        in_all, in_any = self.in_all | other.in_all, self.in_any | other.in_any
        return _Fewest(self.conflicts + other.conflicts, self.count * other.count, in_all, in_any)

    __radd__ = __add__
    __rmul__ = __mul__


def _lifted(ways: "_Fewest | int") -> _Fewest:
    return ways if isinstance(ways, _Fewest) else _Fewest(count=ways)


def count_compatible(
    space: Space, evidence: Evidence, keep: int, deadline: Deadline, *, best_effort: bool = False
) -> Compatible | None:
    """None if no placement is admissible."""
    bits = _HybridBits(space)
    search = _CompatibleSum(space, evidence, bits, keep, deadline, best_effort)
    if not (total := search.total()):
        return None
    fewest = _lifted(total)
    return Compatible(
        evidence,
        fewest.conflicts,
        max(0, fewest.conflicts - sum(search.doubts.values())),
        None if search.doubts else fewest.count,
        bits.vertices(fewest.in_all),
        bits.vertices(fewest.in_any),
        search.shortlists,
    )


def admissible_hybrids(space: Space, deadline: Deadline) -> list[list[int]]:
    """For each block, the vertices that are its hybrid in at least one admissible placement."""
    bits = _HybridBits(space)
    total = Sum(space, deadline, lambda hybrid: bits.weight(hybrid, 0)).total()
    return bits.vertices(_lifted(total).in_any)


class _HybridBits:
    """A bit for each vertex of each block."""

    def __init__(self, space: Space) -> None:
        self._between = space.skeleton.hanging.block_between
        blocks = space.skeleton.blocks
        self._bits = [
            {vertex: bit for bit, vertex in enumerate(sorted(block), start)}
            for block, start in zip(blocks, accumulate(map(len, blocks), initial=0), strict=False)
        ]

    def weight(self, hybrid: Hybrid | int, conflicts: int) -> _Fewest:
        assert isinstance(hybrid, Hybrid), "with data, no leaf is lost"
        bit = 1 << self._bits[self._between(hybrid.vertex, hybrid.parents[0])][hybrid.vertex]
        return _Fewest(conflicts, 1, bit, bit)

    def vertices(self, hybrids: int) -> list[list[int]]:
        return [[v for v, bit in block.items() if hybrids >> bit & 1] for block in self._bits]


class _CompatibleSum(Sum):
    def __init__(
        self,
        space: Space,
        evidence: Evidence,
        bits: _HybridBits,
        keep: int,
        deadline: Deadline,
        best_effort: bool,
    ) -> None:
        hanging = space.skeleton.hanging

        def weight(hybrid: Hybrid | int) -> _Fewest:
            assert isinstance(hybrid, Hybrid), "with data, no leaf is lost"
            block = hanging.block_between(hybrid.vertex, hybrid.parents[0])
            if hanging.levels[block] > 1:
                return bits.weight(hybrid, 0)
            return bits.weight(hybrid, evidence.blocks[block].conflicts_on_cycle(hybrid.vertex))

        super().__init__(space, deadline, weight)
        self._evidence, self._keep, self._best_effort = evidence, keep, best_effort
        self.shortlists: dict[int, list[TanglePlacements]] = {}
        #: For each tangle whose search was not finished, by how many conflicts it may have erred.
        self.doubts: dict[int, int] = {}

    def _over_words(
        self, number: int, found: "TanglePlacements", below: dict[int, list[Ways]]
    ) -> list[tuple[int, Outcomes, Ways]]:
        return [
            (end, outcomes, ways * _Fewest(shortlist.ends[end].conflicts))
            for shortlist in self._shortlists(number, found, below)
            for end, outcomes, ways in Sum._over_words(self, number, shortlist, below)
        ]

    def _shortlists(
        self, number: int, found: "TanglePlacements", below: dict[int, list[Ways]]
    ) -> Iterable["TanglePlacements"]:
        from orient_search.search.compatible.shortlist import Shortlister

        block = self._evidence.blocks[number]
        self.shortlists[number] = [] if len(block.support.z) else [found]
        outside = {v: [_lifted(ways).conflicts for ways in each] for v, each in below.items()}
        for end in found.ends if len(block.support.z) else ():
            search = Shortlister(block.in_tangle, found, end, outside, self._keep)
            if self._best_effort:
                share = 0.6 if number == self._centre else 0.1 / len(found.ends)
                shortlist, doubt = search.best_effort(self._deadline, share)
            else:
                shortlist, doubt = search.exact(self._deadline), None
            self.shortlists[number].append(shortlist)
            if doubt is not None:
                self.doubts[number] = max(doubt, self.doubts.get(number, 0))
        return self.shortlists[number]
