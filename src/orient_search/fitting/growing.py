"""Search for the best network with each number of hybrids, from a tree upward."""

from collections.abc import Iterable

from orient_search.fitting.climbing import Climber
from orient_search.fitting.fitter import THOROUGH
from orient_search.fitting.results import CLEAR_NEED
from orient_search.models.network import Fitted, Network
from orient_search.phrases import counted

#: From how many of the best new hybrids it climbs.
_CLIMBS = 2


class Grower:
    def __init__(self, climber: Climber, most_hybrids: int) -> None:
        self._climber, self._fitter, self._most = climber, climber.fitter, most_hybrids
        self._extended: set[tuple[int, bool]] = set()
        self._margins: dict[tuple[float, float], float] = {}

    def start_from(self, networks: Iterable[Network]) -> None:
        """Climb from each network, and from what is left as its weakest hybrids are taken away."""
        self._fitter.stage = "mending the start"
        for network in networks:
            fewer = self._climber.fit([network], THOROUGH)
            while fewer:
                fewer = self._climber.removals(self._climber.climb(fewer[0]))

    def grow(self, fewest: int) -> None:
        """Add hybrids up to `fewest`, and then for as long as each is clearly needed."""
        best = self._climber.best
        for hybrids in range(self._most + 1):
            self._fitter.stage = f"searching with {counted(hybrids, 'hybrid')}"
            if hybrids:
                self._extend(best[hybrids - 1], widely=True)
            if hybrids not in best:
                return
            self._settle(hybrids)
            if (
                max(1, fewest) <= hybrids < self._most
                and not self._climber.identity(best[hybrids - 1].network).unmet
                and self.margin(best[hybrids], best[hybrids - 1]) <= CLEAR_NEED
            ):
                return

    def margin(self, better: Fitted, worse: Fitted) -> float:
        if (scores := (better.score, worse.score)) not in self._margins:
            self._margins[scores] = self._fitter.model.margins(better, self._fitter.deadline)(worse)
        return self._margins[scores]

    def _settle(self, hybrids: int) -> None:
        """An early hybrid may have been a compromise, so each is taken out and put back anew."""
        climber, settled = self._climber, None
        while settled != climber.identity(climber.best[hybrids].network):
            climber.climb(climber.best[hybrids], widely=True)
            climber.fit([climber.best[hybrids].network], THOROUGH)
            settled = climber.identity(climber.best[hybrids].network)
            for smaller in climber.removals(climber.best[hybrids])[:hybrids]:
                self._extend(climber.climb(smaller), widely=False)

    def _extend(self, smaller: Fitted, *, widely: bool) -> None:
        key, unmet = self._climber.identity(smaller.network)
        if (key, widely) in self._extended:
            return
        self._extended |= {(key, widely), (key, False)}
        most_unmet = 0 if smaller.network.hybrids + 1 == self._most else max(0, unmet - 1)
        for larger in self._climber.additions(smaller, most_unmet, widely=widely)[
            : _CLIMBS if widely else 1
        ]:
            self._climber.climb(larger)
