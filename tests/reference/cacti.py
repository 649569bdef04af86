"""Cacti to test on, made without the package's own generator."""

import random

import networkx as nx


def is_cactus(graph):
    blocks = nx.biconnected_component_edges(graph)
    return nx.is_connected(graph) and all(
        len(edges) <= len({v for edge in edges for v in edge}) for edges in blocks
    )


def atlas():
    """Every cactus of 2 to 7 vertices."""
    return [graph for graph in nx.graph_atlas_g() if len(graph) > 1 and is_cactus(graph)]


def random_cactus(rng, blocks, *, cycle_chance=0.5, leaf_chance=0.7, longest=5):
    """Bridges and cycles stuck on anywhere, so there are multifurcations and touching cycles."""
    graph = nx.empty_graph(1)
    for _ in range(blocks):
        at, size = rng.randrange(len(graph)), len(graph)
        if rng.random() < cycle_chance:
            nx.add_cycle(graph, [at, *range(size, size + rng.randint(2, longest - 1))])
        else:
            graph.add_edge(at, size)
    for vertex, degree in list(graph.degree):
        if degree == 2 and rng.random() < leaf_chance:
            graph.add_edge(vertex, len(graph))
    names = rng.sample(range(len(graph)), len(graph))
    return nx.relabel_nodes(graph, {vertex: f"v{name}" for vertex, name in enumerate(names)})


def small_cactus(seed, most_edges):
    rng = random.Random(seed)
    while True:
        graph = random_cactus(rng, rng.randint(2, 5), leaf_chance=rng.random(), longest=4)
        if most_edges - 4 <= graph.size() <= most_edges:
            return graph


def randomly_oriented(graph, rng):
    """Choose a root, then direct each cycle from its entry towards a random other vertex."""
    depth = nx.shortest_path_length(graph, rng.choice(sorted(graph)))
    network = nx.DiGraph(sorted(edge, key=depth.get) for edge in nx.bridges(graph))
    for cycle in nx.cycle_basis(graph, min(graph)):
        entry = cycle.index(min(cycle, key=depth.get))
        cycle = cycle[entry:] + cycle[: entry + 1]
        hybrid = rng.randrange(1, len(cycle) - 1)
        nx.add_path(network, cycle[: hybrid + 1])
        nx.add_path(network, cycle[: hybrid - 1 : -1])
    return network


def network(text):
    """A DiGraph from "parent: child child; parent: child"."""
    families = (family.split(":") for family in text.split(";"))
    return nx.DiGraph((p.strip(), child) for p, children in families for child in children.split())


N1 = "6: 1 5 7 9; 7: 2 8; 9: 4 8; 8: 3"
N2 = "6: 1 5 7 9; 7: 2 8; 8: 3 9; 9: 4"


def chain_of_cycles(cycles):
    """Squares with a taxon on each side, each below the hybrid of the one before."""
    chain = nx.DiGraph()
    for n in range(cycles):
        for side in "ab":
            nx.add_path(chain, [f"s{n}", f"{side}{n}", f"h{n}", f"s{n + 1}"])
            chain.add_edge(f"{side}{n}", f"{side.upper()}{n}")
    chain.add_edge("s0", "out")
    return chain


def with_leaves(graph):
    """The graph with a taxon hung from every vertex."""
    graph.add_edges_from([(vertex, f"t{vertex}") for vertex in graph])
    return graph


def flower(petals, length=4):
    """Cycles that share one vertex, with a taxon on every other."""
    graph = nx.Graph()
    for petal in range(petals):
        others = [f"p{petal}_{n}" for n in range(1, length)]
        nx.add_cycle(graph, ["centre", *others])
        graph.add_edges_from((vertex, f"t{vertex[1:]}") for vertex in others)
    return graph


def ring_of_rings(length):
    """A cycle whose every vertex is shared with its own 6-cycle with five leaves."""
    graph = nx.cycle_graph([f"r{n}" for n in range(length)])
    for n in range(length):
        others = [f"c{n}_{k}" for k in range(5)]
        nx.add_cycle(graph, [f"r{n}", *others])
        graph.add_edges_from((vertex, f"t{vertex[1:]}") for vertex in others)
    return graph
