import pytest

from orient_search import LimitError
from orient_search.formats.reading import text_entries
from tests.formats.reading import edges, graph, graphs, refusal

FORK = [("r", "a"), ("r", "b")]


@pytest.mark.parametrize(
    "body",
    [
        "r -> a, b",
        "r -> {a; b}",
        "r->a;r->b;",
        "\u00a0r\u00a0->\u00a0a; r -> b",
        '<r>:p:n -> "a":s; "r" -> <b>',
        'r -> "" + "a"; r -> "b\\\n"',
        "subgraph s { a } subgraph s { b } r -> subgraph s {}",
        "subgraph s { a { b } } r -> subgraph s {} { r -> subgraph s {} }",
        "r -> a; r -> b; edge [style=invis]; a -> b;",
        "{ edge [style=invis] a -> b } r -> a; r -> b",
        "edge [style=invis] r -> a [style=solid] r -> b [color=red][style=bold]; a -> gap",
        "subgraph s { edge [style=invis] } r -> {a b} subgraph s { a -> b }",
        "r -> {a b}; gap [style=invis]",
        "NODE [shape=box]; Graph [label=<<b>a -- z</b>>]; rankdir = LR; r -> {a b}",
        '/* r -> x */ r -> a // r -> y\n# 7\nr -> b [label="] -> z"]',
        "{" * 5000 + "r -> {a b}" + "}" * 5000,
    ],
    ids=range(16),
)
def test_what_graphviz_reads_as_one_fork(body):
    found = graph(f"digraph {{ {body} }}")
    assert (sorted(found.edges), found.vertices()) == (FORK, ["a", "b", "r"])


def test_a_strict_graph_restyles_an_edge_that_comes_again():
    text = "graph { r -- a; r -- b; a -- b; b -- a [style=invis] }"
    assert (edges("strict " + text), len(edges(text))) == (FORK, 3)


def test_names_keep_colons_and_are_never_merged_by_their_backslashes():
    found = edges(r'graph { <p:1> [shape=box]; r -- <p:1>; r -- "x\y"; r -- "x\\y"; r -- "z\\" }')
    assert [name for _, name in found] == ["p:1", r"x\\y", r"x\y", "z\\"]


def test_doubtful_readings_get_a_note():
    assert "read whole: 1KG, Han.DG" in graph("digraph { r -> 1KG; r -> Han.DG; r -> 1.5}").notes[0]
    assert "dir=back" in graph("digraph { a -> r [dir=back]; r -> b }").notes[0]


def test_a_comment_of_any_length_may_come_first_or_between():
    assert edges("/*" + " " * 100_000 + "*/ digraph /**/ g /**/ { r -> {a b} }") == FORK
    assert len(graphs("graph { a -- b } graph /* [ */ { c -- d }")) == 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("a -> b;\nb -- c }", "line 2: not valid DOT: expected a vertex, an edge with ->"),
        ("a -> b\n", "line 1: not valid DOT: expected a vertex, an edge with -> or '}' at the end"),
        ('\na -> "b }', "line 2: not valid DOT: a quotation mark is never closed"),
        ("a -> <b }", "a '<' is never closed"),
        ("a -> b } /*", "a comment is never closed"),
        ("a -> node }", "expected a vertex before 'node }'"),
        ("a -> b [label] }", "expected '='"),
        ('a -> "" }', "empty name"),
    ],
)
def test_errors_name_the_line_and_the_cause(body, cause):
    assert cause in refusal("digraph { " + body)


def test_a_broken_graph_spares_those_before_it():
    first, _ = text_entries("digraph { r -> {a b} } digraph { -> }")
    assert sorted(first.load().edges) == FORK


def test_edges_are_counted_before_they_are_made():
    ends = [" ".join(f"{side}{number}" for number in range(2000)) for side in "ab"]
    with pytest.raises(LimitError, match="edges"):
        graph("graph {{ {{{}}} -- {{{}}} }}".format(*ends))
