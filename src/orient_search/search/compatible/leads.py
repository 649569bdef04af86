"""By how many conflicts each hybrid is certain or ruled out: its *lead* over the best rival.

The count of compatible placements is repeated with values that also know the hybrids of the
placements with one more conflict, with two more, and so on.
"""

from dataclasses import dataclass
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.placements.orientation import Hybrid
from orient_search.placements.space import Space
from orient_search.search.compatible.counting import (
    Compatible,
    ConflictSum,
    Fewest,
    HybridBits,
    admissible_hybrids,
    lifted,
)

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
    """The lead of each hybrid. Where counting costs too much, it is just known to be 1 or more."""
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
    if most == 1:
        return Leads(found, 1)
    bits = HybridBits(space)

    def weight(hybrid: Hybrid, conflicts: int) -> _Near:
        bit = bits.weight(hybrid).in_all
        return _Near(conflicts, within=((bit, bit),) * _GREATEST_LEAD)

    try:
        near = ConflictSum(
            space, compatible.evidence, deadline, weight, lambda _, s: s.within(most - 1, deadline)
        ).total()
        forced, _ = admissible_hybrids(space, deadline)
    except LimitError:
        return Leads(found, 1)
    for in_all, in_any in _near(near).within[1:most]:
        for lead, always, ever in zip(found, *map(bits.vertices, (in_all, in_any)), strict=True):
            for vertex in lead.keys() - set(ever).difference(always):
                lead[vertex] += 1
    for lead, vertices in zip(found, forced, strict=True):
        lead.update(dict.fromkeys(vertices, 0))
    return Leads(found, most)


@dataclass(frozen=True, slots=True)
class _Near(Fewest):
    """The placements of a piece whose conflicts are near the fewest. They are not counted."""

    #: Among placements with at most 0, 1, 2... extra conflicts: the hybrids of all, and of any.
    within: tuple[tuple[int, int], ...] = ((0, 0),) * _GREATEST_LEAD

    def __add__(self, other: Fewest | int) -> "_Near":
        if not other:
            return self
        best, rival = sorted((self, _near(other)), key=lambda each: each.conflicts)
        gap = rival.conflicts - best.conflicts
        pairs = zip(best.within[gap:], rival.within, strict=False)
        shared = ((a & c, b | d) for (a, b), (c, d) in pairs)
        return _Near(best.conflicts, within=(*best.within[:gap], *shared))

    def __mul__(self, other: Fewest | int) -> "_Near":
        if isinstance(other, int):
            return self
        pairs = zip(self.within, _near(other).within, strict=True)
        joined = tuple((a | c, b | d) for (a, b), (c, d) in pairs)
        return _Near(self.conflicts + other.conflicts, within=joined)

    __radd__ = __add__
    __rmul__ = __mul__


def _near(ways: Fewest | int) -> _Near:
    return ways if isinstance(ways, _Near) else _Near(lifted(ways).conflicts)
