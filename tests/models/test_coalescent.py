"""The coalescent model against every path of the lineages, and against simulated gene trees."""

import math
import random
from functools import reduce
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.evidence.observations import Amount, Observations
from orient_search.formats.genetic.reading import from_newick
from orient_search.models import simulation
from orient_search.models.coalescent import Coalescent
from orient_search.models.model import Effort
from orient_search.models.network import NO_GAMMA, Fitted
from tests.reference import coalescent
from tests.reference.differences import by_shares, slope
from tests.reference.directions import hybrids_of, taxa_of
from tests.reference.histories import (
    as_network,
    cycles,
    exact_table,
    from_arcs,
    model_of,
    random_history,
    table,
    vertices_of,
)

HISTORIES = [random_history(seed, 5, seed % 5) for seed in range(20)]
#: Level 4, with a polytomy, a vertex of degree 2, and a hybrid of three parents just below another.
EVERYTHING = from_arcs(
    "root-t0 root-a root-b a-c a-d a-t1 b-d b-e c-f c-t2 d-f e-f e-g f-h h-t3 h-i i-g g-j j-t4 j-t5"
)


def named_fours(model):
    return [[model.taxa[taxon] for taxon in four] for four in model.fours]


def arbitrary_model(history):
    """Of random gene trees, with two samples of each of the first two taxa."""
    taxa, rng, trees = sorted(taxa_of(history)), random.Random(0), []
    for _ in range(12):
        leaves = rng.sample([*taxa, *taxa[:2]], len(taxa) + 2)
        trees.append(coalescent.newick(reduce(lambda *pair: pair, leaves)))
    return model_of(from_newick(trees), taxa)


def test_the_networks_have_every_awkward_shape():
    def having(shape):
        return sum(any(shape(history, v) for v in history) for history in HISTORIES)

    assert having(lambda history, v: history.in_degree(v) > 2) >= 2
    assert having(lambda history, v: history.out_degree(v) > 2) >= 2
    assert having(lambda history, v: history.in_degree(v) == history.out_degree(v) == 1) >= 2
    assert having(lambda h, v: v in hybrids_of(h) and hybrids_of(h) & set(h[v])) >= 2
    blocks = (b for h in HISTORIES for b in nx.biconnected_component_edges(h.to_undirected()))
    assert max(len(edges) - len(nx.Graph(edges)) + 1 for edges in blocks) == 4


@pytest.mark.parametrize("history", [*HISTORIES, EVERYTHING])
def test_expected_factors_are_those_of_every_path(history):
    model = arbitrary_model(history)
    fours = named_fours(model)
    assert {len(set(four)) for four in fours} == {2, 3, 4}
    wanted = coalescent.concordance_factors(history, fours)
    for error in (0, 0.2):
        found = model.expectation(as_network(history, error), NO_DEADLINE).values
        assert found == pytest.approx((1 - error) * wanted + error / 3, abs=1e-12)


def test_a_tree_of_four_taxa_has_the_textbook_factors():
    tree = from_arcs("r-a r-b r-v v-c v-d")
    minor = math.exp(-tree["r"]["v"]["length"]) / 3
    (factors,) = coalescent.concordance_factors(tree, ["abcd"])
    assert factors == pytest.approx([1 - 2 * minor, minor, minor])


def assert_as_expected(model, network):
    expected = model.expectation(network, NO_DEADLINE).values
    z = (model.observed - expected) / np.sqrt(expected * (1 - expected) / model.genes)
    assert np.abs(z).max() < 4
    # So many trees are enough to tell when the lengths are a third too long.
    longer = network._replace(lengths=[4 / 3 * length for length in network.lengths])
    assert np.abs(model.residuals(longer, NO_DEADLINE).z).max() > 4


@pytest.mark.parametrize("history", [EVERYTHING, HISTORIES[9]])
def test_expected_factors_are_those_of_msprime(history):
    samples = {taxon: 1 + number % 2 for number, taxon in enumerate(sorted(taxa_of(history)))}
    model = model_of(from_newick(coalescent.msprime_trees(history, samples, 1_200)), samples)
    assert_as_expected(model, as_network(history))


