"""What BPP, PAML, hybrid-Lambda and the programs that give supports add to Newick."""

import pytest

from orient_search.formats.newick import writer
from orient_search.formats.writing import text_of
from tests.formats.reading import GENERAL, clades, gammas, graph, graphs, leaves, lengths, refusal

TREE = clades(graph("((oak,elm),(ash,yew));"))
NETWORK = clades(graph("((oak,(elm)#H1),(#H1,ash));"))
SHARES = [("ash elm", 0.2), ("elm oak", 0.8)]


@pytest.mark.parametrize(
    "text",
    [
        "((oak,(elm)h[&phi=0.8,&tau-parent=no])s,(h[&tau-parent=yes],ash)t)r;",
        "((h[&tau-parent=no,phi=0.2],ash),(oak, (elm) h [&phi=0.8]));",
        "((oak:2,(elm:1)h#0.8:1)s:1,(h#0.8:1,ash:2)t:1)r;",
    ],
)
def test_a_repeated_name_is_a_hybrid_with_its_gamma(text):
    found = graph(text)
    assert (clades(found), found.notes) == (NETWORK, [])
    assert gammas(graph(writer.write(found))) == SHARES


def test_a_repeated_label_alone_is_a_hybrid_with_a_note():
    found = graph("((oak,(elm)h),(h,ash));")
    assert clades(found) == NETWORK
    assert "as BPP writes it: h" in found.notes[0]
    stacked = graph("((oak,((elm)h2)h1),((h1,ash),(h2,yew)));")
    assert leaves(stacked) == ["ash", "elm", "oak", "yew"]


@pytest.mark.parametrize(
    "text", ["((oak,(elm)'h'),(h,ash));", "((oak,(elm,ash)h),h);", "(oak,elm,(ash,(h)h));"]
)
def test_other_repeated_labels_stay_apart_and_are_written_so(text):
    found = graph(text)
    assert leaves(found) == ["ash", "elm", "h", "oak"]
    assert clades(graph(writer.write(found))) == clades(found)


@pytest.mark.parametrize("text", ["((a,(b)Y)X,(X)Y)R;", "((a,Y[&phi=0.1])X,(b,X[&phi=0.2])Y)R;"])
def test_bidirectional_introgression_is_refused(text):
    assert "bidirectional introgression" in refusal(text)


def test_thetas_are_no_tags_and_ages_become_lengths():
    found = graph("((oak #0.01, elm #0.01)s:0.25 #0.01, (ash#1e-3, yew)t #0.02: 0.5)r:1 #0.01;")
    assert clades(found) == TREE
    assert lengths(found) == {"oak": 0.25, "elm": 0.25, "ash": 0.5, "yew": 0.5, "s": 0.75, "t": 0.5}
    sampled = graph("((oak #0.01: 1, elm #0.01: 1)s #0.01: 3, ash #0.01: 4) #0.01;")
    assert lengths(sampled) == {"oak": 1, "elm": 1, "s": 3, "ash": 4}


def test_the_ghosts_of_a_fake_tree_are_no_taxa():
    tree = "((oak:1,(elm:1){}[&height_95%_HPD={{0, 1}}, theta=0.1]:1),(ghost_h:0,ash:1));"
    assert clades(graph(tree.format("h"))) == NETWORK
    assert leaves(graph(tree.format(""))) == ["ash", "elm", "oak"]
    assert "ghost_h" in leaves(graph("((oak,elm),ghost_h);"))


CONTROL = """seed = 1
* species&tree = 2 a b
speciestree = 0 * (fixed, as (a,b) is);
species&tree = 3  oak elm ash  * three (of many)
                  2 2 2
# (oak,(elm,ash));
   ((oak,(elm)h[&phi=0.8])s,  * the left side
    (h,ash)t)r;
*  ((oak,elm),ash);
thetaprior = 3 0.04 # invgamma(a, b);
"""


def test_a_control_file_gives_its_one_network():
    found = graph(CONTROL)
    assert (clades(found), found.notes) == (NETWORK, [])
    assert "differ in ash, fir" in graph(CONTROL.replace("elm ash ", "elm fir ")).notes[0]
    assert "line 8" in refusal(CONTROL.replace("ash)t", "ash t"))
    assert "no network" in refusal("species&tree = 1 oak\n 4\nprior = f(1,2)\n")


