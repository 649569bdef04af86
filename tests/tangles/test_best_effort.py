from dataclasses import replace

import pytest

from orient_search import LimitError, memory
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.parallel import Workers
from orient_search.report.tables import records
from orient_search.scoring import scorer
from orient_search.search.fronts import best_effort, branch_and_bound
from orient_search.search.options import SearchOptions
from orient_search.search.solver import solve
from tests.reference import agreement, cacti, tangles
from tests.reference.agreement import posed
from tests.reference.tangle_agreement import random_case


def solved(problem, options, deadline=NO_DEADLINE, **changes):
    return solve(problem, replace(options, **changes), deadline, Workers(1))


@pytest.fixture
def beyond_proof(monkeypatch, never_quick):
    def refuse(*_):
        raise LimitError("too hard")

    monkeypatch.setattr(branch_and_bound.BranchAndBound, "least_in_parts", refuse)


@pytest.mark.parametrize("seed", range(4))
def test_within_reach_it_is_the_proven_answer(seed, never_quick):
    problem, options = random_case(seed)
    effort = solved(problem, options, best_effort=True, method="frontier")
    assert effort.proven
    assert effort.p_lower_bound == effort.best.score.p
    exact = records.of_solution(solved(problem, options, method="frontier"))
    assert exact.items() <= records.of_solution(effort).items()


@pytest.mark.parametrize("seed", range(200, 210))
def test_beyond_proof_it_is_admissible_exactly_scored_and_bounded(seed, beyond_proof):
    problem, options = random_case(seed)
    best = solved(problem, options, method="exhaustive").best.score
    effort = solved(problem, options, best_effort=True, method="frontier")
    assert not effort.proven
    assert effort.p_lower_bound <= best.p
    assert effort.best.score <= best
    for entry in effort.ranking:
        assert problem.space.admits(entry.orientation.placement)
        assert scorer.specificity(entry.orientation).p == entry.score.p
    assert len({entry.orientation.placement for entry in effort.ranking}) == len(effort.ranking)


def test_local_search_finds_the_optimum_and_the_bound_is_near(request):
    options = SearchOptions()
    problem = posed(tangles.binary_tangle(5, 12, 4), options)
    p = solved(problem, options).best.score.p
    request.getfixturevalue("beyond_proof")
    effort = solved(problem, options, best_effort=True)
    assert (effort.proven, effort.best.score.p) == (False, p)
    assert 0.7 * p < effort.p_lower_bound <= p


def test_ideal_points_bound_the_fronts_of_cacti(monkeypatch):
    monkeypatch.setattr(best_effort, "_MOST_MEMBERS", 1)
    options = SearchOptions()
    cases = [
        *map(agreement.random_case, range(60)),
        (posed(cacti.ring_of_rings(9), options), options),
    ]
    gaps = [
        solved(problem, options).best.score.p - best_effort.lower_bound(problem.space, NO_DEADLINE)
        for problem, options in cases
    ]
    assert min(gaps) == 0 < max(gaps)


def test_past_the_budget_there_is_still_an_answer(monkeypatch):
    monkeypatch.setattr(memory, "MAX_TANGLE_BYTES", 600_000)
    options = SearchOptions(best_effort=True, explain=True)
    effort = solved(posed(tangles.binary_tangle(6, 12, 1), options), options, Deadline(60))
    assert not effort.proven
    assert effort.p_lower_bound < effort.best.score.p
    assert "no explanation" in effort.notes[-1]
