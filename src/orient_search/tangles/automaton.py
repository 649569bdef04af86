"""Deterministic automata whose words have one letter for each stop of a route."""

import heapq
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeVar

from orient_search.deadline import Deadline
from orient_search.tangles.native import Call, Reader, Words, words
from orient_search.tangles.tangle import Tangle

Weight = TypeVar("Weight")
#: The number of a letter for each layer.
Word = tuple[int, ...]


@dataclass(frozen=True)
class Automaton:
    #: As `kernel/automaton.h` reads it.
    encoded: Words
    #: For each layer: where each state's edges start, and the edges as letter, target, letter, ...
    layers: list[tuple[Words, Words]]
    #: For each state after the last layer, the number of its kind of end.
    ends: Words

    @classmethod
    def read(cls, reader: Reader) -> "Automaton":
        start = reader.position
        layers = [(reader.run(), reader.run()) for _ in range(reader.word())]
        ends = reader.run()
        return cls(reader.answer[start : reader.position], layers, ends)

    @classmethod
    def of_layers(
        cls, layers: Sequence[tuple[Sequence[int], Sequence[int]]], ends: Sequence[int]
    ) -> "Automaton":
        encoded = words([len(layers)])
        for run in (*(part for layer in layers for part in layer), ends):
            encoded.extend((len(run), *run))
        return cls.read(Reader(encoded))

    @classmethod
    def of_one_word(cls, length: int) -> "Automaton":
        """Its word is letter 0 throughout, and its end is 0."""
        return cls.read(Reader(words([length, *[2, 0, 2, 2, 0, 0] * length, 1, 0])))

    def totals(
        self,
        weights: Sequence[Sequence[Weight] | Mapping[int, Weight]],
        one: Weight,
        times: Callable[[Weight, Weight], Weight],
        plus: Callable[[Weight, Weight], Weight],
        deadline: Deadline,
    ) -> dict[int, Weight]:
        """For each kind of end, the sum over its words of the product of their letters' weights."""
        here = {0: one} if self.ends else {}
        for (starts, edges), weight in zip(self.layers, weights, strict=True):
            deadline.check()
            after: dict[int, Weight] = {}
            for state, total in here.items():
                for at in range(starts[state], starts[state + 1], 2):
                    product, target = times(total, weight[edges[at]]), edges[at + 1]
                    after[target] = plus(after[target], product) if target in after else product
            here = after
        return {self.ends[state]: total for state, total in here.items()}

    def some_word(self, end: int, rng: random.Random) -> Word:
        """Any one word that has this end."""
        counts, state, word = self._words_from(end), 0, []
        for layer in range(len(self.layers)):
            onward = [edge for edge in self._edges(layer, state) if counts[layer + 1][edge[1]]]
            letter, state = rng.choice(onward)
            word.append(letter)
        return tuple(word)

    def some_words(
        self, most: int, rng: random.Random, deadline: Deadline
    ) -> dict[int, list[Word]]:
        """For each kind of end, at most so many of its words."""

        def longer(starts: list[Word], letter: list[Word]) -> list[Word]:
            return [start + letter[0] for start in starts]

        def pooled(one: list[Word], other: list[Word]) -> list[Word]:
            return rng.sample(one + other, min(most, len(one) + len(other)))

        letters: list[dict[int, list[Word]]]
        letters = [{letter: [(letter,)] for letter in edges[::2]} for _, edges in self.layers]
        return self.totals(letters, [()], longer, pooled, deadline)

    def prefixes(self, end: int, wanted: int) -> dict[Word, int]:
        """About so many prefixes in order, which share out the words that have this end."""
        counts = self._words_from(end)
        largest: list[tuple[int, Word, int]] = [(-counts[0][0], (), 0)]
        while len(largest) < wanted and largest[0][0] < -1:
            _, prefix, state = heapq.heappop(largest)
            for letter, target in self._edges(len(prefix), state):
                if count := counts[len(prefix) + 1][target]:
                    heapq.heappush(largest, (-count, (*prefix, letter), target))
        return dict(sorted((prefix, -count) for count, prefix, _ in largest))

    def _edges(self, layer: int, state: int) -> Iterator[tuple[int, int]]:
        starts, edges = self.layers[layer]
        return ((edges[at], edges[at + 1]) for at in range(starts[state], starts[state + 1], 2))

    def _words_from(self, end: int) -> list[list[int]]:
        """For each layer and state, the ways to reach this end."""
        counts = [[int(each == end) for each in self.ends]]
        for starts, edges in reversed(self.layers):
            later = counts[-1].__getitem__
            counts.append([sum(map(later, edges[a + 1 : b : 2])) for a, b in pairwise(starts)])
        return counts[::-1]


class Row(NamedTuple):
    """One way that a vertex may have its edges."""

    #: A bit for each edge that points at it.
    inward: int
    #: Two bits for each edge, on which both of its ends must agree.
    colours: int
    letter: int
    #: The tags of an orientation's rows add up to the tag of the orientation.
    tag: int


def encode_rows(rows: Sequence[Row]) -> Words:
    encoded = words([5 * len(rows)])
    for inward, colours, letter, tag in rows:
        encoded.extend((inward, colours % 2**32, colours >> 32, letter, tag))
    return encoded


def spell_orientations(
    tangle: Tangle, rows: Sequence[Words], deadline: Deadline
) -> tuple[Automaton, list[Words]]:
    """The words of the acyclic orientations with one source that these rows allow, each once.

    Also, for each kind of end, the tags of the orientations that spell such a word.
    """
    arguments = words([len(rows)])
    for stop, allowed in zip(tangle.route(deadline).stops, rows, strict=True):
        arguments.extend(stop.encoded)
        arguments.extend(allowed)
    with tangle.within_limits():
        reader = tangle.session().call(Call.PLACEMENTS, arguments, deadline)
    return Automaton.read(reader), reader.runs()
