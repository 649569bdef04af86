"""A tangle with a front at its vertices, as words for the sweep to weigh."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial, reduce

from orient_search.deadline import Deadline
from orient_search.placements.space import Space
from orient_search.placements.tangle_placements import Choice, Option, spell
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.search.fronts.branch_and_bound import Hunt
from orient_search.search.fronts.pruning import Front
from orient_search.search.ties import Codes, Ties, both, choice, either, multiplicity
from orient_search.tangles.automaton import Word
from orient_search.tangles.sweep import Counted, Language, Letter, Sweep


class PosedTangle:
    def __init__(
        self, space: Space, codes: Codes, block: int, hung: Mapping[int, Front], deadline: Deadline
    ) -> None:
        """A vertex that is not in `hung` is the top, where probes are hung."""
        self._hung, self._codes, self._deadline = hung, codes, deadline
        self.tangle = space.skeleton.tangle(block)
        options = {v: [Option(each.kind, each.taxa) for each in front] for v, front in hung.items()}
        self.spelling = spell(space, block, options, deadline)
        self.loaded = set(self.tangle.neighbours) if space.free else self.tangle.loaded

    @cached_property
    def plain_sweep(self) -> Sweep:
        return Sweep(self.tangle, self.loaded, self._deadline)

    def hunt(
        self,
        end: int,
        probes: Sequence[Triple],
        keep: int,
        deadline: Deadline,
        *,
        is_hurried: bool = False,
    ) -> Hunt:
        language = self._language(end, probes)
        return Hunt(self.tangle, self.loaded, language, keep, deadline, is_hurried)

    def _language(self, end: int, probes: Sequence[Triple]) -> Language:
        def letter(vertex: int, chosen: Choice) -> Letter:
            if vertex not in self._hung:
                return Letter(chosen.inward, probes)
            member = self._hung[vertex][chosen.option]
            triple = algebra.TAXON if chosen.is_leaf else member.value
            return Letter(chosen.inward, [triple], multiplicity(member.ties))

        alphabet = [
            [letter(stop.vertex, chosen) for chosen in choices]
            for stop, choices in zip(self.spelling.stops, self.spelling.choices, strict=True)
        ]
        return Language(self.spelling.automaton, end, alphabet)

    def tied(self, counted: Counted, keep: int) -> Iterator[tuple[list[int], Ties]]:
        """The counts that some words have, each with the placements of those words."""
        times, plus = partial(both, keep=keep), partial(either, keep=keep)
        weights = [
            {letter: self._ties(layer, letter, keep) for letter in set(edges[::2])}
            for layer, (_, edges) in enumerate(counted.automaton.layers)
        ]
        totals = counted.automaton.totals(weights, None, times, plus, self._deadline)
        return ((counted.values[end], ties) for end, ties in totals.items())

    def ties_of(self, word: Word, keep: int) -> Ties:
        return reduce(partial(both, keep=keep), (self._ties(*at, keep) for at in enumerate(word)))

    def _ties(self, layer: int, letter: int, keep: int) -> Ties:
        chosen, vertex = self.spelling.choices[layer][letter], self.spelling.stops[layer].vertex
        ties = self._hung[vertex][chosen.option].ties if vertex in self._hung else None
        if not chosen.inward:
            return ties
        bits = self._codes.bits(self.spelling.hybrid(layer, chosen))
        return reduce(partial(both, keep=keep), map(choice, bits), ties)
