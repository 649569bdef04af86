"""`fit` and `refine`, as their users run them."""

import csv
import json
import re
from pathlib import Path

import pytest

from orient_search import read_networks
from orient_search.deadline import Deadline
from orient_search.fitting.growing import Grower
from orient_search.formats.writing import FORMATS
from tests.conftest import REPOSITORY

BEASTS = REPOSITORY / "examples" / "beasts.nwk"
GENES = REPOSITORY / "examples" / "beasts-genes.tre"
DATA = ("--data", GENES)
TREE = "(Kraken,((Phoenix,(Griffin,(Hippogriff,Peryton))),(Unicorn,Pegasus)));\n"
#: The gene flow that made the gene trees, and the same edges with another hybrid.
TRUE = "(Kraken,((Phoenix,(Griffin,((Hippogriff,Peryton))#H1)),(Unicorn,(#H1,Pegasus))));\n"
TURNED = "(Kraken,((Phoenix,(Griffin,((Hippogriff,Peryton),(Pegasus)#H1))),(Unicorn,#H1)));\n"


def said(ran):
    assert ran.code == 0, ran.err
    return " ".join(ran.out.split())


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def network(text):
    Path("n.nwk").write_text(text)
    return "n.nwk"


def test_the_report_leads_with_the_answer_in_the_users_taxa(cli):
    report = said(ran := cli("fit", BEASTS, *DATA, "--outgroup", "Kraken"))
    assert "2 hybrids, 300 gene trees answer 3 of 15 placements are plausible" in report
    assert "Yours is ruled out (margin 9.4)" in report
    assert "Hippogriff+Peryton 41% (36-46) from Pegasus's lineage, clear (9.9) clear" in report
    assert "open (0.4): Cockatrice" in report
    assert "The network explains the data" in report
    assert re.search(r"methods With orient-search \d.*Solis-Lemus and Ane 2016", report)
    assert max(map(len, ran.out.splitlines())) <= 100


def test_a_tree_is_a_network_and_its_residuals_point_to_refine(cli):
    report = said(cli("fit", network(TREE), *DATA))
    assert "does not explain the data" in report
    assert "`refine`" in report
    assert "The network explains" in said(cli("fit", "n.nwk", *DATA, "--min-z", 100))


def test_a_gamma_that_the_data_leave_open_is_not_given(cli):
    sisters = "(Kraken,(Griffin,((Hippogriff,(Peryton)#H1),#H1)));"
    ran = cli("fit", network(sisters), *DATA, "--keep-hybrids", "--table", "t.csv")
    assert "an unknown share" in said(ran)
    assert [(row["gammas"], row["need_verdict"]) for row in rows("t.csv")] == [("", "not shown")]


def test_the_record_and_the_tables_agree(cli):
    files = ("--table", "t.csv", "--residuals", "r.csv", "-o", "o.nwk")
    for _ in range(2):
        ran = cli("fit", network(TURNED), *DATA, "--json", "--top", 3, *files)
        assert ran.code == 0
    record = json.loads(ran.out, parse_constant=pytest.fail)
    (hybrid,), (row,), fit = record["hybrids"], rows("t.csv"), record["fit"]
    assert hybrid["taxa"] == ["Hippogriff", "Peryton"]
    gamma = hybrid["gammas"][at := hybrid["donors"].index(["Pegasus"])]
    assert hybrid["intervals"][at][0] < 0.4 < gamma < hybrid["intervals"][at][1]
    assert (row["donors"], row["gammas"]) == ("Pegasus|Griffin", f"{gamma:.4f}|{1 - gamma:.4f}")
    assert (fit["model"], fit["exhaustive"], fit["plausible"]) == ("coalescent", True, 1)
    assert record["input"]["margin"] > 3
    assert [list(each) for each in record["ranking"]] == [["newick", "score", "margin", "tau"]] * 3
    assert Path("o.nwk").read_text() == record["newick"] + "\n"
    residuals = rows("r.csv")
    assert len(residuals) == 3 * 35
    worst = max(abs(float(each["z"])) for each in residuals)
    assert worst == pytest.approx(abs(fit["residuals"][0]["z"]), abs=1e-4)


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_has_the_fitted_gamma(cli, format):
    ran = cli("fit", network(TURNED), *DATA, "--json", "-o", "out", "--to", format)
    assert f"{min(ran.record['hybrids'][0]['gammas']):.6f}"[:4] in Path("out").read_text()


