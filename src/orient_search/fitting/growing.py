"""Search for the best network with each number of hybrids, from a tree upward."""

from collections.abc import Iterable

from orient_search.fitting.climbing import Climber
from orient_search.fitting.fitter import THOROUGH
from orient_search.fitting.results import CLEAR_NEED
from orient_search.models.network import Fitted, Network
from orient_search.phrases import counted

_BEAM = 2


class Grower:
    def __init__(self, climber: Climber) -> None:
        self._climber, self._fitter = climber, climber.fitter
        #: The best so far for each number of hybrids, or else the nearest to meeting `admixed`.
        self.best: dict[int, Fitted] = {}
        self._extended: set[int] = set()
        self._gains: dict[tuple[float, float], float] = {}

    def start_from(self, networks: Iterable[Network]) -> None:
        """Climb from each network, and from what is left as its weakest hybrids are taken away."""
        for network in networks:
            self._fitter.stage = "mending the start"
            (fitted,) = self._climber.fit([network], THOROUGH)
            fewer = [fitted]
            while fewer:
                self._offer(fitted := self._climber.climb(fewer[0]))
                fewer = self._climber.removals(fitted)

    def grow(self, fewest: int, most: int) -> None:
        """Add hybrids up to `fewest`, and on up to `most` for as long as each is clearly needed."""
        for hybrids in range(most + 1):
            self._fitter.stage = f"searching with {counted(hybrids, 'hybrid')}"
            if hybrids:
                self._extend(self.best[hybrids - 1], most, _BEAM)
            if hybrids not in self.best:
                return
            self._settle(hybrids, most)
            may_stop = hybrids >= max(1, fewest) and not self._unmet(self.best[hybrids - 1])
            if may_stop and self.gain(self.best[hybrids - 1], self.best[hybrids]) <= CLEAR_NEED:
                return

    def gain(self, smaller: Fitted, larger: Fitted) -> float:
        """The margin of a network against one with a hybrid more."""
        if (scores := (smaller.score, larger.score)) not in self._gains:
            self._gains[scores] = self._fitter.model.margins(larger, self._fitter.deadline)(smaller)
        return self._gains[scores]

    def _settle(self, hybrids: int, most: int) -> None:
        """An early hybrid may have been a compromise, so each is taken out and put back anew."""
        settled = None
        while settled is not self.best[hybrids]:
            self._offer(self._climber.climb(self.best[hybrids], widely=True))
            settled = self.best[hybrids]
            for smaller in self._climber.removals(settled)[:hybrids]:
                self._offer(smaller := self._climber.climb(smaller))
                self._extend(smaller, most, 1)

    def _extend(self, smaller: Fitted, most: int, climbs: int) -> None:
        identity = self._climber.identity(smaller.network)
        assert identity
        if identity.key in self._extended:
            return
        self._extended.add(identity.key)
        is_last = smaller.network.hybrids + 1 == most
        for larger in self._climber.additions(
            smaller, 0 if is_last else max(0, identity.unmet - 1), climbs
        ):
            self._offer(self._climber.climb(larger))

    def _offer(self, fitted: Fitted) -> None:
        held = self.best.setdefault(fitted.network.hybrids, fitted)
        gain = self._fitter.model.tolerance
        if (self._unmet(fitted), fitted.score + gain) < (self._unmet(held), held.score):
            self.best[fitted.network.hybrids] = fitted

    def _unmet(self, fitted: Fitted) -> int:
        identity = self._climber.identity(fitted.network)
        assert identity
        return identity.unmet
