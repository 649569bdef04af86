"""Give an arrangement its positions: x grows from the root, and y counts rows down the page."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from orient_search.report.pictures.layout.lanes import Router
from orient_search.report.pictures.layout.links import Arc, Arrangement, Point

#: In multiples of `near`.
_LONGEST_SLANT = 3
#: As shares of the depth: the shortest edge into a hybrid, and the shortest other edge.
_LEAST_HYBRID_EDGE, _LEAST_EDGE = 0.05, 0.004


@dataclass(frozen=True)
class Layout:
    x: list[float]
    y: list[float]
    #: The corners of each edge, from parent to child.
    paths: dict[Arc, list[Point]]
    #: The row that is kept free for each lane.
    lanes: dict[Arc, float]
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
    near: float = math.inf,
    on_cycles: Collection[int] = (),
) -> Layout:
    """Place the vertices and edges. Columns are 1 wide, or `hybrid_column` before a hybrid.

    With `lengths` there are no columns, and the edges into a hybrid are stretched to meet.

    Round a circle, a long slant or detour becomes a spiral. So slants are short, and the lanes into
    the hybrids `on_cycles` keep about as near to them as `near` rows are at the rim.
    """
    if lengths is None:
        x, reach = _columns(arrangement, hybrid_column), hybrid_column
    else:
        depth = max(_distances(arrangement, lengths, 0)) or 1
        x, reach = _distances(arrangement, lengths, depth), _LEAST_HYBRID_EDGE * depth
    own_rows = _lane_rows(arrangement, rows)
    width = max(x)
    furthest = {hybrid: near * width / (x[hybrid] + width / 5) for hybrid in on_cycles}
    y, lane_y = _rows(arrangement, rows, own_rows, furthest)
    paths = {
        (v, k.child): [(x[v], y[v]), (x[v], y[k.child]), (x[k.child], y[k.child])]
        for v, k in arrangement.walk
        if not k.is_lane
    }
    router = Router(arrangement, x, y, lane_y, own_rows, reach)
    paths |= router.paths(_LONGEST_SLANT * near if lengths is None else -1)
    paths = {arc: list(dict.fromkeys(path)) for arc, path in paths.items()}
    return Layout(x, y, paths, own_rows, arrangement.taxa, width, rows[-1])


def _columns(arrangement: Arrangement, hybrid_column: float) -> list[float]:
    heights = arrangement.height
    wide = {heights[vertex] for vertex, above in arrangement.parents.items() if len(above) > 1}
    widths = [hybrid_column if height in wide else 1.0 for height in range(max(heights))]
    x_at_height = list(accumulate(reversed(widths), initial=0.0))[::-1]
    return [x_at_height[height] for height in heights]


def _distances(arrangement: Arrangement, lengths: Mapping[Arc, float], depth: float) -> list[float]:
    x, parents = [0.0] * len(arrangement.links), arrangement.parents
    for vertex in arrangement.downward[1:]:
        least = depth * (_LEAST_HYBRID_EDGE if len(parents[vertex]) > 1 else _LEAST_EDGE)
        x[vertex] = max(x[v] + max(least, lengths[v, vertex]) for v in parents[vertex])
    return x


def _lane_rows(arrangement: Arrangement, rows: Sequence[float]) -> dict[Arc, float]:
    lanes = ((parent, link.child) for parent, link in arrangement.walk if link.is_lane)
    lane_y = {}
    counts = lanes_between_taxa(arrangement)
    for gap, (count, (top, bottom)) in enumerate(zip(counts, pairwise(rows), strict=True)):
        below_taxon, above_taxon = gap > 0, gap < len(counts) - 1
        steps = count - 1 + below_taxon + above_taxon
        for place in range(count):
            lane_y[next(lanes)] = top + (bottom - top) * (place + below_taxon) / steps
    return lane_y


def _rows(
    arrangement: Arrangement,
    rows: Sequence[float],
    own_rows: Mapping[Arc, float],
    furthest: Mapping[int, float],
) -> tuple[list[float], dict[Arc, float]]:
    """The row of each vertex and of each lane. A lineage runs straight past the lanes it sends."""
    links, lane_y = arrangement.links, dict(own_rows)
    y = [0.0] * len(links)
    for taxon, row in zip(arrangement.taxa, rows[1:], strict=False):
        y[taxon] = row
    for vertex in reversed(arrangement.downward):
        for child, is_lane in links[vertex]:
            if is_lane and child in furthest:
                # Only the hybrid's clade lies between, and that begins beyond the lane's end.
                first, last = y[child] - furthest[child], y[child] + furthest[child]
                lane_y[vertex, child] = max(first, min(lane_y[vertex, child], last))
        if links[vertex]:
            below = [y[link.child] for link in links[vertex] if not link.is_lane]
            below = below or [lane_y[vertex, link.child] for link in links[vertex]]
            y[vertex] = (below[0] + below[-1]) / 2
    return y, lane_y
