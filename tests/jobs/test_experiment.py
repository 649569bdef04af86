import math
from pathlib import Path

import pandas as pd
import pytest

from tests.conftest import REPOSITORY
from tests.jobs.running import results, with_replicates

GRID = """
[inputs]
paths = "../paper.edgelist"
[generate]
taxa = [8, 12]
cycles = 2
replicates = 17
seed = 7
[search]
leaves = ["keep", "free"]
[output]
folder = "out"
"""
SOME = "[generate]\ntaxa = 8\nseed = 1\n"
MANY = list(range(1, 1002))


def test_a_grid_gives_the_same_tables_for_any_job_count_and_resumes(cli, process):
    Path("study").mkdir()
    Path("study/grid.toml").write_text(GRID)
    assert cli("run", "study/grid.toml", "--jobs", 1).out.startswith("70 networks, 0 failed")
    assert process("run", "study/grid.toml", "--jobs", 2, "--out", "two").code == 0
    assert results("study/out") == results("two")
    for name in ("summary.csv", "grouped.csv", "run.json"):
        assert Path("study/out", name).read_bytes() == Path("two", name).read_bytes()
    assert "(70 from an earlier run)" in cli("run", "study/grid.toml", "-j", 1).out

    keys = ["source", "generate.taxa", "search.leaves"]
    expected = pd.read_csv("two/summary.csv").groupby(keys).tau.agg(["size", "mean", "std"])
    grouped = pd.read_csv("two/grouped.csv").set_index(keys).loc[expected.index]
    assert grouped[["networks", "tau_mean", "tau_sd"]].values == pytest.approx(expected.values)

    Path("study/grid.toml").write_text(GRID.replace("seed = 7", "seed = 8"))
    assert "different options" in cli("run", "study/grid.toml").err


def test_a_records_seed_gives_its_network_again(cli):
    Path("one.toml").write_text(SOME + "cycles = 2")
    cli("run", "one.toml")
    (record,) = results("results/one")
    edges = cli("generate", "--taxa", 8, "--cycles", 2, "--seed", record["seed"]).out
    assert cli("-", "--json", stdin=edges).record["newick"] == record["newick"]


def test_a_list_of_names_is_one_option_and_a_list_of_lists_is_a_grid(cli):
    config = '[inputs]\npaths = "paper.edgelist"\n[search]\nnot_hybrid = ["8", "7"]\n'
    Path("names.toml").write_text(config + 'outgroup = [["1"], ["4"]]')
    cli("run", "names.toml", "--out", "out")
    assert list(pd.read_csv("out/summary.csv").hybrids) == [9, 6]


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (SOME + "cylces = 1", "unknown key 'cylces' in [generate]. Did you mean 'cycles'"),
        (SOME + "[serch]", "Did you mean 'search'?"),
        ("top = 1\n" + SOME, "It belongs in [search]"),
        (SOME + 'cycles = "two"', "generate.cycles must be a whole number"),
        (SOME + "cycles = []", "generate.cycles must be"),
        (SOME + "cycles = [1, 7]", "at least 9 taxa"),
        (SOME + "cycles = [1, 1]", "twice"),
        (SOME + '[search]\nleaves = ["keep", "fre"]', "Did you mean 'free'?"),
        (SOME + '[output]\ngroup_by = ["generate.taxon"]', "Did you mean 'generate.taxa'"),
        (SOME + '[[plot]]\nfile = "a.svg"\ny = "tao"', "Did you mean 'tau'"),
        (SOME + '[[plot]]\nfile = "../a.svg"', "not a path"),
        (SOME + '[[plot]]\nfile = "a.svg"\nwhere = {sorce = "a"}', "Did you mean 'source'"),
        (SOME + '[[plot]]\nfile = "a.svg"\nwhere = {generate.taxa = 8}', '"generate.taxa" = 10'),
        (SOME + '[search]\nclass = ["any", "treechild"]', "Did you mean 'tree-child'?"),
        (SOME + "level = 7", "at least 9 taxa"),
        ("[generate]\ntaxa = 8", "needs the key seed"),
        ('[inputs]\npaths = ["paper.edgelist", "lost.nwk"]', "nothing matches 'lost.nwk'"),
        ("version = 2", "this release reads 1"),
        ("", "names no networks"),
        ("[generate\n", "line 1"),
        (SOME + "replicates = 10_000_001", "Lower generate.replicates"),
        (SOME + f"cycles = {MANY}\n[search]\ntop = {MANY}", "the grid has 1,002,001 points"),
        (SOME + "label = \u201cmine\u201d", "curly quotes"),
        ("```toml\n" + SOME + "```", "backticks"),
        ('version = "1"', "without quotes"),
        (SOME + "label = mine", 'Put text in "quotes"'),
        (SOME + "oriented = TRUE", "small letters"),
        (SOME + "shared = 0,5", "decimal point"),
        (SOME + "cycles =\xa01", "unusual kind of space"),
        ('[inputs]\npaths = "C:\\Users"', "Windows path"),
        ('[inputs]\npaths = "data\\nets"', "not with backslashes"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_wrong_config_is_refused_before_any_work(cli, config, cause):
    Path("wrong.toml").write_text(config, encoding="utf-8")
    ran = cli("run", "wrong.toml", "--out", "out")
    assert (ran.code, Path("out").exists()) == (2, False)
    assert ran.err.startswith("error: wrong.toml: ")
    assert cause in ran.err


def shipped(cli, name, plots, replicates=None):
    config = REPOSITORY / "configs" / f"{name}.toml"
    if replicates:
        config = with_replicates(config, replicates)
    assert cli("run", config, "--jobs", 1).code == 0
    assert len(list(Path("results", name).glob("*.svg"))) == plots
    return pd.read_csv(f"results/{name}/grouped.csv")


def test_the_papers_example(cli):
    assert list(shipped(cli, "paper", plots=1).tau_mean.round(4)) == [0.9395, 0.9786]


def test_tau_by_size(cli):
    largest = shipped(cli, "tau-by-size", plots=1, replicates=1).groupby("source").tau_mean.last()
    assert largest["stars"] == 1
    assert largest["binary trees"] == pytest.approx(0.5 / math.log2(0.5 + 5**0.5 / 2), abs=1e-3)


def test_tau_falls_and_ties_grow_with_cycles(cli):
    grouped = shipped(cli, "tau-by-cycles", plots=2, replicates=15)
    for _, group in grouped.groupby("generate.multifurcation"):
        assert group.tau_mean.is_monotonic_decreasing
        assert group.log2_tied_mean.is_monotonic_increasing
