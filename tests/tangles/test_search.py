"""Frontier search on tangles, against exhaustive search."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from orient_search import (
    InfeasibleError,
    LimitError,
    best_orientation,
    limits,
    memory,
    score,
)
from orient_search.deadline import NO_DEADLINE
from orient_search.parallel import Workers, pool
from orient_search.report.tables import records
from orient_search.search.options import SearchOptions
from orient_search.search.solver import solve
from tests.reference import cacti, tangles
from tests.reference.agreement import differing_fields, posed
from tests.reference.tangle_agreement import disagreements


@pytest.mark.parametrize(
    ("path", "seeds"),
    [(None, range(25)), ("merging_states", range(100, 115)), ("never_quick", range(115, 125))],
)
def test_frontier_equals_exhaustive_on_each_path(request, path, seeds):
    if path:
        request.getfixturevalue(path)
    assert list(disagreements(seeds)) == []


@pytest.mark.parametrize("taxa", [60, 1100], ids=["inexact doubles", "beyond doubles"])
def test_counts_that_doubles_cannot_tell_apart_or_hold(taxa):
    graph = nx.compose(tangles.binary_tangle(3, 5, 1), nx.star_graph(["t0", *range(taxa)]))
    graph.add_edge("t1", "second")
    tangles.add_block(graph, random.Random(1), "second", level=2)
    options = SearchOptions(top=12)
    assert differing_fields(posed(graph, options), options) == []


@pytest.mark.parametrize("start_of_workers", ["with_forks", "without_forks"])
def test_workers_give_the_same_answer_and_ties(request, never_quick, start_of_workers):
    request.getfixturevalue(start_of_workers)
    options = SearchOptions(method="frontier", top=4)
    problem, dealt_with = posed(tangles.binary_tangle(4, 7, 2), options), []
    alone, shared = (
        records.of_solution(solve(problem, options, NO_DEADLINE, Workers(jobs), dealt_with.append))
        for jobs in (1, 2)
    )
    assert alone == shared
    assert len(dealt_with) > 10
    assert sum(dealt_with) == 2 * problem.size.placements
    enumerated = solve(problem, replace(options, method="exhaustive"), NO_DEADLINE, Workers(1))
    assert records.of_solution(enumerated) == alone | {"method": "exhaustive"}


def test_the_witness_of_a_search_of_many_tangles_has_the_reported_score():
    rng = random.Random(3)
    graph = tangles.random_network(rng, rng.choices([0, 1, 2, 3], k=80), leaf_chance=2)
    best = best_orientation(graph)
    assert best.placements > 10**30
    assert score(best.network).p == best.p


def test_past_the_budget_comes_a_limit_that_says_what_would_help(monkeypatch):
    monkeypatch.setattr(memory, "MAX_TANGLE_BYTES", 300_000)
    with pytest.raises(LimitError, match=r"tangle of level 6 .* budget .* best_effort=True"):
        best_orientation(tangles.binary_tangle(6, 12, 1), jobs=1)


def test_the_time_limit_interrupts_the_kernel_and_names_the_tangle():
    with pytest.raises(LimitError, match=r"0.3 s .* tangle of level 12 .* best_effort=True"):
        best_orientation(tangles.binary_tangle(12, 20, 1), time_limit=0.3, jobs=1)


def test_a_tangle_with_no_orientation_that_keeps_its_leaves():
    graph = nx.complete_graph("abcd")
    with pytest.raises(InfeasibleError, match=r"tangle of level 3 .* use leaves=.free."):
        best_orientation(graph, leaves="keep")
    assert (best_orientation(graph).leaves, best_orientation(graph).taxa) == ("free", 1)


def test_ties_go_to_the_input_then_to_the_arcs_whose_names_sort_first():
    network = tangles.KNOWN[0][0]
    assert sorted(best_orientation(network).network.edges) == sorted(network.edges)
    best = best_orientation(network.to_undirected(), top=8)
    assert best.tied_placements == 8
    latest_first = [
        sorted(((v, u) for u, v in e.network.edges if e.network.in_degree(v) > 1), reverse=True)
        for e in best.ranking
    ]
    assert latest_first == sorted(latest_first)


def test_gamma_survives_only_where_a_hybrid_keeps_its_parents():
    network = cacti.network("r: u v O; u: A s; v: B w; w: s y; s: z; y: C t; z: D t; t: E")
    for parent, hybrid in ("us", "ws", "yt", "zt"):
        network[parent][hybrid]["gamma"] = 0.5
    changes = set()
    for entry in best_orientation(network, top=21).ranking:
        for hybrid in "st":
            parents = set(entry.network.predecessors(hybrid))
            is_same = parents == set(network.predecessors(hybrid))
            assert all(("gamma" in entry.network[p][hybrid]) == is_same for p in parents)
            changes.add((len(parents), is_same))
    assert changes >= {(2, True), (2, False), (1, False)}


def test_by_default_there_are_no_more_workers_than_memory_allows(never_quick, monkeypatch):
    monkeypatch.setattr(memory, "_system_limits", lambda: [memory.Limit(4 * 2**30, "a test")])
    monkeypatch.setattr(pool, "run", None)
    graph = tangles.binary_tangle(3, 6, 2)
    assert best_orientation(graph, method="frontier").p == best_orientation(graph, jobs=1).p


def test_an_explanation_of_too_many_taxa_is_refused_before_the_search(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPLAINED_TAXA", 5)
    with pytest.raises(LimitError, match="limited to 5 taxa, and this network has 6"):
        best_orientation(tangles.k33(), explain=True)
