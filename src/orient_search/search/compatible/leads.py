"""By how many conflicts each hybrid is certain or ruled out: its *lead* over the best rival.

The count of compatible placements is repeated with values that also know the hybrids of the
placements with one more conflict, with two more, and so on.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.placements.counting import Sum, Ways
from orient_search.placements.orientation import Hybrid
from orient_search.placements.space import Space
from orient_search.search.compatible.counting import (
    Compatible,
    _CompatibleSum,
    _Fewest,
    _HybridBits,
    _lifted,
)

if TYPE_CHECKING:
    from orient_search.placements.tangle_placements import TanglePlacements

_GREATEST_LEAD = 10
#: A tangle's rivals are met one by one, so the larger it is, the sooner counting stops. For each
#: limit on its vertices to the power of its level, this has the greatest lead that is counted.
_REACH = {10**6: _GREATEST_LEAD, 10**12: 2}


class Leads(NamedTuple):
    #: For each block, by vertex. An open hybrid has none, and 0 means that it has no rival at all.
    of: list[dict[int, int]]
    #: A lead of this size may be greater.
    counted_to: int


def leads(space: Space, compatible: Compatible, deadline: Deadline) -> Leads:
    """Where counting would cost too much, every lead is just known to be at least 1."""
    blocks, hanging = space.skeleton.blocks, space.skeleton.hanging
    tangles = (len(blocks[n]) ** level for n, level in enumerate(hanging.levels) if level > 1)
    size = max(tangles, default=0)
    most = next((lead for limit, lead in _REACH.items() if size <= limit), 1)
    found = [
        dict.fromkeys(set(block).difference(some).union(certain), 1)
        for block, certain, some in zip(
            blocks, compatible.certain, compatible.possible, strict=True
        )
    ]
    with suppress(LimitError):
        if most > 1:
            bits, near = _HybridBits(space), _NearSum(space, compatible, most - 1, deadline).total()
            every = Sum(space, deadline, lambda hybrid: bits.weight(hybrid, 0)).total()
            for in_all, in_any in _near(near).within[1:most]:
                for lead, always, ever in zip(
                    found, *map(bits.vertices, (in_all, in_any)), strict=True
                ):
                    for vertex in lead.keys() - set(ever).difference(always):
                        lead[vertex] += 1
            for lead, forced in zip(found, bits.vertices(_lifted(every).in_all), strict=True):
                lead.update(dict.fromkeys(forced, 0))
            return Leads(found, most)
    return Leads(found, 1)


@dataclass(frozen=True, slots=True)
class _Near(_Fewest):
    #: Among placements with at most 0, 1, 2... extra conflicts: the hybrids of all, and of any.
    within: tuple[tuple[int, int], ...] = ((0, 0),) * _GREATEST_LEAD

    def __add__(self, other: _Fewest | int) -> "_Near":
        if not other:
            return self
        best, rival = sorted((self, _near(other)), key=lambda each: each.conflicts)
        gap = rival.conflicts - best.conflicts
        pairs = zip(best.within[gap:], rival.within, strict=False)
        shared = ((a & c, b | d) for (a, b), (c, d) in pairs)
        return _Near(best.conflicts, within=(*best.within[:gap], *shared))

    def __mul__(self, other: _Fewest | int) -> "_Near":
        if isinstance(other, int):
            return self
        pairs = zip(self.within, _near(other).within, strict=True)
        joined = tuple((a | c, b | d) for (a, b), (c, d) in pairs)
        return _Near(self.conflicts + other.conflicts, within=joined)

    __radd__ = __add__
    __rmul__ = __mul__


def _near(ways: _Fewest | int) -> _Near:
    return ways if isinstance(ways, _Near) else _Near(_lifted(ways).conflicts)


class _NearBits(_HybridBits):
    def weight(self, hybrid: Hybrid | int, conflicts: int) -> _Near:
        bit = super().weight(hybrid, conflicts).in_all
        return _Near(conflicts, within=((bit, bit),) * _GREATEST_LEAD)


class _NearSum(_CompatibleSum):
    def __init__(
        self, space: Space, compatible: Compatible, extra: int, deadline: Deadline
    ) -> None:
        super().__init__(space, compatible.evidence, _NearBits(space), 1, deadline, False)
        self._extra = extra

    def _shortlists(
        self, number: int, found: "TanglePlacements", below: dict[int, list[Ways]]
    ) -> Iterable["TanglePlacements"]:
        from orient_search.search.compatible.shortlist import Shortlister
        from orient_search.tangles.conflicts import UNBOUNDED

        if not len((block := self._evidence.blocks[number]).quartets):
            yield found
            return
        outside = {v: [_lifted(ways).conflicts for ways in each] for v, each in below.items()}
        for end in found.ends:
            search = Shortlister(block.in_tangle, found, end, outside, 1)
            most = search._word_of(search.exact(self._deadline).automaton)[1] + self._extra
            near = search._search(search._alphabet, most, UNBOUNDED, self._deadline)
            yield search._as_placements(near.automaton)
