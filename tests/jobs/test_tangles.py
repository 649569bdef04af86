"""Batches and experiments on networks that are not cacti."""

from itertools import combinations
from pathlib import Path

import pandas as pd

from tests.jobs.running import networks, results

LEVELS = """
[generate]
taxa = 7
level = [1, 3]
oriented = true
tree_child = true
replicates = 2
seed = 1
[search]
class = ["any", "tree-child"]
"""


def test_a_batch_of_tangles_gives_the_records_of_search(cli):
    Path("a.nwk").write_text(networks(3, taxa=8, cycles=4, level=3))
    assert cli("batch", "a.nwk", "--out", "out", "--top", 2).code == 0
    records = results()
    assert records == cli("a.nwk", "--json", "--top", 2).records
    assert [record["level"] for record in records] == [3, 3, 3]
    hybrids = ["|".join(hybrid["vertex"] for hybrid in record["hybrids"]) for record in records]
    assert list(pd.read_csv("out/summary.csv").hybrids) == hybrids


def test_a_tangle_beyond_reach_costs_only_its_record(cli):
    Path("a.nwk").write_text(networks(1, taxa=6, level=2))
    edges = [*combinations("abcdefghi", 2), *zip("abcdefghi", "ABCDEFGHI", strict=True)]
    Path("b.edgelist").write_text("".join(f"{one} {other}\n" for one, other in edges))
    for earlier in ("", " (3 from an earlier run)"):
        ran = cli("batch", "a.nwk", "b.edgelist", "paper.edgelist", "--out", "out")
        assert (ran.code, ran.out.startswith(f"3 networks{earlier}, 1 failed")) == (6, True)
        assert list(pd.read_csv("out/summary.csv").status) == ["ok", "limit", "ok"]
    assert "the tangle of level 28" in results()[1]["error"]["message"]


def test_a_grid_of_levels_and_classes_gives_the_answers_of_generate_and_search(cli):
    Path("levels.toml").write_text(LEVELS)
    assert cli("run", "levels.toml", "--out", "out").out.startswith("8 networks, 0 failed")
    for record in results():
        level, wanted = (record["parameters"][key] for key in ("generate.level", "search.class"))
        shape = ("--taxa", 7, "--level", level, "--oriented", "--tree-child")
        cli("generate", *shape, "--seed", record["seed"], "--output", "again.dot")
        again = cli("again.dot", "--json", *["--class", wanted] * (wanted != "any")).record
        assert record["level"] == record["cycles"] == level
        for field in ("p", "placements", "hybrids", "input"):
            assert record[field] == again[field]


def test_a_plot_draws_only_the_networks_that_it_asks_for(cli):
    plots = """
[[plot]]
file = "some.svg"
by = "generate.level"
y = ["tau", "input_tau"]
where = {"generate.level" = 3}
[[plot]]
file = "none.svg"
where = {source = "other"}
"""
    Path("levels.toml").write_text(LEVELS + plots)
    assert "none.svg is empty" in cli("run", "levels.toml", "--out", "out").err
    drawn = Path("out/some.svg").read_text(encoding="utf-8")
    assert ("level = 3" in drawn, "level = 1" in drawn) == (True, False)


def test_an_unproven_record_is_tried_again_with_another_time_limit(cli):
    Path("a.nwk").write_text(networks(1, taxa=6, level=2))
    batch = ("batch", "a.nwk", "--out", "out", "--best-effort", "--time-limit")
    cli(*batch, 50)
    stored = Path("out/results.jsonl")
    stored.write_text(stored.read_text().replace('"proven": true', '"proven": false'))
    cli(*batch, 50)
    assert results()[0]["proven"] is False
    cli(*batch, 60)
    assert results()[0]["proven"] is True


def test_an_input_that_the_class_excludes_has_no_chance(cli):
    Path("a.nwk").write_text("((A,((C)#H2)#H1),(#H1,(B,#H2)),(D,E));")
    cli("batch", "a.nwk", "--out", "out", "--class", "stack-free")
    assert results()[0]["input"]["excluded"] is True
    assert pd.read_csv("out/summary.csv").chance_optimal[0] == 0
