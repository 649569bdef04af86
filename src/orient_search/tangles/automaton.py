"""Deterministic automata whose words have one letter for each stop of a route."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from orient_search.limits import Deadline
from orient_search.tangles.native import Call, Reader, Words, words
from orient_search.tangles.tangle import Tangle

Weight = TypeVar("Weight")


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
        reader = tangle.session(deadline).call(Call.PLACEMENTS, arguments)
    return Automaton.read(reader), reader.runs()
