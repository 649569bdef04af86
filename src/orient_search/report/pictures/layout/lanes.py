"""Lead each lane from its parent, along its row and through a gate, to its hybrid."""

import math
from bisect import bisect_left, bisect_right, insort
from itertools import pairwise

from orient_search.report.pictures.layout.links import Arc, Arrangement, Point

#: In rows: how far from its hybrid a lane leaves its gate.
_APPROACH = 0.7
#: The share of the depth within which a gate stays of its hybrid, lest their arrows merge.
_GATE_STRIP = 1 / 7


class Router:
    """Routes the edges into hybrids, so that no upright stretch, or *gate*, lies on another.

    `reach` is the width of a hybrid's column.
    """

    def __init__(
        self,
        arrangement: Arrangement,
        x: list[float],
        y: list[float],
        lane_y: dict[Arc, float],
        own_rows: dict[Arc, float],
        reach: float,
    ) -> None:
        self._links, self._x, self._y = arrangement.links, x, y
        self._lane_y, self._own_rows, self._reach = lane_y, own_rows, reach
        self._strip = min(reach, _GATE_STRIP * max(x))
        self._rows = sorted([*own_rows.values(), *(y[taxon] for taxon in arrangement.taxa)])
        #: The first and last row of the backbone and lanes below each vertex.
        self._span = [(row, row) for row in y]
        #: (x, top, bottom) of each vertex with the bar that its edges leave by, and of each gate.
        self._uprights = []
        for vertex in reversed(arrangement.downward):
            ends, spans = [y[vertex]], [self._span[vertex]]
            for child, is_lane in self._links[vertex]:
                ends.append(lane_y[vertex, child] if is_lane else y[child])
                spans.append((ends[-1], ends[-1]) if is_lane else self._span[child])
            self._span[vertex] = min(spans)[0], max(bottom for _, bottom in spans)
            self._uprights.append((x[vertex], min(ends), max(ends)))
        self._uprights.sort()

    def paths(self, longest_slant: float) -> dict[Arc, list[Point]]:
        """The corners of each lane. Between two columns, it may slant over `longest_slant` rows."""
        x, y, paths = self._x, self._y, {}
        lanes_into: dict[int, dict[int, float]] = {}
        for (donor, hybrid), row in sorted(self._lane_y.items(), key=self._turn_at_gates):
            lanes_into.setdefault(hybrid, {})[donor] = row
        for hybrid, lanes in lanes_into.items():
            end = (x[hybrid], y[hybrid])
            near = (v for v in lanes if abs(y[v] - y[hybrid]) <= longest_slant)
            slanting = {v for v in near if self._may_slant(v, hybrid)}
            for donor in sorted(slanting):
                drop = y[hybrid] - y[donor]
                if self._is_beside(donor, hybrid):
                    paths[donor, hybrid] = [(x[donor], y[donor]), end]
                    del lanes[donor]
                elif (lanes[donor] - y[donor]) * drop < 0:
                    # Its lane leads away from the hybrid, and it can do without.
                    lanes[donor] = y[donor] + max(-_APPROACH, min(_APPROACH, drop / 3))
            gate = self._gate(hybrid, [y[hybrid], *lanes.values()]) if lanes else 0
            for donor, row in lanes.items():
                corner = [] if donor in slanting else [(x[donor], row)]
                is_drawn_in = self._lane_y[donor, hybrid] != self._own_rows[donor, hybrid]
                turn = (gate, row if is_drawn_in else self._turn(hybrid, row))
                paths[donor, hybrid] = [(x[donor], y[donor]), *corner, (gate, row), turn, end]
        return paths

    def _turn_at_gates(self, lane: tuple[Arc, float]) -> float:
        """Later gates lie further left, so lanes that turn the same way nest like stairs."""
        (_, hybrid), row = lane
        return row if row < self._y[hybrid] else -row

    def _gate(self, hybrid: int, rows: list[float]) -> float:
        """The middle of the widest clear strip just left of the hybrid."""
        right, top, bottom = self._x[hybrid], min(rows), max(rows)
        left, uprights = right - self._strip, self._uprights
        within = slice(bisect_left(uprights, (left, math.inf)), bisect_left(uprights, (right,)))
        taken = [x for x, first, last in uprights[within] if first <= bottom and top <= last]
        strips = list(pairwise([left, *taken, right]))
        widest = max(end - start for start, end in strips)
        gate = next((start + end) / 2 for start, end in strips if end - start > 0.9 * widest)
        insort(uprights, (gate, top, bottom))
        return gate

    def _next_row(self, hybrid: int, toward: float) -> float:
        """The nearest row on one side that is not below the hybrid."""
        top, bottom = self._span[hybrid]
        if toward < self._y[hybrid]:
            return self._rows[bisect_left(self._rows, top) - 1]
        return self._rows[bisect_right(self._rows, bottom)]

    def _turn(self, hybrid: int, lane: float) -> float:
        """The row at which a lane leaves its gate, short of any row that is another's."""
        own, nearest = self._y[hybrid], self._next_row(hybrid, lane)
        step = min(_APPROACH, 0.7 * abs(nearest - own))
        if abs(lane - own) <= (1.5 * _APPROACH if nearest == lane else step):
            return lane
        return own + step if lane > own else own - step

    def _may_slant(self, donor: int, hybrid: int) -> bool:
        """Whether a parent is in the column before its hybrid, with no level edge in the way."""
        x, links = self._x, self._links[donor]
        if x[hybrid] - x[donor] != self._reach or sum(not link.is_lane for link in links) > 1:
            return False
        top, bottom = sorted([self._y[donor], self._lane_y[donor, hybrid]])
        further = (child for child, is_lane in links if is_lane and x[child] > x[hybrid])
        return not any(top < self._lane_y[donor, child] < bottom for child in further)

    def _is_beside(self, donor: int, hybrid: int) -> bool:
        """Whether a straight line to the hybrid would cross nothing, and graze nothing."""
        lane, start, end = self._lane_y[donor, hybrid], self._y[donor], self._y[hybrid]
        if self._next_row(hybrid, lane) != lane or not min(start, end) <= lane <= max(start, end):
            return False
        return all(
            abs(self._span[child][start < end] - start) <= 0.7 * abs(end - start)
            for child, is_lane in self._links[donor]
            if not is_lane and self._x[child] <= self._x[hybrid]
        )
