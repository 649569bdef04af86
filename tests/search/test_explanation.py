"""Explanations of networks too large for tests/reference/enumerated.py."""

import random
from dataclasses import replace
from functools import cache

import pytest

from orient_search import InfeasibleError
from orient_search.deadline import NO_DEADLINE
from orient_search.parallel import Workers
from orient_search.placements.counting import is_feasible
from orient_search.search.exhaustive import every_placement
from orient_search.search.explaining import explanation, forced, taxon_tradeoff
from orient_search.search.fronts import pruning
from orient_search.search.fronts.frontier import Fronts
from orient_search.search.fronts.tangle_search import ExactTangles
from orient_search.search.options import SearchOptions
from orient_search.search.solver import solve
from orient_search.search.ties import Codes, Goal, Merit
from tests.reference import cacti, tangles
from tests.reference.agreement import posed, random_options

ONE_JOB = Workers(1)
#: It is rare for more taxa to be better, as they are in the last of these.
GAIN_SEEDS = range(22, 30)


def feasible(seed, make):
    rng = random.Random(seed)
    while True:
        graph = make(rng)
        try:
            return posed(graph, random_options(graph, rng)).space
        except InfeasibleError:
            continue


def cactus(seed):
    def make(rng):
        return cacti.random_cactus(rng, 13, leaf_chance=rng.choice([0.8, 1]), longest=6)

    return feasible(seed, make)


def optimum(space):
    goal = Goal(space, Codes(space))
    finalists = Fronts(ExactTangles(goal, NO_DEADLINE, ONE_JOB)).finalists()
    return max((score, score.taxa) for score, _ in finalists)[0]


def searched_one_by_one(space):
    found = {}
    for vertex in set().union(*space.skeleton.blocks):
        narrowed = replace(space, required=space.required | {vertex})
        if is_feasible(narrowed, NO_DEADLINE):
            score = optimum(narrowed)
            found[vertex] = (score.taxa, score.p)
    return found


def in_two_passes(space):
    found = forced.forced_scores(space, optimum(space), NO_DEADLINE, ONE_JOB)
    return {vertex: (score.taxa, score.p) for vertex, score in found.items()}


@pytest.mark.parametrize("seed", range(20))
def test_forced_hybrids_of_a_cactus_equal_a_search_for_each(monkeypatch, seed):
    space = cactus(seed)
    expected = searched_one_by_one(space)
    assert in_two_passes(space) == expected != {}
    monkeypatch.setattr(pruning, "_MOST_FOR_PAIRS", 1)
    monkeypatch.setattr(pruning, "_LOT", 7)
    assert in_two_passes(space) == expected


@pytest.mark.parametrize("seed", range(5))
def test_forced_hybrids_among_tangles_equal_a_search_for_each(seed):
    space = feasible(seed, lambda rng: tangles.random_network(rng, [1, 2, 0, 2, 1], leaf_chance=1))
    assert in_two_passes(space) == searched_one_by_one(space) != {}


@cache
def with_taxa_to_gain(seed):
    graph = cacti.random_cactus(random.Random(seed), 6, cycle_chance=0.7, leaf_chance=0.3)
    space = posed(graph, SearchOptions(leaves="free")).space
    return space, searched_one_by_one(space)


@pytest.mark.parametrize("likely_cost", [0, 6])
def test_pruning_across_numbers_of_taxa_loses_nothing(monkeypatch, likely_cost):
    monkeypatch.setattr(forced, "_LIKELY_COST", likely_cost)
    for space, expected in map(with_taxa_to_gain, GAIN_SEEDS):
        assert in_two_passes(space) == expected


@pytest.mark.parametrize("tau", [0.5, 1])
def test_a_wrong_worth_of_a_taxon_is_caught(monkeypatch, tau):
    monkeypatch.setattr(
        forced, "TaxonTradeoff", lambda *_: taxon_tradeoff.TaxonTradeoff(tau, tau, 64)
    )
    assert any(in_two_passes(s) != expected for s, expected in map(with_taxa_to_gain, GAIN_SEEDS))


def test_an_unsound_rule_for_paths_is_caught(monkeypatch):
    monkeypatch.setattr(pruning, "of_path", lambda path, _=0: (path[0],))
    assert any(in_two_passes(s) != searched_one_by_one(s) for s in map(cactus, range(20)))


@pytest.mark.parametrize("leaves", ["keep", "free"])
def test_the_inputs_rank_is_exact_or_from_a_fair_and_repeatable_sample(monkeypatch, leaves):
    rng, options = random.Random(3), SearchOptions(leaves=leaves)
    graph = cacti.with_leaves(cacti.random_cactus(rng, 4, cycle_chance=1, leaf_chance=0))
    network = cacti.randomly_oriented(graph, rng)
    problem = posed(network, options)
    solution = solve(problem, options, NO_DEADLINE, ONE_JOB)
    better = [
        score > solution.own.score for _, score in every_placement(problem.space, NO_DEADLINE)
    ]

    def rank():
        return explanation.rank_input(problem, Merit(0, solution.best.score), NO_DEADLINE)

    exact = rank()
    assert exact == (sum(better), len(better), True)
    assert 0.1 < exact.share < 0.9
    monkeypatch.setattr(explanation, "_WORK", 0)
    monkeypatch.setattr(explanation, "_SMALLEST_SAMPLE", 100)
    sampled = rank()
    assert (sampled.out_of, sampled.is_exact) == (100, False)
    assert sampled.share == pytest.approx(exact.share, abs=0.1)
    assert rank() == sampled
