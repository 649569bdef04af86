from pathlib import Path

import pytest


def test_the_json_of_one_network(cli):
    assert cli("score", "paper.edgelist", "--json", "--spectrum").record == {
        "schema": 1,
        "source": "paper.edgelist",
        "index": 1,
        "taxa": 5,
        "cycles": 1,
        "level": 1,
        "tau": 0.9395091235455378,
        "p": "35",
        "notes": [],
        "tree_child": True,
        "spectrum": ["1", "7", "16", "10", "1"],
        "F": ["1", "7", "16", "8", "0"],
        "G": ["0", "0", "0", "8", "5"],
        "H": ["0", "0", "0", "2", "1"],
    }


def test_several_are_ranked_but_stay_in_file_order_in_json(cli):
    Path("n2.nwk").write_text("(1,5,(2,(3,(4)#H1)),#H1);")
    ran = cli("score", "n2.nwk", "paper.edgelist")
    assert [line.split()[::4] for line in ran.out.splitlines()[1:]] == [
        ["1", "paper.edgelist"],
        ["2", "n2.nwk"],
    ]
    assert ran.err == ""
    assert [r["rank"] for r in cli("score", "n2.nwk", "paper.edgelist", "--json").records] == [2, 1]


def test_different_taxa_get_a_warning(cli):
    assert "taxa differ" in cli("score", "-", stdin="(a,b,c);\n(a,b,d);").err


@pytest.mark.parametrize("text", ["a c\nb c\n", "graph { a -- b }", "0 1 1\n1 0 0\n1 0 0\n"])
def test_an_unrooted_input_is_refused(cli, text):
    ran = cli("score", "-", "--json", stdin=text)
    assert (ran.code, ran.record["error"]["kind"]) == (3, "not-rooted")


def test_different_numbers_of_hybrids_get_a_warning(cli):
    ran = cli("score", "-", stdin="((a,b),(c,d));\n((a,(b)#H1),((#H1,c),d));")
    assert ("numbers of hybrids" in ran.err, "taxa differ" in ran.err) == (True, False)


def test_a_stem_and_a_hybrid_leaf_are_described_as_a_search_would(cli):
    newick = "((((A,B)#H1,(C,(D,#H1))),(E#H2,(#H2,F))));"
    assert "hybrids   E, H1 (A+B)" in cli("score", "-", stdin=newick).out
    assert cli("-", "--hybrid=at:A+B", "--hybrid=E", stdin=newick).code == 0
