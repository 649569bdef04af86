"""The shortcuts on a long cycle, made to act on cycles short enough to enumerate."""

import math
import random
from collections import Counter

import networkx as nx
import pytest
from gmpy2 import mpz

from orient_search.placements.rules import NOTHING
from orient_search.scoring import algebra
from orient_search.search.fronts import frontier, ring, screening
from orient_search.search.fronts.pruning import Member
from orient_search.search.options import SearchOptions
from tests.reference import cacti
from tests.reference.agreement import (
    differing_fields,
    disagreements,
    eager_shortcuts,
    posed,
    record,
)

SEEDS = range(100)


@pytest.fixture
def short_rings(monkeypatch):
    monkeypatch.setattr(frontier, "_LEAST_RING", 3)
    monkeypatch.setattr(frontier, "_LEAST_PLAIN_RING", 3)


@pytest.fixture
def floats(monkeypatch, short_rings):
    monkeypatch.setattr(ring, "_FEW_CLOSINGS", 0)
    monkeypatch.setattr(ring, "_CLOSINGS_BEFORE_FLOATS", 0)


@pytest.fixture
def phantoms(monkeypatch):
    """Counts the searches that held a phantom, and those that had to be done again."""
    counts, search, just_below = Counter(), ring.Ring._search, ring._just_below

    def counted_search(self, hung, prune):
        counts["again"] += prune == self._prune
        made = counts["made"]
        found = search(self, hung, prune)
        counts["with a phantom"] += counts["made"] > made
        return found

    def counted_phantom(crowd):
        arm = just_below(crowd)
        counts["made"] += arm is not None
        return arm

    monkeypatch.setattr(ring.Ring, "_search", counted_search)
    monkeypatch.setattr(ring, "_just_below", counted_phantom)
    with eager_shortcuts():
        yield counts


def test_a_ring_equals_exhaustive_search(short_rings):
    assert list(disagreements(SEEDS)) == []


@pytest.mark.parametrize(("bits", "at_once"), [(200, 2**19), (3, 4)])
def test_screening_loses_nothing(floats, monkeypatch, bits, at_once):
    monkeypatch.setattr(screening, "_BITS", bits)
    monkeypatch.setattr(screening, "_MOST_AT_ONCE", at_once)
    assert list(disagreements(SEEDS)) == []


def test_screening_that_rounds_the_wrong_way_is_caught(floats, monkeypatch):
    monkeypatch.setattr(screening, "FLOAT_MARGIN", -0.1)
    assert next(disagreements(SEEDS), None) is not None


def test_phantoms_lose_nothing(phantoms):
    assert list(disagreements(SEEDS)) == []
    assert 0 < phantoms["again"] < phantoms["with a phantom"]


@pytest.mark.parametrize("options", [SearchOptions(leaves="free"), SearchOptions(top=5)])
def test_a_ring_of_rings_equals_the_search_without_shortcuts(monkeypatch, options):
    monkeypatch.setattr(ring, "_CLOSINGS_BEFORE_FLOATS", 0)
    graph = cacti.ring_of_rings(12)
    graph.remove_nodes_from(v for v in list(graph) if v[-2:] in ("_3", "_4"))
    graph.add_edges_from((f"r{n}", f"c{n}_2") for n in range(12))
    nx.add_path(graph, ["r0", "extra"])
    problem = posed(graph, options)
    with monkeypatch.context() as patch:
        patch.setattr(frontier, "_LEAST_RING", math.inf)
        expected = record(problem, options, "frontier")
    assert differing_fields(problem, options, expected) == []


@pytest.mark.parametrize("seed", range(20))
def test_a_float_bound_is_below_p_however_unequal_the_numbers(seed):
    rng = random.Random(seed)

    def triple():
        h, f, more = (mpz(rng.getrandbits(rng.choice([1, 60, 210, 3000]))) for _ in range(3))
        return h + 1, f, h + 1 + f + more

    def arm():
        return algebra.extend(algebra.extend(algebra.EMPTY_ARM, triple()), triple())

    for _ in range(20):
        left, hybrid, right, top = values = arm(), triple(), arm(), triple()
        p = algebra.partitions(algebra.merge(algebra.close(left, hybrid, right), top))
        fronts = ([Member(value, 1, NOTHING, None)] for value in values)
        bound = screening._least_costs(*map(screening._floats, fronts, range(4))).item()
        assert bound <= math.log2(int(p)) / 4 * (1 + 2**-48)
