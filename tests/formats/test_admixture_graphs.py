"""qpGraph and ADMIXTOOLS 2: graph files, tables and drawings."""

import re

import pytest

from tests.formats.reading import clades, gammas, graph, leaves, lengths, refusal

NETWORK = clades(graph("((Oak,(Elm)#H1),(#H1,Ash));"))
SHARES = [("Ash Elm", 0.3), ("Elm Oak", 0.7)]
GIVEN = """# three trees
root R
label Oak o
label\tElm  e
label Ash Ash
edge x R x
edge b R y   # the other side
edge c x o
edge d y Ash
admix m x y 70 30 lock
edge e m e
edgelock c 0.1
"""
WRITTEN = """vertex R 0
vertex x 0
label o Oak
label e Elm
label Ash Ash
ledge a R x 0.01
redge b R y 0.02
ledge c x o 0.03
ledge d y Ash 0.04
ledge f m e 0.05
admix m x y 0.700 0.300
"""
ROWS = [
    ("R", "x", "edge", "0.01"),
    ("x", "m", "admix", "0.7"),
    ("R", "y", "normal", "-4e-19"),
    ("x", "Oak", "edge", "0.03"),
    ("y", "Ash", "edge", "0.04"),
    ("m", "Elm", "edge", "0.05"),
    ("y", "m", "admix", "0.3"),
]
ARCS = """R -> x [ label = "10" ] ; R->y
x -> o [label="30"] y -> Ash [ label = "40" ]; m -> e [label="50"];
x -> m [ style=dotted, label = "70%" ] ; y -> m [ style=dotted, label = "30%" ] ;
"""
TIPS = 'o [ label = "Oak" ] ; e [ label = "Elm" ] ; Ash [ label = "Ash" ] ;\n'


def drawn(declarations, arcs=ARCS):
    title = 'label = "a title\n over two lines" ; labelloc = "t"\nsize = "7.5,10" ;\n'
    return graph(f"digraph G {{\n{title}{declarations}{arcs}}}")


@pytest.mark.parametrize("text", [GIVEN, WRITTEN, WRITTEN.replace("ledge", "EDGE")])
def test_both_dialects_of_qpgraph(text):
    found = graph(text)
    assert (clades(found), gammas(found), found.notes) == (NETWORK, SHARES, [])


def test_lengths_are_read_and_weights_are_optional():
    assert lengths(graph(WRITTEN))["Elm"] == 0.05
    assert gammas(graph(GIVEN.replace(" 70 30", ""))) == []


def test_a_sampled_inner_vertex_gets_a_leaf_and_an_unsampled_leaf_stays():
    found = graph(GIVEN.replace("label Oak o", "label R R\nlabel Fir x"))
    assert leaves(found) == ["Ash", "Elm", "Fir", "R", "o"]
    assert {("R_node", "R"), ("x", "Fir")} <= set(found.edges)
    assert found.notes[1] == "leaves with no sample count as taxa: o"


def test_admix_may_have_three_parents():
    found = graph(GIVEN.replace("x y 70 30", "x y R 2 1 1"))
    assert [gamma for _, gamma in gammas(found)] == [0.25, 0.25, 0.5]


def test_labels_in_the_order_of_the_other_dialect_get_a_note():
    found = graph(GIVEN.replace("root R\n", ""))
    assert clades(found) == NETWORK
    assert "the other way round" in found.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("edge c", "egde c", "line 8: a qpGraph record starts with"),
        ("edge c x o", "edge x o", "line 8: qpGraph's edge takes a name"),
        ("Oak o", "Oak z", "line 3: the vertex 'z' is on no edge"),
        ("70 30", "70", "line 10: qpGraph's admix takes"),
        ("70 30", "0,7 0,3", "line 10: the weights of admix are numbers"),
        ("Oak o", "Elm o", "'Elm' is placed more than once"),
    ],
)
def test_a_bad_qpgraph_record(old, new, cause):
    assert cause in refusal(GIVEN.replace(old, new))


@pytest.mark.parametrize(
    "text",
    [
        "from,to,type,weight\n" + "".join(",".join(row) + "\n" for row in ROWS),
        "from\tto\ttype\tweight\tlow\thigh\n" + "".join("\t".join(r) + "\tNA\tNA\n" for r in ROWS),
        '"from" "to" "type" "weight"\n'
        + "".join('"{}" "{}" "{}" "{}" {}\n'.format(n, *row) for n, row in enumerate(ROWS, 1)),
        '"";"from";"to";"type";"weight"\n'
        + "".join(f"{n};{';'.join(row)}\n".replace(".", ",") for n, row in enumerate(ROWS, 1)),
    ],
)
def test_the_weight_of_an_admixtools_row_depends_on_its_type(text):
    found = graph(text)
    assert (found.directed, clades(found), gammas(found)) == (True, NETWORK, SHARES)
    assert lengths(found) == {"x": 0.01, "y": -4e-19, "Oak": 0.03, "Ash": 0.04, "Elm": 0.05}


def test_an_unknown_type_among_admixture_rows():
    assert "line 3: the type" in refusal("from,to,type\nr,a,admix\nr,b,admx\n")


