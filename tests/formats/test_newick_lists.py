"""Networks among words, and in the cells of tables."""

import pytest

from tests.formats.reading import edges, graph, graphs, refusal

STRINGS = ["(a,(b,(c,d)));", "((a,(b)#H1),(#H1,'c c'));", "(a:1,b:1,c:1);", "(a, (b, c), d);"]


@pytest.mark.parametrize(
    "line",
    [
        "tree7{}",
        "run_2:{}",
        "Rank = 0; Size = 3; MAP = -4.5:[0.01]{}",
        "7\t{}\t-12.5",
        "best,{}",
        "3) {}",
        'snaq,"{}",3.5',
        '"run (2)";"{}"',
        '[1] "{}"',
        '"{}"',
        "Dendroscope: {}",
        "x" * 400 + ',"{}"',
    ],
)
def test_no_network_of_a_list_is_lost(line):
    assert graphs("\n".join(map(line.format, STRINGS))) == list(map(graph, STRINGS))


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("header", ["source{}target", "method{}network"])
def test_a_column_of_strings_under_any_header(header, separator):
    cell = "{}" if separator == "\t" else '"{}"'
    rows = [header.format(separator), *(f"ml{separator}{cell.format(s)}" for s in STRINGS)]
    assert graphs("\n".join([*rows, f"failed{separator}NA"])) == list(map(graph, STRINGS))


def test_cells_without_semicolons_are_networks_unless_they_name_vertices():
    assert [len(each.edges) for each in graphs("x\t((a,b),c)\ny\t(a,(b,c))\n")] == [4, 4]
    assert "end each network with a semicolon" in refusal("x ((a,b),c)\ny (a,(b,c))\n")
    found = graphs('id,newick\n1,"((a,b),c)"\n2,"(a,(b,c))"\n')
    assert [len(each.edges) for each in found] == [4, 4]
    assert len(edges('from,to\n"((a,b),c)","(a,b)"\n"((a,b),c)",c\n')) == 2


def test_a_broken_cell_is_an_error():
    assert refusal('1,"(a,(b,c));"\n2,"(a,(b,c"\n').startswith("line 2")


@pytest.mark.parametrize("line", ["#2 (a,(b,c));", "x" * 400 + " (a,(b,c));", "t(a, b, c);"])
def test_what_looks_like_a_network_is_not_passed_over_in_silence(line):
    for text, number in ((f"(a,b,c);\n{line}\n", 2), (f"{line}\n(a,b,c);\n", 1)):
        assert f"looks like a network is passed over, on line {number}" in graph(text).notes[0]


def test_counters_of_runs_are_no_networks_and_phynest_names_its_best():
    runs = "(1/2) Searching; now\n(1/2) Found: (a,(b,c));\n(2/2) Found: ((a,b),c);\n(2/2) Done\n"
    assert graphs(runs) == graphs("(a,(b,c));((a,b),c);")
    best = graph(f"PhyNEST: a search\n{runs}\nBest topology: ((a,b),c);)\nEnd;\n")
    assert best.edges == graph("((a,b),c);").edges


@pytest.mark.parametrize("first", ["; -Ploglik = 2.5", ";, with -loglik 2.5 (best network found)"])
def test_the_network_that_snaq_chose_is_told_from_the_others(first):
    chosen, other = graphs(f"((a,b),c){first}\n (a,(b,c));, with -loglik 3.5\n")
    assert (chosen.role, "--network 1" in chosen.notes[0]) == ("the network that SNaQ chose", True)
    assert other.role not in ("", chosen.role)
