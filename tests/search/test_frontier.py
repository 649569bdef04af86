import random

import networkx as nx
import pytest

from orient_search import LimitError, best_orientation, score
from orient_search.search.fronts import arms, pruning
from orient_search.search.options import SearchOptions
from tests.reference import cacti
from tests.reference.agreement import differing_fields, disagreements, posed


@pytest.mark.parametrize("start", range(0, 600, 100))
def test_frontier_equals_exhaustive(start):
    assert list(disagreements(range(start, start + 100))) == []


@pytest.mark.parametrize(
    ("module", "threshold", "value"),
    [(pruning, "_MOST_FOR_PAIRS", 1), (pruning, "_LOT", 3), (arms, "_LONG_CYCLE", 1)],
)
def test_the_paths_for_large_inputs_agree_too(monkeypatch, module, threshold, value):
    monkeypatch.setattr(module, threshold, value)
    assert list(disagreements(range(100))) == []


@pytest.mark.parametrize(
    ("rule", "unsound"),
    [
        ("beside_a_taxon", lambda triple, _=0: (sum(triple), 0, 0)),
        ("beside_a_taxon", lambda triple, _=0: (triple[0] + triple[1], 0, 0)),
        ("beside_anything", pruning.beside_a_taxon),
        ("of_arm", lambda arm, _=0: (arm[0], *[0] * 8)),
    ],
    ids=["first-coordinate-only", "own-p-only", "assumes-a-taxon", "arms-on-W00-only"],
)
def test_an_unsound_pruning_rule_is_caught(monkeypatch, rule, unsound):
    monkeypatch.setattr(pruning, rule, unsound)
    assert next(disagreements(range(600)), None) is not None


def test_a_case_whose_fronts_have_several_members(monkeypatch):
    sizes, prune = [], pruning.prune

    def recording(*arguments, **keywords):
        front = prune(*arguments, **keywords)
        sizes.append(len(front))
        return front

    monkeypatch.setattr(pruning, "prune", recording)
    assert differing_fields(posed(cacti.ring_of_rings(5), SearchOptions()), SearchOptions()) == []
    assert max(sizes) >= 4


def test_two_cycles_whose_best_hybrids_admit_no_root():
    graph = nx.Graph([("x0", "y0")])
    for name in "xy":
        nx.add_cycle(graph, [f"{name}{n}" for n in range(4)])
        graph.add_edges_from((name + leaf[0], name + leaf) for leaf in ("1a", "2a", "2b", "3a"))
    # Whatever else the other cycle does, each does best with its hybrid at the bridge...
    for n in range(1, 4):
        assert best_orientation(graph, hybrid=[f"y{n}"]).hybrids[0].tied == ["x0"]
        assert best_orientation(graph, hybrid=[f"x{n}"]).hybrids[1].tied == ["y0"]
    # ...but then each would lie below the other.
    best = best_orientation(graph, method="frontier")
    assert len({"x0", "y0"} & {hybrid.vertex for hybrid in best.hybrids}) == 1
    assert best.placements == 4 * 4 - 1
    assert differing_fields(posed(graph, SearchOptions()), SearchOptions(top=16)) == []


@pytest.mark.parametrize(
    "graph",
    [
        cacti.random_cactus(random.Random(1), 1500, leaf_chance=1),
        cacti.chain_of_cycles(1200).to_undirected(),
        cacti.flower(200),
        cacti.ring_of_rings(30),
    ],
    ids=["random", "chain", "flower", "ring-of-rings"],
)
def test_the_witness_of_a_large_search_has_the_reported_score(graph):
    best = best_orientation(graph)
    assert best.method == "frontier"
    assert best.placements > 10**20
    assert score(best.network).p == best.p


def test_a_front_past_the_cap_ends_the_search_with_advice(monkeypatch):
    monkeypatch.setattr(pruning, "MAX_FRONT", 20)
    with pytest.raises(LimitError, match=r"cap on a front\. Lower `top`"):
        best_orientation(cacti.random_cactus(random.Random(1), 60, leaf_chance=1), top=200)
