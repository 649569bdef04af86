"""Convex partitions listed tree by tree: keep one arc into each hybrid, in every way, and pool."""

from collections import Counter
from itertools import product

import networkx as nx


def spectrum(network):
    """p_1 to p_n for a networkx DiGraph of any level."""
    taxa = [v for v in network if network.out_degree(v) == 0]
    *upward, root = reversed(list(nx.topological_sort(network)))
    found = set()
    for parents in product(*(network.predecessors(v) for v in upward)):
        # For each vertex: pairs of the finished blocks below it and the block that it is in.
        ways = {v: {(frozenset(), 1 << taxa.index(v) if v in taxa else 0)} for v in network}
        for vertex, parent in zip(upward, parents, strict=True):
            below = ways[vertex] | {(done | {block}, 0) for done, block in ways[vertex] if block}
            ways[parent] = {(a | b, one | other) for a, one in ways[parent] for b, other in below}
        found |= {done | {block} if block else done for done, block in ways[root]}
    sizes = Counter(map(len, found))
    return [sizes[k] for k in range(1, len(taxa) + 1)]
