import hashlib
import random
from collections import Counter
from itertools import product

import networkx as nx
import pytest

from orient_search import UsageError
from orient_search.blocks.decomposition import decompose
from orient_search.formats.networkx_graphs import to_networkx
from orient_search.generation import generator
from orient_search.generation.generator import Shape, generate
from orient_search.generation.random_directions import junction_weights
from orient_search.generation.stable_random import StableRandom
from orient_search.placements import catalogue
from orient_search.placements.space import Space
from tests.reference import cacti, directions


def generated(seed=1, **shape):
    return to_networkx(generate(Shape(**shape), seed))


@pytest.mark.parametrize("seed", range(60))
def test_counts_and_lengths_are_exact(seed):
    rng = random.Random(seed)
    cycles, least = rng.randint(0, 8), rng.randint(3, 6)
    taxa = max(3, 2 + cycles * (least - 2) + rng.choice([0, 1, 20]))
    graph = generated(
        seed,
        taxa=taxa,
        cycles=cycles,
        min_cycle_length=least,
        max_cycle_length=least + 2,
        multifurcation=rng.choice([0, 0.5, 1]),
        shared=rng.choice([0, 0.5, 1]),
    )
    lengths = [len(cycle) for cycle in nx.cycle_basis(graph)]
    assert cacti.is_cactus(graph)
    assert (sum(degree == 1 for _, degree in graph.degree), len(lengths)) == (taxa, cycles)
    assert all(least <= length <= least + 2 for length in lengths)


def test_the_options_do_what_they_say():
    assert {degree for _, degree in generated(taxa=50, cycles=8).degree} == {1, 3}
    assert nx.is_isomorphic(generated(taxa=9, multifurcation=1), nx.star_graph(9))
    cycles = nx.cycle_basis(generated(taxa=50, cycles=8, shared=1))
    assert max(Counter(vertex for cycle in cycles for vertex in cycle).values()) == 2


def test_a_seed_fixes_the_cactus():
    shape = Shape(taxa=12, cycles=2)
    assert generate(shape, 1) == generate(shape, 1) != generate(shape, 2)


def test_a_random_orientation_keeps_the_graph_and_its_leaves():
    oriented, graph = generated(taxa=20, cycles=4, oriented=True), generated(taxa=20, cycles=4)
    assert nx.utils.edges_equal(oriented.to_undirected().edges, graph.edges)
    assert directions.taxa_of(oriented) == {v for v, degree in graph.degree if degree == 1}
    assert len(directions.hybrids_of(oriented)) == 4


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ({"taxa": 5, "cycles": 4}, "at least 6 taxa"),
        ({"taxa": 2}, "at least 3 taxa"),
        ({"taxa": 5, "cycles": -1}, "negative"),
        ({"taxa": 5, "min_cycle_length": 2}, "cycle lengths"),
        ({"taxa": 5, "level": -1}, "level cannot be negative"),
        ({"taxa": 5, "level": 0, "cycles": 1}, "level 0 is a tree"),
        ({"taxa": 5, "shared": 2}, "from 0 to 1"),
    ],
)
def test_impossible_shapes_are_refused(shape, cause):
    with pytest.raises(UsageError, match=cause):
        Shape(**shape)


def levels_of(graph):
    blocks = nx.biconnected_component_edges(graph)
    return [len(edges) - len(nx.Graph(edges)) + 1 for edges in blocks]


def leaves_of(graph):
    return {vertex for vertex, degree in graph.degree if degree == 1}


