import csv
import gzip
import subprocess
import sys
from pathlib import Path

import gmpy2
import pytest

from tests.conftest import COMMAND

MIXED = "((A,(B)#H1),(#H1,C));\n((A,B),C;\n((A,(B)#H1,(C)#H2),(#H1,#H2));\n(A,B,C);\n"


def write_network(cli, taxa, cycles, name="network.edgelist"):
    Path(name).write_text(cli("generate", "--taxa", taxa, "--cycles", cycles).out)
    return name


def test_the_json_of_the_papers_graph(cli):
    assert cli("paper.edgelist", "--json").record == {
        "schema": 1,
        "source": "paper.edgelist",
        "index": 1,
        "taxa": 5,
        "cycles": 1,
        "level": 1,
        "leaves": "keep",
        "method": "exhaustive",
        "tau": 0.9395091235455378,
        "p": "35",
        "root": "6",
        "arcs": [list(arc) for arc in ("61", "65", "67", "69", "72", "78", "83", "94", "98")],
        "newick": "(1,5,(2,(3)8#H1)7,(4,8#H1)9)6;",
        "hybrids": [
            {"vertex": "8", "cycle": ["6", "7", "8", "9"], "tied": ["8"], "parents": ["7", "9"]}
        ],
        "tied_roots": ["6", "7", "9"],
        "tied_placements": "1",
        "placements": "4",
        "orientations": "12",
        "input": None,
        "notes": [],
        "warnings": [],
        "tree_child": True,
        "proven": True,
        "p_lower_bound": "35",
        "descriptions": {},
    }


def test_the_subcommand_is_optional_and_options_may_come_first(cli):
    assert cli("search", "paper.edgelist", "--json") == cli("--json", "paper.edgelist")


def test_top_and_spectrum(cli):
    record = cli("paper.edgelist", "--json", "--top", 9, "--spectrum").record
    assert record["spectrum"] == ["1", "7", "16", "10", "1"]
    assert [(entry["p"], entry["hybrids"]) for entry in record["ranking"]] == [
        ("35", ["8"]),
        *(("37", [hybrid]) for hybrid in "679"),
    ]
    assert set(record["ranking"][0]) == {"tau", "p", "taxa", "hybrids", "parents", "newick"}


def test_a_directed_input_is_compared_with_the_best(cli):
    newick = "(1,5,(2,(3,(4)9#H1)8)7,9#H1)6;"
    record = cli("-", "--json", stdin=gzip.compress(newick.encode())).record
    assert record["input"] == {"tau": pytest.approx(0.927245), "p": "37", "optimal": False}
    assert record["moved"] == [{"from": "9", "to": "8"}]
    assert "moved     9 -> 8" in cli("-", stdin=newick).out


def test_made_up_names_are_accepted_as_constraints(cli):
    newick = "((A,(B)#H1),(#H1,C),D);"
    for vertex in cli("-", "--json", stdin=newick).record["hybrids"][0]["cycle"]:
        record = cli("-", "--json", "--hybrid", vertex, stdin=newick).record
        assert record["hybrids"][0]["vertex"] == vertex
        assert cli("-", "--json", "--root", vertex, stdin=newick).record["root"] == vertex


def test_sampled_vertices_come_from_a_file(cli):
    Path("sampled.txt").write_text("7\r\n\r\n 9 \r\n", encoding="utf-16")
    assert cli("paper.edgelist", "--taxa", "sampled.txt", "--json").record["taxa"] == 7


def test_all_has_a_row_for_each_orientation_with_inert_names(cli):
    Path("graph.txt").write_text(Path("paper.edgelist").read_text().replace("6", "=6"))
    cli("graph.txt", "--all", "all.csv")
    rows = list(csv.DictReader(Path("all.csv").read_text().splitlines()))
    assert len({(row["root"], row["hybrids"]) for row in rows}) == len(rows) == 12
    best = [(row["root"], row["hybrids"], row["p"]) for row in rows if row["best"] == "1"]
    assert best == [("7", "8", "35"), ("9", "8", "35"), ("'=6", "8", "35")]


def test_one_bad_network_does_not_stop_the_rest(cli):
    ran = cli("-", "--json", "--output", "all.nwk", stdin=MIXED)
    kinds = [record.get("error", {}).get("kind") for record in ran.records]
    assert (ran.code, kinds) == (6, [None, "unreadable", None, None])
    assert set(ran.records[1]) == {"schema", "source", "index", "error"}
    assert "error: -, network 2: line 2" in ran.err
    assert len(Path("all.nwk").read_text().splitlines()) == 3
    cli("-", "--output", "each.graphml", stdin=MIXED)
    assert sorted(map(str, Path().glob("each*"))) == [f"each-{n}.graphml" for n in (1, 3, 4)]


