from pathlib import Path

import networkx as nx
import pytest

from orient_search import (
    InfeasibleError,
    LimitError,
    UnreadableError,
    UsageError,
    best_orientation,
    read_networks,
    score,
)
from orient_search.api import functions

NEWICK = "(1,5,(2,(3,(4)#H1)),#H1);"


def test_a_newick_string_stands_for_its_network():
    (graph,) = read_networks(NEWICK)
    assert best_orientation(NEWICK).newick == best_orientation(graph).newick
    assert "repeated" in score("(A,A,B);").notes[0]
    with pytest.raises(UnreadableError, match="<text>: line 1"):
        score("((A,B),C;")
    with pytest.raises(UsageError, match="several networks"):
        score("(A,B);(C,D);")


def test_a_result_tells_its_hybrids_what_moved_and_what_others_cost():
    best = best_orientation(NEWICK, explain=True)
    assert [[best.descriptions[v] for v in pair] for pair in best.moved] == [["at:4", "at:3"]]
    assert [(each.vertex, each.tied) for each in best.input.hybrids] == [("H1", None)]
    assert score(best.network).hybrids[0].parents == best.hybrids[0].parents
    assert sorted(each["p"] for each in best.explain["forced"]) == [35, 37, 37, 37]
    assert (best.proven, best.p_lower_bound, best.tree_child) == (True, 35, True)
    assert best_orientation(NEWICK, hybrid="at:4").moved == []


@pytest.mark.parametrize("format", ["newick", "edgelist", "csv", "tsv", "graphml", "dot"])
def test_every_format_is_written_and_reads_back(folder, format):
    best = best_orientation(NEWICK)
    best.write(path := Path(f"best.{format}"))
    best.write("other.name", format)
    assert path.read_bytes() == Path("other.name").read_bytes()
    assert path.read_text().splitlines() == best.text(format).splitlines()
    assert score(*read_networks(path, directed=True)).p == 35


def test_a_result_is_plotted_to_a_file_or_as_a_figure(folder):
    best = best_orientation(NEWICK, explain=True)
    assert best.plot("best.svg", title=False) is None
    assert "<svg" in Path("best.svg").read_text()
    assert best.plot(costs=True).axes
    with pytest.raises(UsageError, match="explain=True"):
        best.input.plot(costs=True)
    with pytest.raises(UsageError, match="Did you mean 'title'"):
        best.plot(titel="x")


def test_errors_name_arguments_and_leave_the_callers_text_alone():
    graph = nx.cycle_graph(["a --top", "it's --root", "c", "d"])
    graph.add_edges_from((vertex, f"--hybrid {vertex}") for vertex in list(graph))
    with pytest.raises(InfeasibleError) as clash:
        best_orientation(graph, root="c", not_hybrid=["a --top", "it's --root", "d"])
    assert "root='c' and not_hybrid='a --top' and" in str(clash.value)
    assert "a --top, d, it's --root: ruled out" in str(clash.value)
    with pytest.raises(UsageError, match=r"^`outgroup` and `root` each"):
        best_orientation(graph, root="c", outgroup="d")
    with pytest.raises(UnreadableError, match=r"^no --format: cannot be read"):
        list(read_networks("no --format"))


def test_a_lack_of_memory_is_a_limit(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(functions, "solve", exhausted)
    with pytest.raises(LimitError, match="fewer `jobs`"):
        best_orientation(NEWICK)


def test_a_notebook_gets_names_as_text_and_no_picture_of_a_huge_network():
    best = best_orientation(nx.relabel_nodes(nx.star_graph(600), {0: "<b>"}))
    assert best._repr_svg_() is None
    assert "&lt;b&gt;" in best._repr_html_()
