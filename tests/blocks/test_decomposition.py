import random

import networkx as nx
import pytest

from orient_search import NotCactusError
from orient_search.blocks.decomposition import decompose
from orient_search.formats.networkx_graphs import from_networkx, node_names
from tests.reference import cacti, tangles


def decomposed(graph):
    return decompose(from_networkx(graph, node_names(graph)))


def edges_round(cycle):
    return {frozenset(edge) for edge in nx.utils.pairwise(cycle, cyclic=True)}


def check_blocks(graph):
    skeleton = decomposed(graph)
    expected = {
        frozenset(str(v) for edge in edges for v in edge): len(edges)
        for edges in nx.biconnected_component_edges(graph)
        if len(edges) > 1
    }
    for hanging in (skeleton.hanging, skeleton.hanging.rehung(len(graph) // 2)):
        found = list(zip(map(skeleton.named, hanging.blocks), hanging.levels, strict=True))
        assert {frozenset(block): len(block) + level - 1 for block, level in found} == expected
        edges = {frozenset(map(str, edge)) for edge in graph.edges}
        assert all(edges_round(block) <= edges for block, level in found if level == 1)
    assert skeleton.level == tangles.level(graph)


@pytest.mark.parametrize("seed", range(20))
def test_blocks_are_those_that_networkx_finds(seed):
    rng = random.Random(seed)
    check_blocks(cacti.random_cactus(rng, 40))
    check_blocks(tangles.random_network(rng, rng.choices(range(6), k=20)))


def test_the_blocks_of_every_small_graph():
    for graph in filter(nx.is_connected, nx.graph_atlas_g()[2:]):
        check_blocks(graph)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.Graph(["ab", "bc", "xy"]), "no path joins 'a' and 'x'"),
        (nx.Graph({"a": "b", "z": ""}), "no path joins 'a' and 'z'"),
        (nx.Graph(["ab", "bb"]), "'b' has an edge to itself"),
        (nx.empty_graph(1), "no edges"),
    ],
)
def test_refusals_name_the_place(graph, cause):
    with pytest.raises(NotCactusError, match=cause):
        decomposed(graph)


def test_a_long_cycle_needs_no_recursion():
    assert [len(cycle) for cycle in decomposed(nx.cycle_graph(30_000)).blocks] == [30_000]
