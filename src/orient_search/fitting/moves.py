"""Edits of a binary network: move either end of an edge, and add or remove a hybrid.

An edit may close a directed cycle or break a constraint. `rules.Rules` tells.
"""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

from orient_search.fitting.numbering import USUAL_LENGTH, as_start
from orient_search.models.network import NO_GAMMA, NONE, Network

#: The start for a new arc. One that moves keeps its gamma, but at least this far from 0 and 1.
_NEW_GAMMA = 0.15


class Move(NamedTuple):
    """Take an edge off the vertex at one `end`, and join it to the middle of the `target` edge."""

    edge: int
    end: int
    target: int
    #: Whether the target is turned round first, which matters if it gets a hybrid.
    is_reversed: bool = False


class Draft:
    """A copy of a network that is being edited. Edges and vertices keep their numbers."""

    def __init__(self, network: Network) -> None:
        # Arrays are copied, and sent to the kernel, several times as fast as lists.
        self.tails, self.heads = array("I", network.tails), array("I", network.heads)
        self.lengths, self.gammas = array("d", network.lengths), array("d", network.gammas)
        self._error, self.root = network.error, network.root

    def network(self) -> Network:
        return Network(self.tails, self.heads, self.lengths, self.gammas, self._error, self.root)

    def without_unused(self) -> Network:
        """Renumbered, without the edges that were freed and the vertices that have none."""
        kept = [edge for edge, tail in enumerate(self.tails) if tail != NONE]
        used = sorted({ends[edge] for ends in (self.tails, self.heads) for edge in kept})
        number = {vertex: place for place, vertex in enumerate(used)}
        tails, heads = ([number[ends[e]] for e in kept] for ends in (self.tails, self.heads))
        lengths, gammas = ([values[e] for e in kept] for values in (self.lengths, self.gammas))
        return Network(tails, heads, lengths, gammas, self._error, number.get(self.root, NONE))

    def edges_at(self, vertex: int) -> list[int]:
        return [
            e for e, ends in enumerate(zip(self.tails, self.heads, strict=True)) if vertex in ends
        ]

    def is_arc_into(self, edge: int, vertex: int) -> bool:
        return self.gammas[edge] != NO_GAMMA and self.heads[edge] == vertex

    def new_edge(self, tail: int = NONE, head: int = NONE, gamma: float = NO_GAMMA) -> int:
        self.tails.append(tail)
        self.heads.append(head)
        self.lengths.append(USUAL_LENGTH)
        self.gammas.append(gamma)
        return len(self.tails) - 1

    def reattach(self, edge: int, old: int, new: int) -> None:
        (self.tails if self.tails[edge] == old else self.heads)[edge] = new

    def join(self, vertex: int, kept: int, spare: int) -> int | None:
        """Make one edge of two that meet at a vertex, and return the number that is freed.

        None if both lead out into hybrids, as one edge cannot point both ways.
        """
        if self.is_arc_into(kept, vertex) or (
            self.gammas[spare] != NO_GAMMA and self.tails[spare] == vertex
        ):
            kept, spare = spare, kept
        if self.gammas[spare] != NO_GAMMA and self.tails[spare] == vertex:
            return None
        self.reattach(kept, vertex, self.tails[spare] + self.heads[spare] - vertex)
        self.lengths[kept] += self.lengths[spare]
        self.tails[spare] = self.heads[spare] = NONE
        return spare

    def divide(
        self, target: int, vertex: int, spare: int, gamma: float = NO_GAMMA, turn: bool = False
    ) -> None:
        """Put a vertex in the middle of an edge. Its upper half takes the number `spare`."""
        if turn:
            self.tails[target], self.heads[target] = self.heads[target], self.tails[target]
        self.tails[spare], self.heads[spare], self.gammas[spare] = self.tails[target], vertex, gamma
        self.tails[target] = vertex
        self.lengths[spare] = self.lengths[target] = as_start(self.lengths[target] / 2)