def test_another_rank_is_written(cli):
    ranking = cli("fit", network(TURNED), *DATA, "--json").record["ranking"]
    cli("fit", "n.nwk", *DATA, "--rank", 2, "-o", "second.nwk")
    assert Path("second.nwk").read_text() == ranking[1]["newick"] + "\n"
    cli("fit", "n.nwk", *DATA, "--write", "ranked", "-o", "all.nwk")
    assert len(list(read_networks("all.nwk"))) == len(ranking)
    ran = cli("fit", "n.nwk", *DATA, "--rank", 99, "-o", "none.nwk")
    assert (ran.code, "past the end" in ran.err, "answer" in ran.out) == (4, True, True)


def test_a_name_stays_text_in_the_tables(cli):
    Path("g.tre").write_text(GENES.read_text().replace("Pegasus", "=P"))
    files = ("--table", "t.csv", "--residuals", "r.csv")
    cli("fit", network(TRUE.replace("Pegasus", "=P")), "--data", "g.tre", *files)
    assert rows("t.csv")[0]["donors"] == "'=P|Griffin"
    assert rows("r.csv")[0]["a"] == "'=P"


def test_networks_on_the_same_taxa_are_compared(cli):
    network(TREE + TURNED + "(a,(b;\n" + BEASTS.read_text())
    ran = cli("fit", "n.nwk", *DATA, "--json")
    tree, turned, broken, other = ran.records
    assert (ran.code, broken["error"]["kind"], "comparison" in other) == (6, "unreadable", False)
    assert turned["comparison"] == {"rank": 1, "score": turned["fit"]["score"], "margin": 0}
    assert tree["comparison"]["margin"] == pytest.approx(turned["hybrids"][0]["need"], abs=0.5)


def test_replicates_get_a_short_count_of_hybrids_and_donors(cli):
    network((TURNED + TRUE + TURNED + TREE) * 3)
    ran = cli("fit", "n.nwk", *DATA, "--outgroup", "Kraken", "--clades", "c.csv")
    assert "9 of 12 networks are plausible" in said(ran)
    assert "Hippogriff+Peryton 25% 75% 75% Griffin 75%, Pegasus 75% Pegasus 50% 0%" in said(ran)
    assert ran.out.count("methods") == 1
    assert [(row["donor"], row["donor_count"]) for row in rows("c.csv")][:2] == [
        ("Griffin", "9"),
        ("Pegasus", "9"),
    ]


def test_refine_says_what_it_changed_or_that_the_edges_stand(cli):
    report = said(cli("refine", network(TREE), *DATA, "--plot", "p.svg"))
    assert re.search(r"beats yours by a margin of .* adds 4\d% from Pegasus into Hipp", report)
    assert "a heuristic" in report
    assert "Hippogriff" in Path("p.svg").read_text()
    assert "your edges stand" in said(cli("refine", network(TRUE), *DATA))


def test_a_rival_tree_is_told_by_what_it_groups(cli):
    report = said(cli("refine", *DATA, "--hybrids", 0))
    assert re.search(r"rank 2 margin [\d.]+, score [\d,.]+: groups Griffin\+Hippogriff", report)


@pytest.mark.parametrize("words", [("fit", BEASTS), ("refine", "--hybrids", 1)])
def test_the_job_count_changes_nothing(cli, words):
    one, two = (cli(*words, *DATA, "--json", "-j", jobs) for jobs in (1, 2))
    assert one == two
    assert ["Hippogriff", "Peryton"] in [each["taxa"] for each in one.record["hybrids"]]


def test_ctrl_c_writes_the_best_so_far(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Grower, "grow", interrupt)
    ran = cli("refine", *DATA, "-o", "o.nwk")
    assert (ran.code, "best so far" in ran.out) == (130, True)
    record = cli("refine", *DATA, "--json").record
    assert (record["finished"], record["path"][0]["margin"]) == (False, None)
    assert Path("o.nwk").read_text() == record["newick"] + "\n"


