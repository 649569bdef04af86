"""The drift model against plain matrices."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from orient_search.deadline import NO_DEADLINE
from orient_search.fitting.results import INTERVAL_MARGIN
from orient_search.models.drift import shrinkage
from orient_search.models.model import Effort
from orient_search.models.network import Fitted
from tests.reference import drift
from tests.reference.differences import by_shares
from tests.reference.directions import hybrids_of, taxa_of
from tests.reference.histories import (
    as_network,
    cycles,
    model_of,
    random_history,
    vertices_of,
    with_numbers,
)

SITES = 1_200
TRUTH = cycles(7)
#: None of them made the data, so many of their best lengths are 0.
HISTORIES = [random_history(seed, 7, seed % 5) for seed in range(15)]


def both(folder, truth, runs):
    counts, taxa = drift.allele_counts(truth, SITES), taxa_of(truth)
    model = model_of(drift.as_data(folder, counts, taxa, runs), taxa)
    return model, drift.Statistics(counts, runs, shrinkage)


# There are 21 statistics, so the covariance of 12 runs is singular.
@pytest.fixture(scope="module", params=[12, 100])
def model_and_reference(request, tmp_path_factory):
    return both(tmp_path_factory.mktemp("drift"), TRUTH, request.param)


def test_the_score_is_that_of_least_squares_from_any_root(model_and_reference):
    model, reference = model_and_reference
    for history in HISTORIES:
        wanted, hybrids = reference.score(reference.expected(history)), hybrids_of(history)
        below = hybrids.union(taxa_of(history), *(nx.descendants(history, h) for h in hybrids))
        for root in set(history) - below:
            network = as_network(history)._replace(root=vertices_of(history).index(root))
            assert model.expectation(network, NO_DEADLINE).score == pytest.approx(wanted, rel=1e-5)


def test_the_gradient_is_that_of_differences(model_and_reference):
    model, _ = model_and_reference
    for network in map(as_network, HISTORIES):
        wanted = by_shares(network, lambda each: model.expectation(each, NO_DEADLINE).score)
        found = model.expectation(network, NO_DEADLINE).gradient
        assert sorted(found) == pytest.approx(sorted(wanted.values()), rel=1e-3, abs=0.01)


def test_a_margin_is_the_difference_over_its_jackknife_error_allowing_for_leverage(folder):
    model, reference = both(folder, TRUTH, runs := 100)
    without = (reference.by_run.sum(0) - reference.by_run) / (runs - 1)
    rivals = TRUTH, with_numbers(TRUTH.edges, seed=1)
    one, other = map(reference.expected, rivals)
    differences = np.array(
        [reference.score(other, f3) - reference.score(one, f3) for f3 in without]
    )
    leverage = np.array([reference.score(f3) for f3 in without]) * (runs - 1) / runs
    variance = ((differences - differences.mean()) ** 2 / (1 - leverage)).mean() * (runs - 1)
    first, second = (
        Fitted(as_network(history), reference.score(expected), True)
        for history, expected in zip(rivals, (one, other), strict=True)
    )
    found = model.margins(first, NO_DEADLINE)(second)
    assert found == pytest.approx(differences.mean() / math.sqrt(variance), rel=1e-4)


def test_with_fewer_runs_than_statistics_intervals_still_hold_the_true_gamma(folder):
    history, effort, held = cycles(11), Effort(steps=100), []
    taxa, truth = taxa_of(history), as_network(history)
    for seed in range(30):
        counts = drift.allele_counts(history, 600, seed)
        model = model_of(drift.as_data(folder, counts, taxa, 30), taxa)
        (best,) = model.fit([truth], effort, NO_DEADLINE)
        (true,) = model.fit([truth], effort, NO_DEADLINE, held=truth.hybrid_arcs[0])
        held.append(model.margins(best, NO_DEADLINE)(true) <= INTERVAL_MARGIN)
    assert model.statistics > model.amount.loci
    assert sum(held) >= 26


def test_residuals_are_f4_over_their_standard_errors(model_and_reference):
    model, reference = model_and_reference
    history, f2 = HISTORIES[2], reference.f2
    residuals = model.residuals(as_network(history), NO_DEADLINE)
    a, b, c, d = residuals.taxa.T
    assert len(a) == 3 * math.comb(7, 4)
    by_run = (f2[:, a, d] + f2[:, b, c] - f2[:, a, c] - f2[:, b, d]) / 2
    f3 = np.zeros((7, 7))
    for pair, value in zip(reference.pairs, reference.expected(history), strict=True):
        f3[pair] = f3[pair[::-1]] = value
    expected = f3[a, c] + f3[b, d] - f3[a, d] - f3[b, c]
    z = (by_run.mean(0) - expected) / by_run.std(0, ddof=1) * math.sqrt(len(f2))
    assert residuals.observed == pytest.approx(by_run.mean(0), abs=1e-7)
    assert residuals.expected == pytest.approx(expected, abs=1e-6)
    assert residuals.z == pytest.approx(z, abs=1e-3)


def test_a_fit_finds_the_gamma_that_scipy_finds(folder):
    history = cycles(6)
    model, reference = both(folder, history, 40)
    start = as_network(history)
    arc, (one, other) = start.hybrid_arcs[0], history.in_edges("h0")
    assert vertices_of(history)[start.tails[arc]] == one[0]

    def score(gamma):
        history.edges[one]["gamma"], history.edges[other]["gamma"] = gamma, 1 - gamma
        return reference.score(reference.expected(history))

    wanted = minimize_scalar(score, bounds=(0, 1))
    (found,) = model.fit([start.with_gamma(arc, 0.95)], Effort(steps=200), NO_DEADLINE)
    assert found.score == pytest.approx(wanted.fun, abs=model.tolerance)
    assert found.network.gammas[arc] == pytest.approx(wanted.x, abs=0.002)
