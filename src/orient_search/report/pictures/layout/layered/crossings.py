"""Order the points of each layer so that few edges cross.

The fewest crossings are NP-hard to find. This is the global sifting of Bachmaier, Brandenburg,
Brunner and Huebner (2011), from several seeded starts: a *strand* is a vertex, or all the other
points of one edge, and each strand in turn moves to the place where it crosses least.
"""

import random
from itertools import combinations

from orient_search.graph import grouped
from orient_search.report.pictures.layout.layered.layers import Layers, Rows
from orient_search.report.pictures.layout.links import Arrangement, inversions

#: How often two strands are compared in all, which bounds the time.
_EFFORT = 150_000
_MOST_STARTS = 60


def best_orders(layers: Layers, arrangement: Arrangement, most: int) -> list[tuple[int, Rows]]:
    """Up to `most` orders, each after its number of crossings, the fewest first.

    The first start is the arrangement's own order, in which nothing crosses in a cactus.
    """
    sifter, rng = _Sifter(layers), random.Random(0)
    found: list[tuple[int, Rows]] = []
    for start in range(_MOST_STARTS):
        if start:
            sifter.start_at_random(arrangement.root, rng)
        else:
            sifter.start_from(arrangement)
        crossings = sifter.settle(rng)
        rows = sifter.rows()
        if not any(other in (rows, [row[::-1] for row in rows]) for _, other in found):
            found.append((crossings, rows))
        if sifter.work > _EFFORT or sum(not count for count, _ in found) >= most:
            break
    fewest = min(crossings for crossings, _ in found)
    return [each for each in found if each[0] == fewest][:most]


def count_crossings(layers: Layers, rows: Rows) -> int:
    place = {point: place for row in rows for place, point in enumerate(row)}
    gaps = grouped((layers.of[a], (place[a], place[b])) for a, b in layers.segments).values()
    return sum(inversions(lower for _, lower in sorted(gap)) for gap in gaps)


class _Sifter:
    """Reduces crossings by moving one strand at a time to its best place.

    One position for each strand orders all layers. A strand has its first point's number.
    """

    def __init__(self, layers: Layers) -> None:
        self._layers, self.work = layers, 0
        self._strand_of = list(range(len(layers.of)))
        for chain in layers.chains.values():
            for point in chain[1:-1]:
                self._strand_of[point] = chain[1]
        self._position = [0.0] * len(layers.of)
        above: list[list[int]] = [[] for _ in layers.of]
        below: list[list[int]] = [[] for _ in layers.of]
        for upper, lower in layers.segments:
            above[lower].append(self._strand_of[upper])
            below[upper].append(self._strand_of[lower])
        #: For two strands that share a layer: the pairs of strands that they lead to, just above
        #: and below the layers that they share. Only those segments change when the two swap.
        self._leads: dict[int, dict[int, list[tuple[int, int]]]] = {s: {} for s in self._strand_of}
        for row in layers.rows(self._position):
            for one, other in combinations(row, 2):
                a, b = self._strand_of[one], self._strand_of[other]
                pairs = [
                    (x, y)
                    for ends in (above, below)
                    for x in ends[one]
                    for y in ends[other]
                    if x != y and (x, y) != (a, b)
                ]
                self._leads[a].setdefault(b, []).extend(pairs)
                self._leads[b].setdefault(a, []).extend((y, x) for x, y in pairs)

    def rows(self) -> Rows:
        return self._layers.rows([self._position[strand] for strand in self._strand_of])

    def start_from(self, arrangement: Arrangement) -> None:
        for step, (parent, (child, is_lane)) in enumerate(arrangement.walk):
            for point in self._layers.chains[parent, child][1 : -1 if is_lane else None]:
                self._position[point] = step

    def start_at_random(self, root: int, rng: random.Random) -> None:
        """Start from a random depth-first walk, so that only edges into hybrids can cross."""
        children = grouped((chain[0], chain) for chain in self._layers.chains.values())
        stack, step = [[root, root]], 0
        while stack:
            chain, step = stack.pop(), step + 1
            onward = children.pop(chain[-1], [])
            for point in chain[1:]:
                self._position[point] = step
            stack += rng.sample(onward, len(onward))

    def settle(self, rng: random.Random) -> int:
        """Sift until a round brings no gain, and return the number of crossings."""
        crossings, gain = count_crossings(self._layers, self.rows()), 1
        strands = [strand for strand, others in self._leads.items() if others]
        while crossings and gain and self.work <= 2 * _EFFORT:
            for place, strand in enumerate(sorted(strands, key=self._position.__getitem__)):
                self._position[strand] = place
            rng.shuffle(strands)
            gain = sum(self._sift(strand, rng) for strand in strands)
            crossings -= gain
        return crossings

    def _sift(self, strand: int, rng: random.Random) -> int:
        """Move a strand to one of its best places, and return how many crossings that saves."""
        position, leads = self._position, self._leads[strand]
        others, was = sorted(leads, key=position.__getitem__), position[strand]
        self.work += len(others)
        costs, before = [0], 0
        for other in others:
            position[strand] = position[other]
            before += position[other] < was
            change = sum([1 if position[x] < position[y] else -1 for x, y in leads[other]])
            costs.append(costs[-1] + change)
        least = min(costs)
        place = rng.choice([place for place, cost in enumerate(costs) if cost == least])
        left = position[others[place - 1]] if place else position[others[0]] - 2
        right = position[others[place]] if place < len(others) else left + 2
        # Not halfway, where a strand of another layer may be.
        position[strand] = left + (right - left) * rng.uniform(0.25, 0.75)
        return costs[before] - least