@pytest.mark.parametrize(
    "inner",
    [
        "",
        "".join(f'{vertex} [ label = "{vertex}" ] ;' for vertex in "Rxym"),
        "node [shape = point]; R x y m",
    ],
)
def test_drawings_of_every_release(inner):
    found = drawn(TIPS + inner + "\n")
    assert (clades(found), gammas(found), found.notes) == (NETWORK, SHARES, [])
    assert lengths(found) == {"x": 0.01, "Oak": 0.03, "Ash": 0.04, "Elm": 0.05}


def test_a_root_is_sampled_if_only_samples_are_labelled():
    assert leaves(drawn(TIPS + "R [label=R];")) == ["Ash", "Elm", "Oak", "R"]
    assert leaves(drawn("R [shape=point]; x [shape=point];")) == ["Ash", "e", "o"]


def test_a_drawing_without_admixture_and_a_share_of_nothing():
    assert leaves(drawn(TIPS, "R -> o; R -> x; x -> e; x -> Ash")) == ["Ash", "Elm", "Oak"]
    assert gammas(drawn(TIPS, ARCS.replace("70%", "100%").replace("30%", "0%")))[0][1] == 0


def test_default_labels_and_those_of_numbered_vertices_mark_no_samples():
    assert clades(drawn('node [label="\\N"];' + TIPS)) == NETWORK
    names = ["R", "x", "y", "m", "Oak", "Elm", "Ash"]
    numbered = "".join(f"{number} [label={name}];" for number, name in enumerate(names))
    arcs = '0 -> {1 2}; 1 -> 4; 2 -> 6; 3 -> 5; {1 2} -> 3 [style=dashed, label="50%"]'
    assert clades(drawn(numbered, arcs)) == NETWORK


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("label Ash Ash", "label Ash"),
        ("label o Oak", "label o Oak 12 # twelve samples"),
        ("x 0.01", "x zero"),
        ("x 0.01", "x 0.01:0.5 lock"),
        ("admix", "edge g x m 0\nedge h y m\nadmix"),
        ("0.300\n", "0.300\nedge g x m\n"),
    ],
)
def test_other_forms_of_qpgraph_records(old, new):
    found = graph(WRITTEN.replace(old, new))
    assert (clades(found), gammas(found), found.notes) == (NETWORK, SHARES, [])


def test_equal_starting_weights_are_no_gammas():
    started = graph(GIVEN.replace("70 30 lock", "50 50"))
    assert (gammas(started), "starting values" in started.notes[0]) == ([], True)
    assert "kept as given" in graph(GIVEN.replace(" lock", "")).notes[0]
    locked, fitted = GIVEN.replace("70 30 lock", "1 1\nlock m"), WRITTEN.replace("0.7", "0.3")
    for text in (locked, fitted):
        assert [gamma for _, gamma in gammas(graph(text))] == [0.5, 0.5]


@pytest.mark.parametrize(
    ("declared", "joined"), [("e.DG", "e_DG"), ("e-1", "e_1"), ("x:3", "x_3"), ("e-b+", "e-b+")]
)
def test_qpgraph_respells_a_name_on_its_edges_only(declared, joined):
    tips = f'o [ label = "Oak" ] ;\n   {declared}  [ label = "Elm" ] ;\n'
    arcs = ARCS.replace('m -> e [label="50"]', f'\nm -> {joined} [ label = "50_7" ]')
    found = drawn(tips, arcs)
    assert (clades(found), lengths(found)["Elm"]) == (NETWORK, 0.05)


def test_an_unfitted_graph_has_no_numbers_and_an_unlabelled_share_is_the_rest():
    rows = "".join(f"{tail},{head},{kind},0\n" for tail, head, kind, _ in ROWS)
    for found in (drawn(TIPS, re.sub(r"\d+", "0", ARCS)), graph("from,to,type,weight\n" + rows)):
        assert (clades(found), gammas(found), lengths(found)) == (NETWORK, [], {})
    arcs = ARCS.replace("70%", "100%").replace('label = "30%"', "")
    assert gammas(drawn(TIPS, arcs)) == [("Ash Elm", 0), ("Elm Oak", 1)]


def test_admixturebayes_joins_its_outgroup_by_an_edge_without_an_arrow():
    found = graph(
        "digraph { r [shape=egg]; m [label=0.3]; r -> {x y}; x -> Oak; y -> Ash; m -> Elm\n"
        "x -> m [label=0.1]; y -> m [label=0.2 style=dashed]; Yew -> r [dir=none label=0.5] }"
    )
    assert clades(found) == clades(graph("(Yew,((Oak,(Elm)#H1),(#H1,Ash)));"))
    assert (gammas(found), lengths(found)["Yew"]) == (SHARES, 0.25)


@pytest.mark.parametrize(
    "text",
    ["# a model\ndemes:\n- name: A\n", "time_units: years\n", '{"description": "", "demes": []}'],
)
def test_a_demes_model_is_refused_by_name(text):
    assert "a demes model" in refusal(text)
