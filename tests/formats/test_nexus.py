import pytest

from tests.formats.reading import edges, graph, graphs, leaves, refusal

TAXA = "#NEXUS\nbegin taxa; taxlabels oak elm 'ash, white' yew; end;\n"
SPLITSTREE4 = """BEGIN Network;
DIMENSIONS ntax=4 nvertices=4 nedges=4;
TRANSLATE 1 'oak', 3 'ash, white' yew, 4 elm, ;
VERTICES 1 0.0 -1E-3 s=n, 2 0 0, 3 1 1, 4 2 2,;
VLABELS 1 'Quercus' x=1 f='Dialog-PLAIN-10', 2 'corner';
EDGES
1 1 2 w=0.5,
2 3 2 [a comment], 3 1 3, 4 4 2 l='a, b',
;
END;
"""
POPART = """Begin Network;
Dimensions ntax=4 nvertices=4 nedges=4 plotDim=0,0,800,600;
Format Font=Sans,10,-1,5 VColour=#000000ff;
Translate 1 oak, 3 'ash, white', 3 yew, 4 elm, ;
Vertices 1 5 5, 2 6 6, 3 7 7, 4 8 8, ;
VLabels 1 10 20, 2 11 21, ;
Edges 1 0 1 0.5, 2 2 1 1, 3 0 2 1, 4 3 1 2, ;
End;
"""
SPLITSTREE6 = """BEGIN NETWORK;
DIMENSIONS nVertices=4 nEdges=4;
TYPE HaplotypeNetwork;
VERTICES id=1 label='oak' states='ac', id=2 label='median', id=3 label='yew' tid=4, id=4 tid=2;
EDGES id=1 sid=1 tid=2 weight=0.5, id=2 sid=3 tid=2 sites='1,2', id=3 sid=1 tid=3, id=4 sid=4 tid=2;
END;
"""
EXPECTED = [("elm", "v2"), ("v1", "oak"), ("v1", "v2"), ("v1", "v3"), ("v3", "v2"), ("v3", "yew")]


@pytest.mark.parametrize("block", [SPLITSTREE4, POPART, SPLITSTREE6])
def test_network_blocks(block):
    found = graph(TAXA + block)
    ash = [] if block is SPLITSTREE6 else [("v3", "ash, white")]
    assert (sorted(found.edges), found.directed) == (sorted(EXPECTED + ash), False)
    assert found.edges["v1", "v2"].length == "0.5"
    assert ("on no vertex are left out: ash, white" in found.notes[-1]) == (not ash)


def test_vertex_labels_place_taxa_only_if_nothing_else_does():
    block = "begin network; translate; vlabels 1 oak, 2 'elm, yew', 3 x; edges 1 1 3, 2 2 3; end;"
    assert edges(TAXA + block) == [("oak", "v3"), ("v2", "elm"), ("v2", "v3"), ("v2", "yew")]


def test_a_split_network_is_called_one():
    assert "split network" in graph(TAXA + SPLITSTREE4.replace("w=0.5", "s=1")).notes[-1]


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        (SPLITSTREE4.replace("w=0.5,", ""), "line 9: in the NETWORK block, an edge has"),
        (SPLITSTREE4.replace("3 1 3, ", ""), "lists 3 edges, but its DIMENSIONS say 4"),
        (SPLITSTREE4.replace("3 1 3,", "3 1 9,"), "not among the VERTICES"),
        (SPLITSTREE4.replace("'oak',", "'oak'"), "a comma is missing"),
        (SPLITSTREE6.replace("0.5,", "0.5"), "a comma is missing"),
    ],
)
def test_a_broken_network_block(block, cause):
    assert cause in refusal(TAXA + block)


def test_trees_take_their_names_from_the_taxa_block_that_they_link_to():
    text = """#NEXUS
        begin taxa; title 'Host trees'; taxlabels oak elm ash; end;
        begin taxa; title pests; taxlabels moth mite; end;
        begin trees; link characters=c TAXA=host_trees; tree t = (1,2,3); end;
        begin trees; tree t = (1,2); end;"""
    assert list(map(leaves, graphs(text))) == [["ash", "elm", "oak"], ["mite", "moth"]]


def test_translation_ignores_case_unless_case_tells_keys_apart():
    text = "#NEXUS\nbegin trees; translate q oak, U elm, u ash; tree t = (Q,U,u); end;"
    assert leaves(graph(text)) == ["ash", "elm", "oak"]


@pytest.mark.parametrize("statement", ["(a,b,c);", "tre t = (a,b,c);", "tree t (a,b,c);"])
def test_a_tree_with_a_faulty_heading_is_not_lost(statement):
    assert len(graphs(f"#NEXUS\nbegin trees;\n{statement}\ntree u = (a,b);\nend;")) == 2


@pytest.mark.parametrize("colour", ["c=0 0 255", "fg=9 9 9 128 l=2", "c=1 2 3 bg=4 5 6"])
def test_colours_are_no_part_of_the_graph(colour):
    block = SPLITSTREE4.replace("w=0.5", f"{colour} w=0.5").replace("s=n", colour)
    assert graph(TAXA + block) == graph(TAXA + SPLITSTREE4)


def test_phylosketch_is_directed_and_its_inner_labels_are_names():
    arcs = [(1, 2), (2, 3), (2, 4), (4, 5), (4, 6)]
    rows = ", ".join(f"id={n} sid={a} tid={b} c1x='1.0'" for n, (a, b) in enumerate(arcs, 1))
    nodes = "id=1, id=2, id=3 label='oak', id=4 label='yew', id=5 label='elm', id=6"
    found = graph(f"{TAXA}begin network; nodes {nodes}; edges {rows}; end;")
    assert (found.directed, leaves(found)) == (True, ["elm", "oak", "v6"])
    assert ("yew", "elm") in found.edges
