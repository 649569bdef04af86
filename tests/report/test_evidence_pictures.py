"""Figures of what data decide, and of how often clades are hybrids."""

import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from orient_search.report.pictures import plots
from orient_search.report.pictures.plots import PlotStyle
from orient_search.report.tables.clades import Frequencies
from orient_search.report.text import reports
from tests.report.reading_figures import check_labels, prose, rows_marked, svg_texts, words

#: C is a hybrid on a cycle of six sides, and X on one of four, which quartets cannot orient.
TRUE = "(O,((A,(B,(C)#H1)),(E,(D,#H1))),((W,(X)#H2),(Y,#H2)));"
WRONG = "(O,((A,(B)#H1),(E,(D,(C,#H1)))),((W,(X)#H2),(Y,#H2)));"
GENE_TREES = 40 * ["(O,((A,(B,C)),(E,D)),((W,X),Y));", "(O,((A,B),(E,(D,C))),(W,(X,Y)));"]
BARE = PlotStyle(legend=False, show_input=False)


def test_certain_open_and_ruled_out_hybrids_have_their_marks(searched):
    solution = searched(WRONG, GENE_TREES, outgroup=("O",))
    figure = plots.figure(solution, BARE)
    assert rows_marked(figure, "certain", "ABCDEOWXY") == ["C"]
    assert rows_marked(figure, "open", "ABCDEOWXY") in (list("WXX"), list("WXY"), list("XXY"))
    assert len(rows_marked(figure, "ruled out", "ABCDEOWXY")) == 4
    assert words(figure)[0] == "3 of 15 placements are compatible"
    figure = plots.figure(solution)
    said = prose(figure)
    assert "Input: not compatible" in said
    assert "τ's pick among the compatible placements is no evidence" in said
    assert all(word in said for word in ("certain:", "open:", "ruled out:", "into an open hybrid"))
    assert not [word for word in ("Best", "τ =", "tied") if word in said]
    check_labels(figure)


def test_a_compatible_input_is_not_shown_as_beaten(searched):
    solution = searched(TRUE, GENE_TREES, outgroup=("O",), top=4)
    rank = next(n for n in (2, 3) if solution.ranking[n - 1].parents() != solution.own.parents())
    said = prose(plots.figure(solution, rank=rank))
    assert "Input: compatible" in said
    assert f"Rank {rank} 3 of 15 placements are compatible; this is one of them" in said
    assert "this is not one of them" in prose(plots.figure(solution, BARE, rank=4))


def test_an_unfinished_search_calls_nothing_certain(searched):
    solution = searched(WRONG, GENE_TREES)
    blocks = [replace(b, certain=None, possible=None) for b in solution.findings.blocks]
    findings = replace(solution.findings, blocks=blocks, compatible=None)
    said = prose(plots.figure(replace(solution, proven=False, findings=findings, leads=None)))
    assert "Best found NOT PROVEN" in said
    assert not [word for word in ("certain", "ruled out", "are compatible") if word in said]


def test_with_data_costs_are_conflicts(searched):
    solution = searched(WRONG, GENE_TREES, explain=True)
    assert "extra conflicts if the vertex must be a hybrid" in words(
        plots.figure(solution, costs=True)
    )


def test_clades_are_counted_as_given_and_as_chosen_under_their_own_headings(searched):
    given = {("C",): Fraction(9, 10), ("A", "W"): Fraction(1, 10), ("nobody",): Fraction(1, 20)}
    chosen = {("C",): Fraction(1, 1000), ("W", "X", "Y"): Fraction(1, 2)}
    counts = Frequencies(networks=20, given_networks=20, given=given, chosen=chosen, by_data=False)
    assert plots.plot_clades(searched(TRUE).own, counts, Path("a.svg")) == []
    said = " | ".join(svg_texts(Path("a.svg").read_bytes()))
    assert "How often each clade is a hybrid, in 20 networks" in said
    assert "hybrids placed anew, which is not bootstrap support" in said
    assert said.index("as given in the file") < said.index("as chosen by τ")
    assert "a | 90% | <1% | C | b | 0% | 50% | W, X, Y" in said
    assert "10% | 0% | A, W (not in this network)" in said


def test_a_figure_words_each_verdict_as_the_report_does(searched):
    kept = prose(plots.figure(searched(TRUE, GENE_TREES, keep_hybrids=True)))
    assert ("the only choice" in kept, "certain" in kept) == (True, False)
    assert "edges are taken as true" in kept
    with_conflicts = searched(TRUE, 40 * ["(O,((A,D),(C,(B,E))),((W,X),Y));"])
    said = prose(plots.figure(with_conflicts))
    assert ("disfavoured:" in said, "certain:" in said, "ruled out:" in said) == (
        True,
        False,
        False,
    )


@pytest.mark.parametrize("show_input", [True, False])
def test_no_title_leaves_no_rank(searched, show_input):
    style = PlotStyle(title=False, show_input=show_input)
    assert "Rank" not in prose(plots.figure(searched(WRONG, GENE_TREES, top=2), style, rank=2))


def test_each_numbered_node_of_a_report_is_labelled_in_its_figure(searched):
    solution = searched("(O,((A,((#H2,(C)#H3))#H1),((#H1,(B)#H2),(#H3,(D,E)))));", explain=True)
    report = reports.of_solution("a", solution, reports.Screen(width=500), drawing=False)
    nodes = set(re.findall(r"node \d+", report))
    assert nodes
    assert nodes <= set(words(plots.figure(solution, BARE)))


def test_the_figure_of_clades_is_rooted_by_the_outgroup(cli, monkeypatch):
    drawn = []
    monkeypatch.setattr(plots, "plot_clades", lambda network, *_: drawn.append(network) or [])
    Path("a.nwk").write_text(TRUE)
    # From E the input's hybrids stay. From C, which is below one of them, they cannot.
    for outgroup, keeps_hybrids in (("E", True), ("C", False)):
        assert cli("a.nwk", "--outgroup", outgroup, "--plot-clades", "a.svg").code == 0
        network = drawn.pop()
        assert outgroup in network.graph.children()[network.root]
        assert (network.hybrid_names() == ["H1", "H2"]) == keeps_hybrids
