"""Batches and configs whose task is `fit` or `refine`."""

import shutil
from pathlib import Path

import pytest

from orient_search.errors import TimeLimitError
from orient_search.fitting.growing import Grower
from tests.cli.test_fit import DATA, GENES, TREE, TURNED, network, rows
from tests.conftest import REPOSITORY
from tests.jobs.running import in_this_process, results


def test_a_batch_fits_as_the_command_does_and_resumes(cli):
    words = ("batch", network(TURNED + TREE), *DATA, "--out", "out", "-j", 2)
    assert "Pegasus 50%" in cli(*words, "--task", "fit", "--clades", "c.csv").out
    alone = [cli("fit", "n.nwk", *DATA, "--json", "--network", k).record for k in (1, 2)]
    assert results() == alone
    found = [(row["hybrids"], row["explains"]) for row in rows("out/summary.csv")]
    assert found == [("Hippogriff+Peryton", "1"), ("", "0")]
    assert "2 from an earlier run" in cli(*words, "--task", "fit").out
    assert 'task was "fit" and is now "search"' in cli(*words).err


def test_each_file_is_a_data_set_to_refine_and_a_bad_one_costs_only_itself(cli):
    Path("sets").mkdir()
    shutil.copy(GENES, "sets/a.tre")
    Path("sets/b.tre").write_text("((A,B),(C;")
    words = ("batch", "sets", "--task", "refine", "--hybrids", 1, "--out", "out")
    assert cli(*words).code == 6
    good, bad = results()
    assert good == cli("refine", "--data", Path("sets/a.tre"), "--hybrids", 1, "--json").record
    assert bad["error"]["message"].count("b.tre") == 1
    shutil.copy(GENES, "sets/b.tre")
    assert "(1 from an earlier run), 0 failed" in cli(*words).out


def test_more_time_finishes_a_best_so_far(cli, monkeypatch):
    def expire(*_):
        raise TimeLimitError

    monkeypatch.setattr("orient_search.parallel.run", in_this_process)
    words = ("batch", network(TREE), *DATA, "--task", "refine", "--hybrids", 1, "--out", "out")
    with monkeypatch.context() as patch:
        patch.setattr(Grower, "grow", expire)
        assert "1 UNFINISHED" in cli(*words, "--time-limit", 100).out
    cli(*words)
    assert [(row["status"], row["changes"]) for row in rows("out/summary.csv")] == [("ok", "1")]


@pytest.mark.parametrize(
    "config",
    [
        '[inputs]\npaths = "*.tre"\n[search]\ntask = "refine"\nhybrids = [0, 1]',
        'task = "refine"\n[search]\ndata = "g.tre"\nhybrids = [0, 1]',
    ],
)
def test_a_config_refines_data_alone(cli, config):
    shutil.copy(GENES, "g.tre")
    Path("c.toml").write_text(config)
    assert cli("run", "c.toml", "--out", "out").code == 0
    tree, hybrid = rows("out/grouped.csv")
    assert (tree["source"], tree["failed"], hybrid["cycles_mean"]) == ("g.tre", "0", "1.0")
    assert float(hybrid["score_mean"]) < float(tree["score_mean"])


def test_the_shipped_config_runs(cli):
    assert cli("run", REPOSITORY / "configs" / "refine.toml", "--out", "out").code == 0
    assert [row["explains"] for row in rows("out/summary.csv")] == ["0", "0", "1"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--task", "fit"), "Add --data PATH"),
        (("--snaq", *DATA), "--snaq is not for the task search"),
        (("--task", "refine", "--keep-hybrids"), "--keep-hybrids is not for the task refine"),
    ],
)
def test_options_must_suit_the_task(cli, words, cause):
    ran = cli("batch", network(TREE), *words, "--out", "out")
    assert (ran.code, cause in ran.err, Path("out").exists()) == (2, True, False)


@pytest.mark.parametrize("words", [("batch", "sets", "--task", "refine"), ("run", "sets/.c.toml")])
def test_the_files_of_one_set_of_genotypes_are_one_data_set(cli, words):
    Path("sets").mkdir()
    for suffix in ("bed", "bim", "fam"):
        shutil.copy(REPOSITORY / "examples" / f"islands.{suffix}", "sets")
    Path("sets/.c.toml").write_text('task = "refine"\n[inputs]\npaths = "islands.*"')
    assert cli(*words, "--out", "out").code == 0
    assert [Path(record["source"]).name for record in results()] == ["islands.bed"]
