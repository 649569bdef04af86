import networkx as nx
import pytest

from tests.formats.reading import edges, graph, graphs, leaves, refusal

NEXUS = """#nexus
[a comment with begin trees; in it]
BEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS ant 'b;ee' cat; END;
tree outside = (no,block);
Begin Trees;
  Translate 1 ant, [remark] 2 'b;ee', 100 cat;
  TREE * 'first = one' [&lnP=-3] = [&R] ((1,2)100:0.5,100);
  [tree hidden = (1,2);]
  tree words = it's not a tree
  utree second=(1,2,100);
End;
begin networks;
  Network net = ((1,(B)#H1),(#H1,C));
end;
begin phylonet; InferNetwork_ML (first, second) 1; end;
"""


def test_nexus_blocks_and_translation():
    first, second, third = graphs(NEXUS)
    assert leaves(first) == leaves(second) == ["ant", "b;ee", "cat"]
    assert [branch.support for branch in first.edges.values() if branch.length] == ["100"]
    assert leaves(third) == ["B", "C", "ant"]
    assert first.notes == [
        "statements that hold no network were passed over, on line 9",
        "trees outside a TREES or NETWORKS block were passed over, on line 4",
    ]


def test_a_broken_nexus_tree_names_its_line():
    assert refusal("#NEXUS\nbegin trees;\ntree a = (A,B);\ntree b = ((A,B),C;\nend;").startswith(
        "line 4"
    )


@pytest.mark.parametrize("write", [nx.generate_graphml, nx.generate_gml])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(write, kind):
    found = graph("\n".join(write(kind([("r", "a <&>", {"length": 0.5}), ("r", "01", {})]))))
    assert {edge: branch.length for edge, branch in found.edges.items()} == {
        ("r", "a <&>"): "0.5",
        ("r", "01"): "",
    }
    assert found.directed == kind().is_directed()


def test_graphml_labels_name_numbered_nodes_and_a_file_may_hold_several_graphs():
    one = """<graph edgedefault="directed"><node id="n0"><data key="k">r</data></node>
        <node id="n1"><data key="k">a</data></node><edge source="n0" target="n1"/></graph>"""
    key = '<key id="k" for="node" attr.name="name" attr.type="string"/>'
    assert [list(g.edges) for g in graphs(f"<graphml>{key}{one}{one}</graphml>")] == [
        [("r", "a")]
    ] * 2


def test_nexus_taxon_numbers_and_a_command_without_its_semicolon():
    text = (
        "#NEXUS\nbegin taxa; taxlabels a b c; end\nbegin trees;\ntitle x\ntree t = (1,2,3);\nend;"
    )
    assert leaves(graph(text)) == ["a", "b", "c"]
    assert "line 7: a comment is never closed" in refusal(text.replace("end;", "\n[open"))


def test_what_igraph_writes():
    assert edges("graph { 0 [name=r]; 1 [label=a]; 0 -- 1; 0 -- 2 }") == [("r", "2"), ("r", "a")]
    gml = "graph [ node [ id 0 ] node [ id 1 x NaN ] edge [ source 0 target 1 weight 5e-05 ] ]"
    assert graph(gml).edges["0", "1"].length == "5e-05"


def test_an_invisible_edge_is_for_layout_only():
    found = graph("digraph { r -> a; r -> b; a -> b [style=invis] }")
    assert (leaves(found), found.notes) == (["a", "b"], ["1 invisible edge left out"])


def test_dot():
    text = """// made by hand
        strict digraph "a name" { node [shape=box]; r -> a:port -> "b:\\"c\\"" [length=2];
        subgraph inner { r -> {d e} } }"""
    assert edges(text) == [("a", 'b:"c"'), ("r", "a"), ("r", "d"), ("r", "e")]
    assert [found.directed for found in graphs("graph { a -- b } digraph { a -> b }")] == [
        False,
        True,
    ]
    assert "alone" in graph("graph { a -- b; alone }").vertices()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#NEXUS\nBEGIN Splits;\nDIMENSIONS ntax=2 nsplits=1;\nEND;", "SplitsTree"),
        ("#NEXUS\nbegin data; matrix a ACGT; end;", "it has DATA"),
        ("#NEXUS\nbegin trees; translate 1 a 2 b; tree t=(1,2); end;", "line 2: TRANSLATE"),
        ("##fileformat=VCFv4.2\n#CHROM\tPOS\n1\t5\n", "VCF"),
        ("\n\n 2 12\nant  ACGTACGTACGT\nbee  ACGTACGTACGA\n", "PHYLIP"),
        ("1 2 0.1 1 NOT_MIG\n", "TreeMix"),
        (">seq one\nACGT\n>seq two\nACGA\n", "FASTA"),
        ('<?xml version="1.0"?>\n<phyloxml/>', "phyloXML"),
        ("<!DOCTYPE html><html></html>", "not GraphML"),
        ("<graphml><graph>\n<node", "not valid GraphML: unclosed token: line 2"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "entities"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not valid GML"),
        ("digraph {\n a -> b;\n b -> ; }", "not valid DOT"),
    ],
)
def test_refusals_name_the_format(text, cause):
    assert cause in refusal(text)
