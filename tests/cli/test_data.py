"""Data in every front: what is read, refused, kept and noticed."""

import shutil
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from orient_search import LimitError, UsageError, best_orientation, read_networks, score
from orient_search.cli import console
from orient_search.formats.genetic import reading
from orient_search.jobs import exporting
from tests.jobs.running import results

#: One cycle of six sides. The gene trees are those that TRUE displays, in which C is the hybrid.
TRUE = "(O,((A,(B,(C)#H1)),((#H1,D),E)));\n"
WRONG = "(O,((A,(B,(C,(D)#H1))),(#H1,E)));\n"
OTHER_GRAPH = "(O,((B,(A,(C)#H1)),((#H1,D),E)));\n"
TREES = ["(O,((A,(B,C)),(D,E)));", "(O,((A,B),((C,D),E)));"] * 30
DATA = ("--data", "genes.tre")


@pytest.fixture(autouse=True)
def _files(folder):
    Path("true.nwk").write_text(TRUE)
    Path("wrong.nwk").write_text(WRONG)
    Path("genes.tre").write_text("\n".join(TREES))


@pytest.fixture
def readings(monkeypatch):
    calls, usual = [], reading.read_data
    monkeypatch.setattr(reading, "read_data", lambda *a, **k: calls.append(a) or usual(*a, **k))
    return calls


def test_every_front_gives_the_same_evidence_and_reads_the_data_once(cli, readings):
    searched = cli("true.nwk", "wrong.nwk", *DATA, "--min-z", 2, "--json").records
    assert [(r["evidence"]["fitting"], r["evidence"]["conflicts"]) for r in searched] == [
        ("1", 0)
    ] * 2
    assert [r["input"]["optimal"] for r in searched] == [True, False]
    cli("batch", "true.nwk", "wrong.nwk", *DATA, "--min-z", 2, "--out", "out")
    Path("study").mkdir()
    Path("study/c.toml").write_text(
        '[inputs]\npaths = "../*.nwk"\n[search]\ndata = "../genes.tre"\nmin_z = [2, 99]'
    )
    cli("run", "study/c.toml", "--out", "run")
    assert (len(readings), results()) == (3, searched)
    ran = [r["evidence"] for r in results("run") if r["parameters"] == {"search.min_z": 2}]
    assert ran == [r["evidence"] for r in searched]
    assert list(pd.read_csv("run/summary.csv").fitting) == [1, 6, 1, 6]
    for data in ("genes.tre", [Path("genes.tre")], TREES, iter(TREES)):
        best = best_orientation("wrong.nwk", data=data, min_z=2, top=2)
        assert best.evidence == searched[1]["evidence"] | {"fitting": 1}
        assert best.conflicts == best.ranking[0].conflicts == 0 < best.ranking[1].conflicts
    assert score(WRONG, data=TREES, min_z=2).conflicts == best.input.conflicts > 0


@pytest.mark.parametrize("command", ["search", "score"])
def test_a_record_counts_the_samples_of_gene_trees_and_of_a_table(cli, command):
    Path("cf.csv").write_text("t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes\nA,B,C,D,.8,.1,.1,50\n")
    records = [cli(command, "true.nwk", "--data", d, "--json").record for d in (DATA[1], "cf.csv")]
    assert [record["evidence"]["samples"] for record in records] == [6, 4]


def test_evidence_has_the_callers_nodes():
    graph = nx.relabel_nodes(next(read_networks(WRONG)), {"A": 1, "C": 3})
    evidence = best_orientation(graph, data=TREES, samples={"A": "1", "C": "3"}).evidence
    assert {1, 3} < {taxon for side in evidence["blocks"][0]["sides"] for taxon in side["taxa"]}
    assert 3 in sum(evidence["input_strongest"][0]["taxa"], [])  # noqa: RUF017


def test_score_ranks_by_conflicts_only_on_one_undirected_graph(cli):
    # The same graph under another root, where tau prefers a wrong hybrid or ties with it.
    cli("true.nwk", "--hybrid", "A", "--outgroup", "E", "--output", "moved.nwk")
    same = cli("score", "moved.nwk", "true.nwk", *DATA, "--json")
    assert ([r["rank"] for r in same.records], same.err) == ([2, 1], "")
    Path("other.nwk").write_text(OTHER_GRAPH)
    differ = cli("score", "other.nwk", "true.nwk", *DATA, "--json")
    assert [(r["rank"], r["evidence"]["conflicts"] > 0) for r in differ.records] == [
        (1, True),
        (1, False),
    ]
    assert "their conflicts do not compare" in differ.err


