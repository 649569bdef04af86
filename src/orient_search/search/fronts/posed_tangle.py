"""Translate between fronts and the kernel's words, for one tangle.

On the way in, each member of a front that hangs from the tangle becomes a letter with its
triple. On the way out, the words that were found become tied placements.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial, reduce

from orient_search.deadline import Deadline
from orient_search.placements.tangle_placements import (
    Choice,
    Option,
    TanglePlacements,
    placements_of,
)
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.search.compatible.narrowing import with_fronts
from orient_search.search.fronts.branch_and_bound import BranchAndBound
from orient_search.search.fronts.pruning import Front
from orient_search.search.ties import Goal, Ties, both, choice, either, multiplicity, only
from orient_search.tangles.automaton import Word
from orient_search.tangles.sweep import Counted, Language, Letter, Sweep


def posed_tangles(
    goal: Goal, block: int, hung: Mapping[int, Front], deadline: Deadline
) -> list["PosedTangle"]:
    """All of a tangle's placements, or with data its shortlists. A vertex that is not in `hung` is
    the top, where probes are hung."""
    if goal.compatible is None:
        options = {
            v: [Option(each.boundary, each.taxa) for each in front] for v, front in hung.items()
        }
        found = [placements_of(goal.space, block, options, deadline)]
    else:
        found = [
            with_fronts(each, hung, goal.keep, deadline)
            for each in goal.compatible.shortlists[block]
        ]
    return [PosedTangle(goal, block, placements, hung, deadline) for placements in found]


class PosedTangle:
    """A set of one tangle's placements, with the fronts that hang from its vertices."""

    def __init__(
        self,
        goal: Goal,
        block: int,
        placements: TanglePlacements,
        hung: Mapping[int, Front],
        deadline: Deadline,
    ) -> None:
        self._hung, self._codes, self._keep, self._deadline = hung, goal.codes, goal.keep, deadline
        self.tangle, self.placements = goal.space.skeleton.tangle(block), placements
        self.loaded = set(self.tangle.neighbours) if goal.space.free else self.tangle.loaded

    @cached_property
    def plain_sweep(self) -> Sweep:
        return Sweep(self.tangle, self.loaded, self._deadline)

    def search(
        self,
        end: int,
        probes: Sequence[Triple],
        keep: int,
        deadline: Deadline,
        *,
        is_hurried: bool = False,
    ) -> BranchAndBound:
        """The search among the words that have this end, with `probes` hung at the top."""

        def letter(vertex: int, chosen: Choice) -> Letter:
            if vertex not in self._hung:
                return Letter(chosen.inward, probes)
            member = self._hung[vertex][chosen.option]
            triple = algebra.TAXON if chosen.is_leaf else member.value
            return Letter(chosen.inward, [triple], multiplicity(member.ties))

        alphabet = [
            [letter(stop.vertex, chosen) for chosen in choices]
            for stop, choices in zip(self.placements.stops, self.placements.choices, strict=True)
        ]
        language = Language(self.placements.automaton, end, alphabet)
        return BranchAndBound(self.tangle, self.loaded, language, keep, deadline, is_hurried)

    def tied(self, counted: Counted, end: int) -> Iterator[tuple[list[int], Ties]]:
        """Group some words by their counts of partitions, and give each group's placements."""
        times, plus = partial(both, keep=self._keep), partial(either, keep=self._keep)
        weights = [
            {letter: self._ties(layer, letter) for letter in set(edges[::2])}
            for layer, (_, edges) in enumerate(counted.automaton.layers)
        ]
        totals = counted.automaton.totals(weights, self._start(end), times, plus, self._deadline)
        return ((counted.values[value], ties) for value, ties in totals.items())

    def ties_of(self, word: Word, end: int) -> Ties:
        letters = (self._ties(*at) for at in enumerate(word))
        return reduce(partial(both, keep=self._keep), letters, self._start(end))

    def _start(self, end: int) -> Ties:
        """The `Ties` of a word with no letter yet, which carry the conflicts inside the tangle."""
        conflicts = self.placements.ends[end].conflicts
        return only(0, conflicts) if conflicts else None

    def _ties(self, layer: int, letter: int) -> Ties:
        chosen, vertex = self.placements.choices[layer][letter], self.placements.stops[layer].vertex
        ties = self._hung[vertex][chosen.option].ties if vertex in self._hung else None
        if not chosen.inward:
            return ties
        bits = self._codes.bits(self.placements.hybrid(layer, chosen))
        return reduce(partial(both, keep=self._keep), map(choice, bits), ties)
