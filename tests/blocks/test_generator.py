import random
from collections import Counter

import networkx as nx
import pytest

from orient_search import UsageError
from orient_search.blocks.generator import Shape, generate
from orient_search.formats.networkx_graphs import to_networkx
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
        ({"taxa": 5, "shared": 2}, "from 0 to 1"),
    ],
)
def test_impossible_shapes_are_refused(shape, cause):
    with pytest.raises(UsageError, match=cause):
        Shape(**shape)
