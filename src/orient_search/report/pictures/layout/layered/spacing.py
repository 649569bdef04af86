"""Turn the order of each layer into positions: upright, straight edges, and room for labels.

Every wish is a weighted square of something linear in the positions, and some count only when it
is negative. Newton's method finds the least sum. Lengths are in font sizes.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.graph import grouped
from orient_search.report.pictures.layout.layered.layers import Layers, Rows

#: The weights of the wishes, beside 1 for an upright segment.
_STRAIGHT, _AMPLE, _LABEL, _WITHIN_WIDTH, _MUST = 24.0, 1.0, 25.0, 15.0, 10_000.0
_TIP = 2.5
#: The least distance between two edges that pass a layer, and the wanted one between any points.
_LEAST_GAP, _AMPLE_GAP = 0.9, 4.0
#: Between two edges into a hybrid, a layer above it, in heights of that layer.
_ARROWS_APART = 1.2
#: How many points to each side are checked for edges that slant into a clearing.
_NEIGHBOURS = 4
_MOST_STEPS = 60

Vector = NDArray[np.float64]


class Clearing(NamedTuple):
    """A box round a vertex that no other edge should enter."""

    left: float
    right: float
    above: float
    below: float
    #: False for a label that could go elsewhere.
    is_firm: bool = True


#: The boxes round each vertex.
Clearings = Mapping[int, list[Clearing]]


class Spacing(NamedTuple):
    #: Of each point, from the left edge of the drawing.
    x: list[float]
    width: float
    #: How far the wishes are from met, to choose among orders.
    strain: float


class _Wishes:
    """A least-squares problem: each wish is that a weighted sum of positions equal a target."""

    def __init__(self, points: int) -> None:
        self._size = points
        self._rows: list[tuple[float, ...]] = []

    def add(
        self, terms: Sequence[tuple[int, float]], weight: float, at_least: float | None = None
    ) -> None:
        """Wish for a weighted sum of positions to be 0, or with `at_least` to reach it."""
        (a, p), (b, q), (c, r) = [*terms, (0, 0), (0, 0)][:3]
        self._rows.append((a, b, c, p, q, r, weight, at_least or 0, at_least is None))

    def solve(self) -> tuple[Vector, float]:
        """The best positions, and the sum of squares that they leave."""
        table, size = np.array(self._rows), self._size
        points, factors = table[:, :3].astype(int), table[:, 3:6]
        weight, target, is_equality = table[:, 6], table[:, 7], table[:, 8] > 0
        cells = (points[:, :, None] * size + points[:, None, :]).ravel()
        products = factors[:, :, None] * factors[:, None, :]

        def misses(x: Vector) -> Vector:
            excess: Vector = (factors * x[points]).sum(axis=1) - target
            return np.where(is_equality, excess, np.minimum(excess, 0))

        def strain(x: Vector) -> float:
            return float(weight @ misses(x) ** 2)

        x: Vector = np.zeros(size)
        for _ in range(_MOST_STEPS):
            missed = misses(x)
            active = weight * (is_equality | (missed < 0))
            curvature = np.bincount(cells, (active[:, None, None] * products).ravel(), size**2)
            slope = np.bincount(points.ravel(), (factors.T * active * missed).T.ravel(), size)
            step = np.linalg.solve(curvature.reshape(size, size), slope)
            if np.abs(step).max() < 1e-6:
                break
            x = min((x - step * 0.5**halvings for halvings in range(16)), key=strain)
        # A heavy weight still gives a little. Widening the whole drawing makes up for it.
        firm = weight == _MUST
        reached = np.maximum((factors * x[points]).sum(axis=1)[firm], target[firm] / 100)
        return x * np.max(target[firm] / reached, initial=1), strain(x)


def spaced(
    layers: Layers, rows: Rows, y: list[float], clearings: Clearings, width: float
) -> Spacing:
    """Space out the points of each layer, at heights `y`. Only labels can exceed `width`."""
    wishes = _Wishes(len(layers.of))
    left, right = ([_LEAST_GAP / 2] * len(layers.of) for _ in range(2))
    for vertex, boxes in clearings.items():
        left[vertex] = max(box.left for box in boxes if box.is_firm)
        right[vertex] = max(box.right for box in boxes if box.is_firm)
    parents = {upper for upper, _ in layers.segments}
    for upper, lower in layers.segments:
        wishes.add([(upper, 1), (lower, -1)], 1 if lower in parents else _TIP)
    for chain in layers.chains.values():
        for before, point, after in zip(chain, chain[1:], chain[2:], strict=False):
            top, middle, bottom = (y[layers.of[each]] for each in (before, point, after))
            share = (middle - top) / (bottom - top)
            wishes.add([(before, 1 - share), (point, -1), (after, share)], _STRAIGHT)
    for row in rows:
        for one, other in pairwise(row):
            wishes.add([(other, 1), (one, -1)], _MUST, right[one] + left[other])
            wishes.add([(other, 1), (one, -1)], _AMPLE, _AMPLE_GAP)
            for mine in clearings.get(one, ()):
                for theirs in clearings.get(other, ()):
                    wishes.add([(other, 1), (one, -1)], _LABEL, mine.right + theirs.left)
        wishes.add([(row[0], 1)], _WITHIN_WIDTH, left[row[0]] - width / 2)
        wishes.add([(row[-1], -1)], _WITHIN_WIDTH, right[row[-1]] - width / 2)
    wishes.add([(rows[0][0], 1)], 1e-3)
    _keep_edges_clear(wishes, layers, rows, y, clearings)
    solved, strain = wishes.solve()
    # Rounded, so that the picture does not depend on the last bits of a library's arithmetic.
    x = [round(each, 3) for each in solved.tolist()]
    boxes_at = [(x[vertex], box) for vertex, boxes in clearings.items() for box in boxes]
    first = min(min(x) - _LEAST_GAP, *(at - box.left for at, box in boxes_at))
    last = max(max(x) + _LEAST_GAP, *(at + box.right for at, box in boxes_at))
    return Spacing([each - first for each in x], last - first, round(strain, 2))


def _keep_edges_clear(
    wishes: _Wishes, layers: Layers, rows: Rows, y: list[float], clearings: Clearings
) -> None:
    joined = grouped(pair for segment in layers.segments for pair in (segment, segment[::-1]))
    place = {point: place for row in rows for place, point in enumerate(row)}
    for vertex, boxes in clearings.items():
        layer, here = layers.of[vertex], place[vertex]
        above = [end for end in joined[vertex] if layers.of[end] < layer]
        for one, other in pairwise(sorted(above, key=place.__getitem__)):
            wishes.add([(other, 1), (one, -1)], _LABEL, _ARROWS_APART * (y[layer] - y[layer - 1]))
        for other in rows[layer][max(0, here - _NEIGHBOURS) : here + _NEIGHBOURS + 1]:
            side = 1 if place[other] > here else -1
            for box in boxes if other != vertex else ():
                reach = box.right if side > 0 else box.left
                weight = _MUST if box.is_firm else _LABEL
                wishes.add([(other, side), (vertex, -side)], weight, reach)
                for end in joined[other]:
                    step = y[layers.of[end]] - y[layer]
                    share = (-box.above if step < 0 else box.below) / step
                    terms = [(other, side * (1 - share)), (end, side * share), (vertex, -side)]
                    wishes.add(terms, weight, reach)
