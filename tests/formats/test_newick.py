import pytest

from orient_search.formats.newick import writer
from orient_search.formats.reading import text_entries
from orient_search.formats.tables import edgelist
from orient_search.graph import Branch
from tests.formats.reading import edges, graph, graphs, leaves, refusal

PLAIN = "((A,(B)#H1),(#H1,C));"


@pytest.mark.parametrize("tag", ["#H1", "#0", "#LGT1", "#H-8", "x#1"])
def test_a_tag_is_opaque_and_may_come_before_its_definition(tag):
    for text in (f"((A,(B){tag}),({tag},C));", f"((A,{tag}),((B){tag},C));"):
        found = graph(text)
        assert (leaves(found), len(found.edges), len(found.vertices())) == (["A", "B", "C"], 7, 7)


def test_fields_and_gamma():
    found = graph("((A,(B)#H7:1.5:90:0.8)x,(#H7:::0.2,C:2[36])y,(D,#H8[&gamma=0.28]:3)z,(E)#H8)r;")
    assert found.edges["x", "H7"] == Branch("1.5", "90", "0.8")
    assert found.edges["y", "H7"] == Branch(gamma="0.2")
    assert found.edges["z", "H8"] == Branch("3", gamma="0.28")
    assert found.edges["y", "C"] == Branch("2")


@pytest.mark.parametrize(
    "text",
    ["((A,B)100,(C,D)100);", "((A,B)x,(C,D)x)x;", "((A,B)A,(C,D)C)D;", "((A,B)95/1,(C,D)80);"],
)
def test_inner_labels_never_merge_vertices_and_are_written_back(text):
    found = graph(text)
    assert (len(found.vertices()), leaves(found)) == (7, ["A", "B", "C", "D"])
    assert writer.write(found) == text


def test_numbers_on_every_inner_vertex_are_names():
    assert ("6", "7") in edges("(1,5,(2,(3)8#H1)7,(4,8#H1)9)6;")


@pytest.mark.parametrize(
    ("text", "names", "note"),
    [
        ("(A,A,(A_2,));", ["A", "A_2", "A_2_", "leaf1"], "repeated or missing label"),
        ("('it''s (a, b): [c];',X. mayae,a_b);", ["X. mayae", "a_b", "it's (a, b): [c];"], None),
        (
            "[&R] (A[&&NHX:S=x],B[&h={1,2},n=[3;4]],\n  C'\n  c)[100];",
            ["A", "B", "C'c"],
            "two lines",
        ),
        ("(tube#1,tube#2,'a#H1',b#);", ["a#H1", "b#", "tube#1", "tube#2"], "marks no hybrid"),
        ("(A,((B)#H1,#H1));", ["A", "B"], "1 repeated edge counted once"),
        ("((A,B#H1),(#H1,C));", ["A", "B", "C"], None),
        ("(')',A,'\n');", ["\n", ")", "A"], None),
        ("(A:0,1,B:0,25);", ["1", "25", "A", "B"], "decimal commas"),
        ("(A,B,C)", ["A", "B", "C"], "does not end with a semicolon"),
    ],
)
def test_leaves(text, names, note):
    found = graph(text)
    assert leaves(found) == names
    assert note in found.notes[0] if note else not found.notes


def test_made_up_names_ignore_the_order_of_children_and_avoid_real_names():
    one, other = "((Y,((A)#H1,Z)),((#H1,n1),X));", "((X,(n1,(A)#H1)),((Z,#H1),Y));"
    assert edges(one) == edges(other)
    assert "n1" in leaves(graph(one))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"{PLAIN}\n\n{PLAIN} {PLAIN}", 3),
        (f"{PLAIN} -Ploglik = 28.3\n Dendroscope: {PLAIN}\nElapsed time: 2 s (of 3)\n", 1),
        (
            f"All runs (sorted; the smaller, the better):\n {PLAIN}, with -loglik 3 (best; a, b)\n",
            1,
        ),
        (f"seed: 4\nrun 1 (of 2, so far) gave {PLAIN}\nMaxNet is {PLAIN} \n", 2),
        (f"InferNetwork_ML (g1, g2, g3) 1;\nInferred Network #1:\n{PLAIN}\nTotal: -3.1\n", 1),
        (f"Inferred Network #1:\n{PLAIN}\nVisualize in Dendroscope : {PLAIN}\n", 1),
        (f"first {PLAIN} second={PLAIN} third{PLAIN}\nsnaq!(net, data, 2)\n", 3),
        (f"{PLAIN}, with 3 (best, sorted, so far; see above)\nlast: {PLAIN[:12]}\n{PLAIN[12:]}", 2),
        (f"CALM1 {PLAIN}\nCalifornia {PLAIN}\nInferred {PLAIN}\n", 3),
        (f"[skipped: (X,Y);]\n# a remark (or two)\n12{PLAIN}", 1),
    ],
)
def test_networks_among_program_output(text, count):
    assert graphs(text) == [graph(PLAIN)] * count


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        ("((A,B),C;", "1 bracket still open"),
        ("((A,B),C", "1 bracket still open"),
        ("A,(B,C));", "',' is outside every '('"),
        ("(A,B)),C;", "')' is outside every '('"),
        ("(A:1 B:2,C);", "expected a number after ':', not '1 B'"),
        ("((A,B)(C,D));", "a comma is missing"),
        ("(A,'B,C);", "quotation mark is never closed"),
        ("(A,[B,C);", "comment is never closed"),
        ("(A:1:2:3:4,B);", "more than :length:support:gamma"),
        ("(A,(B,#H1));", "'#H1' appears once"),
        ("((A)#H1,(B)#H1);", "given children twice"),
        ("(A,((B,#H1))#H1);", "lies below itself"),
    ],
)
def test_a_broken_network_costs_only_itself(broken, cause):
    text = f"(A,B,C);\n{broken}\n('D'[x],E,F);\n"
    first, _, last = text_entries(text)
    assert (leaves(first.load()), leaves(last.load())) == (list("ABC"), list("DEF"))
    assert refusal(text).startswith("line 2")
    assert cause in refusal(text)


def test_the_bare_tag_goes_on_the_minor_edge():
    for written in ("((A,(B)#H1:::0.3),(#H1,C));", "((A,#H1),((B)#H1:::0.7,C));"):
        assert writer.write(graph(written)) == "((A,#H1:::0.3),(C,(B)#H1:::0.7));"
    assert writer.write(graph(PLAIN)) == "((A,(B)#H1),(C,#H1));"


def test_a_support_of_several_numbers_survives_on_a_named_vertex_and_in_an_edge_list():
    for found in (graph("(A,(B,C)x[&support=95/100])r;"), graph("from,to,support\nr,x,95/100\n")):
        assert graph(edgelist.write(found)).edges["r", "x"].support == "95/100"
    assert "x[&support=95/100]" in writer.write(found)


def test_nesting_100_000_deep():
    depth = 100_000
    found = graph("(" * depth + "A" + "".join(f",t{n})" for n in range(depth)) + ";")
    assert writer.write(found).startswith("(" * depth + "A,t0),t1)")
