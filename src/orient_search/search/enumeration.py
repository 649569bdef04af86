"""Plain enumeration of a cactus: score every combination of its cycles' hybrids, under one root.

Working up from the leaves, each piece gets a list of *options*, one for each way to place its
hybrids, so that placements share the arithmetic of the pieces in which they agree. One piece is set
aside as a *table*: p is linear in its triple, so three stand-ins for it give the weights that score
each of its options in three multiplications.
"""

from collections.abc import Iterator
from itertools import product
from math import prod

from orient_search.blocks.hanging import NONE
from orient_search.placements.cactus import Family, families, no_tangle
from orient_search.placements.space import Space
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Number, Triple
from orient_search.search.ties import Codes

#: One way to place the hybrids of a piece: its triple, its code, and the taxa that it makes.
_Option = tuple[Triple, int, int]
#: A piece's options, and how many placements they stand for, with those of any table within it.
_Piece = tuple[list[_Option], int]

#: Placements times vertices in one part. A part takes a fraction of a second, which bounds its
#: memory, and how late progress, the time limit and Ctrl-C can be.
_PART_WORK = 30_000_000
_SMALLEST_TABLE, _USUAL_TABLE = 4, 256


def parts(space: Space) -> Iterator[Family]:
    """Small families that hold each placement once. Large ones are cut at their deepest cycles."""
    for family in families(space):
        room = max(1, _PART_WORK // len(space.skeleton.names))
        hanging = space.skeleton.hanging.rehung(family.root)
        cuts: dict[int, list[list[int]]] = {NONE: []}
        for cycle in map(hanging.block_of.__getitem__, hanging.order):
            if cycle not in cuts:
                hybrids = family.choices[cycle]
                step = min(room, len(hybrids))
                room //= step
                cuts[cycle] = [hybrids[at : at + step] for at in range(0, len(hybrids), step)]
        for choices in product(*(cuts[cycle] for cycle in range(len(family.choices)))):
            yield Family(family.root, list(choices))


def scored_placements(
    space: Space, codes: Codes, family: Family
) -> Iterator[tuple[int, Number, int]]:
    """The taxa, p and code of each placement of one of the `parts`."""
    degree = space.skeleton.degree
    loses_leaf = degree[family.root] == 1
    leaves = degree.count(1) - loses_leaf
    lost = 1 << codes.leaf_bit[family.root] if loses_leaf else 0
    first = _Options(space, codes, family, algebra.UNITS[0])
    if not first.table:
        for triple, code, made in first.whole:
            yield leaves + made, algebra.partitions(triple), lost | code
        return
    others = (_Options(space, codes, family, unit).whole for unit in algebra.UNITS[1:])
    for probes in zip(first.whole, *others, strict=True):
        of_h, of_f, of_o = (algebra.partitions(triple) for triple, _, _ in probes)
        code, taxa = lost | probes[0][1], leaves + probes[0][2]
        for (h, f, o), bits, made in first.table:
            yield taxa + made, of_h * h + of_f * f + of_o * o, code | bits


class _Options:
    """The options of the `whole` network, with a stand-in for the piece that is its `table`."""

    def __init__(self, space: Space, codes: Codes, family: Family, stand_in: Triple) -> None:
        self._codes, self._family, self._stand_in = codes, family, stand_in
        self._degree = space.skeleton.degree
        self._hanging = space.skeleton.hanging.rehung(family.root)
        self.table: list[_Option] = []
        steps = self._tip, self._bridge, self._cycle, no_tangle, self._merge
        self.whole, _ = self._hanging.fold(*steps)

    def _tabulate(self, piece: _Piece, size: int) -> list[_Option]:
        """The options to go on with, for the largest piece in a whole of `size` placements."""
        if size <= _USUAL_TABLE or self.table or piece[1] < _SMALLEST_TABLE:
            return piece[0]
        self.table = piece[0]
        return [(self._stand_in, 0, 0)]

    def _tip(self, vertex: int) -> _Piece:
        return [(algebra.TAXON if self._degree[vertex] == 1 else algebra.BARE, 0, 0)], 1

    def _bridge(self, _: int, piece: _Piece) -> _Piece:
        options = self._tabulate(piece, size := piece[1])
        return [(algebra.bridge(triple), code, made) for triple, code, made in options], size

    def _merge(self, _: int, one: _Piece, other: _Piece) -> _Piece:
        larger, smaller = (one, other) if one[1] >= other[1] else (other, one)
        size = one[1] * other[1]
        return [
            (algebra.merge(triple, other_triple), code | other_code, made + more)
            for triple, code, made in self._tabulate(larger, size)
            for other_triple, other_code, more in smaller[0]
        ], size

    def _cycle(self, number: int, pieces: list[_Piece]) -> _Piece:
        chosen, bit = set(self._family.choices[number]), self._codes.hybrid_bit[number]
        hybrids = [
            (position, 1 << bit[vertex], int(self._degree[vertex] == 2))
            for position, vertex in enumerate(self._hanging.blocks[number][1:])
            if vertex in chosen
        ]
        size = len(hybrids) * prod(count for _, count in pieces)
        largest, *others = order = sorted(range(len(pieces)), key=lambda at: -pieces[at][1])
        choices = self._tabulate(pieces[largest], size), *(pieces[at][0] for at in others)
        options, triples = list[_Option](), [algebra.BARE] * len(pieces)
        for hung in product(*choices):
            code = made = 0
            for at, (triple, bits, more) in zip(order, hung, strict=True):
                triples[at], code, made = triple, code | bits, made + more
            options += _closings(triples, hybrids, code, made)
        return options, size


def _closings(
    pieces: list[Triple], hybrids: list[tuple[int, int, int]], code: int, made: int
) -> Iterator[_Option]:
    """A cycle closed at each hybrid, given as its position, its bit, and 1 if it is a new taxon."""
    left, right = [algebra.EMPTY_ARM], [algebra.EMPTY_ARM]
    for piece in pieces[: hybrids[-1][0]]:
        left.append(algebra.extend(left[-1], piece))
    for piece in pieces[: hybrids[0][0] : -1]:
        right.append(algebra.extend(right[-1], piece))
    for at, bit, is_taxon in hybrids:
        below = algebra.TAXON if is_taxon else pieces[at]
        triple = algebra.close(left[at], below, right[len(pieces) - 1 - at])
        yield triple, code | bit, made + is_taxon
