"""The search with data on networks too large for the definition, against exhaustive search."""

import random
from itertools import combinations

import numpy as np
import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import TimeLimitError
from orient_search.evidence.conflicts import Evidence
from orient_search.evidence.data import BlockSupport, Support
from orient_search.evidence.observations import Amount
from orient_search.generation.generator import Shape, generate
from orient_search.parallel import Workers
from orient_search.search.compatible.shortlist import Shortlister
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve


class RandomQuartets:
    """Data that support each quartet by chance, so that many conflicts cannot be avoided."""

    def __init__(self, seed, chance):
        self.seed, self.chance = seed, chance

    def support(self, taxa, blocks, min_z, deadline):
        rng, found = random.Random(self.seed), []
        for sides in blocks:
            fours = combinations(range(len(sides)), 4)
            every = (q for a, b, c, d in fours for q in ((a, b, c, d), (a, c, b, d), (a, d, b, c)))
            rows = [quartet for quartet in every if rng.random() < self.chance]
            found.append(BlockSupport(3, np.array(rows, int).reshape(-1, 4), np.ones(len(rows))))
        return Support(Amount("trees", 100), found, [])


def solved(graph, data, **options):
    options = SearchOptions(**options)
    return solve(pose(graph, options, NO_DEADLINE, data), options, NO_DEADLINE, Workers(1))


def told(solution):
    ranking = [(each.conflicts, each.score.p, each.parents()) for each in solution.ranking]
    return ranking, solution.tied_placements, solution.hybrids


def several_blocks(seed):
    rng = random.Random(seed)
    shape = Shape(rng.randint(11, 13), 4, 4, 5, shared=0.3, level=2, oriented=seed % 2)
    return generate(shape, seed), RandomQuartets(seed, rng.choice([0, 0.05, 0.3]))


@pytest.mark.parametrize("seed", range(8))
def test_frontier_search_agrees_with_exhaustive_search(seed):
    graph, data = several_blocks(seed)
    options = {"top": [1, 7, 60][seed % 3], "network_class": [None, "stack-free"][seed % 4 // 3]}
    slow = solved(graph, data, method="exhaustive", **options)
    assert told(solved(graph, data, method="frontier", **options)) == told(slow)
    fitting = sum(each.conflicts == slow.best.conflicts for each in slow.ranking)
    assert fitting == min(slow.findings.compatible, options["top"])


@pytest.mark.parametrize("seed", range(2))
def test_a_tangle_shows_just_what_its_spanning_trees_show(seed):
    """Level 11 has more turns than one machine word holds."""
    graph = generate(Shape(16, 11, 3, 4, oriented=True, level=11), seed)
    options = SearchOptions(keep_hybrids=True)
    own = pose(graph, options, NO_DEADLINE).own
    data = RandomQuartets(seed, 0.2)
    evidence = Evidence(own.skeleton, set(own.skeleton.leaves()), data, None, NO_DEADLINE)
    (block,), parents = evidence.blocks, own.parents()
    order = [own.root]
    while len(order) < len(parents):
        order += [v for v, up in enumerate(parents) if v not in order and set(up) <= set(order)]
    hybrids, (a, b, c, d) = [vertex for vertex, _ in own.hybrids], block.quartets.T
    shown = np.zeros(len(a), bool)
    for tree in range(2 ** len(hybrids)):
        # Each vertex with its ancestors, as bits: a path is the difference of two of these.
        lineage = np.zeros(len(parents), np.uint64)
        for vertex in order[1:]:
            above = parents[vertex][tree >> hybrids.index(vertex) & 1 if vertex in hybrids else 0]
            lineage[vertex] = int(lineage[above]) | 1 << vertex
        shown |= ((lineage[a] ^ lineage[c]) & (lineage[b] ^ lineage[d])) & (
            (lineage[a] ^ lineage[d]) & (lineage[b] ^ lineage[c])
        ) != 0
    assert 0 < shown.sum() < len(shown)
    assert block.unshown(own.hybrids, NO_DEADLINE).tolist() == np.flatnonzero(~shown).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_an_unfinished_best_effort_claims_only_what_is_true(seed, monkeypatch):
    graph = generate(Shape(20, 7, 4, 5, level=4), seed)
    data = RandomQuartets(seed, 0.2)
    exact = solved(graph, data)

    def out_of_time(*_):
        raise TimeLimitError("the time limit was reached")

    monkeypatch.setattr(Shortlister, "exact", out_of_time)
    effort = solved(graph, data, best_effort=True)
    findings = effort.findings
    assert (effort.proven, findings.compatible, findings.blocks[0].certain) == (False, None, None)
    assert findings.conflicts_lower_bound <= exact.best.conflicts <= findings.conflicts
    assert findings.conflicts == effort.best.conflicts <= 1.1 * exact.best.conflicts
    assert effort.p_lower_bound <= exact.best.score.p
