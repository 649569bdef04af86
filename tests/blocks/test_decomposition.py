import random
import re

import networkx as nx
import pytest

from orient_search import NotCactusError
from orient_search.blocks.decomposition import decompose
from orient_search.formats.networkx_graphs import from_networkx, node_names
from tests.reference import cacti


def decomposed(graph):
    return decompose(from_networkx(graph, node_names(graph)))


def edges_round(cycle):
    return {frozenset(edge) for edge in nx.utils.pairwise(cycle, cyclic=True)}


@pytest.mark.parametrize("seed", range(20))
def test_cycles_are_the_blocks_that_networkx_finds(seed):
    graph = cacti.random_cactus(random.Random(seed), 40)
    cactus = decomposed(graph)
    blocks = [set(map(frozenset, edges)) for edges in nx.biconnected_component_edges(graph)]
    cycles = [edges_round(cactus.named(cycle)) for cycle in cactus.cycles]
    assert set(map(frozenset, cycles)) == {frozenset(block) for block in blocks if len(block) > 1}


def test_every_other_small_graph_is_refused_with_two_cycles_that_share_an_edge():
    for graph in nx.graph_atlas_g()[2:]:
        if not nx.is_connected(graph) or cacti.is_cactus(graph):
            continue
        with pytest.raises(NotCactusError) as refusal:
            decomposed(graph)
        message = str(refusal.value)
        one, other = (
            edges_round(map(int, c.split(","))) for c in re.findall(r"\((.*?)\)", message)
        )
        assert one != other
        assert frozenset(map(int, re.findall(r"'(\d)'", message))) in one & other
        assert all(graph.has_edge(*edge) for edge in one | other)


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
    assert [len(cycle) for cycle in decomposed(nx.cycle_graph(30_000)).cycles] == [30_000]
