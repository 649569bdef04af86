"""`fit` against fitting every placement in full, and its verdicts on known histories."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import LimitError, UnreadableError, UsageError
from orient_search.fitting import contest, fitter, turning
from orient_search.fitting import fit as fitting
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import CLEAR_NEED, INTERVAL_MARGIN, PLAUSIBLE, WEAK_NEED
from orient_search.formats.genetic.reading import from_newick
from orient_search.limits import MAX_MODELLED_EDGES, MAX_MODELLED_TAXA
from orient_search.models.choosing import Models
from orient_search.models.model import Effort
from tests.reference import coalescent, directions, drift, switchings
from tests.reference.directions import taxa_of
from tests.reference.histories import (
    as_graph,
    as_network,
    cycles,
    exact_table,
    model_of,
    random_history,
    table,
    with_numbers,
)

MANY_STARTS = Effort(steps=2000, starts=8)


def fit(history, data, *, directed=False, jobs=1, **options):
    graph, models = as_graph(history, directed=directed), Models(data, snaq=options.get("snaq"))
    return fitting.fit(graph, ModelOptions(**options), models, NO_DEADLINE, jobs)


def gene_trees(history, count=150):
    return from_newick(map(coalescent.newick, coalescent.gene_trees(history, count)))


def snps(folder, history, runs=30):
    return drift.as_data(folder, drift.allele_counts(history, 6_000), taxa_of(history), runs)


def with_hybrid(history, vertex):
    """The same cycle and root, with another hybrid."""
    (turned,) = directions.admissible(history, "keep", root="root", hybrid=[vertex])
    return turned


def every_fit(history, model):
    """Of each placement with the true root, by its arcs, the best first."""
    networks = directions.admissible(history, "keep", root="root")
    fits = model.fit([as_network(with_numbers(n)) for n in networks], MANY_STARTS, NO_DEADLINE)
    pairs = zip((frozenset(network.edges) for network in networks), fits, strict=True)
    return dict(sorted(pairs, key=lambda pair: pair[1].score))


@pytest.mark.parametrize("kind", ["gene trees", "sites"])
@pytest.mark.parametrize("seed", range(3))
def test_shortcuts_find_what_fitting_every_placement_finds(folder, monkeypatch, kind, seed):
    history = random_history(seed, 7, 2, binary=seed < 2)
    data = snps(folder, history) if kind == "sites" else gene_trees(history)
    model = model_of(data, taxa_of(history))
    fits = every_fit(history, model)
    best, *_ = fits.values()
    margins = list(map(model.margins(best, NO_DEADLINE), fits.values()))
    close = {"rel": 1e-3, "abs": 10 * model.tolerance}

    monkeypatch.setattr(contest, "_SMALL_WORK", 0)
    answer = fit(history, data, root="root")
    assert answer.placements == answer.fitted == len(fits)
    assert answer.best.score == pytest.approx(best.score, **close)
    assert fits[frozenset(answer.best.graph.edges)].score == pytest.approx(best.score, **close)
    assert answer.plausible == pytest.approx(sum(m <= PLAUSIBLE for m in margins), rel=0.1)

    for module in (fitting, turning):
        monkeypatch.setattr(module, "MOST_PLACEMENTS", 0)
    monkeypatch.setattr(fitting, "_SAMPLED", 2)
    assert fit(history, data, root="root").best.score == pytest.approx(best.score, **close)


def test_past_five_thousand_placements_it_goes_block_by_block_and_says_so(folder):
    history = cycles(*[6] * 5)
    answer = fit(history, exact_table(folder, history, genes=5_000, step=5))
    assert answer.fitted < turning.MOST_PLACEMENTS < answer.placements
    assert not answer.is_exhaustive
    assert [hybrid.vertex for hybrid in answer.hybrids] == [f"h{cycle}" for cycle in range(5)]
    assert answer.best.score < 0.1


@pytest.mark.parametrize("kind", ["gene trees", "sites"])
def test_a_clear_hybrid_gets_its_gamma_and_an_interval_that_ends_at_the_margin(folder, kind):
    history = cycles(7)
    data = snps(folder, history, runs=200) if kind == "sites" else gene_trees(history, 600)
    answer = fit(with_hybrid(history, "s00"), data, directed=True, root="root")
    (hybrid,) = answer.hybrids
    assert (hybrid.vertex, hybrid.is_determined, hybrid.rivals) == ("h0", True, [])
    assert min(hybrid.direction, answer.own.margin) > PLAUSIBLE
    assert hybrid.need > WEAK_NEED
    assert np.abs(answer.residuals.z).max() < answer.residuals.threshold
    for parent, (low, high) in zip(hybrid.parents, hybrid.intervals, strict=True):
        assert low < history[parent]["h0"]["gamma"] < high

    model, network = model_of(data, taxa_of(history)), as_network(history)
    arc = list(history.edges).index((hybrid.parents[0], "h0"))
    (best,) = model.fit([network], MANY_STARTS, NO_DEADLINE)
    held = [network.with_gamma(arc, gamma) for gamma in (*hybrid.intervals[0], 0, 1)]
    fits = model.fit(held, MANY_STARTS, NO_DEADLINE, held=arc)
    low, high, *without = map(model.margins(best, NO_DEADLINE), fits)
    assert [low, high] == pytest.approx([INTERVAL_MARGIN] * 2, abs=0.05)
    assert hybrid.need == pytest.approx(min(without), rel=0.02)


def test_an_invented_hybrid_is_not_shown():
    history = cycles(7)
    for gamma, parent in enumerate(history.pred["h0"]):
        history[parent]["h0"]["gamma"] = gamma
    (hybrid,) = fit(history, gene_trees(history, 400), root="root").hybrids
    assert hybrid.need < WEAK_NEED


def test_a_cycle_of_four_sides_has_gene_flow_of_unknown_size_and_direction(folder):
    history = cycles(4)
    answer = fit(history, exact_table(folder, history, genes=5_000), root="root")
    (hybrid,) = answer.hybrids
    assert hybrid.need > CLEAR_NEED
    assert (hybrid.is_determined, hybrid.direction, answer.plausible) == (False, 0, 3)
    assert sorted([hybrid.vertex, *hybrid.rivals]) == ["h0", "s00", "s01"]


def test_of_equal_scores_the_input_comes_first_and_then_the_greater_tau(folder):
    history = cycles(5, 4)
    fours = combinations(sorted(taxa_of(history)), 4)
    data = table(folder, [(*four, 1 / 3, 1 / 3, 1 / 3, 300) for four in fours])
    ranking = fit(history, data, root="root", top=20).ranking
    tied = [nx.DiGraph(list(each.graph.edges)) for each in ranking if each.margin == 0]
    counts = [sum(switchings.spectrum(network)) for network in tied]
    assert len(tied) == 12
    assert counts == sorted(counts)
    assert counts[0] < counts[-1]
    answer = fit(tied[-1], data, directed=True, root="root", top=20)
    assert set(answer.best.graph.edges) == set(tied[-1].edges)
    assert [each.specificity.p for each in answer.ranking[1 : len(tied)]] == counts[:-1]


def test_a_constraint_that_costs_a_clear_margin_is_named(folder):
    history = cycles(7)
    data = exact_table(folder, history, genes=2_000)
    assert fit(history, data, outgroup=("t00",)).warnings == []
    answer = fit(history, data, directed=True, outgroup=("th0",))
    (warning,) = answer.warnings
    assert "th0" in warning
    assert f"by a margin of {-answer.own.margin:.1f}," in warning
    assert answer.own.margin < -PLAUSIBLE
    assert answer.own_excluded_by


def test_networks_with_other_edges_are_compared_on_the_same_data():
    truth, other = (random_history(seed, 7, 1, binary=True) for seed in (0, 1))
    models = Models(gene_trees(truth))
    answers = [
        fitting.fit(as_graph(h), ModelOptions(), models, NO_DEADLINE) for h in (other, truth)
    ]
    worse, better = fitting.compare(answers, models, NO_DEADLINE)
    assert [worse.score, better.score] == [answer.best.score for answer in answers]
    assert better.margin == 0
    assert worse.margin > PLAUSIBLE


@pytest.mark.parametrize("kind", ["gene trees", "sites"])
def test_the_job_count_changes_nothing(folder, monkeypatch, kind):
    monkeypatch.setattr(fitter, "_SECONDS_FOR_CHUNK", 0)
    history = cycles(5, 5)
    data = snps(folder, history) if kind == "sites" else gene_trees(history)
    one, three = (fit(history, data, jobs=jobs) for jobs in (1, 3))
    assert [(each.fitted, each.margin) for each in one.ranking] == [
        (each.fitted, each.margin) for each in three.ranking
    ]
    assert one.hybrids == three.hybrids


def test_data_that_a_model_cannot_use_are_refused_with_the_cause(folder):
    history = cycles(5)
    taxa = sorted(taxa_of(history))
    with pytest.raises(UnreadableError, match=r"9 gene trees.* at least 10"):
        fit(history, gene_trees(history, 9))
    with pytest.raises(UnreadableError, match="resolve no set of four"):
        fit(history, from_newick([coalescent.newick(tuple(taxa))] * 20))
    with pytest.raises(UnreadableError, match=r"5 runs.*--block-size"):
        fit(history, snps(folder, history, runs=5))
    with pytest.raises(UnreadableError, match="no site varies"):
        fit(history, drift.as_data(folder, np.zeros((100, len(taxa)), int), taxa, 20))
    with pytest.raises(UsageError, match="--snaq is for gene trees"):
        fit(history, snps(folder, history), snaq=True)


def test_sizes_past_the_limits_are_refused_before_the_data_are_looked_at(folder):
    small = cycles(5)
    for model, data in (("coalescent", gene_trees(small, 10)), ("drift", snps(folder, small))):
        most = MAX_MODELLED_TAXA["fit"][model]
        with pytest.raises(LimitError, match=f"{model} model, fit takes at most {most} taxa"):
            fit(nx.DiGraph(("root", f"t{taxon}") for taxon in range(most + 1)), data)
    nx.add_path(small, ["root", *map(str, range(MAX_MODELLED_EDGES))])
    with pytest.raises(LimitError, match=f"at most {MAX_MODELLED_EDGES:,} edges"):
        fit(small, data)
