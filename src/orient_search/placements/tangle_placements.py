"""A tangle's admissible placements, as the words of a finite automaton.

A word has one letter for each vertex of the tangle. The letter says which arcs enter the vertex
if it is a hybrid, and which of several pieces hangs from it. Placements share the automaton's
states, so millions of them fit in a few thousand.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.limits import MAX_VERTEX_DIRECTIONS
from orient_search.phrases import quoted
from orient_search.placements import rules
from orient_search.placements.orientation import Hybrid
from orient_search.placements.rules import INWARD, MIXED, STACKED, Boundary, Ports, Role
from orient_search.placements.space import Space
from orient_search.tangles.automaton import Automaton
from orient_search.tangles.orientations import Row, placement_words, reusable
from orient_search.tangles.route import Stop

_FLAG = (False, True)
#: The kernel knows the `Ports` at the top by their position here.
_ALL_PORTS = [Ports(*each) for each in product(range(3), _FLAG, _FLAG, range(3), _FLAG, _FLAG)]


class Option(NamedTuple):
    """One piece that may hang from a vertex of the tangle."""

    boundary: Boundary
    taxa: int = 0


class End(NamedTuple):
    """What all the words with one end have in common."""

    #: At the top, if there is one.
    boundary: Boundary
    taxa: int
    #: With data, those in the tangle itself.
    conflicts: int = 0


class Choice(NamedTuple):
    """What a letter stands for."""

    #: A bit for each arc in if the vertex is a hybrid, and otherwise 0.
    inward: int
    #: The position of what hangs there among the vertex's options; NONE at the top.
    option: int
    #: Whether the vertex has no child at all, and so is a taxon.
    is_leaf: bool


@dataclass(frozen=True)
class TanglePlacements:
    """An automaton of placements, with what its letters and its ends stand for."""

    stops: list[Stop]
    options: Mapping[int, Sequence[Option]]
    #: For each stop, its letters.
    choices: list[list[Choice]]
    automaton: Automaton
    ends: dict[int, End]

    def hybrid(self, layer: int, choice: Choice) -> Hybrid:
        stop = self.stops[layer]
        return Hybrid(stop.vertex, stop.parents(choice.inward))


class _Vertex(NamedTuple):
    """All that a vertex's rows depend on."""

    role: Role
    degree: int
    #: None at the top. Taxa are counted from the fewest.
    options: tuple[Option, ...] | None
    has_other_edges: bool
    may_be_leaf: bool
    kept_inward: int | None
    by_orientation: bool


def placements_of(
    space: Space,
    block: int,
    options: Mapping[int, Sequence[Option]],
    deadline: Deadline,
    *,
    by_orientation: bool = False,
) -> TanglePlacements:
    """Each placement of a block, with each choice of what hangs from it, as one word.

    A vertex without `options` is the top, whose role is checked later. With `by_orientation`,
    each orientation has a word of its own.
    """
    tangle = space.skeleton.tangle(block)
    stops = tangle.route(deadline).stops
    candidates = set(space.candidates[block])
    rows, choices, fewest = [], [], 0
    for stop in stops:
        vertex, degree = stop.vertex, len(stop.neighbours)
        role, hung = space.roles[vertex] | (0 if vertex in candidates else rules.NO_HYBRID), None
        if (2 if len(set(rules.flows(role))) == 2 else 4) ** degree > MAX_VERTEX_DIRECTIONS:
            name = quoted(space.skeleton.names[vertex])
            raise tangle.beyond_reach(f"{name} has {degree} edges in it, too many to direct")
        if vertex in options:
            least = min((taxa for _, taxa in options[vertex]), default=0)
            hung = tuple(Option(boundary, taxa - least) for boundary, taxa in options[vertex])
            fewest += least
        kept = None
        if space.kept is not None:
            parents = space.kept_parents.get(vertex, ())
            kept = stop.mask(parents) if set(parents) <= set(stop.neighbours) else 0
        allowed, letters = _rows(
            _Vertex(role, degree, hung, vertex in tangle.loaded, space.free, kept, by_orientation)
        )
        rows.append(allowed)
        choices.append(letters)
    # Counting and searching most often ask for the same automaton, one after the other.
    earlier, built = space.latest_automata.get(block, (None, None))
    automaton, outcomes = built if rows == earlier else placement_words(tangle, rows, deadline)
    if not by_orientation:
        space.latest_automata[block] = rows, (automaton, outcomes)
    ends = {
        end: End(frozenset(_ALL_PORTS[top] for top in tops), fewest + taxa)
        for end, (taxa, tops) in outcomes.items()
    }
    return TanglePlacements(stops, options, choices, automaton, ends)


@lru_cache(maxsize=1024)
def _rows(vertex: _Vertex) -> tuple[Sequence[Row], list[Choice]]:
    """Each admissible way to direct a vertex's edges, and the letters that those ways spell."""
    rows: list[Row] = []
    choices: list[Choice] = []
    letters: dict[Choice, int] = {}
    for inward in range(2**vertex.degree):
        into_hybrid = inward if inward.bit_count() > 1 else 0
        is_leaf = inward.bit_count() == vertex.degree and not vertex.has_other_edges
        if vertex.kept_inward not in (None, into_hybrid) or (is_leaf and not vertex.may_be_leaf):
            continue
        for edges in _claims(vertex, inward):
            colours = [flow >> 1 for flow in edges]
            for option, taxa, top in _matching(vertex, edges):
                choice = Choice(into_hybrid, option, is_leaf)
                if vertex.by_orientation or choice not in letters:
                    letters[choice] = len(choices)
                    choices.append(choice)
                rows.append(Row(inward, colours, letters[choice], taxa + is_leaf, top))
    return reusable(rows), choices


def _claims(vertex: _Vertex, inward: int) -> Iterator[tuple[int, ...]]:
    """The flows with these directions in which the arcs in agree, and so do the arcs out."""
    flows = list(rules.flows(vertex.role))
    arcs_in = [[f for f in flows if f & ~MIXED == INWARD | claim] for claim in (0, STACKED)]
    arcs_out = [[f for f in flows if f & ~STACKED == claim] for claim in (0, MIXED)]
    is_inward = [inward >> edge & 1 for edge in range(vertex.degree)]
    for into in arcs_in[: 1 + any(is_inward)]:
        for out in arcs_out[: 2 - all(is_inward)]:
            yield from product(*(into if bit else out for bit in is_inward))


def _matching(vertex: _Vertex, edges: tuple[int, ...]) -> Iterator[tuple[int, int, int]]:
    """Each option that suits these flows, with its taxa and the number of its ports at the top."""
    if vertex.options is None:
        if (ports := rules.ports_of(vertex.role, edges)) is not None:
            yield NONE, 0, _ALL_PORTS.index(ports)
        return
    suits = {
        boundary: rules.completions(vertex.role, edges, boundary)
        for boundary in dict(vertex.options)
    }
    for position, (boundary, taxa) in enumerate(vertex.options):
        if suits[boundary]:
            yield position, taxa, 0
