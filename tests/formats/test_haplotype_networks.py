"""PopART, pegas, TCS and fastHaN, in the layouts that their sources write."""

import pytest

from orient_search.formats.sampling import leaves_of
from tests.formats.reading import edges, graph, refusal

#: Four samples, of which Fir lies on the cycle, and the inferred vertices 4 and 5.
LINKS = [("Red oak", 1, 4), (5, 2, "Elm"), ("Ash", 3, 5), (4, 1, 5), ("Fir", 2, 4), (5, 1, "Fir")]
TAXA = {"Red oak", "Elm", "Ash", "Fir"}


def table(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("separator", ",\t")
def test_popart_has_the_mutations_between_the_ends(separator):
    found = graph(table(LINKS, separator))
    assert (leaves_of(found), len(found.edges)) == (TAXA, 7)
    assert found.edges["Ash", "5"].length == "3"


@pytest.mark.parametrize("above", ["", "My trees\n", "one,steps,other\n"])
def test_popart_with_names_in_the_first_column_only(above):
    found = graph(above + table([("Oak", 1, 3), ("Elm", 2, 3), ("Ash", 2, 3)]))
    assert sorted(found.edges) == [("Ash", "3"), ("Elm", "3"), ("Oak", "3")]


def test_popart_with_a_repeated_row_or_a_row_taken_out():
    assert leaves_of(graph(table([*LINKS, LINKS[0]]))) == TAXA
    assert leaves_of(graph(table(LINKS[1:]))) == TAXA - {"Red oak"}


def test_popart_with_numbers_for_samples_is_read_or_doubted_aloud():
    assert leaves_of(graph(table([(11, 1, 3), (12, 2, 3), (3, 2, 13)]))) == {"11", "12", "13"}
    assert "PopART" in refusal(table([(11, 1, 14), (12, 1, 14), (14, 1, 13), (14, 1, 15)]))
    assert "PopART" in graph(table([(7, 1, 8), (9, 1, 8), (8, 2, 6), (9, 2, 7)])).notes[0]


def test_an_edge_list_with_numbered_vertices_and_weights_is_not_popart():
    rows = [("Oak", 5, 1), ("Elm", 5, 2), ("Ash", 6, 1), ("Fir", 6, 7), (5, 6, 3)]
    found = graph(table(rows))
    assert (list(found.edges), found.notes) == ([(str(a), str(b)) for a, b, _ in rows], [])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('"","","step"', "{1},{2},{3}"),
        ('"","","","step","Prob"', '"{0}",{1},{2},{3},NA'),
        ('"" "" "step" "Prob"', '"{0}" {1} {2} {3} 0.99'),
        ("  step Prob", "{1} {2} {3} 0.99"),
        ("\t\tstep", "{0}\t{1}\t{2}\t{3}"),
        ('"";"";"";"step";"Prob"', '"{0}";{1};{2};{3};0,99'),
        ('"","X","X.1","step","Prob"', '"{0}",{1},{2},{3},'),
        ("V1,V2,step", "{1},{2},{3}"),
    ],
)
def test_pegas_links_however_r_wrote_them(header, row):
    links = [(1, 2, 1), (2, 3, 1), (2, 4, 5)]
    found = graph("\n".join([header, *(row.format(n, *k) for n, k in enumerate(links, 1))]))
    assert [(int(a), int(b), int(branch.length)) for (a, b), branch in found.edges.items()] == links
    assert "alter.links" in found.notes[0]


def test_a_vertex_may_be_named_step():
    assert len(edges("a,step\nstep,b\nstep,c\n")) == 3


def gml(*nodes):
    parts = [f"node [ id {key} {node} ]" for key, node in enumerate(nodes)]
    parts += [f"edge [ source {a} target {b} ]" for a, b in [(0, 3), (1, 3), (3, 2), (2, 4)]]
    return "graph [ directed 0\n" + "\n".join(parts) + "]"


def listed(count, *names, gap="\n"):
    return f'data [ Frequency "frequency={count}{gap}{gap.join(names)}{gap}" ]'


@pytest.mark.parametrize(
    "inferred",
    [
        listed(0.5, "IN7"),
        'label " " ' + listed(1, "In0"),
        'label " " data [ ]',
        'label "In0" graphics [ height 18.0 ] ' + listed(1, "In0"),
    ],
)
def test_each_sample_of_tcs_and_fasthan_is_a_taxon(inferred):
    nodes = [listed(1.0, "Red oak"), listed(2, "Elm", "Ash", gap=" "), listed(1, " In1"), inferred]
    grouped = listed(1, "Fir") + " vgj [ group 5 ]"
    found = graph(gml(*nodes, grouped, 'label "" vgj [ group 6 ]', 'label ""'))
    assert leaves_of(found) == TAXA | {"In1"}
    assert len(found.names()) == len(found.edges) + 1 == 8


@pytest.mark.parametrize("name", ["Red oak", "Pop 2", "O'Hara lake, north", "a=b [x]"])
def test_popart_writes_names_whole_and_unquoted(name):
    found = graph(
        "#NEXUS\nBegin Network;\nDimensions ntax=2 plotDim=0,0,9,9;\n"
        f"Translate\n1 {name},\n2 Elm,\n;\nEdges\n1 0 2,\n2 1 2,\n;\nEnd;"
    )
    assert leaves_of(found) == {name, "Elm"}


@pytest.mark.parametrize("header", ["", "from,to,length\n"])
@pytest.mark.parametrize("position", range(4))
def test_a_vertex_named_step_makes_no_header_of_pegas(header, position):
    rows = [("r", "a", 1), ("r", "x", 2), ("x", "b", 3), ("x", "c", 4)]
    rows.insert(position, ("x", "Step"))
    found = graph(header + table(rows))
    assert (set(found.edges), found.notes) == ({row[:2] for row in rows}, [])
