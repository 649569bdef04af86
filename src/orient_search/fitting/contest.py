"""Fit the placements of one skeleton: a few steps for all, and more for those that matter."""

from collections.abc import Callable, Iterable
from functools import cached_property

from orient_search.fitting.fitter import THOROUGH, Fitter
from orient_search.fitting.numbering import Numbering
from orient_search.fitting.results import PLAUSIBLE
from orient_search.fitting.turning import Turns
from orient_search.models.model import Effort
from orient_search.models.network import Fitted, Network
from orient_search.placements.orientation import Placement
from orient_search.placements.space import Space

_ROUGH = Effort(steps=10)
#: How many placements are fitted in full at a time.
_BATCH = 6
#: Rough fits are passed over after a whole batch whose margins exceed this.
_FAR_BEHIND = 1.5 * PLAUSIBLE
#: Up to this many placements, and placements times statistics, all are fitted in full.
_FEW, _SMALL_WORK = 100, 300_000


class Contest:
    """The best fit so far of each placement that has been tried."""

    def __init__(self, numbering: Numbering, fitter: Fitter) -> None:
        self.numbering, self.fitter = numbering, fitter
        self.fits: dict[Placement, Fitted] = {}
        self.finished: set[Placement] = set()
        self._yardstick: tuple[Fitted, Callable[[Fitted], float]] | None = None
        self._margins: dict[Placement, float] = {}

    def enter(self, placement: Placement, starts: Iterable[Network]) -> None:
        """Fit a placement in full from each of some starts."""
        fits = self.fitter.fit(list(starts), THOROUGH)
        self.fits[placement] = min(fits, key=lambda fit: fit.score)
        self.finished.add(placement)

    def screen(self, placements: Iterable[Placement], around: Placement) -> None:
        """Fit new placements roughly, each from the fit of the one that they are `around`."""
        new = [placement for placement in placements if placement not in self.fits]
        starts = [self.numbering.turned(self.fits[around].network, around, each) for each in new]
        self.fits.update(zip(new, self.fitter.fit(starts, _ROUGH), strict=True))
        if len(new) <= min(_FEW, _SMALL_WORK / self.fitter.model.statistics):
            self.finish(new)

    def finish(self, placements: Iterable[Placement]) -> bool:
        """Fit placements in full. False if they all had been."""
        due = [each for each in dict.fromkeys(placements) if each not in self.finished]
        starts = [self.fits[placement].network for placement in due]
        self.fits.update(zip(due, self.fitter.fit(starts, THOROUGH), strict=True))
        self.finished.update(due)
        return bool(due)

    def by_score(self, placements: Iterable[Placement]) -> list[Placement]:
        return sorted(placements, key=lambda placement: (self.fits[placement].score, placement))

    def best_of(self, placements: list[Placement], contenders: int = _BATCH) -> Placement:
        while self.finish(self.by_score(placements)[:contenders]):
            pass
        return self.by_score(placements)[0]

    def margin(self, better: Placement, worse: Placement) -> float:
        """`worse` is fitted in full first."""
        self.finish([worse])
        margin = self.margins(better)
        if worse not in self._margins:
            self._margins[worse] = margin(self.fits[worse])
        return self._margins[worse]

    def margins(self, better: Placement) -> Callable[[Fitted], float]:
        if self._yardstick is None or self._yardstick[0] is not self.fits[better]:
            fitted, self._margins = self.fits[better], {}
            self._yardstick = fitted, self.fitter.model.margins(fitted, self.fitter.deadline)
        return self._yardstick[1]

    def near(self, best: Placement, placements: list[Placement]) -> dict[Placement, float]:
        """The margins of the first placements by score, up to where they are far from plausible."""
        ranked, margins = self.by_score(placements), dict[Placement, float]()
        for start in range(0, len(ranked), _BATCH):
            self.finish(batch := ranked[start : start + _BATCH])
            margins |= (found := {placement: self.margin(best, placement) for placement in batch})
            if min(found.values()) > _FAR_BEHIND:
                break
        return margins

    @cached_property
    def turns(self) -> list[Turns]:
        skeleton, deadline = self.numbering.skeleton, self.fitter.deadline
        return [Turns(skeleton, block, deadline) for block in range(len(skeleton.blocks))]

    def climb(self, start: Placement, space: Space) -> Placement:
        """Turn one block after another to its best placement, until none gains."""
        best, block, idle = start, 0, 0
        while idle < len(self.turns):
            self.screen(nearby := self.turns[block].of(best, space), best)
            leader = self.best_of([*dict.fromkeys([best, *nearby])], contenders=2)
            if self.fits[leader].score < self.fits[best].score - self.fitter.model.tolerance:
                best, idle = leader, 0
            else:
                block, idle = (block + 1) % len(self.turns), idle + 1
        return best
