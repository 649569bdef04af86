"""Edits of binary networks, the rules and the keys, against networkx on directed graphs."""

import math
from itertools import product

import networkx as nx
import numpy as np
import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.fitting import moves
from orient_search.fitting.joining import neighbour_joining
from orient_search.models.network import NO_GAMMA, NONE
from orient_search.models.rules import Rules
from tests.reference.directions import taxa_of
from tests.reference.histories import as_network, random_history, vertices_of

TAXA = 5


def start(seed, hybrids=2, *, rooted):
    history = random_history(seed, TAXA, hybrids, binary=True)
    network = as_network(history)
    if rooted:
        return network._replace(root=vertices_of(history).index("root"))
    return moves.binary(network)


def directed(network):
    """From the first root that directs every edge, or None if that is no binary network."""
    edges = list(zip(network.tails, network.heads, network.gammas, strict=True))
    arcs = [(tail, head) for tail, head, gamma in edges if gamma != NO_GAMMA]
    forest = nx.Graph([(tail, head) for tail, head, gamma in edges if gamma == NO_GAMMA])
    vertices = range(network.vertices)
    forest.add_nodes_from(vertices)
    for root in vertices[TAXA:] if network.root == NONE else [network.root]:
        graph = nx.DiGraph(arcs)
        for top in (root, *{head for _, head in arcs}):
            graph.add_edges_from(nx.bfs_edges(forest, top))
        parents = [2 if v in dict(map(reversed, arcs)) else int(v != root) for v in vertices]
        if graph.size() == len(edges) and nx.is_directed_acyclic_graph(graph):
            return graph if [graph.in_degree(v) for v in vertices] == parents else None
    return None


def edits(network):
    edges, edges_at = range(len(network.tails)), network.edges_at()
    for edge, target, is_reversed in product(edges, edges, (False, True)):
        yield moves.with_hybrid(network, edge, target, is_reversed)
        for end in (network.tails[edge], network.heads[edge]):
            yield moves.moved(network, edges_at, moves.Move(edge, end, target, is_reversed))
    yield from moves.removals(network)


def identify(networks, **rules):
    return Rules(TAXA, **rules).identify(networks, NO_DEADLINE)


@pytest.mark.parametrize("rooted", [False, True])
def test_an_edit_is_accepted_exactly_when_it_gives_a_binary_network(rooted):
    networks = list(filter(None, edits(start(1, rooted=rooted))))
    identities = identify(networks)
    assert 100 < identities.count(None) < len(networks) - 100
    for network, identity in zip(networks, identities, strict=True):
        graph = directed(network)
        assert (graph is None) == (identity is None)
        if graph:
            assert [v for v, degree in sorted(graph.degree) if degree == 1] == list(range(TAXA))
            assert max(degree for _, degree in graph.degree) == 3
            shares = [network.gammas[arc] for arc in network.hybrid_arcs]
            assert math.isclose(sum(shares), network.hybrids)


@pytest.mark.filterwarnings("ignore:The hashes produced")
def test_keys_are_equal_exactly_for_networks_that_differ_only_in_their_root():
    networks = list(filter(None, edits(start(2, 1, rooted=False))))
    by_shape = {}
    for network, identity in zip(networks, identify(networks), strict=True):
        if identity:
            graph = nx.DiGraph()
            for tail, head, gamma in zip(network.tails, network.heads, network.gammas, strict=True):
                graph.add_edges_from([(tail, head), (head, tail)][: 1 + (gamma == NO_GAMMA)])
            nx.set_node_attributes(graph, {v: min(v, TAXA) for v in graph}, "name")
            shape = nx.weisfeiler_lehman_graph_hash(graph, node_attr="name", iterations=6)
            by_shape.setdefault(shape, set()).add(identity.key)
    assert len(by_shape) > 100
    assert {len(keys) for keys in by_shape.values()} == {1}
    assert len(set.union(*by_shape.values())) == len(by_shape)
    network = start(2, rooted=False)
    assert len(set(filter(None, identify([network, *moves.rootings(network)])))) == 1


def test_each_rule_holds_as_it_is_defined():
    networks = list(filter(None, edits(start(11, rooted=True))))[::2]
    graphs = [(network, graph) for network in networks if (graph := directed(network))]

    def hybrids(graph):
        return {vertex for vertex, parents in graph.in_degree if parents > 1}

    def level(graph):
        blocks = nx.biconnected_components(graph.to_undirected())
        return max(graph.subgraph(block).size() - len(block) + 1 for block in blocks)

    def splits_off_0(graph):
        root = next(nx.topological_sort(graph))
        return 0 in graph[root]

    for rule, holds in [
        ({"most_level": 1}, lambda g: level(g) <= 1),
        ({"most_level": 2}, lambda g: level(g) <= 2),
        ({"is_stack_free": True}, lambda g: not any(hybrids(g) & set(g[v]) for v in hybrids(g))),
        ({"is_tree_child": True}, lambda g: all(set(g[v]) - hybrids(g) for v in g if g[v])),
        ({"unadmixed": [2]}, lambda g: not hybrids(g) & nx.ancestors(g, 2)),
        ({"outgroup": [0]}, splits_off_0),
    ]:
        found = identify([network for network, _ in graphs], **rule)
        assert list(map(bool, found)) == [holds(graph) for _, graph in graphs], rule
        assert 0 < found.count(None) < len(found), rule


@pytest.mark.parametrize("seed", range(12))
def test_any_network_is_made_binary_with_its_clades(seed):
    history = random_history(seed, TAXA, 3)
    network = moves.binary(as_network(history))
    graph = directed(network)
    assert max(degree for _, degree in graph.degree) == 3
    assert math.isclose(sum(network.gammas[arc] for arc in network.hybrid_arcs), network.hybrids)
    number = vertices_of(history).index
    before = {
        frozenset(map(number, nx.descendants(history, vertex) & set(taxa_of(history))))
        for vertex in history
        if history.in_degree(vertex) > 1
    }
    hybrids = (vertex for vertex, parents in graph.in_degree if parents > 1)
    after = {frozenset(v for v in nx.descendants(graph, hybrid) if v < TAXA) for hybrid in hybrids}
    assert after == before if network.hybrids == 3 else after <= before


@pytest.mark.parametrize("seed", range(4))
def test_neighbour_joining_finds_the_tree_of_its_own_distances(seed):
    history = random_history(seed, TAXA, 0, binary=True)
    apart = dict(nx.shortest_path_length(history.to_undirected(), weight="length"))
    taxa = sorted(taxa_of(history))
    distances = np.array([[apart[one][other] for other in taxa] for one in taxa])
    found, true = identify([neighbour_joining(distances), as_network(history)])
    assert found == true
    forced = list(moves.rootings(neighbour_joining(distances, [0, 3])))
    assert any(identify(forced, outgroup=[0, 3]))
