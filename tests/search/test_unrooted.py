"""Whether two undirected graphs are one, against a general test of isomorphism."""

import random

import networkx as nx
import pytest

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import TimeLimitError
from orient_search.search.unrooted import UnrootedShape


def shape(graph, rng):
    """Under new inner names, in a new order, and with a stem and some edges divided."""
    inner = [vertex for vertex in graph if not isinstance(vertex, str)]
    names = dict(zip(inner, map(str, rng.sample(range(len(inner)), len(inner))), strict=True))
    edges = [("stem", names[inner[0]])]
    for number, (one, other) in enumerate(nx.relabel_nodes(graph, names).edges):
        edges += rng.choice([[(one, other)], [(one, f"m{number}"), (other, f"m{number}")]])
    rng.shuffle(edges)
    return UnrootedShape(edges, set(graph) - set(inner), NO_DEADLINE)


def is_same(one, other, rng):
    return shape(one, rng).is_same(shape(other, rng), NO_DEADLINE)


def test_small_graphs_agree_with_networkx():
    rng, answers = random.Random(0), []
    for seed in range(150):
        size, taxa = rng.choice([6, 8]), "abc"[: rng.randint(1, 3)]
        graphs = [nx.random_regular_graph(3, size, seed + shift) for shift in (0, 999)]
        for graph in graphs:
            graph.add_edges_from((taxon, rng.randrange(2)) for taxon in taxa)
            nx.set_node_attributes(graph, {taxon: taxon for taxon in taxa}, "taxon")
        answers.append(nx.is_isomorphic(*graphs, node_match=dict.__eq__))
        assert is_same(*graphs, rng) == answers[-1]
        assert is_same(graphs[0], graphs[0], rng)
    assert 10 < sum(answers) < 140


def test_graphs_that_colours_alone_cannot_tell_apart():
    def wheel(*rims):
        graph = nx.disjoint_union_all(map(nx.cycle_graph, rims))
        graph.add_edges_from([(-1, vertex) for vertex in [*graph, "a", "b"]])
        return graph

    rng = random.Random(0)
    assert not is_same(wheel(3, 3, 6), wheel(6, 6), rng)
    assert all(is_same(wheel(3, 3, 6), wheel(6, 3, 3), rng) for _ in range(9))


def test_a_deep_tree_is_compared_within_the_limit():
    rng, ladder = random.Random(0), nx.path_graph(3000)
    ladder.add_edges_from((vertex, f"t{vertex}") for vertex in range(3000))
    assert is_same(ladder, ladder, rng)
    assert not is_same(ladder, nx.relabel_nodes(ladder, {"t7": "t8", "t8": "t7"}), rng)
    with pytest.raises(TimeLimitError):
        UnrootedShape([("a", "b")], {"b"}, Deadline(-1))
