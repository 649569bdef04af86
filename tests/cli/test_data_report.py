"""What the report, the records and the tables say when data choose the hybrids."""

import csv
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from orient_search.report.text import reports
from tests.conftest import REPOSITORY
from tests.evidence.test_same_sites_in_every_format import NETWORK, genotypes, texts

#: One cycle of six sides, whose hybrid is C, and the two trees that it displays.
TRUE = "(O,((A,(B,(C)#H1)),(E,(D,#H1))));"
DISPLAYED = ["(O,((A,(B,C)),(E,D)));", "(O,((A,B),(E,(D,C))));"]
#: The same edges, with B for the hybrid.
WRONG = "(O,((A,(B)#H1),(E,(D,(C,#H1)))));"
#: No placement on that cycle displays it.
ALIEN = "(O,((A,D),(C,(B,E))));"
BEASTS = ["beasts.nwk", "--data", "beasts-genes.tre", "--outgroup", "Kraken"]


@pytest.fixture(autouse=True)
def _files(folder):
    for name in BEASTS[:3:2]:
        shutil.copy(REPOSITORY / "examples" / name, name)
    Path("true.nwk").write_text(TRUE)
    Path("wrong.nwk").write_text(WRONG)
    Path("genes.tre").write_text("\n".join(DISPLAYED * 25))


def said(ran):
    """The text under each heading of a report, in order."""
    assert ran.code == 0, ran.err
    items, heading = {}, ""
    for line in ran.out.split("\n\n")[0].splitlines()[1:]:
        heading = line[:10].strip() or heading
        items[heading] = f"{items.get(heading, '')} {' '.join(line[10:].split())}".strip()
    return items


