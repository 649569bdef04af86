"""Count the convex partitions of a tangle's placements, and search for those with the fewest.

The *sweep* visits the tangle's vertices along its route, and keeps a count for each *state*: each
way that a partition can cross the cut. The kernel finds the transitions between states as they are
needed, and keeps them for as long as the `Sweep` lives. docs/tangles.md has the method.
"""

from collections.abc import Sequence, Set
from contextlib import suppress
from fractions import Fraction
from math import ceil, inf
from typing import Any, NamedTuple

from orient_search.deadline import Deadline
from orient_search.kernel.native import OutOfWork, Session
from orient_search.tangles.automaton import Automaton, Layer, Word
from orient_search.tangles.tangle import Tangle

_ALL_WITNESSES = 2**32 - 1
#: Bounds from two witnesses of each state are nearly as tight as from all, and far fewer.
_WITNESSES_FOR_BOUNDS = 2


class Letter(NamedTuple):
    """One choice at a vertex: whether it is a hybrid, and what hangs from it."""

    #: A bit for each of its arcs in if it is a hybrid, and otherwise 0.
    inward: int
    #: The (h, f, o) of what hangs there. A tangle's own triple is measured by hanging three
    #: different triples, the *probes*, from its top vertex; every count then has three values.
    triples: Sequence[tuple[Any, ...]]
    #: How many placements of what hangs there have this triple. 0 bars the letter.
    multiplicity: int = 1


class Language(NamedTuple):
    """A set of placements: the words of an automaton with one end, and what the letters mean."""

    automaton: Automaton
    end: int
    alphabet: Sequence[Sequence[Letter]]

    def letters(self, word: Word) -> list[Letter]:
        return [letters[at] for letters, at in zip(self.alphabet, word, strict=True)]


class Counted(NamedTuple):
    """Some words, grouped by their exact counts."""

    automaton: Automaton
    #: For each end, the number of partitions under each probe.
    values: list[list[int]]


class Sweep:
    """Counts partitions on one tangle. It cannot be used again after an `OverBudgetError`.

    `work` is in units of about 10 ms, and the same on any computer. Past it comes `OutOfWork`.
    """

    def __init__(self, tangle: Tangle, loaded: Set[int], deadline: Deadline) -> None:
        """Only at the vertices `loaded` may a triple have an o other than 0."""
        self._tangle, self.deadline = tangle, deadline
        self._session, stops = Session(), tangle.route(deadline).stops
        # Its one word is letter 0 throughout, and has the end 0.
        self._one_word = Automaton([Layer([0, 2], [0, 0])] * len(stops), [0])
        self._last_set: tuple[Language, int] | None = None
        self._call("start_sweep", stops=stops, is_loaded=[stop.vertex in loaded for stop in stops])

    def merge_states(self, alphabet: Sequence[Sequence[Letter]], work: float) -> None:
        """Merge states that these letters cannot tell apart, at as many cuts as `work` allows.

        This must come first, and no other letters may be read afterwards.
        """
        with suppress(OutOfWork):
            self._call("merge_states", work, alphabet=alphabet)

    def count(self, word: Sequence[Letter]) -> list[int]:
        """The number of partitions of one placement, under each probe."""
        self._set(Language(self._one_word, 0, [[letter] for letter in word]), _ALL_WITNESSES)
        counts: list[int] = self._call("count_all")["values"][0]
        return counts

    def least(
        self,
        language: Language,
        keep: int,
        *,
        ceiling: int = 0,
        prefix: Sequence[int] = (),
        work: float = inf,
    ) -> Counted:
        """Branch and bound over the words that start with `prefix`.

        The result has the `keep` placements with the fewest partitions, all that tie with them, and
        perhaps a few more. A `ceiling` other than 0 is a count that so many are known to reach.
        """
        self._set(language, _WITNESSES_FOR_BOUNDS)
        found = self._call("search_least", work, keep=keep, ceiling=ceiling, prefix=prefix)
        return Counted(Automaton.from_kernel(found["automaton"]), found["values"])

    def lower_bounds(self, language: Language) -> list[int]:
        """For each probe, a count that no word is below; empty if there is no word."""
        self._set(language, 1)
        return [
            ceil(Fraction(bound["mantissa"]) * 2 ** bound["exponent"] / Fraction(bound["slack"]))
            for bound in self._call("lower_bounds")
        ]

    def polynomials(self, word: Sequence[Letter], x: Any) -> list[Any]:
        """As `count`, with a factor of `x` for each block that joins two vertices or more."""
        # The kernel needs to know only which weights are 0.
        pattern = [
            [Letter(inward, [tuple(map(bool, triple)) for triple in triples])]
            for inward, triples, _ in word
        ]
        layers = self._call("list_transitions", word=pattern)
        probes = max(len(letter.triples) for letter in word)
        return [self._polynomial(layers, word, probe, x) for probe in range(probes)]

    def _polynomial(self, layers: list[Any], word: Sequence[Letter], probe: int, x: Any) -> Any:
        counts: dict[int, Any] = {0: 1}
        for layer, (_, triples, _) in zip(layers, word, strict=True):
            triple = triples[probe % len(triples)]
            # Products are costly, so counts that get the same factor are added up first.
            sums: dict[tuple[int, int, int], Any] = {}
            steps = zip(layer["weights"], layer["targets"], layer["opens_block"], strict=True)
            for source, step in zip(layer["sources"], steps, strict=True):
                if triple[step[0]] and source in counts:
                    sums[step] = counts[source] + sums.get(step, 0)
            counts = {}
            for (weight, target, opens_block), total in sums.items():
                self.deadline.check()
                product = total * triple[weight] * (x if opens_block else 1)
                counts[target] = product + counts.get(target, 0)
        return counts.get(0, 0)

    def _set(self, language: Language, most_witnesses: int) -> None:
        """The kernel keeps its bounds for as long as the language stays the same."""
        if self._last_set and self._last_set[0] is language and self._last_set[1] == most_witnesses:
            return
        probes = max(len(letters[0].triples) for letters in language.alphabet)
        self._call(
            "set_language", **language._asdict(), probes=probes, most_witnesses=most_witnesses
        )
        self._last_set = language, most_witnesses

    def _call(self, name: str, work: float = inf, **arguments: Any) -> Any:
        with self._tangle.within_limits():
            return self._session.call(name, self.deadline, work, **arguments)
