"""Orientations found by trying both directions of every edge, and ranked by listing partitions."""

from fractions import Fraction
from functools import cmp_to_key

import networkx as nx

from tests.reference import switchings


def rooted_orientations(graph):
    """Every acyclic way to direct the graph that has one root.

    Both directions of each edge are tried in turn, until a second vertex is left without a parent.
    """
    edges = sorted(graph.edges, key=lambda edge: min(map(graph.degree, edge)))
    last_edge = {vertex: position for position, edge in enumerate(edges) for vertex in edge}
    ways = [((), frozenset(), 0)]
    for position, (one, other) in enumerate(edges):
        ways = [
            ((*arcs, (tail, head)), children | {head}, roots + is_root)
            for arcs, children, roots in ways
            for tail, head in ((one, other), (other, one))
            if roots + (is_root := last_edge[tail] == position and tail not in children) < 2
        ]
    for arcs, _, roots in ways:
        if roots and nx.is_directed_acyclic_graph(network := nx.DiGraph(arcs)):
            yield network


def root_of(network):
    return next(v for v, degree in network.in_degree if degree == 0)


def hybrids_of(network):
    return frozenset(v for v, degree in network.in_degree if degree > 1)


def taxa_of(network):
    return frozenset(v for v, degree in network.out_degree if degree == 0)


def arcs_into_hybrids(network):
    return frozenset(arc for arc in network.edges if network.in_degree(arc[1]) > 1)


def is_of_class(network, name):
    def child(vertex):
        while network.in_degree(vertex) == network.out_degree(vertex) == 1:
            (vertex,) = network[vertex]
        return vertex

    hybrids = hybrids_of(network)
    children = {v: set(map(child, network[v])) for v in network if network[v] and child(v) == v}
    if name == "stack-free":
        return not any(children.get(hybrid, set()) & hybrids for hybrid in hybrids)
    return name is None or all(below - hybrids for below in children.values())


def admissible(
    graph,
    leaves,
    root=None,
    hybrid=(),
    not_hybrid=(),
    network_class=None,
    admixed=(),
    unadmixed=(),
    keep_hybrids=False,
):
    undirected = graph.to_undirected()
    kept = frozenset(v for v, degree in undirected.degree if degree == 1)

    def is_admixed(network, taxon):
        return bool(nx.ancestors(network, taxon) & hybrids_of(network))

    return [
        network
        for network in rooted_orientations(undirected)
        if (leaves == "free" or taxa_of(network) == kept)
        and root in (None, root_of(network))
        and hybrids_of(network) >= set(hybrid)
        and not hybrids_of(network) & set(not_hybrid)
        and (not network_class or is_of_class(network, network_class))
        and all(is_admixed(network, taxon) for taxon in admixed)
        and not any(is_admixed(network, taxon) for taxon in unadmixed)
        and (not keep_hybrids or placement_of(network) == placement_of(graph))
    ]


def placement_of(network):
    return arcs_into_hybrids(network), taxa_of(network)


def ranked_placements(networks):
    """(rank, taxa, p, orientations) for each placement, best first. Equal tau shares a rank."""
    placements = {}
    for network in networks:
        placements.setdefault(placement_of(network), []).append(network)
    scored = [
        (len(taxa), sum(switchings.spectrum(group[0])), group)
        for (_, taxa), group in placements.items()
    ]

    def worse(one, other):
        return Fraction((one[1] + one[0]) ** other[0], (other[1] + other[0]) ** one[0]) - 1

    scored.sort(key=cmp_to_key(lambda one, other: worse(one, other) or other[0] - one[0]))
    ranked = []
    for position, each in enumerate(scored):
        is_tied = position and not worse(each, scored[position - 1])
        ranked.append((ranked[-1][0] if is_tied else position + 1, *each))
    return ranked