@pytest.mark.parametrize("history", [EVERYTHING, *HISTORIES[2:5]])
def test_our_own_gene_trees_have_the_expected_factors(history):
    taxa, network = sorted(taxa_of(history)), as_network(history)
    samples = [1 + number % 2 for number in range(len(taxa))]
    trees = simulation.gene_trees(network, samples, 2_000, NO_DEADLINE)
    model = Coalescent(taxa, Observations(Amount("trees", 2_000), trees, [], []), None, NO_DEADLINE)
    assert model.genes == pytest.approx(2_000)
    assert_as_expected(model, network)


@pytest.mark.parametrize("history", [*HISTORIES[:10], EVERYTHING])
def test_the_root_and_the_directions_of_other_edges_do_not_matter(history):
    model, network, rng = arbitrary_model(history), as_network(history), random.Random(0)
    wanted = model.expectation(network, NO_DEADLINE).values
    hybrids = hybrids_of(history)
    below = hybrids.union(taxa_of(history), *(nx.descendants(history, h) for h in hybrids))
    for root in sorted(set(history) - below):
        ends = zip(network.tails, network.heads, network.gammas, strict=True)
        tails, heads = zip(
            *(rng.sample(pair, 2) if gamma == NO_GAMMA else pair for *pair, gamma in ends),
            strict=True,
        )
        turned = network._replace(tails=tails, heads=heads, root=vertices_of(history).index(root))
        assert model.expectation(turned, NO_DEADLINE).values == pytest.approx(wanted, abs=1e-12)


@pytest.mark.parametrize("history", [*HISTORIES[:10], EVERYTHING])
def test_the_gradient_is_that_of_differences(history):
    model, network = arbitrary_model(history), as_network(history, error=0.1)
    expectation, edges = model.expectation(network, NO_DEADLINE), range(len(network.tails))

    def score(changed):
        return model.expectation(changed, NO_DEADLINE).score

    def by_x(edge):
        def with_x(x):
            return [*network.lengths[:edge], -math.log(x), *network.lengths[edge + 1 :]]

        x = math.exp(-network.lengths[edge])
        return slope(lambda x: score(network._replace(lengths=with_x(x))), x)

    of_lengths, of_shares = list(map(by_x, edges)), by_shares(network, score)
    of_error = slope(lambda error: score(network._replace(error=error)), network.error)
    wanted = [*of_lengths, *(of_shares.get(edge, 0) for edge in edges), of_error]
    assert list(expectation.gradient) == pytest.approx(wanted, rel=1e-5, abs=1e-4)
    is_counted = map(bool, expectation.counted_edges)
    assert all(counted or abs(d) < 1e-4 for counted, d in zip(is_counted, of_lengths, strict=True))


@pytest.mark.parametrize("snaq", [False, True])
def test_the_score_weighs_each_set_by_its_genes_except_for_snaq(folder, snaq):
    history, rng = HISTORIES[3], np.random.default_rng(0)
    fours = list(combinations(sorted(taxa_of(history)), 4))
    observed, genes = rng.dirichlet([1, 1, 1], len(fours)), rng.integers(20, 90, len(fours))
    observed[0] = 1, 0, 0
    rows = [(*four, *three, n) for four, three, n in zip(fours, observed, genes, strict=True)]
    model = model_of(table(folder, rows), taxa_of(history), snaq=snaq)
    error, weights = (0, np.ones(len(fours))) if snaq else (0.1, genes / genes.mean())
    expected = (1 - error) * coalescent.concordance_factors(history, fours) + error / 3
    terms = observed * np.log(np.where(observed, observed / expected, 1))
    found = model.expectation(as_network(history, 0.1), NO_DEADLINE).score
    assert found == pytest.approx(100 * weights @ terms.sum(1))


def test_a_fit_finds_the_numbers_behind_exact_factors_and_keeps_a_held_gamma(folder):
    history = cycles(7)
    model, truth = model_of(exact_table(folder, history), taxa_of(history)), as_network(history)
    arc, effort = truth.hybrid_arcs[1], Effort(steps=1000, starts=3)
    start = truth._replace(lengths=[2.0] * len(truth.tails), error=0.3).with_gamma(arc, 0.9)
    (free,), (held,) = (model.fit([start], effort, NO_DEADLINE, *each) for each in ((), (arc,)))
    assert free.has_converged
    assert free.score <= model.tolerance
    assert free.network.gammas[arc] == pytest.approx(truth.gammas[arc], abs=0.005)
    assert held.network.gammas[arc] == pytest.approx(0.9)
    assert held.score == pytest.approx(model.expectation(held.network, NO_DEADLINE).score)
    assert held.score > 10
    assert not model.fit([start], Effort(steps=2), NO_DEADLINE)[0].has_converged


