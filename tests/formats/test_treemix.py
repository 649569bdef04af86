import gzip

import pytest

from orient_search import UnreadableError
from orient_search.formats.reading import partner_of
from tests.formats.reading import clades, gammas, graph, graphs, leaves, lengths, loaded, refusal

TREE = "((oak:0.1,elm:0.2):0.05,(ash:0.3,yew:0.4):0.06);\n"
ELM_TO_ASH = "((oak,(elm,#H1)),((ash)#H1,yew));"
VERTICES = """0 NA ROOT NOT_MIG NOT_TIP 0 1 2 2 2 ((oak:0.1,elm:0.2):0.05,(ash:0.3,yew:0.4):0.06);
1 NA NOT_ROOT NOT_MIG NOT_TIP 0 3 1 4 1 (oak:0.1,elm:0.2):0.05
2 NA NOT_ROOT NOT_MIG NOT_TIP 0 7 1 8 1 (ash:0.3,yew:0.4):0.06
3 oak NOT_ROOT NOT_MIG TIP 1 NA NA NA NA oak:0.1
4 elm NOT_ROOT NOT_MIG TIP 1 NA NA NA NA elm:0.2
7 ash NOT_ROOT NOT_MIG TIP 2 NA NA NA NA ash:0.3
8 yew NOT_ROOT NOT_MIG TIP 2 NA NA NA NA yew:0.4
31 NA NOT_ROOT MIG NOT_TIP 1 4 NA NA NA NA
"""
EDGES = """0 1 0.05 1 NOT_MIG 0 1
0 2 0.06 1 NOT_MIG 0 1
1 3 0.1 1 NOT_MIG 0 1
1 31 0.15 1 NOT_MIG 0 1
31 7 0 0.25 MIG 0.75 0
2 7 0.3 0.75 NOT_MIG 0 1
2 8 0.4 1 NOT_MIG 0 1
31 4 0.05 1 NOT_MIG 0.75 1
"""


@pytest.mark.parametrize("figures", ["NA NA NA", "0.24 0.01 <2.2e-308", "0.25\t0\u00a0-nan"])
def test_a_migration_subdivides_two_edges_and_its_weight_is_a_gamma(figures):
    found = graph(f"{TREE}0.25 {figures} elm:0.21 ash:0.29\n")
    assert clades(found) == clades(graph(ELM_TO_ASH))
    assert gammas(found) == [("ash elm", 0.25), ("ash yew", 0.75)]
    assert 0.25 not in lengths(found).values()
    assert not found.notes


def test_remarks_do_not_hide_a_migration():
    found = graph(f"Run 3\n{TREE}# migrations\n0.25 NA NA NA elm:1 ash:1\n")
    assert clades(found) == clades(graph(ELM_TO_ASH))


def test_subtrees_are_matched_by_their_tips():
    found = graph(TREE + "0.1 NA NA NA oak:9 (yew:1,ash:2):3\n")
    assert clades(found) == clades(graph("(((oak,#H1),elm),((ash,yew))#H1);"))


@pytest.mark.parametrize("step", [1, -1])
def test_an_edge_gives_above_where_it_receives(step):
    lines = ["0.1 NA NA NA elm:1 ash:1\n", "0.2 NA NA NA ash:1 oak:1\n"][::step]
    expected = "(((oak)#H2,(elm,#H1)),((#H2,(ash)#H1),yew));"
    assert clades(graph(TREE + "".join(lines))) == clades(graph(expected))


def test_migrations_into_one_target_meet_in_one_hybrid():
    found = graph(TREE + "0.1 NA NA NA elm:1 ash:1\n0.2 NA NA NA oak:1 ash:1\n")
    assert gammas(found) == [("ash elm", 0.1), ("ash oak", 0.2), ("ash yew", 0.7)]


def test_the_order_of_sources_on_one_edge_is_in_doubt():
    found = graph(TREE + "0.1 NA NA NA elm:1 ash:1\n0.2 NA NA NA elm:1 yew:1\n")
    assert "edges file has their true order" in found.notes[0]


def test_the_trimmed_tree_is_no_second_network_but_a_second_run_is(tmp_path):
    both = TREE + TREE.replace("0.4", "0.39")
    assert len(graphs((both + "0.1 NA NA NA elm:1 ash:1\n") * 2)) == 2
    for name, count in (("run.treeout", 1), ("two.nwk", 2)):
        (tmp_path / name).write_text(both)
        assert len(loaded(tmp_path / name)) == count


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("0.1 NA NA NA elm:1 fir:1", "no clade"),
        ("0.1 NA NA NA (elm:1,ash:1):1 oak:1", "no clade"),
        ("0.1 NA NA NA elm:1", "a source and a target"),
        ("0.1 elm:1 ash:1", "three statistics"),
        ("0,1 NA NA NA elm:1 ash:1", "a weight"),
        (f"0.1 NA NA NA elm:1 {TREE[:-2]}", "ends at the root"),
    ],
)
def test_a_bad_migration_is_never_left_out(line, cause):
    message = refusal(f"{TREE}{line}\n")
    assert message.startswith("line 2")
    assert cause in message


def test_either_table_finds_the_other_zipped_or_not(tmp_path):
    edges, vertices = tmp_path / "edges.m1.edges.gz", tmp_path / "edges.m1.vertices"
    edges.write_bytes(gzip.compress(EDGES.encode()))
    with pytest.raises(UnreadableError, match="needs a readable vertices file"):
        loaded(edges)
    vertices.write_text(VERTICES)
    assert (partner_of(edges), partner_of(vertices)) == (vertices, edges)
    (found,) = loaded(edges)
    assert loaded(vertices) == [found]
    assert clades(found) == clades(graph(ELM_TO_ASH))
    assert gammas(found) == [("ash elm", 0.25), ("ash yew", 0.75)]
    assert leaves(found) == ["ash", "elm", "oak", "yew"]


def test_other_files_with_such_names_are_no_pair(tmp_path):
    (tmp_path / "a.edges").write_text("r a\nr b\n")
    (tmp_path / "a.vertices").write_text("r\na\nb\n")
    assert partner_of(tmp_path / "a.edges") is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("31 7 0 0.25 MIG 0.75 0\n", "", "do not match"),
        ("2 8 0.4 1 NOT_MIG 0 1\n", "", "do not match"),
        ("2 8", "2 9", "line 7 of TreeMix's edges file: an end is not in the vertices"),
        ("0.4 1 NOT_MIG", "0.4", "line 7 of TreeMix's edges file"),
    ],
)
def test_tables_that_do_not_fit_are_refused(tmp_path, old, new, cause):
    (tmp_path / "a.vertices").write_text(VERTICES)
    (tmp_path / "a.edges").write_text(EDGES.replace(old, new))
    with pytest.raises(UnreadableError, match=cause):
        loaded(tmp_path / "a.vertices")


@pytest.mark.parametrize("names", [("#Ka", "b"), ("#1", "#H2"), ("a#1", "b#1"), ("a$1", "b{x}")])
def test_a_population_keeps_any_name(names):
    text = "(({0}:1,{1}:1):1,(c:1,d:1):1);\n0.2 NA NA NA {0}:1 c:1\n".format(*names)
    assert leaves(graph(text)) == sorted([*names, "c", "d"])
