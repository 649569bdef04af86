"""Give an arrangement its positions: x grows from the root, and y counts rows down the page."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from orient_search.report.pictures.layout.links import Arrangement

Point = tuple[float, float]
Arc = tuple[int, int]

#: In rows: how far from its hybrid a lane leaves its gate.
_APPROACH = 0.7
#: The share of the depth within which a gate stays of its hybrid, lest their arrows merge.
_GATE_STRIP = 1 / 7
#: As shares of the depth: the shortest edge into a hybrid, and the shortest other edge.
_LEAST_HYBRID_EDGE, _LEAST_EDGE = 0.05, 0.004


@dataclass(frozen=True)
class Layout:
    x: list[float]
    y: list[float]
    #: The corners of each edge, from parent to child.
    paths: dict[Arc, list[Point]]
    lanes: set[Arc]
    #: From the top of the page down.
    taxa: list[int]
    width: float
    #: From the first row to the last.
    height: float


def lanes_between_taxa(arrangement: Arrangement) -> list[int]:
    """How many lanes lie before each taxon, and after the last."""
    counts = [0]
    for _, link in arrangement.walk:
        if link.is_lane:
            counts[-1] += 1
        elif not arrangement.links[link.child]:
            counts.append(0)
    return counts


def taxon_rows(lanes: Sequence[int], lane_height: float) -> list[float]:
    """The first row, those of the taxa and the last, with room for so many lanes between."""
    inner = [max(1, (count + 1) * lane_height) for count in lanes[1:-1]]
    return list(accumulate([0, lanes[0] * lane_height, *inner, lanes[-1] * lane_height]))


def lay_out(
    arrangement: Arrangement,
    rows: Sequence[float],
    lengths: Mapping[Arc, float] | None = None,
    hybrid_column: float = 2,
) -> Layout:
    """Columns are 1 wide, but for those that end at a hybrid.

    With `lengths` there are no columns, and the edges into a hybrid are stretched to meet.
    """
    links = arrangement.links
    parents: list[list[int]] = [[] for _ in links]
    for parent, link in arrangement.walk:
        parents[link.child].append(parent)
    if lengths is None:
        x, reach = _columns(arrangement, parents, hybrid_column), hybrid_column
    else:
        depth = max(_distances(arrangement, parents, lengths, 0)) or 1
        x, reach = _distances(arrangement, parents, lengths, depth), _LEAST_HYBRID_EDGE * depth
    y, lane_y = _rows(arrangement, rows)
    paths = {
        (v, k.child): [(x[v], y[v]), (x[v], y[k.child]), (x[k.child], y[k.child])]
        for v, k in arrangement.walk
        if not k.is_lane
    }
    paths |= _Router(arrangement, x, y, lane_y, reach).paths(in_columns=lengths is None)
    paths = {arc: list(dict.fromkeys(path)) for arc, path in paths.items()}
    return Layout(x, y, paths, set(lane_y), arrangement.taxa, max(x), rows[-1])


def _columns(
    arrangement: Arrangement, parents: list[list[int]], hybrid_column: float
) -> list[float]:
    heights = arrangement.height
    wide = {heights[vertex] for vertex, above in enumerate(parents) if len(above) > 1}
    widths = [hybrid_column if height in wide else 1.0 for height in range(max(heights))]
    x_at_height = list(accumulate(reversed(widths), initial=0.0))[::-1]
    return [x_at_height[height] for height in heights]


def _distances(
    arrangement: Arrangement, parents: list[list[int]], lengths: Mapping[Arc, float], depth: float
) -> list[float]:
    x = [0.0] * len(parents)
    for vertex in arrangement.downward[1:]:
        least = depth * (_LEAST_HYBRID_EDGE if len(parents[vertex]) > 1 else _LEAST_EDGE)
        x[vertex] = max(x[v] + max(least, lengths[v, vertex]) for v in parents[vertex])
    return x


def _rows(arrangement: Arrangement, rows: Sequence[float]) -> tuple[list[float], dict[Arc, float]]:
    """The row of each vertex and of each lane. A lineage runs straight past the lanes it sends."""
    links = arrangement.links
    y = [0.0] * len(links)
    for taxon, row in zip(arrangement.taxa, rows[1:], strict=False):
        y[taxon] = row
    lanes = ((parent, link.child) for parent, link in arrangement.walk if link.is_lane)
    lane_y = {}
    counts = lanes_between_taxa(arrangement)
    for gap, (count, (top, bottom)) in enumerate(zip(counts, pairwise(rows), strict=True)):
        below_taxon, above_taxon = gap > 0, gap < len(counts) - 1
        steps = count - 1 + below_taxon + above_taxon
        for place in range(count):
            lane_y[next(lanes)] = top + (bottom - top) * (place + below_taxon) / steps
    for vertex in reversed(arrangement.downward):
        if links[vertex]:
            below = [y[link.child] for link in links[vertex] if not link.is_lane]
            below = below or [lane_y[vertex, link.child] for link in links[vertex]]
            y[vertex] = (below[0] + below[-1]) / 2
    return y, lane_y


class _Router:
    """Leads each lane to its hybrid, by a gate that keeps clear of all other uprights."""

    def __init__(
        self,
        arrangement: Arrangement,
        x: list[float],
        y: list[float],
        lane_y: dict[Arc, float],
        reach: float,
    ) -> None:
        self._links, self._x, self._y = arrangement.links, x, y
        self._lane_y, self._reach = lane_y, reach
        self._strip = min(reach, _GATE_STRIP * max(x))
        self._rows = sorted([*lane_y.values(), *(y[taxon] for taxon in arrangement.taxa)])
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

    def paths(self, *, in_columns: bool) -> dict[Arc, list[Point]]:
        """No vertex lies between two columns, so lines may slant there."""
        x, y, paths = self._x, self._y, {}
        lanes_into: dict[int, dict[int, float]] = {}
        for (donor, hybrid), row in sorted(self._lane_y.items(), key=self._turn_at_gates):
            lanes_into.setdefault(hybrid, {})[donor] = row
        for hybrid, lanes in lanes_into.items():
            end = (x[hybrid], y[hybrid])
            slanting = {v for v in lanes if in_columns and self._may_slant(v, hybrid)}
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
                turn = (gate, self._turn(hybrid, row))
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
        within = slice(
            bisect_right(uprights, left, key=lambda upright: upright[0]),
            bisect_left(uprights, right, key=lambda upright: upright[0]),
        )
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
        if nearest == lane and abs(lane - own) <= 1.5 * _APPROACH:
            return lane
        step = min(_APPROACH, 0.7 * abs(nearest - own))
        if abs(lane - own) <= step:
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
