import io
import random
import re

import networkx as nx
import pytest

from orient_search import read_networks
from orient_search.blocks.decomposition import decompose
from orient_search.graph import NO_DATA, Graph
from orient_search.search.posing.constraints import hybrid_constraints
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.posing.vertex_names import VertexNames
from tests.conftest import REPOSITORY


def described(edges):
    skeleton = decompose(Graph(dict.fromkeys(edges, NO_DATA)))
    descriptions = Descriptions(skeleton)
    inner = [name for name, d in zip(skeleton.names, skeleton.degree, strict=True) if d > 1]
    texts = {name: descriptions.of_any(name) for name in inner}
    assert [skeleton.names[descriptions.vertex(text)] for text in texts.values()] == inner
    return texts


def random_network(rng):
    """A tree with more edges, and taxa on some of its vertices."""
    size = rng.randint(3, 18)
    graph = nx.Graph((f"v{rng.randrange(max(0, v - 3), v)}", f"v{v}") for v in range(1, size))
    for _ in range(rng.randint(0, 7)):
        one = rng.randrange(size - 2)
        graph.add_edge(f"v{one}", f"v{rng.randint(one + 1, min(size - 1, one + 5))}")
    loaded = [v for v in graph if graph.degree[v] == 1 or v == "v0" or rng.random() < 0.3]
    numbers = rng.sample(range(99), len(loaded))
    graph.add_edges_from((v, f"T{number}") for v, number in zip(loaded, numbers, strict=True))
    return graph


def labelled(graph, texts):
    return {frozenset(texts.get(v, v) for v in edge) for edge in graph.edges}


def test_descriptions_are_unique_and_ignore_inner_names_and_the_order_of_edges():
    for seed in range(400):
        graph = random_network(rng := random.Random(seed))
        texts = described(graph.edges)
        new = dict(zip(texts, map(str, rng.sample(range(99), len(texts))), strict=True))
        renamed = nx.relabel_nodes(graph, new)
        again = described(rng.sample(list(renamed.edges), graph.size()))
        assert labelled(graph, texts) == labelled(renamed, again), seed


def between_forks(graph, texts):
    """The described graph without its vertices of degree 2. Twins may swap, to no effect."""
    graph = nx.MultiGraph(graph)
    for vertex in [v for v in graph if graph.degree[v] == 2]:
        graph.add_edge(*[other for _, other in graph.edges(vertex)])
        graph.remove_node(vertex)
    return sorted(sorted(texts.get(v, v) for v in edge) for edge in graph.edges())


def test_a_root_on_any_edge_changes_no_description_of_a_branching_vertex():
    for seed in range(300):
        graph = random_network(rng := random.Random(seed))
        rooted, (one, other) = graph.copy(), rng.choice(list(graph.edges))
        rooted.remove_edge(one, other)
        rooted.add_edges_from([(one, "root"), ("root", other)])
        before, after = described(graph.edges), described(rooted.edges)
        assert between_forks(graph, before) == between_forks(rooted, after), seed


@pytest.mark.parametrize(
    ("newick", "expected"),
    [
        (
            "(O,((A,(B)h#H1)a,((h#H1,C)c,(D,(E,(F,G)f)e)d)b)t)r;",
            {"r": "edge:O", "t": "at:O", "a": "at:A", "h": "at:B", "b": "at:D+E+2more"}
            | {"c": "at:C", "d": "fork:D+E+2more", "e": "fork:E+F+G", "f": "fork:F+G"},
        ),
        (
            "((A,((C)t#H2)s#H1)u,(s#H1,(B,t#H2)w)v)r;",
            {"u": "at:A", "w": "at:B", "t": "at:C", "s": "near:A+C+B", "v": "near:A+B+C"}
            | {"r": "between:A"},
        ),
    ],
)
def test_each_form(newick, expected):
    (network,) = read_networks(io.StringIO(newick))
    assert described(network.edges) == expected


def test_a_group_may_be_listed_in_full_and_in_any_order():
    (network,) = read_networks(io.StringIO("((A,(B,(C,D)))x,(E,F),(G,(H,(I,(J,K)))));"))
    skeleton = decompose(Graph(dict.fromkeys(network.edges, NO_DATA)))
    assert Descriptions(skeleton).vertex("fork:D+C+B+A") == skeleton.number["x"]
    assert Descriptions(skeleton).vertex("fork:A+B+C+E") is None


def test_names_that_look_like_descriptions_do_not_confuse_them():
    edges = [("x", "A+B"), ("x", "C"), ("y", "A"), ("y", "B+C"), ("m", "x"), ("m", "y")]
    texts = described([*edges, ("m", "fork:A+B+C"), ("m", "Z"), ("m", "Y")])
    assert {texts["x"], texts["y"]} == {"fork:A+B+C#2", "fork:A+B+C#3"}


def test_each_name_in_a_report_stands_for_its_own_vertex_in_a_constraint():
    for seed in range(200):
        graph = random_network(random.Random(seed))
        inner = [vertex for vertex in graph if graph.degree[vertex] > 1]
        unnamed = Graph(dict.fromkeys(graph.edges, NO_DATA), labels=dict.fromkeys(inner, ""))
        skeleton = decompose(unnamed)
        typed = list(map(VertexNames(skeleton), inner))
        found = [hybrid_constraints(skeleton, "hybrid", [name])[0].subject for name in typed]
        assert skeleton.named(found) == inner, seed


def test_the_modules_that_pose_a_problem_import_each_other_in_no_circle():
    imports = nx.DiGraph(
        (path.stem, name)
        for path in (REPOSITORY / "src/orient_search/search/posing").glob("*.py")
        for name in re.findall(r"search\.posing(?:\.| import )(\w+)", path.read_text("utf-8"))
    )
    assert imports.has_edge("vertex_names", "descriptions")
    assert not list(nx.simple_cycles(imports))
