"""How much gene flow a hybrid has and whether it is needed, from fits with a gamma held."""

from collections.abc import Callable
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.fitting.results import INTERVAL_MARGIN
from orient_search.models.model import Effort, Model
from orient_search.models.network import Fitted

_HELD, _REMOVED = Effort(steps=300), Effort(steps=300, starts=3)
_FIRST_STEP = 0.04
#: The end of an interval is found to within this much gamma, or this much margin.
_GAMMA_TOLERANCE, _MARGIN_TOLERANCE = 0.001, 0.02
_WIDEST_KNOWN = 0.5


class Shares(NamedTuple):
    #: For each arc.
    intervals: list[tuple[float, float]]
    is_determined: bool
    need: float


class Profile:
    """The margins of a fit with one gamma held at other values, and all else fitted again."""

    def __init__(
        self, model: Model, best: Fitted, margin: Callable[[Fitted], float], deadline: Deadline
    ) -> None:
        self._model, self._best, self._margin, self._deadline = model, best, margin, deadline

    def shares(self, arcs: list[int]) -> Shares:
        """Of the arcs into one hybrid."""
        without = [self.without(self._best, arc) for arc in arcs]
        intervals, is_flat = [], False
        # Of two arcs, the second has what the first leaves.
        for arc, need in zip(arcs[: 1 if len(arcs) == 2 else None], without, strict=False):
            low, is_flat_below = (0.0, False) if need <= INTERVAL_MARGIN else self._end(arc, 0)
            may_be_all = len(arcs) == 2 and without[1] <= INTERVAL_MARGIN
            high, is_flat_above = (1.0, False) if may_be_all else self._end(arc, 1)
            intervals.append((round(low, 6), round(high, 6)))
            is_flat |= is_flat_below or is_flat_above
        if len(arcs) == 2:
            intervals.append((round(1 - high, 6), round(1 - low, 6)))
        is_narrow = all(high - low <= _WIDEST_KNOWN for low, high in intervals)
        return Shares(intervals, is_narrow and not is_flat, min(without))

    def without(self, fitted: Fitted, arc: int) -> float:
        """The margin of any fit once an arc is taken away."""
        return max(0.0, self._margin(self._held(fitted, arc, 0, _REMOVED)))

    def _held(self, start: Fitted, arc: int, gamma: float, effort: Effort) -> Fitted:
        network = start.network.with_gamma(arc, gamma)
        return self._model.fit([network], effort, self._deadline, held=arc)[0]

    def _end(self, arc: int, bound: float) -> tuple[float, bool]:
        """The end of the interval towards 0 or 1, and whether the score is flat that way."""
        gamma = self._best.network.gammas[arc]
        room, sign = abs(bound - gamma), 1 if bound else -1
        # Distances from the best gamma, with their margins, which grow about in proportion.
        inside, outside = (0.0, 0.0), None
        start, distance, is_flat = self._best, min(room, _FIRST_STEP), False
        while (outside[0] if outside else room) - inside[0] > _GAMMA_TOLERANCE:
            fitted = self._held(start, arc, gamma + sign * distance, _HELD)
            margin = max(0.0, self._margin(fitted))
            is_flat |= margin == 0 and distance >= _FIRST_STEP
            if abs(margin - INTERVAL_MARGIN) <= _MARGIN_TOLERANCE:
                return gamma + sign * distance, is_flat
            if margin < INTERVAL_MARGIN:
                start, inside = fitted, (distance, margin)
            else:
                outside = distance, margin
            if outside:
                share = (INTERVAL_MARGIN - inside[1]) / (outside[1] - inside[1])
                distance = inside[0] + min(max(share, 0.1), 0.9) * (outside[0] - inside[0])
            else:
                distance = min(room, distance * INTERVAL_MARGIN / max(margin, 0.4))
        return gamma + sign * outside[0] if outside else bound, is_flat
