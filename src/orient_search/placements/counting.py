"""How many placements and orientations a space has, without enumerating them."""

from collections.abc import Callable, Iterable
from functools import cache
from operator import add, mul
from typing import Any, NamedTuple

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.placements import cactus, rules
from orient_search.placements.orientation import Hybrid
from orient_search.placements.rules import Kind, Outcomes
from orient_search.placements.space import Space

#: An integer, or anything else that adds and multiplies with integers.
Ways = Any
#: The ways to place the hybrids of a piece, by their kind.
_Piece = dict[Kind, Ways]


class Size(NamedTuple):
    placements: int
    orientations: int


def count(space: Space, deadline: Deadline = NO_DEADLINE) -> Size:
    if space.is_plain_cactus:
        return Size(*cactus.count(space))
    return Size(total(space, deadline), total(space, deadline, by_orientation=True))


def is_feasible(space: Space, deadline: Deadline) -> bool:
    return bool(cactus.count(space)[0] if space.is_plain_cactus else total(space, deadline))


def total(
    space: Space,
    deadline: Deadline,
    weight: Callable[[Hybrid | int], Ways] = lambda _: 1,
    *,
    by_orientation: bool = False,
) -> Ways:
    """The sum over placements of the product of the weights of their hybrids and lost leaf.

    With `by_orientation`, a placement counts once for each of its roots.
    """
    return _Count(space, deadline, weight, by_orientation).total()


@cache
def _together(outcomes: Outcomes) -> list[Kind]:
    return [frozenset(outcomes)] if outcomes else []


@cache
def _apart(outcomes: Outcomes) -> list[Kind]:
    return [frozenset([outcome]) for outcome in outcomes]


class _Count:
    def __init__(
        self,
        space: Space,
        deadline: Deadline,
        weight: Callable[[Hybrid | int], Ways],
        by_orientation: bool,
    ) -> None:
        self._space, self._deadline, self._weight = space, deadline, weight
        self._hanging, self._roles = space.skeleton.hanging, space.roles
        self._by_orientation = by_orientation
        self._kinds = _apart if by_orientation else _together

    def total(self) -> Ways:
        top = self._hanging.top
        hung = self._hanging.fold(
            self._tip, self._bridge, self._cycle, self._tangle, self._merge, self._deadline
        )
        whole = self._merge(top, self._tip(top), hung)
        return sum(ways for kind, ways in whole.items() if rules.is_whole(self._roles[top], kind))

    def _gathered(self, found: Iterable[tuple[Outcomes, Ways]]) -> _Piece:
        piece: _Piece = {}
        for outcomes, ways in found:
            for kind in self._kinds(outcomes):
                piece[kind] = piece[kind] + ways if kind in piece else ways
        return piece

    def _tip(self, vertex: int) -> _Piece:
        if self._space.skeleton.degree[vertex] == 1 and self._space.may_be_root(vertex):
            return {rules.NOTHING: 1, rules.LOST_LEAF: self._weight(vertex)}
        return {rules.NOTHING: 1}

    def _bridge(self, vertex: int, piece: _Piece) -> _Piece:
        role = self._roles[vertex]
        return self._gathered((rules.bridged(role, kind), ways) for kind, ways in piece.items())

    def _merge(self, _: int, one: _Piece, other: _Piece) -> _Piece:
        return self._gathered(
            (outcomes, ways * more)
            for kind, ways in one.items()
            for other_kind, more in other.items()
            if (outcomes := rules.merged(kind, other_kind))
        )

    def _arms(self, vertices: list[int], pieces: list[_Piece]) -> list[_Piece]:
        """The arms of the first none, one, two and so on of some vertices."""
        arms = [self._gathered([(rules.empty_arm(self._roles[vertices[0]]), 1)])]
        for vertex, piece in zip(vertices, pieces, strict=True):
            longer = (
                (outcomes, ways * more)
                for arm, ways in arms[-1].items()
                for kind, more in piece.items()
                if (outcomes := rules.extended(arm, self._roles[vertex], kind))
            )
            arms.append(self._gathered(longer))
        return arms

    def _cycle(self, number: int, pieces: list[_Piece]) -> _Piece:
        cycle, candidates = self._hanging.blocks[number], set(self._space.candidates[number])
        lefts, rights = self._arms(cycle[1:], pieces), self._arms(cycle[:0:-1], pieces[::-1])
        found: list[tuple[Outcomes, Ways]] = []
        for position, vertex in enumerate(cycle):
            if vertex not in candidates:
                continue
            role, weight = self._roles[vertex], self._weight(Hybrid.on_cycle(cycle, position))
            if not position:
                found += [(rules.upturned(a, role), weight * w) for a, w in lefts[-1].items()]
                continue
            found += [
                (outcomes, weight * ways * left_ways * right_ways)
                for kind, ways in pieces[position - 1].items()
                for left, left_ways in lefts[position - 1].items()
                for right, right_ways in rights[-1 - position].items()
                if (outcomes := rules.closed(left, role, kind, right))
            ]
        return self._gathered(found)

    def _tangle(self, number: int, pieces: list[_Piece]) -> _Piece:
        from orient_search.placements.tangle_placements import Option, spell

        hung = dict(zip(self._hanging.blocks[number][1:], pieces, strict=True))
        options = {vertex: list(map(Option, piece)) for vertex, piece in hung.items()}
        spelling = spell(
            self._space, number, options, self._deadline, by_orientation=self._by_orientation
        )
        weights = []
        for layer, stop in enumerate(spelling.stops):
            below = list(hung[stop.vertex].values()) if stop.vertex in hung else [1]
            weights.append(
                [
                    below[choice.option]
                    * (self._weight(spelling.hybrid(layer, choice)) if choice.inward else 1)
                    for choice in spelling.choices[layer]
                ]
            )
        with self._space.skeleton.tangle(number).within_limits():
            totals = spelling.automaton.totals(weights, 1, mul, add, self._deadline)
        return self._gathered((tuple(spelling.ends[end].kind), totals[end]) for end in totals)
