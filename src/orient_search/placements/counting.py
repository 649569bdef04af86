"""How many placements and orientations a space has, without enumerating them."""

from collections.abc import Callable, Iterable
from functools import cache
from operator import add, mul
from typing import TYPE_CHECKING, Any, NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.placements import cactus, rules
from orient_search.placements.orientation import Hybrid
from orient_search.placements.rules import Boundary, Outcomes
from orient_search.placements.space import Space

if TYPE_CHECKING:
    from orient_search.placements.tangle_placements import End, TanglePlacements

#: An integer, or anything else that adds and multiplies with integers.
Ways = Any
#: The ways to place the hybrids of a piece, by their boundary.
_Piece = dict[Boundary, Ways]


class Size(NamedTuple):
    placements: int
    orientations: int


def count(space: Space, deadline: Deadline = NO_DEADLINE) -> Size:
    if space.is_plain_cactus:
        return Size(*cactus.count(space))
    return Size(Sum(space, deadline).total(), Sum(space, deadline, by_orientation=True).total())


def is_feasible(space: Space, deadline: Deadline) -> bool:
    return bool(cactus.count(space)[0] if space.is_plain_cactus else Sum(space, deadline).total())


@cache
def _together(outcomes: Outcomes) -> list[Boundary]:
    return [frozenset(outcomes)] if outcomes else []


@cache
def _apart(outcomes: Outcomes) -> list[Boundary]:
    return [frozenset([outcome]) for outcome in outcomes]


class Sum:
    """The sum over admissible placements of the product of the weights of their choices."""

    def __init__(
        self,
        space: Space,
        deadline: Deadline,
        weight: Callable[[Hybrid | int], Ways] = lambda _: 1,
        *,
        by_orientation: bool = False,
        from_base: bool = False,
    ) -> None:
        """`weight` takes a hybrid or a lost leaf. With `by_orientation`, a placement counts once
        for each of its roots. Unless `from_base`, the network hangs from its hardest tangle, as
        it does in a search, so that both use one automaton of that tangle.
        """
        self._space, self._deadline, self._weight = space, deadline, weight
        self._centre = NONE if from_base else space.skeleton.hanging.hardest_tangle
        self._hanging, self._roles = space.skeleton.hanging.from_block(self._centre), space.roles
        self._by_orientation = by_orientation
        self._boundaries = _apart if by_orientation else _together

    def total(self) -> Ways:
        steps = self._tip, self._bridge, self._cycle, self._tangle, self._merge
        top = self._hanging.top
        hung = self._hanging.fold_around(self._centre, *steps, self._deadline)
        if self._centre != NONE:
            return sum(ways for _, ways in self._over_tangle(self._centre, hung))
        whole = self._merge(top, self._tip(top), hung[top])
        return sum(
            ways for boundary, ways in whole.items() if rules.is_whole(self._roles[top], boundary)
        )

    def _gathered(self, found: Iterable[tuple[Outcomes, Ways]]) -> _Piece:
        piece: _Piece = {}
        for outcomes, ways in found:
            for boundary in self._boundaries(outcomes):
                piece[boundary] = piece[boundary] + ways if boundary in piece else ways
        return piece

    def _tip(self, vertex: int) -> _Piece:
        if self._space.skeleton.degree[vertex] == 1 and self._space.may_be_root(vertex):
            return {rules.NOTHING: 1, rules.LOST_LEAF: self._weight(vertex)}
        return {rules.NOTHING: 1}

    def _bridge(self, vertex: int, piece: _Piece) -> _Piece:
        role = self._roles[vertex]
        return self._gathered(
            (rules.bridged(role, boundary), ways) for boundary, ways in piece.items()
        )

    def _merge(self, _: int, one: _Piece, other: _Piece) -> _Piece:
        return self._gathered(
            (outcomes, ways * more)
            for boundary, ways in one.items()
            for other_boundary, more in other.items()
            if (outcomes := rules.merged(boundary, other_boundary))
        )

    def _arms(self, vertices: list[int], pieces: list[_Piece]) -> list[_Piece]:
        """The arms of the first none, one, two and so on of some vertices."""
        arms = [self._gathered([(rules.empty_arm(self._roles[vertices[0]]), 1)])]
        for vertex, piece in zip(vertices, pieces, strict=True):
            longer = (
                (outcomes, ways * more)
                for arm, ways in arms[-1].items()
                for boundary, more in piece.items()
                if (outcomes := rules.extended(arm, self._roles[vertex], boundary))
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
                for boundary, ways in pieces[position - 1].items()
                for left, left_ways in lefts[position - 1].items()
                for right, right_ways in rights[-1 - position].items()
                if (outcomes := rules.closed(left, role, boundary, right))
            ]
        return self._gathered(found)

    def _tangle(self, number: int, pieces: list[_Piece]) -> _Piece:
        hung = dict(zip(self._hanging.blocks[number][1:], pieces, strict=True))
        return self._gathered(
            (tuple(end.boundary), ways) for end, ways in self._over_tangle(number, hung)
        )

    def _over_tangle(self, number: int, hung: dict[int, _Piece]) -> list[tuple["End", Ways]]:
        # Loaded late, so that a cactus needs no kernel.
        from orient_search.placements.tangle_placements import Option, placements_of

        options = {vertex: list(map(Option, piece)) for vertex, piece in hung.items()}
        found = placements_of(
            self._space, number, options, self._deadline, by_orientation=self._by_orientation
        )
        below = {vertex: list(piece.values()) for vertex, piece in hung.items()}
        with self._space.skeleton.tangle(number).within_limits():
            return self._over_words(number, found, below)

    def _over_words(
        self, number: int, found: "TanglePlacements", below: dict[int, list[Ways]]
    ) -> list[tuple["End", Ways]]:
        """Each end with the sum over its words. `below` is by vertex and option."""
        weights = [
            [
                (below[stop.vertex][choice.option] if stop.vertex in below else 1)
                * (self._weight(found.hybrid(layer, choice)) if choice.inward else 1)
                for choice in found.choices[layer]
            ]
            for layer, stop in enumerate(found.stops)
        ]
        totals = found.automaton.totals(weights, 1, mul, add, self._deadline)
        return [(found.ends[end], ways) for end, ways in totals.items()]
