"""What the reports say, and that what they say can be typed back."""

import csv
import re
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pytest

from orient_search import best_orientation, parallel
from orient_search.cli import search
from orient_search.jobs import worker
from orient_search.search.solver import solve
from tests.jobs.running import in_this_process

CLADE = "((Ash,((Box,Elm))#H1),((#H1,Fir),Oak));"
TANGLE = "(Oak,((A,((C)#H2)#H1),((#H1,(B,#H2)),(D,(E,F)))));"
SECOND_BEST = "(1,5,(2,(3,(4)9#H1)8)7,9#H1)6;"
MACHINERY = re.compile(r"p = |method|leaves|gap|(at|near|fork|edge|between):|#\d")
MADE_UP = re.compile(r"\bn\d+\b")


def report(ran):
    """Without its drawing, and on one line."""
    return " ".join(ran.out.split("\n\n")[0].split())


@pytest.mark.parametrize("newick", [CLADE, TANGLE])
def test_every_description_is_accepted_back_even_after_saving(cli, newick):
    first = cli("-", "--json", "--explain", stdin=newick).record
    saved = cli("-", "--json", "--outgroup", "Oak", stdin=newick).record["newick"]
    for entry in first["explain"]["forced"]:
        text = first["descriptions"][entry["vertex"]]
        for source in (newick, saved):
            again = cli("-", "--json", "--hybrid", text, stdin=source).record
            assert again["p"] == entry["p"]
            assert text in [again["descriptions"][each["vertex"]] for each in again["hybrids"]]
    for name, text in first["descriptions"].items():
        assert cli("-", "--json", "--root", text, stdin=newick).record["root"] == name


def test_an_added_root_is_accepted_back_without_its_outgroup(cli):
    rooted = cli("-", "--outgroup", "E", "--outgroup", "F", "--json", stdin=TANGLE).record
    assert rooted["descriptions"][rooted["root"]] == "edge:E+F"
    assert cli("-", "--root", "edge:E+F", "--json", stdin=TANGLE).record == rooted
    assert "root the branch to E+F tau" in report(cli("-", "--root", "edge:E+F", stdin=TANGLE))


@pytest.mark.parametrize(
    ("newick", "expected"),
    [
        (CLADE, {"H1", "Ash", "Fir", "Oak"}),
        (TANGLE, {"H1", "H2", "A", "B", "Oak", "D+E+F", "node 1"}),
        ("((A,(B)#H1),(#H1,(C,(D,(E,F)))),G);", {"H1", "A", "G", "all but A+B+G"}),
        (
            "((A,(B)#H1),(#H1,(C,(D,(E,F)))),(G,(I,(J,K))));",
            {"H1", "A", "C+D+2 more", "G+I+2 more"},
        ),
        # A taxon has the name that a clade would get, and another that of a numbered node.
        ("(('A+B',(C)#H1),(#H1,((A,B),'node 1')),(D,E));", None),
        ("((F,(C)#H1),(#H1,(A,B)),('A+B',('node 1',(E,D))));", None),
    ],
)
def test_each_name_in_the_table_of_costs_is_accepted_back(cli, newick, expected):
    text = cli("-", "--explain", stdin=newick).out
    rows = re.findall(r"^ +\S+ +(0\.\d{6})  (.*?)(?: \(.*\))?(?:  <- .*)?$", text, re.M)
    forced = cli("-", "--explain", "--json", stdin=newick).record["explain"]["forced"]
    assert expected in (None, {name for _, name in rows})
    named = set()
    for tau, name in rows:
        again = cli("-", "--json", "--hybrid", name, "--explain", stdin=newick).record
        assert f"{again['tau']:.6f}" == tau
        named.add(tuple(sorted(each["vertex"] for each in again["explain"]["forced"])))
    assert len(named) == len(rows) == len(forced)


def test_a_numbered_node_is_located(cli):
    text = report(cli("-", stdin=TANGLE))
    assert "parents node 1 and the lineage of A" in text
    assert text.endswith("unnamed node 1 is nearest to B, D, A")


def test_the_answer_comes_first_and_the_machinery_stays_in_the_json(cli):
    assert cli("paper.edgelist").out.splitlines()[1:6] == [
        "answer    1 of 4 placements of hybrids is the most specific (proven)",
        "hybrid    8, above 3; parents 7 and 9",
        "root      6, by convention: 3 roots suit these hybrids equally. Use --outgroup to choose",
        "tau       0.939509 (allows 35 convex partitions of the taxa; fewer is more specific)",
        " " * 10
        + "tau sees only the shape, and is no evidence of what happened. Use --data for that",
    ]
    assert "tau decides nothing: all 4 placements" in cli("-", stdin=CLADE).out
    for command in (["-", "--top", 9, "--explain"], ["score", "-"]):
        assert not MACHINERY.search(cli(*command, stdin=TANGLE).out)


