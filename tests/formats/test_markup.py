"""GraphML and GML as drawing programs write them."""

from xml.etree import ElementTree

import networkx as nx
import pytest

from orient_search.formats.writing import text_of
from tests.formats.reading import edges, graph, graphs, leaves, refusal

FORK = [("r", "elm"), ("r", "oak")]


def gml(labels=("r", "oak", "elm"), ids=(1, 2, 3), extra="", edge=""):
    nodes = zip(ids, labels, strict=True)
    lines = [f'node\n[\n{extra}\nid {key}\nlabel "{label}"\n]' for key, label in nodes]
    lines += [f"edge [ source {ids[0]} target {key} {edge} ]" for key in ids[1:]]
    return "\n".join(['Creator "x"\ngraph [ directed 1', *lines, "]"])


def graphml(node, edge="", keys="", ids=("n0", "n1", "n2")):
    nodes = zip(ids, ("r", "oak", "elm"), strict=True)
    parts = [f'<node id="{key}">{node.format(label)}</node>' for key, label in nodes]
    parts += [f'<edge source="{ids[0]}" target="{key}">{edge}</edge>' for key in ids[1:]]
    body = f'<graph edgedefault="directed">{"".join(parts)}</graph>'
    return f'<graphml xmlns:y="urn:y">{keys}{body}</graphml>'


@pytest.mark.parametrize(
    "text",
    [
        gml(ids=(-7, -8, -9)),
        gml(ids=('"1.0"', '"2.0"', '"3.0"')),
        gml(extra='Modularity Class 2\nlabel colour "red"\nIn-Degree 1\nColumn 2 "x"\nok true'),
        gml(extra='name ""\ngraphics [ id 9 label "no" ]'),
        gml(extra="a [ " * 3000 + "]" * 3000),
        gml(labels=("r", "&#111;ak", "elm")),
        graphml('<data key="label">{}</data>', '<data key="weight">1.0</data>'),
        graphml('<data key="a"/><data key="b">{}</data>', keys='<key id="b" attr.name="Label"/>'),
        graphml('<data key="name"> </data><data key="label">{}</data>', ids=("-1", "-2", "-3")),
        graphml('<data key="d6"><y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data>'),
        graphml(
            '<data key="k">1,5</data><data key="name">{}</data>',
            keys='<key id="k" for="node" attr.name="size" attr.type="int"/>',
        ),
    ],
    ids=range(11),
)
def test_labels_name_numbered_vertices(text):
    assert edges(text) == FORK


def test_leaves_that_share_a_label_keep_it():
    found = graph(gml(("oak", "oak", "oak", "elm"), (1, 10, 9, 4)))
    assert sorted(found.edges) == [("1", "elm"), ("1", "oak"), ("1", "oak_2")]
    assert "share a label" in found.notes[0]


def test_labels_that_are_not_used_leave_a_hint():
    found = graph(graphml('<data key="label">{}</data>', ids="xyz"))
    assert leaves(found) == ["y", "z"]
    assert "not by their labels" in found.name_hints[0]


def test_nested_graphs_are_part_of_the_whole():
    inner = '<graph><node id="oak"/><edge source="r" target="oak"/></graph>'
    text = f'<graphml><graph><node id="box">{inner}</node><edge source="r" target="elm"/></graph>'
    found = graph(text + "</graphml>")
    assert (sorted(found.edges), found.vertices()) == (FORK, ["elm", "oak", "r"])
    assert "1 nested graph" in found.notes[0]


def test_edges_may_have_directions_of_their_own():
    assert not graph(gml(edge="directed 0")).directed
    mixed = graph(graphml("").replace('target="n1"', 'target="n1" directed="false"'))
    assert (mixed.directed, len(mixed.notes)) == (False, 1)


def test_a_gml_file_may_hold_several_graphs():
    assert len(graphs(gml() + "\n" + gml())) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (gml()[:-1], "line 2: not valid GML: a '[' is never closed"),
        (gml(ids=(1, 2, 2)), "line 15: not valid GML: two nodes have the id '2'"),
        (gml().replace("target 3", ""), "this edge has no target"),
        (graphml("").replace("<edge", "<hyperedge/><edge"), "hyperedge"),
        (graphml("").replace('source="n0"', ""), "an edge without an end"),
    ],
    ids=range(5),
)
def test_refusals(text, cause):
    assert cause in refusal(text)


def test_graphml_has_one_key_for_supports_of_any_kind():
    text = text_of(graph("((a,b)80,(c,d)90/95);"), "graphml")
    assert len(ElementTree.fromstring(text).findall("{*}key")) == 1
    supports = nx.get_edge_attributes(nx.parse_graphml(text), "support")
    assert sorted(supports.values()) == ["80", "90/95"]
