import csv
import hashlib
import json
import shutil
from pathlib import Path

import gmpy2
import pandas as pd
import pytest

from orient_search.fitting.options import TaskOptions
from orient_search.jobs import batch
from orient_search.jobs.reading import ReadOptions
from orient_search.parallel import Workers
from tests.jobs.running import networks, results

RELEASED = Path(__file__).parent / "released"


def test_files_folders_and_globs_give_the_records_of_search(cli):
    Path("nets/deep").mkdir(parents=True)
    for name in ("nets/b.nwk", "nets/deep/a.nwk", "nets/.hidden", "x[1].tre", "y.tre"):
        Path(name).write_text(networks(3))
    ran = cli("batch", "nets", "x[1].tre", "y*", "./nets/b.nwk", "--out", "nets/out", "--top", 2)
    assert (ran.code, ran.out) == (0, "12 networks, 0 failed. Results are in nets/out\n")
    sources = ["nets/b.nwk", "nets/deep/a.nwk", "x[1].tre", "y.tre"]
    searched = [r for source in sources for r in cli(source, "--json", "--top", 2).records]
    assert results("nets/out") == searched
    table = pd.read_csv("nets/out/summary.csv")
    assert list(zip(table.source, table["index"], table.p, strict=True)) == [
        (record["source"], record["index"], int(record["p"])) for record in searched
    ]
    manifest = json.loads(Path("nets/out/run.json").read_text())
    assert manifest["options"]["top"] == 2
    assert manifest["inputs"][0]["sha256"] == hashlib.sha256(networks(3).encode()).hexdigest()
    # The folder now holds results, which are not inputs to this run or to another.
    assert "6 networks (6 from" in cli("batch", "nets", "--out", "nets/out", "--top", 2).out
    assert "6 networks, 0 failed" in cli("batch", "nets", "--out", "other").out


def test_a_bad_file_costs_only_itself(cli):
    Path("bad.txt").write_text("a b\nc\n")
    for _ in range(2):
        ran = cli("batch", "bad.txt", "paper.edgelist", "missing.txt", "--out", "out")
        assert (ran.code, "bad.txt: line 2" in ran.err) == (6, True)
        assert list(pd.read_csv("out/summary.csv").status) == ["unreadable", "ok", "unreadable"]


def test_a_changed_input_is_redone_and_the_rest_are_not(cli):
    Path("a.nwk").write_text(networks(3))
    cli("batch", "a.nwk", "paper.edgelist", "--out", "out")
    Path("a.nwk").write_text(networks(2, taxa=9))
    assert "3 networks (1 from" in cli("batch", "a.nwk", "paper.edgelist", "--out", "out").out
    assert [record["taxa"] for record in results()] == [9, 9, 5]
    assert len(Path("out/superseded.jsonl").read_text().splitlines()) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda lines: [*lines[:-1], lines[-1][:50]],
        lambda lines: [*lines[:-1], lines[-1][:-1]],
        lambda lines: [lines[0], b"\0\0\xff\n", b"[]\n", *lines[2:]],
        lambda lines: lines + lines[:2],
    ],
    ids=["torn", "no-line-end", "garbage", "repeats"],
)
def test_a_damaged_results_file_is_mended(cli, damage):
    Path("a.nwk").write_text(networks(4))
    cli("batch", "a.nwk", "--out", "out")
    whole, table, path = results(), Path("out/summary.csv").read_bytes(), Path("out/results.jsonl")
    path.write_bytes(b"".join(damage(path.read_bytes().splitlines(keepends=True))))
    assert cli("batch", "a.nwk", "--out", "out").code == 0
    assert (results(), Path("out/summary.csv").read_bytes()) == (whole, table)