def test_an_excluded_input_is_excluded_and_not_beaten(cli):
    options = ["-", "--not-hybrid", "9", "--outgroup", "1", "--explain"]
    text = report(cli(*options, stdin=SECOND_BEST))
    assert "input excluded by --not-hybrid '9' (tau 0.927245" in text
    assert "excluded 9 (4) <- hybrid in the input" in text
    assert not re.search("not the best|beaten", text)
    own = cli(*options, "--json", stdin=SECOND_BEST).record["input"]
    assert (own["excluded"], own["excluded_by"]) == (True, ["--not-hybrid '9'"])


def test_tree_child_is_advised_only_where_the_input_does_not_speak_against_it(cli):
    stacked = cli("-", "--keep-hybrids", "-o", "edges.edgelist", stdin=TANGLE)
    assert "only hybrids for children, as in the input" in report(stacked)
    assert "--class" not in stacked.out
    edges = "".join(f"{a} {b}\n" for a, b in cli("-", "--json", stdin=TANGLE).record["arcs"])
    assert "Use --class tree-child" in report(cli("-", "--hybrid=H1", "--hybrid=H2", stdin=edges))


def test_the_inputs_hybrids_are_never_cut_from_the_table_of_costs(cli):
    ladder = "".join(f"(T{number}," for number in range(24))
    newick = f"(O,(A,((B,C),(D,E))#H1),{ladder}#H1{')' * 24});"
    rows = cli("-", "--explain", stdin=newick).out.split("if hybrid")[1].split("\n\n")[0]
    *cheaper, own, rest = rows.splitlines()[2:]
    assert (len(cheaper), rest.split()[:3]) == (15, ["and", "11", "more;"])
    assert own.endswith("H1 (B+C+2 more)  <- hybrid in the input")


def test_the_report_says_what_became_of_the_inputs_root(cli):
    ties = "The input's root ties with it. Use --keep-root"
    newick = "(0,(1,5,(2,(3,(4)9#H1)8)7,9#H1)6)r;"
    assert ties in report(cli("-", stdin=newick))
    assert "input's root does not suit them. Use --keep-root" in report(
        cli("-", "--hybrid", "6", stdin=newick)
    )
    assert "root r, as in the input tau" in report(cli("-", "--keep-root", stdin=newick))
    assert "keep-root" not in cli("-", "--outgroup", "1", stdin=newick).out


@pytest.mark.parametrize(
    "options",
    [
        ["--top", 9, "--explain"],
        ["--leaves", "free", "--top", 9],
        ["--outgroup", "C", "--hybrid", "C"],
        ["--outgroup", "A", "--outgroup", "B"],
        ["--hybrid", "E"],
        ["--not-hybrid", "E"],
        ["--keep-hybrids", "--hybrid", "A"],
        ["--hybrid", "A", "--hybrid", "B", "--hybrid", "C"],
    ],
)
def test_no_made_up_name_is_shown(cli, options):
    ran = cli("-", *options, stdin=TANGLE)
    assert ran.out or ran.err
    assert not re.search("(at|near|fork|edge|between):", ran.out + ran.err)
    assert not MADE_UP.search(ran.out + ran.err)


def test_the_network_that_snaq_chose_is_told_from_its_runs(cli):
    run = f" {CLADE}, with -loglik 2.5\n"
    Path("net1.out").write_text(
        f"{CLADE} -Ploglik = 2.5\n Dendroscope: {CLADE}\n Elapsed time: 9 seconds\n-------\n"
        f"List of estimated networks for all runs (sorted by log-pseudolik):\n{run * 2}-------\n"
    )
    ran = cli("net1.out", "--outgroup", "Oak")
    titles = re.findall(r"^net1.out, network \d (.*):", ran.out, re.M)
    assert titles == ["(the network that SNaQ chose)"] + ["(the result of one run of SNaQ)"] * 2
    assert "--network 1" in ran.err
    assert (ran.out.count("\ntau "), ran.out.count("the same as for net1.out, network 1")) == (1, 2)
    for command in ("search", "score"):
        told = cli(command, "net1.out", "--network", 1).err
        assert ("SNaQ chose" in told, "--network" in told) == (True, False)
    cli("batch", "net1.out", "--network", 1, "--out", "out")
    for told in (
        Path("out/results.jsonl").read_text(),
        best_orientation("net1.out", network=1).notes[0],
    ):
        assert ("SNaQ chose this" in told, "for it alone" in told) == (True, False)
    assert cli("net1.out", "--network", 1, "--json").record["role"] == "the network that SNaQ chose"


