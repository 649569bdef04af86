"""Count the convex partitions of a tangle's placements, and search for the fewest.

The kernel finds the transitions of the automaton of partitions as they are needed, and keeps them
for as long as the `Sweep` lives. docs/tangles.md describes it.
"""

import struct
from collections.abc import Sequence, Set
from contextlib import suppress
from fractions import Fraction
from math import ceil, inf
from typing import Any, NamedTuple

from orient_search.deadline import Deadline
from orient_search.tangles.automaton import Automaton, Word
from orient_search.tangles.native import Call, OutOfWork, Reader, Words, from_limbs, limbs, words
from orient_search.tangles.tangle import Tangle

_OPENS = 2**31
_MOST = 2**32 - 1
#: Bounds from two witnesses of each state are nearly as tight as from all, and far fewer.
_WITNESSES_FOR_BOUNDS = 2


class Letter(NamedTuple):
    """One choice at a vertex."""

    #: A bit for each of its arcs in if it is a hybrid, and otherwise 0.
    inward: int
    #: What hangs there. At the top of a tangle that is being measured, three *probes* instead.
    triples: Sequence[tuple[Any, ...]]
    #: How many placements of what hangs there have this triple. 0 bars the letter.
    multiplicity: int = 1


class Language(NamedTuple):
    """The words of an automaton that have one kind of end, and what their letters stand for."""

    automaton: Automaton
    end: int
    alphabet: Sequence[Sequence[Letter]]

    def letters(self, word: Word) -> list[Letter]:
        return [letters[at] for letters, at in zip(self.alphabet, word, strict=True)]


class Counted(NamedTuple):
    automaton: Automaton
    #: For each kind of end, the exact number of partitions under each probe.
    values: list[list[int]]


class Sweep:
    """It cannot be used again once it has gone over its budget.

    `work` is in units of about 10 ms, and the same on any computer. Past it comes `OutOfWork`.
    """

    def __init__(self, tangle: Tangle, loaded: Set[int], deadline: Deadline) -> None:
        """No triple may have an o but at the vertices `loaded`."""
        self._tangle, self.deadline = tangle, deadline
        self._session, stops = tangle.session(), tangle.route(deadline).stops
        self._one_word = Automaton.of_one_word(len(stops))
        self._asked: tuple[Language, int] | None = None
        arguments = words([len(stops)])
        for stop in stops:
            arguments.extend((stop.vertex in loaded, *stop.encoded))
        self._call(Call.START_SWEEP, arguments)

    def learn(self, alphabet: Sequence[Sequence[Letter]], work: float) -> None:
        """Merge states that these letters cannot tell apart, at as many cuts as `work` allows.

        This must come first, and no other letters may be read afterwards.
        """
        with suppress(OutOfWork):
            self._call(Call.LEARN, _encoded_alphabet(alphabet), work)

    def count(self, word: Sequence[Letter]) -> list[int]:
        """The partitions of one placement, under each probe."""
        self._ask(Language(self._one_word, 0, [[letter] for letter in word]), _MOST)
        return _counted(self._call(Call.SETTLE, words())).values[0]

    def least(
        self,
        language: Language,
        keep: int,
        *,
        ceiling: int = 0,
        prefix: Sequence[int] = (),
        work: float = inf,
    ) -> Counted:
        """Words that start with `prefix`, among them all that fewer than `keep` placements beat.

        A `ceiling` is a count that `keep` placements are known to reach, here or elsewhere.
        """
        self._ask(language, _WITNESSES_FOR_BOUNDS)
        arguments = words([keep, *limbs(ceiling), len(prefix), *prefix])
        return _counted(self._call(Call.SEARCH, arguments, work))

    def lower_bounds(self, language: Language) -> list[int]:
        """For each probe, a count that no word is below; none if there is no word."""
        self._ask(language, 1)
        answer = self._call(Call.LOWER_BOUND, words()).answer
        return [
            ceil(Fraction(mantissa) * 2 ** (256 * int(scale)) / Fraction(slack))
            for mantissa, scale, slack in struct.iter_unpack("3d", answer.tobytes())
        ]

    def polynomials(self, word: Sequence[Letter], x: Any) -> list[Any]:
        """As `count`, with a factor of `x` for each block that joins two vertices or more."""
        pattern = [
            [Letter(inward, [tuple(map(bool, triple)) for triple in triples])]
            for inward, triples, _ in word
        ]
        reader = self._call(Call.TRANSITIONS, _encoded_alphabet(pattern))
        layers = [reader.run() for _ in word]
        probes = max(len(letter.triples) for letter in word)
        return [self._polynomial(layers, word, probe, x) for probe in range(probes)]

    def _polynomial(self, layers: list[Words], word: Sequence[Letter], probe: int, x: Any) -> Any:
        counts: dict[int, Any] = {0: 1}
        for found, (_, triples, _) in zip(layers, word, strict=True):
            triple = triples[probe % len(triples)]
            sums: dict[tuple[int, int], Any] = {}
            for state, which, target in zip(found[::3], found[1::3], found[2::3], strict=True):
                if triple[which] and state in counts:
                    sums[which, target] = counts[state] + sums.get((which, target), 0)
            counts = {}
            for (which, target), total in sums.items():
                self.deadline.check()
                product = total * triple[which] * (x if target >= _OPENS else 1)
                counts[target % _OPENS] = product + counts.get(target % _OPENS, 0)
        return counts.get(0, 0)

    def _ask(self, language: Language, most_witnesses: int) -> None:
        """The kernel keeps its bounds for as long as the question stays the same."""
        if self._asked and self._asked[0] is language and self._asked[1] == most_witnesses:
            return
        automaton, end, alphabet = language
        arguments = words([max(len(letters[0].triples) for letters in alphabet), most_witnesses])
        arguments += _encoded_alphabet(alphabet) + automaton.encoded + words([end])
        self._call(Call.ASK, arguments)
        self._asked = language, most_witnesses

    def _call(self, which: Call, arguments: Words, work: float = inf) -> Reader:
        with self._tangle.within_limits():
            return self._session.call(which, arguments, self.deadline, work)


def _counted(reader: Reader) -> Counted:
    automaton = Automaton.read(reader)
    # A tally is the limbs in a count, its one state, and the counts.
    values = [
        [from_limbs(tally[at : at + tally[0]]) for at in range(2, len(tally), tally[0])]
        for tally in reader.runs()
    ]
    return Counted(automaton, values)


def _encoded_alphabet(alphabet: Sequence[Sequence[Letter]]) -> Words:
    encoded: list[int] = []
    for letters in alphabet:
        encoded.append(len(letters))
        for inward, triples, multiplicity in letters:
            encoded += inward, min(multiplicity, _MOST), 3 * len(triples)
            for triple in triples:
                for number in triple:
                    encoded += limbs(number)
    return words(encoded)
