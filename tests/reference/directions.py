"""Orientations found by trying both directions of every edge, and ranked by the recursion."""

from fractions import Fraction
from functools import cmp_to_key
from itertools import product

import networkx as nx

from tests.reference import paper


def rooted_orientations(graph):
    """Every acyclic way to direct the graph that has one root."""
    for arcs in product(*(((u, v), (v, u)) for u, v in graph.edges)):
        if len({head for _, head in arcs}) == len(graph) - 1:
            network = nx.DiGraph(arcs)
            if nx.is_directed_acyclic_graph(network):
                yield network


def root_of(network):
    return next(v for v, degree in network.in_degree if degree == 0)


def hybrids_of(network):
    return frozenset(v for v, degree in network.in_degree if degree > 1)


def taxa_of(network):
    return frozenset(v for v, degree in network.out_degree if degree == 0)


def admissible(graph, leaves, root=None, hybrid=(), not_hybrid=()):
    kept = frozenset(v for v, degree in graph.degree if degree == 1)
    return [
        network
        for network in rooted_orientations(graph)
        if (leaves == "free" or taxa_of(network) == kept)
        and root in (None, root_of(network))
        and hybrids_of(network) >= set(hybrid)
        and not hybrids_of(network) & set(not_hybrid)
    ]


def ranked_placements(networks):
    """(rank, taxa, p, orientations) for each placement, best first. Equal tau shares a rank."""
    placements = {}
    for network in networks:
        placements.setdefault((hybrids_of(network), taxa_of(network)), []).append(network)
    scored = [(len(taxa), paper.p(group[0]), group) for (_, taxa), group in placements.items()]

    def worse(one, other):
        return Fraction((one[1] + one[0]) ** other[0], (other[1] + other[0]) ** one[0]) - 1

    scored.sort(key=cmp_to_key(lambda one, other: worse(one, other) or other[0] - one[0]))
    return [(1 + sum(worse(each, rival) > 0 for rival in scored), *each) for each in scored]
