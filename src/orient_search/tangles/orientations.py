"""From the admissible directions at each vertex of a tangle to the automaton of its placements."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.kernel.native import Session
from orient_search.kernel.wire import Reused
from orient_search.tangles.automaton import Automaton
from orient_search.tangles.route import Stop
from orient_search.tangles.tangle import Tangle


class Row(NamedTuple):
    """One admissible way to direct the edges of a vertex."""

    #: A bit for each edge that points at the vertex.
    inward: int
    #: For each edge, a number from 0 to 3 on which the rows at its two ends must agree.
    colours: Sequence[int]
    #: The letter that this row puts in a word.
    letter: int
    #: The taxa that it adds to the network. Rows with one letter add equally many.
    taxa: int
    #: At the top vertex, the caller's number for how its edges are directed. Elsewhere 0.
    top: int


class Outcome(NamedTuple):
    """What the words that stop at one end have in common."""

    #: The sum over their rows.
    taxa: int
    #: The `top` of each orientation that gives such a word.
    tops: list[int]


class _Junction(NamedTuple):
    stop: Stop
    rows: Sequence[Row]


def reusable(rows: Iterable[Row]) -> Sequence[Row]:
    """The same rows, in a form that is encoded for the kernel only once."""
    return Reused(rows)


def placement_words(
    tangle: Tangle, rows: Sequence[Sequence[Row]], deadline: Deadline
) -> tuple[Automaton, dict[int, Outcome]]:
    """The words of all acyclic orientations with one source, and the outcome of each end.

    `rows` has the choices at each stop of the tangle's route.
    """
    stops = tangle.route(deadline).stops
    junctions = [_Junction(*each) for each in zip(stops, rows, strict=True)]
    with tangle.within_limits():
        answer = Session().call("placements", deadline, junctions=junctions)
    automaton, by_end = Automaton.from_kernel(answer["automaton"]), answer["outcomes"]
    return automaton, {
        end: Outcome(by_end[end][0]["taxa"], [each["top"] for each in by_end[end]])
        for end in automaton.ends
    }