def moved(network: Network, edges_at: list[list[int]], move: Move) -> Network | None:
    """None if the move means nothing here."""
    edge, end, target, is_reversed = move
    at_end = edges_at[end]
    if len(at_end) != 3 or edge not in at_end or target in at_end:
        return None
    draft = Draft(network)
    is_hybrid = any(draft.is_arc_into(each, end) for each in at_end)
    if is_hybrid and not draft.is_arc_into(edge, end):
        return None
    if is_reversed and (not is_hybrid or network.gammas[target] != NO_GAMMA):
        return None
    if (spare := draft.join(end, *(each for each in at_end if each != edge))) is None:
        return None
    rest = NO_GAMMA
    if is_hybrid:
        draft.gammas[edge] = min(max(draft.gammas[edge], _NEW_GAMMA), 1 - _NEW_GAMMA)
        rest = 1 - draft.gammas[edge]
    draft.divide(target, end, spare, rest, is_reversed)
    draft.lengths[edge] = as_start(draft.lengths[edge])
    return draft.network()


def with_hybrid(network: Network, donor: int, recipient: int, is_reversed: bool) -> Network | None:
    """With a new arc from the middle of one edge into the middle of another."""
    if donor == recipient or (is_reversed and network.gammas[recipient] != NO_GAMMA):
        return None
    draft, tail = Draft(network), network.vertices
    draft.divide(donor, tail, draft.new_edge())
    draft.divide(recipient, tail + 1, draft.new_edge(), 1 - _NEW_GAMMA, is_reversed)
    draft.new_edge(tail, tail + 1, _NEW_GAMMA)
    return draft.network()


def removals(network: Network) -> Iterator[Network]:
    """Without each arc in turn, from that with the least gamma on."""
    for arc in sorted(network.hybrid_arcs, key=network.gammas.__getitem__):
        draft = Draft(network)
        draft.tails[arc] = draft.heads[arc] = NONE
        for other in draft.edges_at(network.heads[arc]):
            if draft.is_arc_into(other, network.heads[arc]):
                draft.gammas[other] = NO_GAMMA
        # A hybrid whose only child edge is the arc would be left as a leaf.
        if not any(draft.is_arc_into(e, network.tails[arc]) for e in network.hybrid_arcs):
            yield binary(draft.without_unused())


def binary(network: Network) -> Network:
    """With every inner vertex of degree 3, but for the root and one between two hybrids.

    Polytomies are resolved in any way, and of two arcs with the same ends one is dropped.
    """
    draft, fresh = Draft(network), network.vertices
    waiting = list(range(fresh))
    for vertex in waiting:
        edges = draft.edges_at(vertex)
        arcs = [edge for edge in edges if draft.is_arc_into(edge, vertex)]
        twins = [(a, b) for a in arcs for b in arcs if a < b and draft.tails[a] == draft.tails[b]]
        if twins:
            kept, spare = twins[0]
            draft.gammas[kept] = draft.gammas[kept] + draft.gammas[spare] if arcs[2:] else NO_GAMMA
            draft.tails[spare] = draft.heads[spare] = NONE
            waiting += [vertex, draft.tails[kept]]
        elif len(edges) == 2 and vertex != draft.root:
            ends = [draft.tails[edge] + draft.heads[edge] - vertex for edge in edges]
            waiting += ends * (draft.join(vertex, *edges) is not None)
        elif len(edges) > 3:
            _split(
                draft,
                vertex,
                fresh,
                arcs[:2] if arcs[2:] else [e for e in edges if e not in arcs][:2],
            )
            waiting.append(vertex)
            fresh += 1
    return draft.without_unused()


def _split(draft: Draft, vertex: int, fresh: int, pair: list[int]) -> None:
    """Move two edges to a new vertex that is joined to the old one."""
    are_arcs = draft.is_arc_into(pair[0], vertex)
    total = sum(draft.gammas[arc] for arc in pair) if are_arcs else NO_GAMMA
    for edge in pair:
        draft.reattach(edge, vertex, fresh)
        if are_arcs:
            draft.gammas[edge] = draft.gammas[edge] / total if total else 0.5
    draft.lengths[draft.new_edge(fresh, vertex, total)] = as_start(0)


def rootings(network: Network) -> Iterator[Network]:
    """A network without a root, with one in the middle of each edge."""
    for edge in range(len(network.tails)):
        draft = Draft(network)
        draft.root = network.vertices
        draft.divide(edge, draft.root, spare := draft.new_edge())
        draft.lengths[edge] = draft.lengths[spare] = network.lengths[edge] / 2
        yield draft.network()
