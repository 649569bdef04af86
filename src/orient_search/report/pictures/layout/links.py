"""The order of a drawing, before anything has a position."""

from bisect import bisect, insort
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.graph import grouped

#: An edge: its parent and its child.
Arc = tuple[int, int]
Point = tuple[float, float]


class Link(NamedTuple):
    """An edge, seen from its parent."""

    child: int
    is_lane: bool = False


#: Among the links of a block's vertex: all that hangs from it outside the block.
LOAD = Link(NONE)

#: The links of each vertex of one block, from the top of the page down.
BlockLinks = dict[int, list[Link]]


@dataclass(frozen=True)
class Arrangement:
    root: int
    #: The edges that leave each vertex, from the top of the page down.
    links: list[list[Link]]
    #: Columns from each vertex to the taxa.
    height: list[int]
    #: All vertices, each after its parents.
    downward: list[int]
    #: Of the vertices. Two networks with different edges have only their taxa's names in common.
    names: Sequence[str]

    @cached_property
    def walk(self) -> list[tuple[int, Link]]:
        """Each edge with its parent, depth first along the backbone."""
        return walk_from(self.root, dict(enumerate(self.links)))

    @cached_property
    def parents(self) -> dict[int, list[int]]:
        """Of each vertex but the root."""
        return grouped((link.child, parent) for parent, link in self.walk)

    @cached_property
    def taxa(self) -> list[int]:
        """From the top of the page down."""
        return [k.child for _, k in self.walk if not k.is_lane and not self.links[k.child]]

    @property
    def taxon_names(self) -> list[str]:
        return [self.names[taxon] for taxon in self.taxa]


def walk_from(top: int, links: BlockLinks) -> list[tuple[int, Link]]:
    """Each link below `top` with its parent, depth first. Lanes and loads are not followed."""
    walk, stack = [], [(top, link) for link in reversed(links[top])]
    while stack:
        walk.append(step := stack.pop())
        child, is_lane = step[1]
        if not is_lane and child != NONE:
            stack += [(child, link) for link in reversed(links[child])]
    return walk


def inversions(values: Iterable[float]) -> int:
    """How many pairs are out of order.

    >>> inversions([2, 0, 1])
    2
    """
    seen: list[float] = []
    count = 0
    for value in values:
        count += len(seen) - bisect(seen, value)
        insort(seen, value)
    return count
