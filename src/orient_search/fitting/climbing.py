"""Improve a network by one edit after another, and keep the best for each number of hybrids."""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from orient_search.fitting import moves
from orient_search.fitting.fitter import Fitter
from orient_search.fitting.moves import Move
from orient_search.fitting.neighbours import Neighbours
from orient_search.models.model import Effort
from orient_search.models.network import Fitted, Network
from orient_search.models.rules import Identity, Rules

Label = TypeVar("Label")
#: How many networks with each number of hybrids are remembered, as rivals of the answer.
_RIVALS = 30
_STEPS, _ROUGH_STEPS, _FINALISTS, _SECOND_ROUND = 12, 4, 3, 30
_ADDITIONS, _PROMISING, _WIDELY_PROMISING = 4, 1, 6
_ARC_REACH, _WIDE_REACH = 2, 2


class Climber:
    def __init__(self, fitter: Fitter, rules: Rules) -> None:
        self.fitter, self.rules = fitter, rules
        #: The lowest score that each network has had, by its key.
        self.scores: dict[int, float] = {}
        self._leaders: dict[int, dict[int, Fitted]] = {}
        self._searched_widely: set[int] = set()

    def identity(self, network: Network) -> Identity | None:
        return self.rules.identify([network], self.fitter.deadline)[0]

    def leaders(self, hybrids: int) -> list[Fitted]:
        """The best networks met that obey every rule, best first."""
        return sorted(self._leaders.get(hybrids, {}).values(), key=lambda fitted: fitted.score)

    def sizes(self) -> list[int]:
        return sorted(self._leaders)

    def fit(self, networks: list[Network], effort: Effort) -> list[Fitted]:
        """Fit valid networks, and remember them."""
        fits = self.fitter.fit(networks, effort)
        for fitted, identity in zip(
            fits, self.rules.identify(networks, self.fitter.deadline), strict=True
        ):
            assert identity
            self._remember(identity, fitted)
        return fits

    def _remember(self, identity: Identity, fitted: Fitted) -> None:
        if fitted.score > self.scores.get(identity.key, math.inf):
            return
        self.scores[identity.key] = fitted.score
        if not identity.unmet:
            leaders = self._leaders.setdefault(fitted.network.hybrids, {})
            leaders[identity.key] = fitted
            if len(leaders) > 2 * _RIVALS:
                for key in sorted(leaders, key=lambda key: leaders[key].score)[_RIVALS:]:
                    del leaders[key]

    def _valid(
        self, edits: Iterable[tuple[Label, Network]], most_unmet: float, most: float = math.inf
    ) -> dict[Identity, tuple[Label, Network]]:
        """The first `most` different ones."""
        found: dict[Identity, tuple[Label, Network]] = {}
        waiting = iter(edits)
        while len(found) < most and (
            batch := list(islice(waiting, int(min(most - len(found) + 8, 500))))
        ):
            identities = self.rules.identify(
                [network for _, network in batch], self.fitter.deadline
            )
            for identity, edit in zip(identities, batch, strict=True):
                if identity and identity.unmet <= most_unmet:
                    found.setdefault(identity, edit)
        return found

    def _screen(
        self, edits: dict[Identity, tuple[Label, Network]], effort: Effort
    ) -> list[tuple[Label, Fitted]]:
        """Best first, without those that are known not to get below the bar."""
        due = [each for each in edits if self.scores.get(each.key, -1) < effort.bar]
        fits = self.fitter.fit([edits[identity][1] for identity in due], effort)
        for identity, fitted in zip(due, fits, strict=True):
            self._remember(identity, fitted)
        found = [(edits[identity][0], fitted) for identity, fitted in zip(due, fits, strict=True)]
        return sorted(found, key=lambda edit: edit[1].score)

    def climb(self, current: Fitted, *, widely: bool = False) -> Fitted:
        """Up to a network that no edit tried improves."""
        gainful: list[Move] = []
        while True:
            identity = self.identity(current.network)
            assert identity
            bar = current.score - max(self.fitter.model.tolerance, 1e-4 * current.score)
            for edits in self._rounds(current.network, identity, gainful, widely):
                ranked = self._screen(edits, Effort(_STEPS, bar=bar))
                finalists = [
                    fitted.network for _, fitted in ranked[:_FINALISTS] if fitted.score < bar * 1.1
                ]
                fits = self.fit(finalists, Effort(100, starts=2, bar=current.score))
                if fits and (best := min(fits, key=lambda fitted: fitted.score)).score < bar:
                    gainful = [move for move, fitted in ranked[1:] if move and fitted.score < bar]
                    current = best
                    break
            else:
                return current

    def _rounds(
        self, network: Network, identity: Identity, gainful: list[Move], widely: bool
    ) -> Iterator[dict[Identity, tuple[Move | None, Network]]]:
        """Sets of edits, from the cheapest to the most thorough."""
        near, edges = (
            Neighbours(network, self.fitter.model, self.fitter.deadline),
            len(network.tails),
        )

        def valid(
            edits: Iterable[tuple[Move | None, Network]], most: float = math.inf
        ) -> dict[Identity, tuple[Move | None, Network]]:
            found = self._valid(edits, identity.unmet, most)
            found.pop(identity, None)
            return found

        yield valid(near.apply(gainful[:12]))
        turns = ((None, turned) for turned in near.turns(every=False))
        yield valid(chain(turns, near.apply(near.short_moves(0, _ARC_REACH))))
        yield valid(near.apply(near.short_moves(1, 0)))
        yield valid(near.apply(near.promising_moves()), _PROMISING * edges)
        if widely and identity.key not in self._searched_widely:
            yield valid((None, turned) for turned in near.turns(every=True))
            yield valid(near.apply(near.short_moves(_WIDE_REACH, 100)))
            yield valid(near.apply(near.promising_moves()), _WIDELY_PROMISING * edges)
            self._searched_widely.add(identity.key)

    def additions(self, current: Fitted, most_unmet: int, count: int) -> list[Fitted]:
        """The best networks with one hybrid more."""
        near = Neighbours(current.network, self.fitter.model, self.fitter.deadline)
        edits = ((None, network) for network in near.additions())
        wanted = _ADDITIONS * len(current.network.tails)
        ranked = self._screen(self._valid(edits, most_unmet, wanted), Effort(_ROUGH_STEPS))
        fits = self.fit([fitted.network for _, fitted in ranked[:_SECOND_ROUND]], Effort(20))
        best = heapq.nsmallest(count, fits, key=lambda fitted: fitted.score)
        return self.fit([fitted.network for fitted in best], Effort(100, starts=2))

    def removals(self, current: Fitted) -> list[Fitted]:
        """The valid networks with one hybrid fewer, best first."""
        edits = self._valid(((None, each) for each in moves.removals(current.network)), math.inf)
        fits = self.fit([network for _, network in edits.values()], Effort(30))
        return sorted(fits, key=lambda fitted: fitted.score)
