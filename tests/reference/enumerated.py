"""The whole answer of both methods, held against trying both directions of every edge."""

import random

import networkx as nx
import pytest

from orient_search import InfeasibleError, best_orientation, orientations
from orient_search.deadline import NO_DEADLINE
from orient_search.parallel import Workers
from orient_search.scoring.specificity import Specificity
from orient_search.search.explaining.explanation import explain
from orient_search.search.options import SearchOptions
from orient_search.search.ties import Merit
from tests.reference import directions, switchings, tangles
from tests.reference.agreement import posed
from tests.reference.directions import hybrids_of, root_of

TOP = 6


def random_case(seed, most_edges):
    """A small graph of any level, and options for it that may clash."""
    rng = random.Random(seed)
    graph = tangles.small_network(rng, most_edges)
    taxa = sorted(vertex for vertex, degree in graph.degree if degree == 1)
    inner = sorted(vertex for vertex, degree in graph.degree if degree > 1)

    def some(pool, chance):
        return rng.sample(pool, min(len(pool), rng.choice([1, 1, 2]))) * (rng.random() < chance)

    leaves = rng.choice(["keep", "keep", "free"]) if len(taxa) > 1 else "free"
    options = {
        "leaves": leaves,
        "root": rng.choice(inner + taxa * (leaves == "free")) if rng.random() < 0.2 else None,
        "hybrid": some(inner, 0.2),
        "not_hybrid": some(inner, 0.2),
        "network_class": rng.choice([None, None, None, "tree-child", "stack-free"]),
        "admixed": some(taxa, 0.2),
        "unadmixed": some(taxa, 0.2),
    }
    directed = tangles.randomly_directed(graph, rng)
    if rng.random() < 0.5 and directions.taxa_of(directed) == set(taxa):
        return directed, options | {"keep_hybrids": rng.random() < 0.5}
    return graph, options


def arc_sets(networks):
    return sorted(sorted(network.edges) for network in networks)


def check(graph, **options):
    """Asserts that all agree, and gives the number of admissible placements."""
    expected = directions.admissible(graph, **options)
    if not expected:
        with pytest.raises(InfeasibleError, match=r"To resolve it, (drop|use)"):
            best_orientation(graph, **options)
        return 0
    assert arc_sets(orientations(graph, **options)) == arc_sets(expected)
    placements = directions.ranked_placements(expected)
    if graph.is_directed():
        own = directions.placement_of(graph)
        placements.sort(
            key=lambda each: (each[0], directions.placement_of(each[3][0]) != own or each[0] > 1)
        )
    answers = [
        best_orientation(graph, method=method, top=TOP, **options)
        for method in ("exhaustive", "frontier")
    ]
    for best in answers:
        assert (best.placements, best.orientations) == (len(placements), len(expected))
        _check_ranking(best, placements)
        _check_ties(graph, best, [networks for rank, _, _, networks in placements if rank == 1])
    exhaustive, frontier = ([entry.newick for entry in best.ranking] for best in answers)
    assert exhaustive == frontier
    assert answers[0].spectrum == switchings.spectrum(answers[0].network)
    _check_explanation(graph, options, placements)
    return len(placements)


def _check_explanation(graph, options, placements):
    def by_name(value):
        return tuple(map(str, value)) if isinstance(value, list) else value

    named = SearchOptions(**{name: by_name(value) for name, value in options.items()})
    problem = posed(graph, named)
    found = explain(problem, Merit(0, Specificity(*placements[0][1:3])), NO_DEADLINE, Workers(1))
    forced = {}
    for _, taxa, p, networks in sorted(placements, key=lambda each: (each[0], -each[1])):
        for hybrid in hybrids_of(networks[0]):
            forced.setdefault(str(hybrid), (taxa, p))
    assert [(v, (s.taxa, s.p)) for v, s in found.forced.items()] == sorted(forced.items())

    unconstrained = placements
    if problem.constraints:
        unconstrained = directions.ranked_placements(directions.admissible(graph, named.leaves))
    assert found.unconstrained == Specificity(*unconstrained[0][1:3])

    rank = None
    if graph.is_directed():
        n, own = len(directions.taxa_of(graph)), sum(switchings.spectrum(graph))
        better = sum((p + taxa) ** n < (own + n) ** taxa for _, taxa, p, _ in placements)
        rank = (better, len(placements), True)
    assert found.input_rank == rank


def _check_ranking(best, placements):
    assert [(e.taxa, e.p) for e in best.ranking] == [(n, p) for _, n, p, _ in placements[:TOP]]
    p_of = {directions.placement_of(group[0]): p for _, _, p, group in placements}
    assert all(p_of.pop(directions.placement_of(e.network)) == e.p for e in best.ranking)


def _check_ties(graph, best, tied):
    assert best.tied_placements == len(tied)
    (same_placement,) = (group for group in tied if sorted(best.network.edges) in arc_sets(group))
    assert sorted(best.tied_roots) == sorted(map(root_of, same_placement))
    assert {hybrid.vertex for hybrid in best.hybrids} == hybrids_of(best.network)
    blocks = list(nx.biconnected_components(graph.to_undirected()))
    for hybrid in best.hybrids:
        assert set(hybrid.parents) == set(best.network.predecessors(hybrid.vertex))
        assert set(hybrid.cycle) in blocks
        in_block = (hybrids_of(group[0].subgraph(hybrid.cycle)) for group in tied)
        assert set(hybrid.tied) == set().union(*in_block)
    if graph.is_directed():
        own = directions.placement_of(graph)
        assert best.input_optimal == any(directions.placement_of(g[0]) == own for g in tied)
