import inspect
import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest

import orient_search
from orient_search import (
    UnreadableError,
    UsageError,
    best_orientation,
    orientations,
    read_networks,
    score,
)
from tests.reference import cacti

PAPER = cacti.network(cacti.N1).to_undirected()


def test_the_released_surface_is_still_there():
    constraints = {"outgroup", "root", "hybrid", "not_hybrid", "taxa", "leaves"}
    search = {"method", "top", "smooth", "time_limit", "jobs", "scheduler"}
    for function, parameters in {
        best_orientation: {"graph", *constraints, *search},
        orientations: {"graph", *constraints},
        score: {"network"},
        read_networks: {"path", "format", "directed", "on_error"},
    }.items():
        assert parameters <= set(inspect.signature(function).parameters)
    assert all(hasattr(orient_search, name) for name in orient_search.__all__)


def test_the_papers_graph_under_both_policies():
    kept, free = best_orientation(PAPER), best_orientation(PAPER, leaves="free")
    assert (kept.orientations, kept.placements, kept.tied_placements) == (12, 4, 1)
    assert (free.orientations, free.placements, round(free.tau, 4)) == (27, 19, 0.9786)
    assert set(kept.network.edges) == set(cacti.network(cacti.N1).edges)
    assert type(kept.p) is type(kept.placements) is type(kept.spectrum[0]) is int


def test_any_hashable_nodes_come_back_with_their_attributes_and_the_graph_is_untouched():
    nodes = [1, "1", (0, 1), frozenset("ab"), 2.5, "", b"x", 0, object()]
    graph = nx.relabel_nodes(PAPER, dict(zip(sorted(PAPER), nodes, strict=True)))
    graph.nodes[1]["colour"], graph.edges[0, (0, 1)]["kind"] = "red", "hybrid"
    before = list(graph.copy().nodes(data=True)), nx.to_dict_of_dicts(graph.copy())
    best = best_orientation(nx.freeze(graph), hybrid=[(0, 1)], root="")
    assert (best.p, best.root, best.hybrids[0].vertex) == (35, "", 0)
    assert set(best.network) == set(nodes)
    assert best.network.edges[0, (0, 1)] == {"kind": "hybrid"}
    assert best.network.nodes[1].pop("colour") == graph.nodes[1]["colour"] == "red"
    assert (list(graph.nodes(data=True)), nx.to_dict_of_dicts(graph)) == before


def test_one_name_may_stand_for_a_list_of_it():
    graph = nx.star_graph(["centre", "ab", "a", "b"])
    assert "ab" in best_orientation(graph, outgroup="ab").network["root"]


def test_a_new_root_does_not_take_a_name_in_use():
    assert best_orientation(nx.star_graph(["root", 1, 2, 3]), outgroup=[1]).root == "root_"


def test_orientations_are_lazy():
    endless = orientations(cacti.flower(60))
    assert len({frozenset(each.edges) for each in itertools.islice(endless, 300)}) == 300


@pytest.mark.parametrize("seed", range(20))
def test_the_order_of_edges_does_not_change_the_answer(seed):
    rng = random.Random(seed)
    graph = cacti.random_cactus(rng, 12)
    shuffled = nx.Graph(rng.sample(edge, 2) for edge in rng.sample(list(graph.edges), graph.size()))
    one, other = (best_orientation(each, top=3) for each in (graph, shuffled))
    assert [entry.newick for entry in one.ranking] == [entry.newick for entry in other.ranking]
    assert (one.hybrids, one.tied_roots) == (other.hybrids, other.tied_roots)


def test_reading_raises_or_reports_a_broken_network(tmp_path):
    (path := tmp_path / "three.nwk").write_text("(a,b);\n((a,b);\n(a,b,c);\n")
    with pytest.raises(UnreadableError, match=r"three\.nwk: line 2"):
        list(read_networks(path))
    errors = []
    graphs = read_networks(path, on_error=errors.append)
    assert ([graph.graph["index"] for graph in graphs], len(errors)) == ([1, 3], 1)


def test_an_edge_list_is_directed_on_request(folder):
    assert not next(read_networks("paper.edgelist")).is_directed()
    assert score(*read_networks("paper.edgelist", directed=True)).p == 35


def test_a_path_gives_the_result_and_the_report_of_the_command(cli):
    Path("two.nwk").write_text("(a,b,c);\n((A:1.50,(B)#H1),(#H1,C),D);\n")
    with pytest.raises(UsageError, match=r"several networks\. Choose one with `network`; or"):
        best_orientation("two.nwk")
    best = best_orientation(Path("two.nwk"), network=2, outgroup="D")
    assert best.newick == cli("two.nwk", "--network=2", "--outgroup=D", "--json").record["newick"]
    assert best_orientation("paper.edgelist", directed=True).input.p == score("paper.edgelist").p
    printed = str(best_orientation("paper.edgelist")).splitlines()
    assert printed[:3] == cli("paper.edgelist").out.splitlines()[:3]
    with pytest.raises(UsageError, match="is an input, and is never overwritten"):
        best.write("two.nwk")
    with pytest.raises(UnreadableError, match=r"^none\.nwk: cannot be read"):
        score("none.nwk")


def test_a_new_root_shares_out_the_attributes_of_its_edge():
    graph = nx.Graph([(0, leaf, {"weight": 3, "colour": "red"}) for leaf in (1, 2, 3)], name="star")
    network = best_orientation(graph, outgroup=[1], hybrid=None).network
    assert list(network["root"].values()) == [{"weight": 1.5, "colour": "red"}] * 2
    assert (network.size("weight"), network.name) == (9, "star")


def test_threads_may_ask_for_different_numbers_of_workers():
    graph = cacti.flower(8)
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(
            lambda jobs: best_orientation(graph, method="exhaustive", jobs=jobs), (2, 3)
        )
        assert [best.p for best in found] == [best_orientation(graph).p] * 2