@pytest.mark.parametrize("extension", ["nwk", "edgelist", "csv", "graphml", "dot"])
def test_output_reads_back_with_the_same_p(cli, extension):
    best = cli(write_network(cli, 20, 3), "--json", "-o", f"best.{extension}").record
    assert cli("score", f"best.{extension}", "--json").record["p"] == best["p"]


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["missing.txt"], 3, "missing.txt: cannot be read: No such file"),
        (["."], 3, "this is a folder"),
        (["paper.edgelist", "--format", "newick"], 3, "paper.edgelist: no Newick network"),
        (["paper.edgelist", "--taxa", "missing.txt"], 3, "missing.txt: cannot be read"),
        (["paper.edgelist", "--outgroup", "3", "--hybrid", "8"], 4, "below '8'"),
        (["paper.edgelist", "--top", "0"], 2, "top must be"),
        (["paper.edgelist", "--leaves", "some"], 2, "one of auto, keep, free"),
        (["paper.edgelist", "-o", "./paper.edgelist"], 2, "never overwritten"),
        (["paper.edgelist", "-o", "best.doc"], 2, "cannot tell a format"),
        (["paper.edgelist", "-o", "nowhere/best.nwk"], 2, "there is no folder"),
        (["paper.edgelist", "-o", "a.csv", "--all", "a.csv"], 2, "different files"),
        (["paper.edgelist", "--plot", "a.gif"], 2, "use .svg"),
        (["generate", "--taxa", "4", "--cycles", "9"], 2, "at least 11 taxa"),
    ],
)
def test_failures(cli, arguments, code, cause):
    ran = cli(*arguments)
    assert (ran.code, ran.out) == (code, "")
    assert cause in ran.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "exhaustive"], "exhaustive search takes at most"),
        (["--all", "all.csv"], "--all writes at most"),
        (["--time-limit", "0.001"], "Raise --time-limit"),
        (["--spectrum"], "limited to 5,000 taxa"),
    ],
)
def test_limits(cli, options, cause):
    ran = cli(write_network(cli, 5001, 500), "--json", *options)
    assert (ran.code, ran.record["error"]["kind"]) == (5, "limit")
    assert cause in ran.err
    assert not Path("all.csv").exists()


def test_the_time_limit_ends_an_exhaustive_search(cli):
    ran = cli(write_network(cli, 60, 13), "--method", "exhaustive", "--time-limit", "0.3")
    assert (ran.code, ran.out, "time limit of 0.3 s" in ran.err) == (5, "", True)


def test_huge_numbers_are_whole_in_json_and_short_in_the_report(cli):
    name = write_network(cli, 12_000, 0)
    assert cli(name, "--json").record["p"] == str(gmpy2.fib(2 * 12_000 - 1))
    lines = cli(write_network(cli, 12_000, 100)).out.splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) <= 100


def test_neither_jobs_nor_method_nor_hash_seed_change_the_output(cli, process):
    search = [write_network(cli, 24, 5), "--json", "--top", 5, "--leaves", "free", "--method"]
    one = process(*search, "exhaustive", "--jobs", 1, PYTHONHASHSEED="1")
    assert one.code == 0
    assert process(*search, "exhaustive", "--jobs", 2, PYTHONHASHSEED="2") == one
    assert process(*search, "frontier").record | {"method": "exhaustive"} == one.record


def test_the_report_copes_with_an_ascii_locale_and_a_narrow_window(process):
    Path("tree.nwk").write_text("('[red]',(é,'\x1b[2J'));", encoding="utf-8")
    plain = process("tree.nwk", LC_ALL="C", PYTHONIOENCODING="ascii")
    assert plain.out.isascii()
    assert all(text in plain.out for text in ("[red]", r"\xe9", r"\x1b[2J", "`-"))
    narrow = process("paper.edgelist", COLUMNS="19")
    assert max(map(len, narrow.out.splitlines())) <= 20
    assert "as above" not in narrow.out


def test_a_closed_pipe_is_no_error_to_report(folder):
    command = [*COMMAND, "generate", "--taxa", "20000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


def test_a_plain_search_loads_no_heavy_library(folder):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "paper.edgelist"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "gmpy2" in loaded
    assert not loaded & {"networkx", "matplotlib", "joblib", "tqdm", "pydot", "distributed"}
