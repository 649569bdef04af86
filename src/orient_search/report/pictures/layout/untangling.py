"""Choose a tangle's backbone and the order of its edges, for few crossings.

The fewest crossings are NP-hard to find. Edges are first sorted toward the lanes that pull on
them, and then annealed from a fixed seed.
"""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.report.pictures.layout.links import BlockLinks, Link, inversions

#: In crossings: a major edge in a lane, two loads out of the wanted order, and a row of a gate.
_MAJOR_IN_LANE, _INVERSION, _GATE_ROW = 1.6, 8.0, 0.04
_SORTINGS, _STEPS_PER_EDGE, _MOST_STEMS = 3, 120, 4
_HOT, _COLD = 1.5, 0.1


class _Cost(NamedTuple):
    total: float
    inversions: int
    is_flawless: bool


class Untangler:
    """One tangle's best arrangement so far. Edges are numbered, and a load counts as an edge."""

    def __init__(
        self,
        downward: list[int],
        parents: Sequence[Sequence[int]],
        stems: Mapping[int, int],
        majors: Mapping[int, int],
    ) -> None:
        """`downward` has the tangle's vertices, each after its parents.

        `stems` has those with a load, and how many edges a gate crosses to pass it.
        """
        self._entry, self._random = downward[0], random.Random(0)
        arcs = [(parent, child) for child in downward[1:] for parent in parents[child]]
        arcs += [(vertex, NONE) for vertex in stems]
        self._parent, self._child = [a for a, _ in arcs], [b for _, b in arcs]
        self._out: dict[int, list[int]] = {vertex: [] for vertex in downward}
        self._into: dict[int, list[int]] = {}
        height = dict.fromkeys(downward, 0) | {NONE: -1}
        for edge, (parent, child) in enumerate(arcs):
            self._out[parent].append(edge)
            if child != NONE and len(parents[child]) > 1:
                self._into.setdefault(child, []).append(edge)
        for vertex in reversed(downward):
            height[vertex] = 1 + max(height[self._child[edge]] for edge in self._out[vertex])
        self._hybrids = list(self._into)
        self._forks = [vertex for vertex in downward if len(self._out[vertex]) > 1]
        self._majors = [
            e for h, edges in self._into.items() for e in edges if majors.get(h) == arcs[e][0]
        ]
        self._is_lane = [False] * len(arcs)
        for hybrid, edges in self._into.items():
            nearest = min(edges, key=lambda e: (e not in self._majors, height[arcs[e][0]]))
            self._set_backbone(hybrid, nearest)
        #: For each hybrid, the edges that pass the column of its gate.
        self._passing = {
            hybrid: [
                edge
                for edge, (parent, child) in enumerate(arcs)
                if height[parent] > height[hybrid] >= height[child] and child != hybrid
                for _ in range(min(stems[parent], _MOST_STEMS) if child == NONE else 1)
            ]
            for hybrid in self._hybrids
        }
        self._wanted: Mapping[int, float] = {}
        self._is_settled = False

    def links(self, wanted: Mapping[int, float], effort: float) -> BlockLinks:
        """The links, with the loads as nearly in the order of `wanted` as can be found.

        The time taken is about `effort` times the size of the tangle.
        """
        self._wanted = wanted
        if effort and (not self._is_settled or self._cost().inversions):
            for _ in range(_SORTINGS):
                self._keep_if_better(self._sort_by_pull)
            if wanted:
                self._keep_if_better(self._sort_as_wanted)
            size = len(self._child)
            work_per_step = 1 + sum(map(len, self._passing.values())) / (10 * size)
            self._anneal(int(min(_STEPS_PER_EDGE * size, effort / work_per_step)))
            self._is_settled = True
        return {
            vertex: [Link(self._child[edge], self._is_lane[edge]) for edge in edges]
            for vertex, edges in self._out.items()
        }

    def crossings(self) -> float:
        """About how many crossings the best arrangement has. A major edge in a lane counts too."""
        cost = self._cost()
        return cost.total - _INVERSION * cost.inversions

    def _set_backbone(self, hybrid: int, chosen: int) -> None:
        for edge in self._into[hybrid]:
            self._is_lane[edge] = edge != chosen

    def _backbone(self, hybrid: int) -> int:
        return next(edge for edge in self._into[hybrid] if not self._is_lane[edge])

    def _walk(self, top: int) -> list[int]:
        """The edges below a vertex, depth first along the backbone."""
        out, child, is_lane = self._out, self._child, self._is_lane
        walk, stack = [], out[top][::-1]
        while stack:
            walk.append(edge := stack.pop())
            if not is_lane[edge] and child[edge] != NONE:
                stack += out[child[edge]][::-1]
        return walk

    def _rows(self, walk: list[int]) -> list[float]:
        out, child, is_lane = self._out, self._child, self._is_lane
        row, last = [0.0] * len(walk), 0
        for edge in reversed(walk):
            if is_lane[edge] or child[edge] == NONE:
                row[edge] = last = last - 1
            else:
                below = out[child[edge]]
                below = [other for other in below if not is_lane[other]] or below
                row[edge] = (row[below[0]] + row[below[-1]]) / 2
        return row

    def _cost(self) -> _Cost:
        walk, wanted, parent = self._walk(self._entry), self._wanted, self._parent
        row = self._rows(walk)
        crossings, gate_rows = 0, 0.0
        for hybrid, edges in self._into.items():
            ends = [row[edge] for edge in edges]
            top, bottom = min(ends), max(ends)
            crossings += sum([top < row[edge] < bottom for edge in self._passing[hybrid]])
            gate_rows += bottom - top
        loads = (parent[edge] for edge in walk if self._child[edge] == NONE)
        inverted = inversions(wanted[v] for v in loads if v in wanted) if wanted else 0
        displaced = sum(self._is_lane[edge] for edge in self._majors)
        flaws = crossings + _INVERSION * inverted + _MAJOR_IN_LANE * displaced
        return _Cost(flaws + _GATE_ROW * gate_rows, inverted, not flaws)

    def _snapshot(self) -> tuple[dict[int, list[int]], list[bool]]:
        return {vertex: list(edges) for vertex, edges in self._out.items()}, list(self._is_lane)

    def _keep_if_better(self, change: Callable[[], None]) -> None:
        cost, before = self._cost(), self._snapshot()
        change()
        if self._cost() > cost:
            self._out, self._is_lane = before

    def _summed_upward(self, values: list[float]) -> list[float]:
        for edge in reversed(self._walk(self._entry)):
            if not self._is_lane[edge] and self._child[edge] != NONE:
                values[edge] += sum(values[below] for below in self._out[self._child[edge]])
        return values

    def _sort_by_pull(self) -> None:
        """A lane and its hybrid pull toward each other. Within one subtree, the pulls cancel."""
        row = self._rows(self._walk(self._entry))
        pull = [0.0] * len(row)
        for hybrid, edges in self._into.items():
            backbone = self._backbone(hybrid)
            for edge in edges:
                if edge != backbone:
                    direction = 1 if row[backbone] > row[edge] else -1
                    pull[edge] += direction
                    pull[backbone] -= direction
        pull = self._summed_upward(pull)
        for edges in self._out.values():
            edges.sort(key=pull.__getitem__)

    def _sort_as_wanted(self) -> None:
        ranks = [
            self._wanted.get(parent) if child == NONE else None
            for parent, child in zip(self._parent, self._child, strict=True)
        ]
        total = self._summed_upward([rank or 0 for rank in ranks])
        count = self._summed_upward([rank is not None for rank in ranks])
        for edges in self._out.values():
            ranked = iter(sorted((e for e in edges if count[e]), key=lambda e: total[e] / count[e]))
            edges[:] = [next(ranked) if count[edge] else edge for edge in edges]

    def _anneal(self, steps: int) -> None:
        cost = least = self._cost()
        best = self._snapshot()
        for step in range(steps):
            if least.is_flawless:
                break
            undo = self._move()
            new = self._cost()
            heat = _HOT * (_COLD / _HOT) ** (step / steps)
            if new.total - cost.total > -heat * math.log(1 - self._random.random()):
                undo()
                continue
            cost = new
            if cost <= least:
                least, best = cost, self._snapshot()
        self._out, self._is_lane = best

    def _move(self) -> Callable[[], None]:
        """Make a random change, and return what undoes it."""
        kind, choose = self._random.random(), self._random.choice
        if kind < 0.25:
            hybrid = choose(self._hybrids)
            before = self._backbone(hybrid)
            self._set_backbone(hybrid, choose([e for e in self._into[hybrid] if e != before]))
            return lambda: self._set_backbone(hybrid, before)
        fork = choose(self._forks)
        if kind < 0.5:
            mirrored = {fork, *(self._parent[edge] for edge in self._walk(fork))}

            def change() -> None:
                for vertex in mirrored:
                    self._out[vertex].reverse()
        else:
            edges = self._out[fork]
            one, other = self._random.sample(range(len(edges)), 2)

            def change() -> None:
                edges[one], edges[other] = edges[other], edges[one]

        change()
        return change
