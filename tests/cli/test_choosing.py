"""Choosing the network that is read, and the placements that are written."""

import re
from pathlib import Path

import pytest

from tests.jobs.running import networks, results

NETWORK = "(O,((A,(B,(C)#H1)),((#H1,D),(E,F))));\n"


def test_one_network_of_a_file_keeps_its_index_everywhere(cli):
    Path("three.nwk").write_text(networks(3))
    second = cli("three.nwk", "--json").records[1]
    assert cli("three.nwk", "--network", 2, "--json", "-o", "best.dot").record == second
    assert Path("best.dot").exists()
    assert cli("score", "three.nwk", "--network", 2, "--json").record["index"] == 2
    Path("c.toml").write_text('[inputs]\npaths = "three.nwk"\nnetwork = 2')
    for words in (["batch", "three.nwk", "--network", 2], ["run", "c.toml"]):
        cli(*words, "--out", words[0])
        assert "1 network (1 from an earlier run)" in cli(*words, "--out", words[0]).out
        assert results(words[0]) == [second]
    assert "network was 2 and is now null" in cli("batch", "three.nwk", "--out", "batch").err
    ran = cli("three.nwk", "--network", 4)
    assert (ran.code, "holds 3 networks, so there is none for --network 4" in ran.err) == (3, True)
    assert "cannot be read" in cli("none.nwk", "--network", 4).err


def test_a_directed_edge_list_is_compared_and_may_keep_its_root(cli):
    Path("arcs.txt").write_text("u A\nu v\nv B\nv w\nw C\nw x\nx D\nx y\ny E\ny F\n")
    assert cli("arcs.txt", "--json").record["input"] is None
    record = cli("arcs.txt", "--directed", "--keep-root", "--json").record
    assert (record["root"], record["tied_roots"], record["input"]["optimal"]) == ("u", ["u"], True)
    cli("batch", "arcs.txt", "--directed", "--keep-root", "--out", "out")
    Path("c.toml").write_text(
        '[inputs]\npaths = "arcs.txt"\ndirected = true\n[search]\nkeep_root = true'
    )
    cli("run", "c.toml", "--out", "run")
    assert results() == results("run") == [record]


def test_a_format_is_named_whatever_the_file_is_called(cli):
    cli("-", "-o", "best.graph", stdin=NETWORK)
    cli("-", "-o", "best.nwk", "--to", "qpgraph", stdin=NETWORK)
    assert Path("best.nwk").read_text() == Path("best.graph").read_text()
    assert cli("generate", "--taxa", 4, "--oriented", "--to", "nexus").out.startswith("#NEXUS")


def test_ranked_placements_are_written_one_or_all(cli):
    ranking = [
        each["newick"] for each in cli("-", "--top", 3, "--json", stdin=NETWORK).record["ranking"]
    ]
    cli("-", "--rank", 3, "-o", "third.nwk", "--plot", "third.svg", stdin=NETWORK)
    cli("-", "--plot", "first.svg", stdin=NETWORK)
    assert Path("third.nwk").read_text().split() == ranking[2:]
    assert Path("third.svg").read_text() != Path("first.svg").read_text()
    cli("-", "--top", 3, "--write", "ranked", "-o", "all.nwk", stdin=NETWORK)
    assert Path("all.nwk").read_text().split() == ranking
    cli("-", "--top", 2, "--write", "ranked", "-o", "each.dot", stdin=NETWORK * 2)
    names = sorted(path.stem for path in Path().glob("each*"))
    assert names == ["each-1-1", "each-1-2", "each-2-1", "each-2-2"]


def test_no_numbered_file_replaces_an_input(cli):
    Path("net-2.txt").write_text(NETWORK)
    ran = cli("net-2.txt", "--top", 2, "--write", "ranked", "-o", "net.txt")
    assert (ran.code, Path("net-2.txt").read_text(), Path("net-1.txt").exists()) == (
        2,
        NETWORK,
        False,
    )


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        ("--rank 7 -o x.nwk", 4, "--rank 7 is past the end of the ranking, with 6 placements"),
        ("--to qpgraph", 2, "--to needs a file to write. Add --output FILE"),
        ("--write ranked -o x.nwk", 2, "--write ranked needs a ranking. Add --top K"),
        ("--write ranked --top 1001 -o x.nwk", 2, "at most 1,000 placements"),
        ("--top two", 2, "--top takes a whole number, not 'two'"),
    ],
)
def test_refusals(cli, words, code, said):
    ran = cli("-", *words.split(), stdin=NETWORK)
    assert (ran.code, said in ran.err, Path("x.nwk").exists()) == (code, True, False)


def test_the_count_of_clades_is_drawn_on_a_network(cli):
    Path("one.nwk").write_text(NETWORK)
    Path("many.nwk").write_text(NETWORK * 3 + NETWORK.replace("B,(C)", "C,(B)"))
    assert cli("many.nwk", "--plot-clades", "first.svg").code == 0
    assert "75" in re.findall(r"(\d+)%", drawn := Path("first.svg").read_text())
    cli("many.nwk", "--plot-clades", "on.svg", "--clades-on", "one.nwk")
    batch = ("batch", "many.nwk", "--out", "out", "--plot-clades", "out/on.svg")
    assert "Add --clades-on FILE" in cli(*batch).err
    cli(*batch, "--clades-on", "one.nwk")
    assert Path("on.svg").read_text() == Path("out/on.svg").read_text() == drawn


@pytest.mark.parametrize(
    ("switch", "hidden"), [("--no-ties", "tied hybrid"), ("--no-underscores", "Homo_sapiens")]
)
def test_a_switch_takes_its_words_out_of_a_picture(cli, switch, hidden):
    newick = "(O,((Homo_sapiens,(B)#H1),(#H1,C)));"
    cli("-", "--plot", "usual.svg", stdin=newick)
    cli("-", "--plot", "plain.svg", switch, stdin=newick)
    usual, plain = (Path(name).read_text(encoding="utf-8") for name in ("usual.svg", "plain.svg"))
    assert (hidden in usual, hidden in plain, "sapiens" in plain) == (True, False, True)
