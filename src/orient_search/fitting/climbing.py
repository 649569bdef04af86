"""Improve a network by one edit after another, and keep the best for each number of hybrids.

Edits are screened in a few steps on the model's sketch, and only the best are fitted in earnest.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from orient_search.fitting import moves
from orient_search.fitting.fitter import Fitter
from orient_search.fitting.neighbours import Edit, Neighbours
from orient_search.models.model import Effort
from orient_search.models.network import Fitted, Network
from orient_search.models.rules import Identity, Rules

_SCREENING_STEPS, _FINALISTS = 10, 4
#: A finalist may seem this much worse on the sketch than the network that it has to beat.
_LEEWAY = 1.04
#: The least gain that is worth a step, as a share of the score.
_LEAST_GAIN = 1e-4
#: For each edge, how many of the most promising edits are tried: usually, and in a wide search.
_PROMISING_MOVES, _PROMISING_ADDITIONS = (1, 5), (3, 6)
#: A wide search also tries each new hybrid whose donor is within so many edges.
_ADDITION_REACH = 2
#: In successive halving of new hybrids: the steps of each round, and how many go on from it.
_HALVING = ((4, 150), (12, 12))
#: How many networks with each number of hybrids are remembered, as rivals of the answer.
_RIVALS = 30


class Climber:
    def __init__(self, fitter: Fitter, rules: Rules) -> None:
        self.fitter, self.rules = fitter, rules
        #: By the number of hybrids. Meeting `admixed` counts before the score.
        self.best: dict[int, Fitted] = {}
        #: The score that each network last had, or seemed to have on the sketch, by its key.
        self.scores: dict[int, float] = {}
        self._rivals: dict[int, dict[int, Network]] = {}
        self._summits: set[tuple[int, bool]] = set()

    def identity(self, network: Network) -> Identity:
        (identity,) = self.rules.identify([network], self.fitter.deadline)
        assert identity
        return identity

    def rivals(self, network: Network) -> list[Network]:
        """The best networks met that have as many edges and obey every rule, best first."""
        met = self._rivals[len(network.tails)]
        return [met[key] for key in sorted(met, key=self.scores.__getitem__)]

    def fit(self, networks: list[Network], effort: Effort) -> list[Fitted]:
        """Fit valid networks in earnest, and remember them. Best first."""
        fits = self.fitter.fit(networks, effort)
        for fitted in fits:
            identity, hybrids = self.identity(fitted.network), fitted.network.hybrids
            self._remember(identity, fitted.network, fitted.score)
            held = self.best.setdefault(hybrids, fitted)
            other = self.identity(held.network)
            # Of networks that tie, the one that was met first stays.
            handicap = self.fitter.model.tolerance * (identity != other)
            if (identity.unmet, fitted.score + handicap) < (other.unmet, held.score):
                self.best[hybrids] = fitted
        return sorted(fits, key=lambda fitted: fitted.score)

    def _remember(self, identity: Identity, network: Network, score: float) -> None:
        self.scores[identity.key] = score
        if not identity.unmet:
            met = self._rivals.setdefault(len(network.tails), {})
            met[identity.key] = network
            if len(met) > 4 * _RIVALS:
                for key in sorted(met, key=self.scores.__getitem__)[_RIVALS:]:
                    del met[key]

    def _sketch(self, networks: list[Network], effort: Effort) -> list[Fitted]:
        return replace(self.fitter, model=self.fitter.model.sketch).fit(networks, effort)

    def _valid(
        self, edits: Iterable[Edit], most_unmet: float, most: float = math.inf
    ) -> dict[Identity, Edit]:
        """The first different ones, until there are about `most`."""
        found: dict[Identity, Edit] = {}
        waiting = iter(edits)
        while len(found) < most and (batch := list(islice(waiting, 32))):
            identities = self.rules.identify([edit.network for edit in batch], self.fitter.deadline)
            for identity, edit in zip(identities, batch, strict=True):
                if identity and identity.unmet <= most_unmet:
                    found.setdefault(identity, edit)
        return found

    def climb(self, current: Fitted, *, widely: bool = False) -> Fitted:
        """Up to a network that no edit tried improves."""
        gainful: list[moves.Move] = []
        while ((identity := self.identity(current.network)).key, widely) not in self._summits:
            bar = current.score - max(self.fitter.model.tolerance, _LEAST_GAIN * current.score)
            (sketched,) = self._sketch([current.network], Effort(2 * _SCREENING_STEPS))
            for edits in self._rounds(current.network, identity, gainful, widely):
                due = {
                    i: e
                    for i, e in edits.items()
                    if i != identity and self.scores.get(i.key, 0) < bar
                }
                ranked = self._screen(due, sketched.score, current.score)
                finalists = [edit.network for edit in ranked[:_FINALISTS]]
                fits = self.fit(finalists, Effort(100, bar=current.score))
                if fits and fits[0].score < bar:
                    current, gainful = fits[0], [edit.move for edit in ranked[1:] if edit.move]
                    break
            else:
                self._summits |= {(identity.key, widely), (identity.key, False)}
        return current

    def _screen(self, edits: dict[Identity, Edit], on_sketch: float, score: float) -> list[Edit]:
        """Those that may beat a network with these two scores, best first."""
        effort = Effort(_SCREENING_STEPS, bar=on_sketch * _LEEWAY)
        fits = self._sketch([edit.network for edit in edits.values()], effort)
        hopeful = []
        for (identity, edit), fitted in zip(edits.items(), fits, strict=True):
            self._remember(identity, fitted.network, fitted.score - on_sketch + score)
            if fitted.score < effort.bar:
                hopeful.append((fitted.score, edit._replace(network=fitted.network)))
        return [edit for _, edit in sorted(hopeful, key=lambda pair: pair[0])]

    def _rounds(
        self, network: Network, identity: Identity, gainful: list[moves.Move], widely: bool
    ) -> Iterator[dict[Identity, Edit]]:
        """Sets of edits, from the likeliest to gain to the most thorough."""
        near = Neighbours(network, self.fitter.model, self.fitter.deadline)
        promising = _PROMISING_MOVES[widely] * len(network.tails)
        yield self._valid(near.apply(gainful[:12]), identity.unmet)
        turns, moved_arcs = near.turns(every=False), near.apply(near.short_moves(0, 2))
        yield self._valid(chain(turns, moved_arcs), identity.unmet)
        yield self._valid(near.apply(near.short_moves(1, 0)), identity.unmet)
        yield self._valid(near.apply(near.promising_moves()), identity.unmet, promising)
        if widely:
            yield self._valid(near.turns(every=True), identity.unmet)
            yield self._valid(near.apply(near.short_moves(2, math.inf)), identity.unmet)

    def additions(self, current: Fitted, most_unmet: int, *, widely: bool) -> list[Fitted]:
        """The best networks with one hybrid more, best first."""
        near = Neighbours(current.network, self.fitter.model, self.fitter.deadline)
        promising = _PROMISING_ADDITIONS[widely] * len(current.network.tails)
        edits = self._valid(near.promising_additions(), most_unmet, promising)
        if widely:
            edits |= self._valid(near.short_additions(_ADDITION_REACH), most_unmet)
        networks = [edit.network for edit in edits.values()]
        for steps, going_on in _HALVING:
            fits = sorted(self._sketch(networks, Effort(steps)), key=lambda fitted: fitted.score)
            networks = [fitted.network for fitted in fits[: going_on if widely else going_on // 3]]
        return self.fit(networks, Effort(40))

    def removals(self, current: Fitted) -> list[Fitted]:
        """The valid networks with one hybrid fewer, best first."""
        edits = self._valid(map(Edit, moves.removals(current.network)), math.inf)
        return self.fit([edit.network for edit in edits.values()], Effort(30))