def test_a_long_description_is_neither_clipped_nor_broken(cli):
    box, elm = "Box" * 20, "Elm" * 20
    ran = cli("-", "--hybrid", "Ash", stdin=CLADE.replace("Box", box).replace("Elm", elm))
    assert f"{box}+{elm}" in ran.out


def test_a_wrong_description_gets_a_suggestion(cli):
    ran = cli("-", "--hybrid", "at:Box+Elk", stdin=CLADE)
    assert (ran.code, "Did you mean 'at:Box+Elm'" in ran.err) == (4, True)


def test_tables_have_descriptions_beside_names(cli):
    Path("in.nwk").write_text(TANGLE)
    record = cli("in.nwk", "--json", "--all", "all.csv").record
    cli("batch", "in.nwk", "--out", "out", "--jobs", 1)
    rows = [*csv.DictReader(Path("all.csv").read_text().splitlines())]
    rows += csv.DictReader(Path("out/summary.csv").read_text().splitlines())
    assert (len(rows), rows[-1]["level"]) == (int(record["orientations"]) + 1, "2")
    for row in rows:
        described = sorted(map(record["descriptions"].get, row["hybrids"].split("|")))
        assert row["hybrid_descriptions"] == "|".join(described)
        assert row["root_description"] == record["descriptions"][row["root"]]


def test_a_tangle_shows_parents_and_calls_no_other_hybrid_a_tie(cli):
    newick = "(O,((A,((C)t#H2)s#H1)u,(s#H1,(B,t#H2)w)v)x)r;"
    kept = report(cli("-", "--keep-hybrids", stdin=newick))
    assert "hybrid s, above C; parents u and v hybrid t, above C; parents s and w root" in kept
    assert "not tree-child" in kept
    assert "not tree-child" not in cli("-", "--class", "tree-child", stdin=newick).out
    assert not cli("-", "--keep-hybrids", "--json", stdin=newick).record["tree_child"]
    moved = report(cli("-", "--hybrid", "s", "--hybrid", "u", "--root", "r", stdin=newick))
    assert "no longer hybrid: t newly hybrid: u still hybrid, with other parents: s" in moved


def test_a_taxon_in_a_clade_gets_a_way_on(cli):
    refused = cli("-", "--hybrid", "Box", stdin=CLADE)
    assert refused.code == 4
    assert "--admixed 'Box'" in refused.err
    assert "--hybrid 'H1'" in refused.err
    assert "--unadmixed 'Box'" in cli("-", "--not-hybrid", "Box", stdin=CLADE).err


def test_a_hybrid_further_up_is_mentioned_only_where_there_is_one(cli):
    newick = "(O,((A,(((B,(C)#H2),(#H2,D)))#H1),(#H1,E)));"
    assert "--unadmixed 'B'" in cli("-", "--not-hybrid", "B", "--keep-hybrids", stdin=newick).err
    assert cli("-", "--not-hybrid", "A", "--keep-hybrids", stdin=newick).err == ""


@pytest.mark.parametrize(
    ("newick", "options", "is_broken"),
    [
        ("((A:1,B:1):2,(C:2,D:2):1);", ["--outgroup", "A"], True),
        ("((A:1,B:1):2,(C:2,D:2):1);", ["--outgroup", "A", "--outgroup", "B"], False),
        ("((A:1,B:3):2,(C:2,D:2):1);", ["--outgroup", "A"], False),
        ("((A:1,B:1):1,(C:1,D:1):1);", ["--outgroup", "A"], False),
        ("(O:4,((A:2,(B:1)#H1:1):1,(#H1:1,C:2):1):1);", ["--hybrid", "A", "--outgroup=O"], True),
        ("(O:4,((A:2,(B:2)#H1:0):1,(#H1:0,C:2):1):1);", ["--hybrid", "A", "--outgroup=O"], False),
    ],
)
def test_breaking_the_time_order_of_a_dated_input_gets_a_warning(cli, newick, options, is_broken):
    ran = cli("-", "--json", *options, stdin=newick)
    assert ("time order" in ran.err, len(ran.record["warnings"])) == (is_broken, is_broken)