def as_they_are(model, *histories):
    networks = [as_network(history) for history in histories]
    return [Fitted(each, model.expectation(each, NO_DEADLINE).score, True) for each in networks]


@pytest.mark.parametrize(("genes", "in_a_run"), [(60, 1), (200, 2)])
def test_a_margin_is_the_mean_of_the_loci_over_its_standard_error(genes, in_a_run):
    truth, rival = cycles(6), cycles(6, seed=1)
    trees = coalescent.gene_trees(truth, genes)
    model = model_of(from_newick(map(coalescent.newick, trees)), taxa_of(truth))
    fours = named_fours(model)
    logs = np.log(np.divide(*(coalescent.concordance_factors(h, fours) for h in (truth, rival))))
    by_locus = np.array([(coalescent.votes(tree, fours) * logs).sum() for tree in trees])
    runs = by_locus.reshape(-1, in_a_run).mean(1)
    wanted = runs.mean() / runs.std(ddof=1) * math.sqrt(len(runs))
    better, worse = as_they_are(model, truth, rival)
    assert model.margins(better, NO_DEADLINE)(worse) == pytest.approx(wanted, rel=1e-4)
    assert model.margins(worse, NO_DEADLINE)(better) == pytest.approx(-wanted, rel=1e-4)
    assert model.margins(better, NO_DEADLINE)(better) == 0


def test_with_missing_taxa_a_margin_is_about_that_of_the_jackknife():
    truth, rival, rng = cycles(7), cycles(7, seed=1), random.Random(0)
    taxa = sorted(taxa_of(truth))
    trees = [
        coalescent.gene_trees(nx.restricted_view(truth, rng.sample(taxa[:4], 1), []), 1, seed)[0]
        for seed in range(60)
    ]
    model = model_of(from_newick(map(coalescent.newick, trees)), taxa)
    fours = named_fours(model)
    logs = np.log(np.divide(*(coalescent.concordance_factors(h, fours) for h in (truth, rival))))
    votes = np.array([coalescent.votes(tree, fours) for tree in trees])
    counts = votes.sum(0)

    def difference(left):
        return (counts.sum(1) * (left * logs).sum(1) / left.sum(1)).sum()

    spread = np.std([difference(counts - each) for each in votes]) * math.sqrt(len(trees) - 1)
    better, worse = as_they_are(model, truth, rival)
    found = model.margins(better, NO_DEADLINE)(worse)
    assert found == pytest.approx(difference(counts) / spread, rel=0.05)


def test_a_margin_from_a_table_is_near_that_from_its_gene_trees(folder):
    truth, rival = cycles(7), cycles(7, seed=1)
    trees = from_newick(map(coalescent.newick, coalescent.gene_trees(truth, 600)))
    of_trees = model_of(trees, taxa_of(truth))
    rows = [(*f, *o, 600) for f, o in zip(named_fours(of_trees), of_trees.observed, strict=True)]
    of_table = model_of(table(folder, rows), taxa_of(truth))
    of_fewer = model_of(table(folder, rows, genes=150), taxa_of(truth))
    better, worse = as_they_are(of_trees, truth, rival)
    wanted, found, fewer = (
        model.margins(better, NO_DEADLINE)(worse) for model in (of_trees, of_table, of_fewer)
    )
    assert found == pytest.approx(wanted, rel=0.2)
    assert fewer == pytest.approx(found / 2)


def test_a_margin_from_a_table_varies_little_with_the_simulated_trees(folder, monkeypatch):
    truth, rival = cycles(7), cycles(7, seed=1)
    model = model_of(exact_table(folder, truth, 600), taxa_of(truth))
    better, worse = as_they_are(model, truth, rival)
    margins = []
    for rng in [*map(random.Random, range(30))]:
        monkeypatch.setattr(random, "Random", lambda _, rng=rng: rng)
        margins.append(model.margins(better, NO_DEADLINE)(worse))
    assert 0 < np.std(margins) / np.mean(margins) < 0.05
