"""The measures of recovery. `scripts/recovery.py --check` holds the manual to the full runs."""

from pathlib import Path
from statistics import mean

import pandas as pd
import pytest

from orient_search.formats.networkx_graphs import to_networkx
from orient_search.generation.generator import Shape, generate
from orient_search.jobs import experiment
from orient_search.search.options import SearchOptions
from scripts import recovery
from tests.conftest import REPOSITORY
from tests.jobs.running import with_replicates
from tests.reference import directions


def hybrids_with_parents(network):
    return {(v, frozenset(network.pred[v])) for v in directions.hybrids_of(network)}


@pytest.mark.parametrize(
    ("seed", "network_class", "is_admissible"),
    [(5, None, True), (5, "tree-child", True), (0, None, True), (0, "tree-child", False)],
)
def test_the_measures_equal_a_count_over_all_directions(seed, network_class, is_admissible):
    graph = generate(Shape(4, 2, level=2, oriented=True), seed)
    truth = hybrids_with_parents(to_networkx(graph))
    allowed = directions.admissible(to_networkx(graph), "keep", network_class=network_class)
    ranked = directions.ranked_placements(allowed)
    everyone = [hybrids_with_parents(group[0]) for *_, group in ranked]
    best = everyone[: [rank for rank, *_ in ranked].count(1)]

    found = recovery.trial(graph, SearchOptions(network_class=network_class), len(best))
    assert found.is_admissible == (truth in everyone) == is_admissible
    assert found.by_tau.among_best == pytest.approx(int(truth in best))
    assert found.by_chance.among_best == pytest.approx(is_admissible * len(best) / len(everyone))
    for measured, choices in ((found.by_tau, best), (found.by_chance, everyone)):
        assert measured.whole == pytest.approx(mean(truth == choice for choice in choices))
        assert measured.hybrids == pytest.approx(mean(len(truth & each) / 2 for each in choices))


@pytest.mark.parametrize(
    ("name", "replicates", "plots"), [("recovery", 5, 1), ("recovery-by-level", 1, 2)]
)
def test_the_table_agrees_with_the_folders_own_columns(cli, name, replicates, plots):
    config = with_replicates(REPOSITORY / "configs" / f"{name}.toml", replicates)
    assert cli("run", config, "--out", "out", "--jobs", 1).code == 0
    assert len(list(Path("out").glob("*.svg"))) == plots
    run = experiment.plan(config, Path("out"))
    grouped = pd.read_csv("out/grouped.csv").sort_values(run.group_by)
    for row, means in zip(recovery.rows(run), grouped.itertuples(), strict=True):
        *_, admissible, among_best, whole, _ = row.strip("| ").split(" | ")
        for cell, measure in ((among_best, "optimal"), (whole, "match")):
            by_tau, _, by_chance, *_ = cell.split()
            expected = [100 * getattr(means, f"{by}_{measure}_mean") for by in ("input", "chance")]
            expected[1] *= admissible != "0"
            assert [float(by_tau), float(by_chance)] == pytest.approx(expected, abs=0.051)