def test_different_options_or_a_strangers_folder_are_refused_untouched(cli):
    cli("batch", "paper.edgelist", "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    ran = cli("batch", "paper.edgelist", "--out", "out", "--leaves", "free")
    assert (ran.code, 'leaves was "auto" and is now "free"' in ran.err) == (2, True)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    for manifest, cause in [('{"format": 2}', "later release"), ("{", "damaged")]:
        Path("out/run.json").write_text(manifest)
        assert cause in cli("batch", "paper.edgelist", "--out", "out").err
    Path("out/run.json").unlink()
    assert "but no run.json" in cli("batch", "paper.edgelist", "--out", "out").err
    assert Path("out/results.jsonl").read_bytes() == before[Path("out/results.jsonl")]


def test_links_are_followed_and_a_runs_own_files_are_no_inputs(cli):
    Path("real/sub").mkdir(parents=True)
    Path("real/sub/seven.nwk").write_text("(A,B,C,D,E,F,G);")
    Path("real/-").write_text("(A,B,C);")
    Path("nets").mkdir()
    Path("nets/link").symlink_to("../real/sub")
    Path("nets/loop").symlink_to(".")
    for _ in range(2):
        ran = cli("batch", "nets", "nets/link/../-", "--out", "nets/out", "--plot", "nets/tau.svg")
        assert (ran.code, [record["taxa"] for record in results("nets/out")]) == (0, [3, 7])
    assert cli("batch", "nets/o*/*", "paper.edgelist", "--out", "other").out[:10] == "1 network,"
    assert "inside the output folder" in cli("batch", "real/-", "--out", "real").err


def test_a_file_that_changes_during_a_run_is_not_vouched_for(cli):
    Path("a.nwk").write_text(networks(3))
    cli("batch", "a.nwk", "--out", "out")
    whole = results()
    Path("out/results.jsonl").write_text(json.dumps(whole[0]) + "\n")
    planned = batch.plan(["a.nwk"], Path("out"), ReadOptions(), TaskOptions(), None)
    Path("a.nwk").write_text("(A,B,C);")
    assert batch.execute(planned, Workers(1), lambda _: None).failed == 1
    Path("a.nwk").write_text(networks(3))
    assert (cli("batch", "a.nwk", "--out", "out").code, results()) == (0, whole)


def test_a_pair_of_files_or_a_workbook_is_one_input(cli):
    Path("runs").mkdir()
    tips = [
        f"{n} {name} NOT_ROOT NOT_MIG TIP 0\n" for n, name in enumerate(["ash", "elm", "oak"], 1)
    ]
    vertices = "0 NA ROOT NOT_MIG NOT_TIP 0\n" + "".join(tips)
    Path("runs/m0.vertices").write_text(vertices)
    Path("runs/m0.edges").write_text("".join(f"0 {n} 0.1 1 NOT_MIG 0\n" for n in (1, 2, 3)))
    pd.DataFrame({"source": "r", "target": [*"abcd"]}).to_excel("runs/star.xlsx", index=False)
    assert cli("batch", "runs", "--out", "out").code == 0
    found = [(record["source"], record["taxa"]) for record in results()]
    assert found == [("runs/m0.edges", 3), ("runs/star.xlsx", 4)]
    Path("runs/m0.vertices").write_text(vertices.replace("oak", "yew"))
    assert "2 networks (1 from" in cli("batch", "runs", "--out", "out").out
    assert "yew" in results()[0]["newick"]
    assert "never overwritten" in cli("runs/m0.vertices", "-o", "runs/m0.edges").err


def test_no_inputs_is_an_error(cli):
    assert cli("batch", "*.nwk", "--out", "out").code == cli("batch", ".", "--out", ".").code == 3


def test_the_summary_keeps_names_inert_and_huge_counts_exact(cli):
    Path("=é.nwk").write_text("(a,b,c)'=1+1';\n" + networks(1, taxa=100, cycles=0))
    cli("batch", "=é.nwk", "--out", "out", "--plot", "out/tau.svg")
    with Path("out/summary.csv").open(encoding="utf-8-sig", newline="") as stream:
        small, huge = csv.DictReader(stream)
    assert (small["source"], small["root"], small["p"]) == ("'=é.nwk", "'=1+1", "5")
    table = pd.read_csv("out/summary.csv")
    assert huge["p"] == table.p[1] == f"'{gmpy2.fib(199)}"
    assert table.log2_p[1] == pytest.approx(float(gmpy2.log2(gmpy2.fib(199))))
    assert "specificity" in Path("out/tau.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "command", [("batch", "networks.nwk", "--top", 2, "--out", "batch"), ("run", "config.toml")]
)
def test_folders_and_configs_of_format_1_still_open_whole(cli, folder, command):
    shutil.copytree(RELEASED / "1", folder, dirs_exist_ok=True)
    name = command[0]
    stored = results(name)
    assert f"({len(stored)} from an earlier run)" in cli(*command).out
    assert results(name) == stored
    assert len(pd.read_csv(f"{name}/summary.csv")) == len(stored)