def rows(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_the_report_leads_with_what_the_data_decide(cli):
    text = said(cli(*BEASTS))
    assert list(text)[:6] == ["answer", "input", "data", "checked", "cycle 1", "cycle 2"]
    assert (
        text["answer"]
        == "3 of 15 placements of hybrids are compatible with the data: no conflict around cycles"
    )
    assert text["input"] == "is not among them: it has 4 conflicts"
    assert text["data"].startswith("27 quartets supported by 300 gene trees")
    assert text["cycle 1"].endswith(
        "certain as a hybrid, by 4 conflicts: Hippogriff+Peryton "
        "ruled out, by 4 conflicts: Griffin, H1 (Pegasus); by 5: Phoenix, Unicorn"
    )
    assert text["checked"].endswith("the network's edges are taken as true")
    assert text["cycle 2"] == (
        "cannot be oriented: too few sides (it has 4, and quartets need 5) "
        "open: Basilisk, H2 (Cockatrice), Wyvern"
    )
    assert "z = 9.4 Griffin, Phoenix | Hippogriff+Peryton, Unicorn" in text["conflicts"]
    assert "tau's pick among the compatible placements is no evidence. Use --top 3" in text["shown"]
    assert "ties with" not in text["hybrid"]


def test_a_compatible_input_leads_the_report_and_is_the_network_described(cli):
    text = said(cli("true.nwk", "--data", "genes.tre", "--explain"))
    assert text["answer"] == (
        "yours is compatible with the data; 1 of 6 placements has no conflict around cycles"
    )
    assert "orient-search fit" in text["next"]
    assert not {"input", "shown", "own rank", "conflicts"} & text.keys()
    # tau prefers another hybrid here, and five gene trees cannot object.
    Path("paper.nwk").write_text("(1,5,(2,(3,(4)#H1)),#H1);")
    Path("few.tre").write_text("(1,5,(2,(3,4)));\n" * 5)
    words = ("paper.nwk", "--data", "few.tre")
    text = said(ran := cli(*words, "--explain", "-o", "out.nwk"))
    assert text["answer"].startswith("yours is compatible with the data; the quartets decide noth")
    assert text["shown"].startswith("below is yours. tau prefers one that differs at 3,")
    assert (text["hybrids"], "H1 ── 4" in ran.out or "H1 -- 4" in ran.out) == ("H1 (4)", True)
    assert not {"own rank", "moved", "hybrid"} & text.keys()
    assert said(cli(*words, "--outgroup", "1"))["root"] == "the branch to 1"
    # The record and the file still have tau's pick, and a note says so.
    assert cli(*words, "--json").record["newick"] == Path("out.nwk").read_text().strip()
    assert "is tau's pick and not yours" in ran.err
    assert "tau's pick" not in cli(*words, "--keep-hybrids", "-o", "out.nwk").err


@pytest.mark.parametrize(
    ("format", "options", "runs"),
    [
        ("fasta", ["--block-size", 100], "3 runs of up to 100 sites"),
        ("vcf", ["--block-size", 10], "30 runs of 10-base blocks"),
    ],
)
def test_the_report_says_how_many_sites_samples_and_runs_were_read(cli, format, options, runs):
    Path("sites").write_text(texts(genotypes(300))[format])
    Path("seven.nwk").write_text(NETWORK)
    text = said(cli("seven.nwk", "--data", "sites", *options))
    assert f"(300 sites of 7 samples, in {runs})" in text["data"]


def test_a_verdict_that_rests_on_one_quartet_is_weak(cli):
    Path("genes.tre").write_text("((A,B),(C,E));\n((A,E),(B,C));\n" * 30)
    Path("five.nwk").write_text("(O,((A,(B,(C)#H1)),(E,#H1)));")
    text = said(cli("five.nwk", "--data", "genes.tre"))["cycle"]
    assert "disfavoured, by 1 conflict: O" in text
    assert not re.search("certain|ruled out", text)


@pytest.mark.parametrize("command", ["search", "score"])
def test_quartets_outside_cycles_are_not_said_to_agree(cli, command):
    # The cycle is right, but X and Y are not sisters in any gene tree.
    Path("outside.nwk").write_text(TRUE.replace("O", "((X,Y),O)"))
    Path("genes.tre").write_text("\n".join(t.replace("O", "((X,O),Y)") for t in DISPLAYED * 25))
    text = said(cli(command, "outside.nwk", "--data", "genes.tre"))
    assert "no conflict around cycles" in text["answer"]
    assert text["checked"].startswith("only quartets around a cycle or tangle")
    Path("tree.nwk").write_text("((X,Y),O,(A,E));")
    text = said(cli(command, "tree.nwk", "--data", "genes.tre"))
    assert text["answer"].endswith("no quartet was checked")


@pytest.mark.parametrize(
    ("trees", "reason"),
    [
        (DISPLAYED * 4, "too few loci (8, and z > 3 needs 10)"),
        (["(O,A,B,C,D,E);"] * 50, "no quartet of its 6 sides is supported (z > 3)"),
    ],
)
def test_a_block_that_cannot_be_oriented_says_why(cli, trees, reason):
    Path("genes.tre").write_text("\n".join(trees))
    assert said(cli("true.nwk", "--data", "genes.tre"))["cycle"] == (
        f"cannot be oriented: {reason} open: A, B, D, E, H1 (C), O"
    )
    scored = said(cli("score", "true.nwk", "--data", "genes.tre"))
    assert "no quartet around a cycle is supported" in scored["answer"]
    assert reason in scored["cycle"]


def test_conflicts_that_remain_weaken_verdicts_and_are_not_blamed_on_the_edges_alone(cli):
    Path("genes.tre").write_text("\n".join([ALIEN] * 50))
    conflicts = cli("true.nwk", "--data", "genes.tre", "--json").record["evidence"]["conflicts"]
    text = said(cli("true.nwk", "--data", "genes.tre"))
    assert f"most compatible with the data: {conflicts} conflicts" in text["answer"]
    assert text["next"].startswith(f"every placement has at least {conflicts} conflicts")
    assert all(words in text["next"] for words in ("orient-search refine", "on a true network"))
    assert re.search(r"placement below lacks: z = 7\.1 \w, \w \| \w, \w", text["conflicts"])
    # Beside conflicts that remain, even a large lead proves little.
    Path("genes.tre").write_text("\n".join([*DISPLAYED, "(O,((A,D),(B,C)),E);"] * 50))
    text = said(cli("true.nwk", "--data", "genes.tre"))
    assert re.search(r"[1-9] conflicts? .*disfavoured, .*by [2-9]", text["cycle"])
    assert not re.search("certain|ruled out", text["cycle"])


def test_constraints_take_neither_the_credit_nor_the_blame_of_the_data(cli):
    text = said(cli("true.nwk", "--data", "genes.tre", "--hybrid", "B", "--explain"))
    assert text["input"] == "excluded by --hybrid 'B'. It has no conflict, fewer than the answer"
    assert "the only choice, whatever the data: B" in text["cycle"]
    assert "certain" not in text["cycle"]
    assert text["next"].startswith("every placement within the constraints has at least")
    assert re.fullmatch(r"the constraints add \d+ conflicts; without them, 0", text["cost"])


def test_costs_and_rankings_count_conflicts(cli):
    text = said(cli(*BEASTS, "--top", 4, "--explain"))
    assert [text[f"rank {k}"].split(",")[0] for k in (3, 4)] == ["0 conflicts", "4 conflicts"]
    assert "extra conflicts tau vertex none" in text["if hybrid"]
    assert "4 0.797795 H1 (Pegasus) <- hybrid in the input" in text["if hybrid"]
    record = cli(*BEASTS, "--top", 4, "--explain", "--json").record
    assert [entry["conflicts"] for entry in record["ranking"]] == [0, 0, 0, 4]
    assert [entry["conflicts"] for entry in record["explain"]["forced"]] == [0] * 4 + [4, 4, 5, 5]


def test_score_lists_conflicts_by_taxa(cli):
    text = said(cli("score", *BEASTS[:3]))
    assert text["answer"].startswith("4 conflicts around cycles")
    assert text["cycle 1"].endswith("4 conflicts hybrid here: H1 (Pegasus)")
    assert "z = 9.4 Griffin, Phoenix | Hippogriff+Peryton, Unicorn" in text["conflicts"]
    assert said(cli("score", "true.nwk", "--data", "genes.tre"))["answer"].startswith("no conflict")
    evidence = cli("score", *BEASTS[:3], "--json").record["evidence"]
    read = ["kind", "loci", "sites", "samples", "block_size"]
    assert list(evidence) == [*read, "supported", "conflicts", "blocks"]
    table = cli("score", "wrong.nwk", "true.nwk", "--data", "genes.tre").out.splitlines()
    assert [line.split()[:2] for line in table[:2]] == [["rank", "conflicts"], ["1", "0"]]


def test_the_record_of_the_evidence(cli):
    record = cli(*BEASTS, "--json").record
    evidence, described = record["evidence"], record["descriptions"]
    counts = {"kind": "trees", "loci": 300, "supported": 27, "conflicts": 0, "input_conflicts": 4}
    assert evidence.items() >= (counts | {"fitting": "3", "conflicts_lower_bound": 0}).items()
    small, large = sorted(evidence["blocks"], key=lambda block: len(block["sides"]))
    assert [described[name] for name in large["certain"]] == ["at:Hippogriff+Peryton"]
    assert (small["certain"], len(small["possible"]), small["threshold"]) == ([], 3, 3)
    assert sum(len(side["taxa"]) for side in large["sides"]) == record["taxa"]
    assert round(evidence["input_strongest"][0]["z"], 1) == 9.7


@pytest.mark.parametrize(
    ("bound", "claim"),
    [(0, "fewer conflicts may exist"), (1, "may exist, but none has fewer than 1")],
)
def test_an_unfinished_search_gives_its_bound_and_no_certainty(cli, monkeypatch, bound, claim):
    of_solution = reports.of_solution

    def unfinished(place, solution, *arguments, **keywords):
        found = solution.findings
        blocks = [replace(block, certain=None, possible=None) for block in found.blocks]
        found = replace(found, blocks=blocks, compatible=None, conflicts_lower_bound=bound)
        solution = replace(solution, proven=False, findings=found, leads=None)
        return of_solution(place, solution, *arguments, **keywords)

    monkeypatch.setattr(reports, "of_solution", unfinished)
    Path("genes.tre").write_text("\n".join([ALIEN] * 50))
    text = said(cli("true.nwk", "--data", "genes.tre", "--best-effort"))
    assert (next(iter(text)), text["UNPROVEN"].endswith(claim)) == ("UNPROVEN", True)
    assert text["answer"].endswith("how many of 6 placements do as well is not known")
    assert ("refine" in text["next"]) == bool(bound)
    assert not re.search("certain|ruled out|favoured|yours is", " ".join(text.values()))


def test_all_marks_the_compatible_and_the_best_among_them(cli):
    cli(*BEASTS, "--all", "all.csv")
    table = rows("all.csv")
    fitting = [row for row in table if row["fitting"] == "1"]
    assert (len(table), [row["conflicts"] for row in fitting]) == (15, ["0"] * 3)
    assert [row for row in table if row["best"] == "1"] == fitting
    assert min(int(row["p"]) for row in table) < int(fitting[0]["p"])


def test_a_summary_has_columns_for_data_only_with_data(cli):
    batch = ["batch", "true.nwk", "wrong.nwk", "--jobs", 1, "--out"]
    cli(*batch, "plain")
    cli(*batch, "out", "--data", "genes.tre")
    plain, (true, wrong) = rows("plain/summary.csv")[0], rows("out/summary.csv")
    assert (list(plain)[-1], list(true)[: len(plain)]) == ("hybrid_descriptions", list(plain))
    assert (true["input_fits"], wrong["input_fits"], wrong["fitting"]) == ("1", "0", "1")
    assert (wrong["loci"], wrong["conflicts"], wrong["certain_hybrids"]) == ("50", "0", "at:C")


def test_clades_are_shared_among_the_compatible_placements_and_not_left_to_tau(cli):
    assert "as chosen by the data" in cli(*BEASTS, "--clades", "clades.csv").out
    shares = {r["clade"]: (r["as_given_share"], float(r["share"])) for r in rows("clades.csv")}
    assert (shares["Pegasus"], shares["Hippogriff|Peryton"]) == (("1.0", 0), ("0.0", 1))
    assert shares["Wyvern"] == ("0.0", pytest.approx(1 / 3))
    # Where the data say nothing, every placement of a tangle has its share, whatever its tau.
    Path("tangle.nwk").write_text("(O,((A,((C)#H2)#H1),((#H1,(B,#H2)),(D,E))));")
    Path("stars.tre").write_text("(O,A,B,C,D,E);\n" * 20)
    cli("tangle.nwk", "--clades", "tau.csv")
    told = cli("tangle.nwk", "--data", "stars.tre", "--clades", "data.csv").out
    assert ("chosen by" in told, "the data chose nothing" in told) == (False, True)
    assert {r["clade"] for r in rows("data.csv")} > {r["clade"] for r in rows("tau.csv")}
    cli("batch", "tangle.nwk", "--data", "stars.tre", "--clades", "batch.csv", "--out", "out")
    assert rows("batch.csv") == rows("data.csv")


@pytest.mark.parametrize("command", ["search", "score"])
def test_of_a_tree_no_quartet_is_said_to_lack_support(cli, command):
    Path("tree.nwk").write_text(ALIEN)
    Path("genes.tre").write_text("\n".join([ALIEN] * 50))
    assert said(cli(command, "tree.nwk", "--data", "genes.tre"))["data"] == "50 gene trees"