@pytest.mark.parametrize("command", ["search", "score"])
def test_unusable_data_are_one_error_and_a_record_for_each_network(cli, command):
    Path("genes.tre").write_text("((A,B),(C,D));\n((A,B),(C,\n")
    ran = cli(command, "true.nwk", "wrong.nwk", *DATA, "--json")
    assert (ran.code, ran.err.count("error: genes.tre: line"), ran.err.count("\n")) == (3, 1, 1)
    errors = [record["error"] for record in ran.records]
    assert [(e["kind"], "genes.tre: line" in e["message"]) for e in errors] == [
        ("unreadable", True)
    ] * 2


def test_unusable_data_leave_no_result_folder(cli):
    ran = cli("batch", "true.nwk", "--data", "gnes.tre", "--out", "out")
    assert (ran.code, "gnes.tre: cannot be read" in ran.err, Path("out").exists()) == (
        3,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([*DATA, "--leaves", "free"], "--data needs --leaves keep"),
        (["--data", ""], "one of these is empty"),
        (["--gene-trees", "genes.tre"], "no option '--gene-trees'. Give gene trees, sequences"),
        (["--vcf=a.vcf"], "allele counts with --data PATH"),
        (["--genes", "genes.tre"], "not a file. Give gene trees"),
        (["--min-z", 3], "--min-z does nothing without data. Add --data PATH"),
        ([*DATA, "--min-z", "nan"], "--min-z must be a number, 0 or more"),
        ([*DATA, "--genes", 0], "--genes must be a whole number, 1 or more"),
        ([*DATA, "-o", "genes.tre"], "genes.tre is an input"),
        (["--data", "loci", "-o", "loci/a.tre"], "a.tre is an input"),
        ([*DATA, "--samples", "names.csv", "--all", "names.csv"], "names.csv is an input"),
        (["--write", "fitting", "-o", "x.nwk"], "--write fitting needs a search with data"),
    ],
)
def test_refusals(cli, words, said):
    Path("loci").mkdir()
    shutil.copy("genes.tre", "loci/a.tre")
    Path("names.csv").write_text("a A\n")
    ran = cli("true.nwk", *words)
    assert (ran.code, ran.out, said in ran.err) == (2, "", True)


@pytest.mark.parametrize("function", [best_orientation, score])
@pytest.mark.parametrize(
    ("data", "said"),
    [
        (lambda: [], "`data` is empty"),
        (lambda: Path().glob("*.treefile"), "`data` is empty"),
        (lambda: {"genes.tre": "ACGT"}, "Newick strings, not dict"),
        (TREES[0].encode, "Newick strings, not bytes"),
    ],
)
def test_python_refuses_what_holds_no_data(function, data, said):
    with pytest.raises(UsageError, match=said):
        function("true.nwk", data=data())


def test_a_command_without_data_does_not_advise_them(cli):
    assert cli("generate", "--vcf", "a.vcf").err == "error: there is no option '--vcf'\n"


@pytest.mark.parametrize("command", [["search"], ["score"], ["batch", "--out", "out"]])
@pytest.mark.parametrize(
    ("texts", "said"),
    [
        (["\n".join(TREES)], "the 60 networks of '0.tre' are all trees"),
        (TREES[:10], "the 10 networks of '0.tre', '1.tre', '2.tre' and 7 more are all trees"),
        (["\n".join(TREES[:9])], None),
        (["\n".join([*TREES, TRUE])], None),
    ],
)
def test_gene_trees_among_the_inputs_are_pointed_to_their_option(cli, command, texts, said):
    names = [f"{number}.tre" for number in range(len(texts))]
    for name, text in zip(names, texts, strict=True):
        Path(name).write_text(text)
    ran = cli(*command, "true.nwk", *names)
    note = f"{said}. If they are gene trees, give them with --data"
    assert (ran.code, note in ran.err, "gene trees" in ran.err) == (0, bool(said), bool(said))


