"""Convex partitions counted from their definition. Exponential in the number of vertices."""

from collections import Counter
from itertools import combinations


def spectrum(network):
    """p_1 to p_n for a networkx DiGraph."""
    taxa = frozenset(v for v in network if network.out_degree(v) == 0)
    extensions = _extensions(network, taxa)

    def partitions(uncovered, used):
        if not uncovered:
            return {frozenset()}
        taxon = next(iter(uncovered))
        return {
            rest | {block}
            for block, vertex_sets in extensions.items()
            if taxon in block
            for vertices in vertex_sets
            if not vertices & used
            for rest in partitions(uncovered - block, used | vertices)
        }

    sizes = Counter(map(len, partitions(taxa, frozenset())))
    return [sizes[k] for k in range(1, len(taxa) + 1)]


def _extensions(network, taxa):
    """For each block, the minimal vertex sets that hold it and induce a subgraph with one root.

    In an acyclic graph, one root implies connected.
    """
    parents = {v: set(network.predecessors(v)) for v in network}
    found = {}
    for size in range(1, len(network) + 1):
        for vertices in map(frozenset, combinations(network, size)):
            if vertices & taxa and sum(not parents[v] & vertices for v in vertices) == 1:
                known = found.setdefault(vertices & taxa, [])
                if not any(smaller < vertices for smaller in known):
                    known.append(vertices)
    return found
