"""Enumeration and both searches, against trying both directions of every edge."""

import random

import pytest

from orient_search import InfeasibleError, best_orientation, orientations
from tests.reference import cacti, directions
from tests.reference.directions import hybrids_of, root_of

TOP = 6


def arc_sets(networks):
    return sorted(sorted(network.edges) for network in networks)


def check(graph, **options):
    expected = directions.admissible(graph, **options)
    if not expected:
        with pytest.raises(InfeasibleError, match=r"To resolve it, (drop|use)"):
            best_orientation(graph, **options)
        return
    assert arc_sets(orientations(graph, **options)) == arc_sets(expected)
    placements = directions.ranked_placements(expected)
    tied = [networks for rank, _, _, networks in placements if rank == 1]
    for method in ("exhaustive", "frontier"):
        best = best_orientation(graph, method=method, top=TOP, **options)
        assert (best.placements, best.orientations) == (len(placements), len(expected))
        assert best.tied_placements == len(tied)
        assert [(e.taxa, e.p) for e in best.ranking] == [(n, p) for _, n, p, _ in placements[:TOP]]
        (same_placement,) = (
            group for group in tied if sorted(best.network.edges) in arc_sets(group)
        )
        assert sorted(best.tied_roots) == sorted(map(root_of, same_placement))
        for hybrid in best.hybrids:
            assert set(hybrid.tied) == {hybrid_on(group[0], hybrid.cycle) for group in tied}


def hybrid_on(network, cycle):
    (hybrid,) = hybrids_of(network.subgraph(cycle))
    return hybrid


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