def test_a_batch_takes_no_data_for_networks_and_notices_when_they_change(cli):
    Path("nets").mkdir()
    for name in ("wrong.nwk", "genes.tre"):
        shutil.copy(name, "nets")
    Path("nets/names.txt").write_text("a A\n")
    batch = (
        "batch",
        "nets",
        "--data",
        "nets/genes.tre",
        "--samples",
        "nets/names.txt",
        "-o",
        "out",
    )
    assert cli(*batch).out.startswith("1 network, 0 failed")
    assert cli(*batch).out.startswith("1 network (1 from an earlier run)")
    assert "is an input" in cli(*batch, "--clades", "nets/names.txt").err
    for name, text in [("names.txt", "b B\n"), ("genes.tre", "\n".join(TREES[:40]))]:
        Path("nets", name).write_text(text)
        assert cli(*batch).out.startswith("1 network, 0 failed")
    assert [record["evidence"]["loci"] for record in results()] == [40]
    assert len(Path("out/superseded.jsonl").read_text().splitlines()) == 2


@pytest.mark.parametrize("spelling", ["compatible", "fitting"])
def test_all_the_compatible_placements_are_written(cli, monkeypatch, spelling):
    # With two sides left out of the data, several placements are compatible.
    Path("genes.tre").write_text("\n".join(["((A,B),(C,D));", "((A,D),(B,C));"] * 30))
    words = ("wrong.nwk", *DATA, "--write", spelling)
    fitting = int(cli(*words, "-o", "all.nwk", "--json").record["evidence"]["fitting"])
    written = cli("score", "all.nwk", *DATA, "--json").records
    assert [record["evidence"]["conflicts"] for record in written] == [0] * fitting
    assert 1 < len(set(Path("all.nwk").read_text().split())) == fitting < 6
    told = cli(*words, "-o", "fit.graph").err
    assert (
        f"{fitting} compatible placements, best first: fit-1.graph to fit-{fitting}.graph" in told
    )
    best = best_orientation("wrong.nwk", data="genes.tre")
    assert [each.newick for each in getattr(best, spelling)()] == Path(
        "all.nwk"
    ).read_text().split()
    best.write("api.graph", placements=spelling)
    assert Path(f"api-{fitting}.graph").read_text() == Path(f"fit-{fitting}.graph").read_text()
    with pytest.raises(UsageError, match="is an input"):
        best.write("genes.tre")
    monkeypatch.setattr(exporting, "MAX_WRITTEN", 1)
    ran = cli(*words, "-o", "few.nwk")
    assert (ran.code, "at most 1 are written" in ran.err, Path("few.nwk").exists()) == (
        5,
        True,
        False,
    )
    with pytest.raises(LimitError, match="with `top` and placements='ranked'"):
        best_orientation("wrong.nwk", data="genes.tre").fitting()


@pytest.mark.parametrize(
    "words",
    [
        "wrong.nwk --data a.tre b.tre c.tre",
        "--data a.tre b.tre c.tre wrong.nwk",
        "--data a.tre b.tre c.tre wrong.tre",
        "wrong.nwk --data ?.tre",
    ],
)
def test_a_wildcard_after_data_gives_them_all(cli, words):
    shutil.copy("wrong.nwk", "wrong.tre")
    for name in "abc":
        shutil.copy("genes.tre", f"{name}.tre")
    ran = cli(*words.split(), "--json")
    assert ran.record["evidence"]["loci"] == 3 * len(TREES)
    assert ("since they follow --data: b.tre, c.tre" in ran.err) == ("?" not in words)


def test_files_that_may_be_data_or_networks_are_not_guessed_at(cli):
    ran = cli(*DATA, "a.tre", "b.tre")
    assert (ran.code, "Put the networks first, and --data after them" in ran.err) == (2, True)


@pytest.mark.parametrize("quiet", [False, True])
def test_reading_data_shows_progress_on_a_terminal(cli, monkeypatch, quiet):
    monkeypatch.setattr(console, "_SECONDS_BEFORE_PROGRESS", 0)
    monkeypatch.setattr(console, "_is_watched", lambda: True)
    ran = cli("true.nwk", *DATA, *DATA, "--json", *["--quiet"] * quiet)
    assert ("reading data" in ran.err) != quiet


@pytest.mark.parametrize("flag", ["--block-size", "--collapse-length", "--collapse-support"])
def test_the_options_of_reading_need_data_and_a_value_in_range(cli, flag):
    assert f"{flag} does nothing without data" in cli("true.nwk", flag, 5).err
    assert f"{flag} must be a" in cli("true.nwk", *DATA, flag, -1).err


def test_an_option_for_another_kind_of_data_is_said_to_be_unused():
    for data in ("genes.tre", TREES):
        assert "block size was not used" in score(TRUE, data=data, block_size=9).notes[0]