def test_nothing_else_in_a_control_file_is_lost_in_silence():
    assert len(graphs(CONTROL + "Best tree:\n((oak,elm),ash);\n")) == 2
    assert "migration rates" in graph(CONTROL + "migration = 1\n oak ash\n").notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "((oak,elm) #1,(ash #1,yew));",
        "((oak,elm)#1,(ash#1,yew#2));",
        "4 1\n((oak,elm)#1,(ash,yew)#1);",
        "((oak,elm):0.1 #1,(ash:0.2 $1,yew));",
        "((oak,elm)$1,(ash$2,yew));",
        "((oak #1,elm),('ash' #1,yew '#2'));",
        "((oak{Test},elm){Test},(ash,yew));",
    ],
)
def test_branch_marks_make_no_hybrid_and_no_name(text):
    found = graph(text)
    assert clades(found) == TREE
    assert "branch marks" in found.notes[0]


def test_what_may_be_a_name_or_a_broken_hybrid_is_no_mark():
    assert leaves(graph("(tube #1,tube #2,US$1);")) == ["US$1", "tube#1", "tube#2"]
    assert "appears once" in refusal("((oak,(elm)#1),ash);")
    assert "appears once" in refusal("((oak,(elm)#1),(#1,(ash,yew)#2));")


def test_hybrids_may_share_a_gamma():
    found = graph("(((a,(b)x#0.5),(x#0.5,c)),((d,(e)y#0.5),(y#0.5,f)));")
    assert clades(found) == clades(graph("(((a,(b)#H1),(#H1,c)),((d,(e)#H2),(#H2,f)));"))


@pytest.mark.parametrize(
    "name",
    [
        "[Quercus]_alba",
        "[Quercus] alba",
        "g__[Quercus]",
        "s_[Acer]_x",
        "[Acer]rubrum",
        "[érable]_x",
    ],
)
def test_a_genus_in_square_brackets_is_part_of_a_name(name):
    found = graph(f"({name}:1,elm,ash);")
    assert name in leaves(found)
    assert "square brackets" in found.notes[0]


def test_a_comment_that_touches_a_name_leaves_a_hint():
    found = graph("([old]oak,elm[sic],ash);")
    assert (leaves(found), found.notes) == (["ash", "elm", "oak"], [])
    assert "square brackets" in found.name_hints[0]


@pytest.mark.parametrize(
    ("written", "support"),
    [
        ("/85:1", "/85"),
        ("71.5/:1", "71.5/"),
        ("-/0.9/88:1", "-/0.9/88"),
        ("'[q1=0.5;pp1=1.0E-3]':1", "[q1=0.5;pp1=1.0E-3]"),
        (":1[64.5]", "64.5"),
        ("[64.5]:1", "64.5"),
        ("[&rate=2,posterior=0.97]:1", "0.97"),
        (":1[&&NHX:S=x:B=0.9]", "0.9"),
    ],
)
def test_supports_belong_to_edges_in_every_format(written, support):
    found = graph(f"((oak,elm){written},ash,yew);")
    named = found.renamed({"n2": "x"})
    named.labels.pop("x")
    for each in (found, *(graph(text_of(g, f)) for f in GENERAL for g in (found, named))):
        assert [branch.support for branch in each.edges.values() if branch.length] == [support]


def test_numbers_in_brackets_on_every_edge_are_no_supports():
    found = graph("((oak:1[0],elm:1[1]):1[2],ash:1[3]);")
    assert not any(branch.support for branch in found.edges.values())


def test_the_unrooted_mark_gets_a_note():
    nexus = "#NEXUS\nbegin trees; tree a=[&U](a,b,c); tree b=[&R](a,b,c); utree c=(a,b,c); end;"
    for text in (nexus, "[&U] (a,b,c);\n[&R] (a,b,c);\nlast [&u](a,(b,c));"):
        assert ["unrooted" in "".join(each.notes) for each in graphs(text)] == [True, False, True]