def test_refine_takes_all_the_files_after_data_for_data(cli):
    trees = GENES.read_text().splitlines(keepends=True)
    for part in range(3):
        Path(f"{part}.tre").write_text("".join(trees[part::3]))
    words = ("refine", "--hybrids", 0, "--json", "--data", "0.tre", "1.tre")
    assert cli(*words, "2.tre").record["evidence"]["loci"] == 300
    assert "cannot tell which" in cli(*words).err


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        (("fit", BEASTS), 2, "Add --data PATH"),
        (("refine",), 2, "Add --data PATH"),
        (("fit", BEASTS, *DATA, "--hybrids", 1), 2, "--hybrids"),
        (("fit", BEASTS, *DATA, "--explain"), 2, "--explain"),
        (("refine", *DATA, "--keep-hybrids"), 2, "--keep-hybrids"),
        (("fit", BEASTS, *DATA, "--table", GENES), 2, "beasts-genes.tre"),
        (("fit", BEASTS, *DATA, "--table", "a", "--residuals", "a"), 2, "different files"),
        (("fit", BEASTS, *DATA, "--time-limit", 1e-6), 5, "Raise --time-limit"),
        (("refine", "--data", "missing.tre"), 3, "missing.tre"),
    ],
)
def test_a_mistake_is_named(cli, words, code, cause):
    ran = cli(*words)
    assert (ran.code, ran.out, cause in ran.err) == (code, "", True)


def test_refine_says_when_the_input_fits_better_with_a_needless_hybrid(cli):
    extra = TRUE.replace("Griffin", "(Griffin)#H2").replace("Unicorn", "(Unicorn,#H2)")
    report = said(cli("refine", network(extra), *DATA, "--hybrids", 0))
    assert re.search(
        r"is a tree\. Yours fits better, by a margin of \d+\.\d, with more hyb", report
    )
    assert "clearly needed" not in report
    report = said(cli("refine", network(extra), *DATA))
    assert re.search(r"Yours fits better, by .*, with more hybrids than are clearly needed", report)


def test_a_time_limit_speaks_of_no_proof(cli, monkeypatch):
    monkeypatch.setattr("orient_search.fitting.fit.fit", lambda *_: Deadline(-1).check())
    ran = cli("fit", BEASTS, *DATA)
    assert (ran.code, "time limit" in ran.err, "proven" in ran.err) == (5, True, False)


def test_refine_points_to_a_hybrid_that_is_too_weak_to_add(cli, folder):
    trees = GENES.read_text().splitlines()
    (folder / "few.tre").write_text("\n".join(trees[:120]))
    report = said(cli("refine", "--data", "few.tre"))
    assert re.search(
        r"one more hybrid has weak support \(margin [23]\.\d\)\. To see it, use --hybrids 2", report
    )
    assert "weak support" not in cli("refine", "--data", "few.tre", "--hybrids", 1).out


def test_refine_does_not_pass_its_own_results_off_as_the_inputs_or_as_complete(cli):
    report = said(cli("refine", network(TREE + TURNED), *DATA, "--hybrids", 0))
    assert "2 of 2 networks are plausible, each once it is refined" in report
    assert "may have missed some gene flow. Raise --hybrids" in report


def test_a_network_of_three_taxa_is_not_blamed_on_the_names(cli):
    ran = cli("fit", network("(Kraken,Griffin,Pegasus);"), *DATA)
    assert (ran.code, "data for four taxa" in ran.err, "--samples" in ran.err) == (3, True, False)


def test_the_methods_name_each_option_that_changes_the_numbers(cli):
    words = ("--snaq", "--hybrids", 0, "--collapse-length", 0.001)
    report = said(cli("refine", network(TREE), *DATA, *words))
    assert "(--snaq, --hybrids 0, --collapse-length 0.001), we searched" in report


def test_long_names_keep_the_table_within_the_screen(cli):
    for name, text in (("n.nwk", TRUE), ("g.tre", GENES.read_text())):
        Path(name).write_text(re.sub("Hippogriff|Peryton", r"\g<0>_magnificus_54408", text))
    out = cli("fit", "n.nwk", "--data", "g.tre").out
    assert "\nHippogriff_magnificus_54408+ " in out
    assert max(map(len, out.splitlines())) <= 100
