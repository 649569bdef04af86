"""Sets of placements, stored as layered automata.

An automaton has one layer for each vertex of a tangle. A *word* picks one numbered *letter* in each
layer, and stands for one placement. Words stop at numbered *ends*, which sort them into classes.
"""

import heapq
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from orient_search.deadline import Deadline

Weight = TypeVar("Weight")
#: The number of a letter for each layer.
Word = tuple[int, ...]


class Layer(NamedTuple):
    #: Where each state's edges start in `edges`, and then where the last one's stop.
    starts: Sequence[int]
    #: Letter, target state, letter, target state, ...
    edges: Sequence[int]


@dataclass(frozen=True)
class Automaton:
    """Deterministic, and without dead ends. It starts at state 0 of its first layer."""

    layers: list[Layer]
    #: The end of each state after the last layer.
    ends: Sequence[int]

    @classmethod
    def from_kernel(cls, answer: Mapping[str, Any]) -> "Automaton":
        return cls([Layer(**layer) for layer in answer["layers"]], answer["ends"])

    def totals(
        self,
        weights: Sequence[Sequence[Weight] | Mapping[int, Weight]],
        one: Weight,
        times: Callable[[Weight, Weight], Weight],
        plus: Callable[[Weight, Weight], Weight],
        deadline: Deadline,
    ) -> dict[int, Weight]:
        """For each end, the sum over its words of the product of their letters' weights."""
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
        """For each end, up to `most` of its words, chosen at random."""

        def longer(starts: list[Word], letter: list[Word]) -> list[Word]:
            return [start + letter[0] for start in starts]

        def pooled(one: list[Word], other: list[Word]) -> list[Word]:
            return rng.sample(one + other, min(most, len(one) + len(other)))

        letters: list[dict[int, list[Word]]]
        letters = [{letter: [(letter,)] for letter in edges[::2]} for _, edges in self.layers]
        return self.totals(letters, [()], longer, pooled, deadline)

    def prefixes(self, end: int, wanted: int) -> dict[Word, int]:
        """About `wanted` prefixes that split the words of an end, in order, with their sizes."""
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
