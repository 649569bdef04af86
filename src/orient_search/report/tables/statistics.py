"""The mean, spread and range of a column of numbers, in constant memory."""

import math
from dataclasses import dataclass


@dataclass
class Moments:
    """Welford's running mean and variance."""

    count: int = 0
    mean: float = 0.0
    least: float = math.inf
    greatest: float = -math.inf
    _squares: float = 0.0

    def add(self, value: float) -> None:
        self.count += 1
        gap = value - self.mean
        self.mean += gap / self.count
        self._squares += gap * (value - self.mean)
        self.least, self.greatest = min(self.least, value), max(self.greatest, value)

    @property
    def deviation(self) -> float:
        """The sample standard deviation, or 0 for one value."""
        return math.sqrt(self._squares / max(1, self.count - 1))

    @property
    def standard_error(self) -> float:
        return self.deviation / math.sqrt(self.count)
