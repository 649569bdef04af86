"""Count the admissible placements with the fewest conflicts, and find the hybrids that they share.

This is the count of all placements, done with values whose sum keeps only the fewest conflicts.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import TYPE_CHECKING

from orient_search.deadline import Deadline
from orient_search.evidence.conflicts import Evidence
from orient_search.placements.catalogue import Term
from orient_search.placements.counting import Sum, Ways
from orient_search.placements.orientation import Hybrid, Placement
from orient_search.placements.space import Space

if TYPE_CHECKING:
    from orient_search.placements.tangle_placements import End, TanglePlacements
    from orient_search.search.compatible.shortlist import Shortlister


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
    #: For each tangle, the few placements that the best whole ones can have there.
    shortlists: dict[int, list["TanglePlacements"]] = field(repr=False)


@dataclass(frozen=True, slots=True)
class Fewest:
    """The placements of a piece with the fewest conflicts. A plain int is so many with none."""

    conflicts: int = 0
    count: Ways = 1
    #: The hybrids that all of them have, and that any has, as bits.
    in_all: int = 0
    in_any: int = 0

    def __add__(self, other: "Fewest | int") -> "Fewest":
        if not other:
            return self
        other = lifted(other)
        if self.conflicts != other.conflicts:
            return self if self.conflicts < other.conflicts else other
        in_all, in_any = self.in_all & other.in_all, self.in_any | other.in_any
        return Fewest(self.conflicts, self.count + other.count, in_all, in_any)

    def __mul__(self, other: "Fewest | int") -> "Fewest":
        if other == 1:
            return self
        other = lifted(other)
        in_all, in_any = self.in_all | other.in_all, self.in_any | other.in_any
        return Fewest(self.conflicts + other.conflicts, self.count * other.count, in_all, in_any)

    __radd__ = __add__
    __rmul__ = __mul__


def lifted(ways: "Fewest | int") -> Fewest:
    return ways if isinstance(ways, Fewest) else Fewest(count=ways)


def count_compatible(
    space: Space, evidence: Evidence, keep: int, deadline: Deadline, *, best_effort: bool = False
) -> Compatible | None:
    """The fewest conflicts, with shortlists for a ranking of `keep`. None if the space is empty."""
    bits, centre = HybridBits(space), space.skeleton.hanging.hardest_tangle
    # For each tangle whose search was not finished, by how many conflicts it may have erred.
    doubts: dict[int, int] = {}

    def shortlist(block: int, search: "Shortlister") -> "TanglePlacements":
        if not best_effort:
            return search.exact(keep, deadline)
        share = 0.6 if block == centre else 0.1 / len(search.placements.ends)
        found, doubt = search.best_effort(keep, deadline, share)
        if doubt is not None:
            doubts[block] = max(doubt, doubts.get(block, 0))
        return found

    summed = ConflictSum(space, evidence, deadline, bits.weight, shortlist)
    if not (total := summed.total()):
        return None
    fewest = lifted(total)
    return Compatible(
        evidence,
        fewest.conflicts,
        max(0, fewest.conflicts - sum(doubts.values())),
        None if doubts else fewest.count,
        bits.vertices(fewest.in_all),
        bits.vertices(fewest.in_any),
        summed.shortlists,
    )


def list_compatible(
    space: Space, compatible: Compatible, deadline: Deadline
) -> Iterator[Placement]:
    """Each compatible placement, by counting them again with terms in place of integers."""
    summed = ConflictSum(
        space, compatible.evidence, deadline, lambda hybrid, n: Fewest(n, Term.of(hybrid)), None
    )
    summed.shortlists = compatible.shortlists
    whole = Term.lifted(lifted(summed.total()).count)
    return map(whole.placement, range(whole.size))


def admissible_hybrids(space: Space, deadline: Deadline) -> tuple[list[list[int]], list[list[int]]]:
    """For each block, its hybrids in every admissible placement, and those in at least one."""
    bits = HybridBits(space)
    total = lifted(Sum(space, deadline, bits.weight).total())
    return bits.vertices(total.in_all), bits.vertices(total.in_any)


class HybridBits:
    """A bit for each vertex of each block."""

    def __init__(self, space: Space) -> None:
        self._between = space.skeleton.hanging.block_between
        blocks = space.skeleton.blocks
        self._bits = [
            {vertex: bit for bit, vertex in enumerate(sorted(block), start)}
            for block, start in zip(blocks, accumulate(map(len, blocks), initial=0), strict=False)
        ]

    def weight(self, hybrid: Hybrid | int, conflicts: int = 0) -> Fewest:
        assert isinstance(hybrid, Hybrid), "with data, no leaf is lost"
        bit = 1 << self._bits[self._between(hybrid.vertex, hybrid.parents[0])][hybrid.vertex]
        return Fewest(conflicts, 1, bit, bit)

    def vertices(self, hybrids: int) -> list[list[int]]:
        return [[v for v, bit in block.items() if hybrids >> bit & 1] for block in self._bits]


class ConflictSum(Sum):
    """The sum over admissible placements, where the weight of each also counts its conflicts."""

    def __init__(
        self,
        space: Space,
        evidence: Evidence,
        deadline: Deadline,
        weight: Callable[[Hybrid, int], Fewest],
        shortlist: Callable[[int, "Shortlister"], "TanglePlacements"] | None,
    ) -> None:
        """`weight` takes a hybrid and its conflicts. `shortlist` picks the placements of a tangle
        that enter the sum; without it, they must be put in `shortlists` beforehand.
        """
        hanging = space.skeleton.hanging

        def with_conflicts(hybrid: Hybrid | int) -> Fewest:
            assert isinstance(hybrid, Hybrid), "with data, no leaf is lost"
            block = hanging.block_between(hybrid.vertex, hybrid.parents[0])
            if hanging.levels[block] > 1:
                return weight(hybrid, 0)
            return weight(hybrid, evidence.blocks[block].conflicts_on_cycle(hybrid.vertex))

        super().__init__(space, deadline, with_conflicts)
        self._evidence, self._shortlist = evidence, shortlist
        self.shortlists: dict[int, list[TanglePlacements]] = {}

    def _over_words(
        self, number: int, found: "TanglePlacements", below: dict[int, list[Ways]]
    ) -> list[tuple["End", Ways]]:
        from orient_search.search.compatible.shortlist import Shortlister

        block = self._evidence.blocks[number]
        if not len(block.support.z):
            self.shortlists[number] = [found]
        elif self._shortlist:
            outside = {v: [lifted(ways).conflicts for ways in each] for v, each in below.items()}
            searches = (Shortlister(block.in_tangle, found, end, outside) for end in found.ends)
            self.shortlists[number] = [self._shortlist(number, search) for search in searches]
        return [
            (end, ways * Fewest(end.conflicts))
            for shortlist in self.shortlists[number]
            for end, ways in Sum._over_words(self, number, shortlist, below)
        ]