@pytest.mark.parametrize("tree_child", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_a_network_of_any_level_has_its_counts_and_can_keep_its_leaves(seed, tree_child):
    rng = random.Random(seed)
    level, cycles, least = rng.randint(1, 9), rng.randint(1, 14), rng.randint(3, 4)
    shape = {
        "taxa": 2 + cycles * (least - 2) + rng.choice([0, 1, 20]),
        "cycles": cycles,
        "level": level,
        "min_cycle_length": least,
        "multifurcation": rng.choice([0, 0.5]),
        "shared": rng.choice([0, 0.5, 1]),
        "tree_child": tree_child,
    }
    graph, network = generated(seed, **shape), generated(seed, oriented=True, **shape)
    levels = levels_of(graph)
    assert (max(levels), sum(levels)) == (min(level, cycles), cycles)
    assert nx.utils.edges_equal(network.to_undirected().edges, graph.edges)
    assert nx.is_directed_acyclic_graph(network)
    assert [degree for _, degree in network.in_degree].count(0) == 1
    assert directions.taxa_of(network) == leaves_of(graph)
    assert len(leaves_of(graph)) == shape["taxa"]
    assert not tree_child or directions.is_of_class(network, "tree-child")


def test_tangles_are_binary_of_every_level_and_need_not_be_planar():
    graph = generated(taxa=400, cycles=100, level=5)
    assert {degree for _, degree in graph.degree} == {1, 3}
    assert set(levels_of(graph)) == {0, 1, 2, 3, 4, 5}
    assert not nx.is_planar(generated(taxa=40, cycles=30, level=30))


@pytest.mark.parametrize("length", [3, 5, 40])
def test_cycle_lengths_say_how_many_taxa_lie_along_a_tangle(length):
    lengths = {"min_cycle_length": length, "max_cycle_length": length}
    graph = generated(taxa=200, cycles=3, level=3, **lengths)
    tangle = max(nx.biconnected_components(graph), key=len)
    assert len(nx.node_boundary(graph, tangle)) == 2 + 3 * (length - 2)


def test_a_tree_child_tangle_may_have_a_high_level_and_no_taxon_to_spare():
    network = generated(taxa=302, cycles=300, level=300, tree_child=True, oriented=True)
    assert directions.is_of_class(network, "tree-child")


@pytest.mark.parametrize(("level", "seed"), list(product([2, 3, 4], range(3))))
def test_a_junction_weighs_as_much_as_the_orientations_that_it_roots(level, seed):
    graph = generate(Shape(level + 2 + seed, level, level=level), seed)
    skeleton = decompose(graph)
    rooted = Counter(each.root for each in catalogue.orientations(Space(skeleton)))
    inside = set(skeleton.blocks[0])
    edges = [(v, w) for v in inside for w in skeleton.neighbours[v] if v < w and w in inside]
    weights, least = junction_weights(edges), min(rooted.values())
    assert len(weights) == 2 * (level - 1)
    assert {v: n / least for v, n in rooted.items()} == dict.fromkeys(rooted, 1) | weights


@pytest.mark.parametrize(
    "shape",
    [Shape(5, 2, level=2), Shape(5, 3, level=3), Shape(5, 3, level=2, shared=1)],
    ids=["level 2", "level 3", "two blocks"],
)
def test_orientations_are_uniform(shape):
    graph = generate(shape, 1)
    everyone = {
        frozenset(arc for arc in each.arcs() if arc[1].startswith("v"))
        for each in catalogue.orientations(Space(decompose(graph)))
    }
    rng, each_about = StableRandom(1), 12
    grown = generator._grow(shape, rng)
    names = [name for name in graph.vertices() if name.startswith("v")]
    drawn = Counter(
        frozenset((names[tail], names[head]) for tail, head in generator._uniform_arcs(grown, rng))
        for _ in range(each_about * len(everyone))
    )
    assert set(drawn) == everyone
    chi_squared = sum((count - each_about) ** 2 / each_about for count in drawn.values())
    assert chi_squared < len(everyone) + 3 * (2 * len(everyone)) ** 0.5


@pytest.mark.parametrize(
    ("options", "digest"),
    [
        ({}, "a36a1cb021887241"),
        ({"oriented": True}, "c4c402f6e69fcd73"),
        ({"level": 4}, "0147345d247ba85d"),
        ({"level": 4, "oriented": True}, "915ca90aa8df4892"),
        ({"level": 7, "oriented": True}, "cdb61bba2024b14a"),
        ({"level": 4, "oriented": True, "tree_child": True}, "a34e47b7cd580aa8"),
    ],
)
def test_seeds_give_what_they_always_gave(options, digest):
    """Stored configs depend on it. The first two digests are from the first release."""
    found = hashlib.sha256()
    for cycles, merged, shared, seed in product((0, 1, 2, 7), (0, 0.5), (0, 0.5), range(10)):
        shape = Shape(25, cycles, multifurcation=merged, shared=shared, **options)
        found.update(repr(list(generate(shape, seed).edges)).encode())
    assert found.hexdigest()[:16] == digest


@pytest.mark.parametrize(
    ("options", "level", "cycles"),
    [
        ([], 0, 0),
        (["--level", 1], 1, 1),
        (["--level", 3], 3, 3),
        (["--level", 3, "--cycles", 2], 2, 2),
        (["--level", 2, "--cycles", 5, "--tree-child"], 2, 5),
    ],
)
def test_a_level_alone_gives_one_block_of_that_level(cli, options, level, cycles):
    edges = cli("generate", "--taxa", 9, *options).out
    record = cli("-", "--json", stdin=edges).record
    assert (record["taxa"], record["level"], record["cycles"]) == (9, level, cycles)
