"""Enumeration and both searches, against trying both directions of every edge."""

import random

import networkx as nx
import pytest

from tests.reference import cacti, enumerated, tangles
from tests.reference.enumerated import check, random_case


@pytest.mark.parametrize("leaves", ["keep", "free"])
def test_every_small_cactus(leaves):
    for graph in cacti.atlas():
        check(graph, leaves=leaves)


@pytest.mark.parametrize("leaves", ["keep", "free"])
@pytest.mark.parametrize("seed", range(25))
def test_random_cacti(seed, leaves):
    check(cacti.small_cactus(seed, most_edges=14), leaves=leaves)


@pytest.mark.parametrize("seed", range(200))
def test_random_constraints(seed):
    rng, graph = random.Random(seed), cacti.small_cactus(seed, most_edges=12)
    inner = sorted(vertex for vertex, degree in graph.degree if degree > 1)
    busiest = sorted(inner, key=graph.degree)[-3:]
    leaves = rng.choice(["keep", "free"])
    check(
        graph,
        leaves=leaves,
        root=rng.choice([None, None, rng.choice(sorted(graph) if leaves == "free" else inner)]),
        hybrid=rng.sample(busiest, rng.choice([0, 1, 1, 2])),
        not_hybrid=rng.sample(inner, rng.choice([0, 0, 1, 2])),
    )


@pytest.mark.parametrize("start", range(0, 80, 10))
def test_random_networks_of_any_level_with_every_constraint(start):
    for seed in range(start, start + 10):
        graph, options = random_case(seed, most_edges=12)
        check(graph, **options)


@pytest.mark.parametrize("leaves", ["keep", "free"])
def test_every_graph_of_five_vertices(leaves):
    for graph in nx.graph_atlas_g()[2:53]:
        if nx.is_connected(graph) and tangles.level(graph) > 1:
            graph.add_edge(0, 5)
            check(graph, leaves=leaves)


@pytest.mark.parametrize("seed", range(10))
def test_tangles_with_enough_taxa_for_bounds_to_prune(seed, monkeypatch):
    monkeypatch.setattr(enumerated, "TOP", 1)
    check(tangles.taxon_rich(seed), leaves="keep")
