"""Score every placement of a family of a cactus, redoing only what differs from the one before.

The network is compiled to a list of arithmetic steps, with all that is constant worked out. The
cycles' hybrids then change like the digits of an odometer, those nearest the root fastest. One
small piece is tabulated instead: p is linear in its triple, so three runs of the odometer give
the weights that score all of its options.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import prod

from orient_search.placements.cactus import Family, no_tangle
from orient_search.placements.space import Space
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Number, Triple
from orient_search.search.ties import Codes

#: One way to place the hybrids of a piece: its triple, its code, and the taxa that it makes.
_Option = tuple[Triple, int, int]

_SMALLEST_TABLE, _USUAL_TABLE = 4, 256


@dataclass
class _Stage:
    """A cycle whose triple varies, and the steps that follow it up to the next such cycle.

    Pieces are named by their slot in one list of triples.
    """

    output: int
    inputs: list[int]
    #: For each hybrid to try: its position among the inputs, its bit, and the taxa that it makes.
    hybrids: list[tuple[int, int, int]]
    #: The options, where nothing that hangs from the cycle varies.
    fixed: list[_Option] | None = None
    #: (output, one, other) merges two slots; with `other` None, it crosses a bridge.
    steps: list[tuple[int, int, int | None]] = field(default_factory=list)

    def options(self, slots: list[Triple]) -> list[_Option]:
        return self.fixed or _closings([slots[slot] for slot in self.inputs], self.hybrids)


@dataclass
class _Varying:
    """A piece whose triple varies: the stages that compute it, its slot, and its placements."""

    stages: list[_Stage]
    slot: int
    size: int


_Piece = Triple | _Varying


def scored_placements(
    space: Space, codes: Codes, family: Family
) -> Iterator[tuple[int, Number, int]]:
    """The taxa, p and code of each placement."""
    return _Program(space, codes, family).run()


class _Program:
    def __init__(self, space: Space, codes: Codes, family: Family) -> None:
        self._codes, self._family = codes, family
        self._degree = space.skeleton.degree
        self._hanging = space.skeleton.hanging.rehung(family.root)
        self._slots: list[Triple] = []
        self._table: list[_Option] = []
        self._stand_in: _Stage | None = None
        loses_leaf = self._degree[family.root] == 1
        self._taxa = self._degree.count(1) - loses_leaf
        self._code = 1 << codes.leaf_bit[family.root] if loses_leaf else 0

    def run(self) -> Iterator[tuple[int, Number, int]]:
        whole = self._hanging.fold(self._tip, self._bridge, self._cycle, no_tangle, self._merge)
        if not isinstance(whole, _Varying):
            yield self._taxa, algebra.partitions(whole), self._code
        elif not self._table:
            for triple, code, made in _turn(whole, self._slots):
                yield self._taxa + made, algebra.partitions(triple), self._code | code
        else:
            runs = [
                _turn(self._with_stand_in(whole, unit), list(self._slots)) for unit in algebra.UNITS
            ]
            for probes in zip(*runs, strict=True):
                of_h, of_f, of_o = (algebra.partitions(triple) for triple, _, _ in probes)
                code, taxa = self._code | probes[0][1], self._taxa + probes[0][2]
                for (h, f, o), bits, made in self._table:
                    yield taxa + made, of_h * h + of_f * f + of_o * o, code | bits

    def _with_stand_in(self, whole: _Varying, triple: Triple) -> _Varying:
        stages = [
            replace(stage, fixed=[(triple, 0, 0)]) if stage is self._stand_in else stage
            for stage in whole.stages
        ]
        return replace(whole, stages=stages)

    def _slot(self, piece: _Piece) -> int:
        if isinstance(piece, _Varying):
            return piece.slot
        self._slots.append(piece)
        return len(self._slots) - 1

    def _joined(self, pieces: list[_Piece], choices: int = 1) -> _Varying:
        """The stages of some pieces, one after another, and a new slot for their result."""
        varying = sorted((p for p in pieces if isinstance(p, _Varying)), key=lambda p: -p.size)
        size = choices * prod(piece.size for piece in varying)
        if not self._table and varying and size > _USUAL_TABLE:
            largest = varying[0]
            if largest.size >= _SMALLEST_TABLE:
                self._table = list(_turn(largest, self._slots))
                self._stand_in = _Stage(largest.slot, [], [])
                largest.stages = [self._stand_in]
        stages = varying[0].stages if varying else []
        for piece in varying[1:]:
            stages += piece.stages
        return _Varying(stages, self._slot(algebra.BARE), size)

    def _tip(self, vertex: int) -> _Piece:
        return algebra.TAXON if self._degree[vertex] == 1 else algebra.BARE

    def _bridge(self, _: int, piece: _Piece) -> _Piece:
        if not isinstance(piece, _Varying):
            return algebra.bridge(piece)
        result = self._joined([piece])
        result.stages[-1].steps.append((result.slot, piece.slot, None))
        return result

    def _merge(self, _: int, one: _Piece, other: _Piece) -> _Piece:
        if not isinstance(one, _Varying) and not isinstance(other, _Varying):
            return algebra.merge(one, other)
        result = self._joined([one, other])
        result.stages[-1].steps.append((result.slot, self._slot(one), self._slot(other)))
        return result

    def _cycle(self, number: int, pieces: list[_Piece]) -> _Piece:
        chosen, bit = set(self._family.choices[number]), self._codes.hybrid_bit[number]
        hybrids = [
            (position, 1 << bit[vertex], int(self._degree[vertex] == 2))
            for position, vertex in enumerate(self._hanging.blocks[number][1:])
            if vertex in chosen
        ]
        constants = [piece for piece in pieces if not isinstance(piece, _Varying)]
        fixed = _closings(constants, hybrids) if len(constants) == len(pieces) else None
        if fixed and len(fixed) == 1:
            triple, code, made = fixed[0]
            self._code, self._taxa = self._code | code, self._taxa + made
            return triple
        result = self._joined(pieces, len(hybrids))
        inputs = [] if fixed else list(map(self._slot, pieces))
        result.stages.append(_Stage(result.slot, inputs, hybrids, fixed))
        return result


def _closings(pieces: list[Triple], hybrids: list[tuple[int, int, int]]) -> list[_Option]:
    """A cycle closed at each of some hybrids, which share the arms that lead to them."""
    left, right = [algebra.EMPTY_ARM], [algebra.EMPTY_ARM]
    for piece in pieces[: hybrids[-1][0]]:
        left.append(algebra.extend(left[-1], piece))
    for piece in pieces[: hybrids[0][0] : -1]:
        right.append(algebra.extend(right[-1], piece))
    options = []
    for at, bit, made in hybrids:
        below = algebra.TAXON if made else pieces[at]
        options.append((algebra.close(left[at], below, right[len(pieces) - 1 - at]), bit, made))
    return options


def _turn(piece: _Varying, slots: list[Triple]) -> Iterator[_Option]:
    """Every option of a piece."""
    stages = piece.stages
    stack = [(iter(stages[0].options(slots)), 0, 0)]
    while stack:
        options, code, taxa = stack[-1]
        stage = stages[len(stack) - 1]
        for triple, bit, made in options:
            slots[stage.output] = triple
            for output, one, other in stage.steps:
                if other is None:
                    slots[output] = algebra.bridge(slots[one])
                else:
                    slots[output] = algebra.merge(slots[one], slots[other])
            if len(stack) < len(stages):
                stack.append((iter(stages[len(stack)].options(slots)), code | bit, taxa + made))
                break
            yield slots[piece.slot], code | bit, taxa + made
        else:
            stack.pop()