def test_an_explanation_in_json_in_text_and_in_a_picture(cli):
    newick = SECOND_BEST
    explained = cli("-", "--explain", "--json", "--not-hybrid", "8", stdin=newick).record["explain"]
    assert [(each["vertex"], each["p"]) for each in explained["forced"]] == [
        (vertex, "37") for vertex in "679"
    ]
    assert explained["unconstrained"] == {"p": "35", "tau": pytest.approx(0.939509)}
    ran = cli("-", "--plot-costs", "costs.svg", "--title", "Mine", stdin=newick)
    assert "beaten by 1 of the 4 placements (25.0%)" in report(ran)
    assert "loss of tau tau vertex none 0.939509 8 (3) 0.012 0.927245 6 (1+5)" in report(ran)
    assert "0.012 0.927245 9 (4) <- hybrid in the input" in report(ran)
    assert "<svg" in Path("costs.svg").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--italic"], "--italic changes a picture"),
        (["--plot", "a.svg", "--font-size", "0"], "--font-size must be"),
        (["--plot", "a.svg", "--layout", "circle"], "Did you mean 'circular'"),
        (["--plot", "a.svg", "--title", "x", "--no-title"], "contradict"),
        (["--plot", "a.svg", "--plot-costs", "a.svg"], "different files"),
    ],
)
def test_wrong_switches_are_refused_before_the_search(cli, options, cause):
    ran = cli("paper.edgelist", *options)
    assert (ran.code, ran.out, cause in ran.err) == (2, "", True)


@pytest.fixture
def _unfinished(monkeypatch):
    def stopped(*arguments):
        return replace(solve(*arguments), proven=False, p_lower_bound=30)

    monkeypatch.setattr(search, "solve", stopped)
    monkeypatch.setattr(worker, "solve", stopped)


@pytest.mark.usefixtures("_unfinished")
@pytest.mark.parametrize(
    ("newick", "optimal"), [("(1,5,(2,(3,(4)#H1)),#H1);", False), (CLADE, None)]
)
def test_an_unproven_answer_claims_nothing_that_was_not_finished(cli, newick, optimal):
    record = cli("-", "--json", "--best-effort", stdin=newick).record
    assert (record["proven"], record["p_lower_bound"], record["placements"]) == (False, "30", "4")
    assert (record["tied_placements"], record["hybrids"][0]["tied"]) == (None, None)
    assert record["input"]["optimal"] is optimal
    text = cli("-", "--best-effort", "--top", 2, stdin=newick).out
    assert text.splitlines()[1].startswith("UNPROVEN")
    # 5 / log2(30 + 5), rounded up.
    assert "may exist, but none has tau above 0.974796" in " ".join(text.split())
    assert not re.search("best|optimal|gap|ties with [A-Z0-9]", text)


@pytest.mark.usefixtures("_unfinished")
def test_a_summary_marks_an_unproven_answer(cli, monkeypatch):
    # A worker that is spawned, not forked, would not have the stand-in.
    monkeypatch.setattr(parallel, "run", in_this_process)
    ran = cli("batch", "paper.edgelist", "--best-effort", "--out", "out", "--jobs", 1)
    (row,) = csv.DictReader(Path("out/summary.csv").read_text().splitlines())
    assert "1 UNPROVEN" in ran.out
    assert (row["status"], row["p_lower_bound"], row["tied_placements"]) == ("unproven", "30", "")


def test_a_config_takes_a_description(cli):
    Path("in.nwk").write_text(CLADE)
    Path("c.toml").write_text('[inputs]\npaths = ["in.nwk"]\n[search]\nhybrid = ["at:Fir"]\n')
    assert cli("run", "c.toml", "--out", "out", "--jobs", 1).code == 0
    (row,) = csv.DictReader(Path("out/summary.csv").read_text().splitlines())
    assert row["hybrid_descriptions"] == "at:Fir"


@pytest.mark.parametrize("method", ["frontier", "exhaustive"])
def test_a_search_of_a_tangle_has_a_progress_bar(cli, monkeypatch, method):
    bars, steps = [], []

    def progress(total, unit, *, quiet):
        bars.append((total(), unit, quiet))
        return nullcontext(steps.append)

    monkeypatch.setattr(search.console, "progress", progress)
    monkeypatch.setattr(search, "_FEW_PLACEMENTS", 0)
    placements = int(cli("-", "--json", "--method", method, stdin=TANGLE).record["placements"])
    assert bars == [(placements, "placements", False)]
    assert 0 < sum(steps) <= placements
