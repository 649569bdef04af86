"""Count and draw the directions of a generated block that have one source and make no new leaf.

A *junction* has three edges in the block and nothing hanging from it, so it must not be a sink.
Every other vertex has two, and lies on a *chain*: a path between junctions.

What a seed gives must outlast changes to the sweep and the catalogue, so neither is used here.
"""

from collections.abc import Collection
from itertools import pairwise
from math import prod

from orient_search.generation.random_tangle import Arc
from orient_search.generation.stable_random import StableRandom
from orient_search.graph import grouped

_Neighbours = dict[int, list[int]]


def junction_weights(edges: list[Arc]) -> dict[int, float]:
    """The orientations from each junction, relative to those from any other vertex.

    A graph has equally many acyclic orientations with one source, whichever vertex that is
    (Greene and Zaslavsky, 1983). Inclusion and exclusion removes those in which a junction is a
    sink, so the count depends on the source only where that is a junction itself.

    >>> junction_weights([(0, 1), (0, 2), (2, 1), (0, 3), (3, 1)])
    {0: 1.5, 1: 1.5}
    """
    neighbours = _neighbours(edges)
    bits = {vertex: 1 << place for place, vertex in enumerate(_junctions(neighbours))}
    chains = [
        (bits[chain[0]] | bits[chain[-1]], len(chain) - 1) for chain in _chains(neighbours, bits)
    ]
    counts = _one_source_counts(len(bits), chains)
    terms = [
        (sinks, (-1) ** sinks.bit_count() * counts[len(counts) - 1 - sinks])
        for sinks in range(len(counts))
        if not any(ends & sinks == ends for ends, _ in chains)
    ]
    usual = sum(term for _, term in terms)
    return {
        vertex: sum(term for sinks, term in terms if not sinks & bit) / usual
        for vertex, bit in bits.items()
    }


def _one_source_counts(junctions: int, chains: list[tuple[int, int]]) -> list[int]:
    """For each set of junctions with the chains among them, the Tutte polynomial at (1, 0).

    Up to its sign, that is a sum over connected sets of chains, of -1 for each chain that is taken
    times the length of each that is not. It is the sum over all sets, less the disconnected ones.
    """
    subsets = range(1 << junctions)
    within = [[length for ends, length in chains if ends & subset == ends] for subset in subsets]
    none_taken = list(map(prod, within))
    any_taken = [prod(length - 1 for length in lengths) for lengths in within]
    connected = list(any_taken)
    for subset in subsets:
        apart = others = subset & (subset - 1)
        while apart:
            joined = subset ^ apart
            if ways := connected[joined] * any_taken[apart]:
                between = none_taken[subset] // (none_taken[joined] * none_taken[apart])
                connected[subset] -= ways * between
            apart = (apart - 1) & others
    return list(map(abs, connected))


def draw_directions(edges: list[Arc], source: int, rng: StableRandom) -> list[Arc]:
    """Direct a block uniformly at random, from `source` and with no junction as a sink.

    Spanning trees are drawn until one stands for such an orientation.
    """
    neighbours = _neighbours(edges)
    junctions = _junctions(neighbours)
    chains = _chains(neighbours, dict.fromkeys([source, *junctions]))
    while True:
        rank = _ranks(neighbours, source, _edges_off_a_tree(chains, source, rng))
        if rank and all(any(rank[v] < rank[w] for w in neighbours[v]) for v in junctions):
            return [
                (one, other) if rank[one] < rank[other] else (other, one) for one, other in edges
            ]


def _edges_off_a_tree(chains: list[list[int]], source: int, rng: StableRandom) -> set[Arc]:
    """The edges, both ways round, that a uniform spanning tree leaves out (Wilson, 1996)."""
    exits: dict[int, list[tuple[int, int]]] = {}
    for number, chain in enumerate(chains):
        exits.setdefault(chain[0], []).append((number, chain[-1]))
        exits.setdefault(chain[-1], []).append((number, chain[0]))
    last_exit: dict[int, tuple[int, int]] = {}
    in_tree = {source}
    for start in exits:
        vertex = start
        while vertex not in in_tree:
            weights = [1 / (len(chains[number]) - 1) for number, _ in exits[vertex]]
            last_exit[vertex] = exits[vertex][rng.weighted(weights)]
            vertex = last_exit[vertex][1]
        vertex = start
        while vertex not in in_tree:
            in_tree.add(vertex)
            vertex = last_exit[vertex][1]
    whole = {number for number, _ in last_exit.values()}
    broken = (list(pairwise(chain)) for number, chain in enumerate(chains) if number not in whole)
    left_out = [rng.take(edges) for edges in broken]
    return {*left_out, *((other, one) for one, other in left_out)}


def _ranks(neighbours: _Neighbours, source: int, left_out: set[Arc]) -> dict[int, int] | None:
    """A spanning tree's depth-first order, if the tree joins each vertex to its latest parent.

    Each acyclic orientation from the source has exactly one such tree.
    """
    rank: dict[int, int] = {}
    stack = [(source, source)]
    while stack:
        vertex, above = stack.pop()
        rank[vertex] = len(rank)
        for other in neighbours[vertex]:
            if other not in rank and (vertex, other) not in left_out:
                stack.append((other, vertex))
            elif other in rank and rank[other] > rank[above]:
                return None
    return rank


def _neighbours(edges: list[Arc]) -> _Neighbours:
    return grouped(arc for one, other in edges for arc in ((one, other), (other, one)))


def _junctions(neighbours: _Neighbours) -> list[int]:
    return [vertex for vertex, adjacent in neighbours.items() if len(adjacent) > 2]


def _chains(neighbours: _Neighbours, ends: Collection[int]) -> list[list[int]]:
    chains = []
    for end in ends:
        for first in neighbours[end]:
            chain = [end, first]
            while chain[-1] not in ends:
                chain.append(sum(neighbours[chain[-1]]) - chain[-2])
            # Each is found from both ends.
            if (end, first) < (chain[-1], chain[-2]):
                chains.append(chain)
    return chains
