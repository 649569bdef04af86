"""The placements of one tangle with the fewest conflicts, counting those of what hangs from it."""

import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import add, mul

from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.placements.tangle_placements import TanglePlacements
from orient_search.tangles.automaton import Automaton, Word
from orient_search.tangles.conflicts import UNBOUNDED, ConflictLetter, Found, TangleConflicts

#: Local search ends when it has gained nothing for this many rounds.
_FRUITLESS_ROUNDS = 200
#: Each round frees two runs of this many vertices at most.
_LONGEST_RUN = 10


class Shortlister:
    """Searches by conflicts among those words of a tangle's automaton that stop at one end."""

    def __init__(
        self,
        quartets: TangleConflicts,
        placements: TanglePlacements,
        end: int,
        outside: Mapping[int, Sequence[int]],
    ) -> None:
        """`outside` has the conflicts of each option at each vertex."""
        self._quartets, self.placements, self._end = quartets, placements, end
        self._alphabet = [
            [
                ConflictLetter(
                    inward, outside[stop.vertex][option] if stop.vertex in outside else 0
                )
                for inward, option, _ in choices
            ]
            for stop, choices in zip(placements.stops, placements.choices, strict=True)
        ]
        #: No word has fewer conflicts.
        self._lower_bound = 0

    def exact(self, keep: int, deadline: Deadline) -> TanglePlacements:
        """The `keep` placements with the fewest conflicts, and all that tie with them.

        A low limit on conflicts prunes most, so it starts at 0 and is raised in doubling steps.
        """
        most, step = 0, 1
        while True:
            found, least_left_out = self._search(self._alphabet, most, keep, deadline)
            if not found.ends:
                self._lower_bound = least_left_out
            if least_left_out == UNBOUNDED or _count_words(found, deadline) >= keep:
                return self._as_placements(found)
            most, step = max(least_left_out, most + step), 2 * step

    def within(self, extra: int, deadline: Deadline) -> TanglePlacements:
        """The placements with at most `extra` conflicts more than the fewest."""
        most = self._word_of(self.exact(1, deadline).automaton)[1] + extra
        near, _ = self._search(self._alphabet, most, UNBOUNDED, deadline)
        return self._as_placements(near)

    def best_effort(
        self, keep: int, deadline: Deadline, share: float
    ) -> tuple[TanglePlacements, int | None]:
        """The exact shortlist and None, if a share of the time is enough. Otherwise one good
        placement, and how many more conflicts than the fewest it may have."""
        first = self._search(self._alphabet, UNBOUNDED, 0, deadline).automaton
        with suppress(LimitError):
            return self.exact(keep, deadline.sooner(share)), None
        best = self._improved(first, deadline.sooner(share))
        return self._as_placements(best), self._word_of(best)[1] - self._lower_bound

    def _improved(self, best: Automaton, deadline: Deadline) -> Automaton:
        """Local search: keep most letters of a word, and look for fewer conflicts in the rest."""
        rng, fruitless = random.Random(0), 0
        word, conflicts = self._word_of(best)
        with suppress(LimitError):
            while conflicts > self._lower_bound and fruitless < _FRUITLESS_ROUNDS:
                deadline.check()
                starts = [rng.randrange(1 - _LONGEST_RUN, len(word)) for _ in range(2)]
                near = [
                    letters
                    if any(0 <= layer - start < _LONGEST_RUN for start in starts)
                    else _only(letters, word[layer])
                    for layer, letters in enumerate(self._alphabet)
                ]
                better = self._search(near, conflicts - 1, 0, deadline).automaton
                fruitless += 1
                if better.ends:
                    best, fruitless, (word, conflicts) = better, 0, self._word_of(better)
        return best

    def _search(
        self, alphabet: list[list[ConflictLetter]], most: int, keep: int, deadline: Deadline
    ) -> Found:
        automaton = self.placements.automaton
        return self._quartets.fewest(
            automaton, self._end, alphabet, most=most, keep=keep, deadline=deadline
        )

    def _word_of(self, single: Automaton) -> tuple[Word, int]:
        """A word of an automaton with one end, and its conflicts inside the tangle and outside."""
        word = single.some_word(inside := single.ends[0], random.Random(0))
        outside = (letters[at].outside for letters, at in zip(self._alphabet, word, strict=True))
        return word, inside + sum(outside)

    def _as_placements(self, found: Automaton) -> TanglePlacements:
        end = self.placements.ends[self._end]
        ends = {conflicts: end._replace(conflicts=conflicts) for conflicts in found.ends}
        return replace(self.placements, automaton=found, ends=ends)


def _only(letters: list[ConflictLetter], kept: int) -> list[ConflictLetter]:
    barred = ConflictLetter(0, UNBOUNDED)
    return [letter if at == kept else barred for at, letter in enumerate(letters)]


def _count_words(automaton: Automaton, deadline: Deadline) -> int:
    ones = [dict.fromkeys(edges[::2], 1) for _, edges in automaton.layers]
    return sum(automaton.totals(ones, 1, mul, add, deadline).values())
