"""Networks of any level to test on, made without the package's own generator."""

import random
from itertools import combinations

import networkx as nx

from tests.reference.cacti import network, with_leaves

#: Each with its spectrum, and under `keep` its placements, orientations, least p and ties.
KNOWN = [
    (network("r: u v; u: A s; v: s w; s: t; w: B t; t: C"), [1, 3, 1], 8, 29, 5, 8),
    (
        network("r: u v O; u: A s; v: B w; w: s y; s: z; y: C t; z: D t; t: E"),
        [1, 14, 46, 49, 15, 1],
        *(21, 114, 114, 4),
    ),
    (network("r: u v w; u: A s; v: B s; w: C s; s: D"), [1, 7, 6, 1], 10, 31, 14, 3),
    (
        network("r: u v w; u: A s t; v: B s t; w: C s t; s: D; t: E"),
        [1, 14, 25, 10, 1],
        *(49, 151, 47, 21),
    ),
]


def level(graph):
    blocks = nx.biconnected_component_edges(graph.to_undirected())
    return max(len(edges) - len({v for edge in edges for v in edge}) + 1 for edges in blocks)


def k33():
    return with_leaves(nx.relabel_nodes(nx.complete_bipartite_graph(3, 3), "v{}".format))


def add_block(graph, rng, at, level, longest=4):
    """A cycle through `at`, and then paths between its vertices."""
    members = [at, *range(len(graph), len(graph) + rng.randint(2, longest - 1))]
    nx.add_cycle(graph, members)
    for _ in range(level - 1):
        ends = rng.sample(members, 2)
        inner = [len(graph)] * (graph.has_edge(*ends) or rng.random() < 0.3)
        nx.add_path(graph, [ends[0], *inner, ends[1]])
        members += inner


def random_network(rng, levels, *, leaf_chance=0.7, longest=4):
    """Blocks of these levels, 0 for a bridge, stuck on anywhere; then leaves."""
    graph = nx.empty_graph(1)
    for each in levels:
        at = rng.randrange(len(graph))
        add_block(graph, rng, at, each, longest) if each else graph.add_edge(at, len(graph))
    for vertex, degree in list(graph.degree):
        if degree > 1 and rng.random() < leaf_chance / (1 if degree == 2 else 2):
            graph.add_edge(vertex, len(graph))
    names = rng.sample(range(len(graph)), len(graph))
    return nx.relabel_nodes(graph, {vertex: f"v{name}" for vertex, name in enumerate(names)})


def small_network(rng, most_edges):
    """Mostly with a tangle, and often with a second block that holds cycles."""
    shape = rng.choice([[2], [2], [3], [3], [4], [5], [2, 1], [2, 1], [2, 2], [2, 2], [1], [1, 1]])
    while True:
        levels = rng.sample(shape + [0] * (bridges := rng.randrange(3)), len(shape) + bridges)
        graph = random_network(rng, levels, leaf_chance=rng.random(), longest=rng.randint(3, 6))
        if most_edges - 3 <= graph.size() <= most_edges:
            return graph


def randomly_directed(graph, rng):
    """Number the vertices so that each touches an earlier one, and point every edge onward."""
    order = [rng.choice(sorted(graph))]
    while len(order) < len(graph):
        order.append(rng.choice(sorted(nx.node_boundary(graph, order))))
    return nx.DiGraph(edge for edge in combinations(order, 2) if graph.has_edge(*edge))


def binary_tangle(level, taxa, seed):
    """One tangle in which every vertex has three edges, with taxa along its sides."""
    rng, graph = random.Random(seed), nx.cycle_graph(3)

    for _ in range(level - 1):
        graph.add_edge(*(_divided(graph, edge) for edge in rng.sample(sorted(graph.edges), 2)))
    for _ in range(taxa - 3):
        _divided(graph, rng.choice(sorted(graph.edges)))
    graph.add_edges_from([(v, f"t{v}") for v, degree in graph.degree if degree == 2])
    return nx.relabel_nodes(graph, str)


def _divided(graph, edge):
    graph.remove_edge(*edge)
    nx.add_path(graph, [edge[0], len(graph), edge[1]])
    return len(graph) - 1


def taxon_rich(seed):
    """A network small enough for every direction, with taxa enough for bounds to prune."""
    rng = random.Random(seed)
    if seed % 2:
        return binary_tangle(rng.randint(2, 3), rng.randint(5, 6), seed)
    while True:
        graph = random_network(rng, rng.choice([[2, 2], [2, 1], [3]]), leaf_chance=1.3, longest=5)
        if graph.size() <= 17:
            return graph


def joined_tangles(levels, taxa_each, seed):
    """Binary tangles, each hung in place of a taxon of an earlier one."""
    rng, graph, taxa = random.Random(seed), nx.Graph(), []
    for number, level in enumerate(levels):
        part = binary_tangle(level, taxa_each, rng.random())
        part = nx.relabel_nodes(part, {vertex: f"{number}_{vertex}" for vertex in part})
        graph.update(part)
        new = sorted(vertex for vertex, degree in part.degree if degree == 1)
        if taxa:
            lost = taxa.pop(rng.randrange(len(taxa))), new.pop()
            graph.add_edge(*(next(iter(graph[leaf])) for leaf in lost))
            graph.remove_nodes_from(lost)
        taxa += new
    return graph
