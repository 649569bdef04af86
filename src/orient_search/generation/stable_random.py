"""Random draws that a seed repeats in every version of Python."""

import random
from bisect import bisect
from itertools import accumulate
from typing import TypeVar

Item = TypeVar("Item")


class StableRandom(random.Random):
    """Draws made from `random()` alone, the one method that Python keeps stable for a seed."""

    def below(self, bound: int) -> int:
        return int(self.random() * bound)

    def take(self, items: list[Item]) -> Item:
        position = self.below(len(items))
        items[position], items[-1] = items[-1], items[position]
        return items.pop()

    def weighted(self, weights: list[float]) -> int:
        """A position, in proportion to its weight."""
        *bounds, total = accumulate(weights)
        return bisect(bounds, self.random() * total)
