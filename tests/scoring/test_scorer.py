import random
from math import comb

import gmpy2
import networkx as nx
import pytest

from orient_search import LimitError, NotRootedError, score
from tests.reference import cacti, definition, directions, paper
from tests.reference.cacti import network


@pytest.mark.parametrize(
    ("text", "spectrum", "p"),
    [
        (cacti.N1, [1, 7, 16, 10, 1], 35),
        (cacti.N2, [1, 8, 17, 10, 1], 37),
        ("r: u v; u: A s; v: B s; s: w y; w: C t; y: D t; t: E", [1, 8, 17, 10, 1], 37),
        ("r: u v w y; u: A s; v: B s; s: C; w: D t; y: E t; t: F", [1, 10, 35, 40, 15, 1], 102),
    ],
)
def test_known_networks(text, spectrum, p):
    result = score(network(text))
    assert (result.spectrum, result.p) == (spectrum, p)


def test_the_papers_polynomials():
    result = score(network(cacti.N1))
    assert (result.F, result.G, result.H) == ([1, 7, 16, 8, 0], [0, 0, 0, 8, 5], [0, 0, 0, 2, 1])
    assert result.tau == pytest.approx(0.9395091235455378, abs=1e-15)


@pytest.mark.parametrize("taxa", [2, 3, 7, 40, 300])
def test_every_binary_tree_has_steels_counts(taxa):
    rng, tree, tips = random.Random(taxa), nx.DiGraph(), [0]
    for new in range(1, 2 * taxa - 1, 2):
        parent = tips.pop(rng.randrange(len(tips)))
        tree.add_edges_from([(parent, new), (parent, new + 1)])
        tips += [new, new + 1]
    result = score(tree)
    assert result.spectrum == [comb(2 * taxa - k - 1, k - 1) for k in range(1, taxa + 1)]
    assert result.p == gmpy2.fib(2 * taxa - 1)


@pytest.mark.parametrize("taxa", [2, 5, 20_000])
def test_a_star_is_the_most_specific(taxa):
    result = score(nx.DiGraph((0, leaf) for leaf in range(1, taxa + 1)))
    assert (result.p == 2**taxa - taxa, result.tau) == (True, 1)
    assert "tau=1.000000" in repr(result)


def check_against_both_references(oriented):
    result = score(oriented)
    assert result.spectrum == definition.spectrum(oriented)
    assert paper.coefficients(oriented) == [result.F, result.G, result.H]
    assert (result.p, result.taxa) == (sum(result.spectrum), len(directions.taxa_of(oriented)))


def test_every_orientation_of_every_small_cactus():
    graphs = cacti.atlas()
    assert len(graphs) == 1 + 2 + 4 + 9 + 23 + 63
    for graph in graphs:
        for oriented in directions.rooted_orientations(graph):
            check_against_both_references(oriented)


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_against_both_references(seed):
    graph = cacti.small_cactus(seed, most_edges=15)
    check_against_both_references(cacti.randomly_oriented(graph, random.Random(seed)))


@pytest.mark.parametrize("seed", range(40))
def test_larger_networks_against_the_recursion(seed):
    rng = random.Random(seed)
    oriented = cacti.randomly_oriented(cacti.random_cactus(rng, 10), rng)
    result = score(oriented)
    assert paper.coefficients(oriented) == [result.F, result.G, result.H]


def test_depth_is_no_obstacle():
    taxa = 20_000
    caterpillar = nx.DiGraph((n, child) for n in range(taxa - 1) for child in (n + 1, f"t{n}"))
    result = score(caterpillar)
    assert result.p == gmpy2.fib(2 * taxa - 1)
    with pytest.raises(LimitError, match="spectrum is limited to 5,000 taxa"):
        _ = result.spectrum


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.path_graph(3), "undirected"),
        (network("a: c; b: c; c: d"), "2 vertices have no parent: a, b"),
        (network("r: a; a: b; b: c; c: a"), r"circle round \(a, b, c\)"),
        (network("a: b c; b: a"), "between 'a' and 'b' is listed in both directions"),
    ],
)
def test_what_is_not_a_rooted_network_is_refused(graph, cause):
    with pytest.raises(NotRootedError, match=cause):
        score(graph)
