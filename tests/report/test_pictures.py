import math
import random
import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.collections import LineCollection, PathCollection

from orient_search.errors import LimitError, UsageError
from orient_search.report import verdicts
from orient_search.report.descriptions import namer
from orient_search.report.pictures import figures, plots
from orient_search.report.pictures.plots import PlotStyle
from tests.reference import cacti
from tests.report.drawing import solved, tangled
from tests.report.reading_figures import (
    check_labels,
    places,
    prose,
    shown,
    svg_texts,
    unscored,
    words,
)

MOVES = "(a:1,e:2,(b:1,(c:1,(d:1)#H1:1::0.75)inner:1):1,#H1:4::0.25);"
TIES = "(o,((a,(b)#H1:::0.7),(#H1,c)));"
TIED_HYBRID = "tied hybrid: a hybrid in another, equally good placement"


pytestmark = pytest.mark.usefixtures("_little_effort")


@pytest.mark.parametrize("seed", range(6))
def test_no_label_meets_another_or_an_edge(seed):
    rng = random.Random(seed)
    network = tangled(seed, most_level=3)
    for _, child, data in network.edges(data=True):
        data["length"] = rng.random()
        if network.in_degree(child) > 1:
            data["gamma"] = rng.random()
    network = nx.relabel_nodes(network, {v: v + rng.choice(["", "Ég", "Wg" * 6]) for v in network})
    style = PlotStyle(
        title=rng.choice([True, "A title of one's own that runs on " * 4]),
        inner_labels=rng.choice(["auto", "all"]),
        size=rng.choice([None, None, "85mm", "7x5in"]),
        branch_lengths=seed % 4 == 0,
        layout="circular" if seed % 3 == 0 else "rectangular",
        italic=seed % 2 == 0,
    )
    result = solved(network, leaves="free") if network.size() < 18 else unscored(network)
    figure = plots.figure(result, style)
    assert len(words(figure)) > sum(not network[v] for v in network)
    check_labels(figure)


def test_200_taxa_are_legible_on_one_page(cli):
    edges = cli("generate", "--taxa", 200, "--cycles", 12, "--seed", 1).out.splitlines()
    graph = nx.Graph(edge.split() for edge in edges if not edge.startswith("#"))
    networks = (cacti.randomly_oriented(graph, random.Random(seed)) for seed in range(3, 30))
    solution = next(s for s in map(solved, networks) if s.moved and s.best.score.taxa == 200)
    figure = plots.figure(solution)
    names = [text for text in figure.axes[0].texts if text.get_text()[1:].isdigit()]
    assert sum(text.get_text().startswith("t") and text.get_size() >= 5 for text in names) == 200
    assert set(solution.best.hybrid_names()) <= set(words(figure))
    assert (figure.get_size_inches() * 25.4 <= (180, 230)).all()
    assert "hybrid in the input" in words(figure)
    check_labels(figure)


def test_names_are_shown_literally_whatever_the_order_of_the_input(searched):
    one = plots.svg(searched("(('$x$',('<b>&')#H1),(#H1,('[red]',_d)),E);"))
    assert one == plots.svg(searched("(E,((_d,'[red]'),('<b>&')#H1),(#H1,'$x$'));"))
    assert {"$x$", "<b>&", "[red]", "_d", "root", "hybrid", TIED_HYBRID} <= set(svg_texts(one))


def test_a_figure_keeps_names_as_text_when_the_caller_saves_it(folder):
    style = PlotStyle(title="$\\oops$\x1b\ufffe")
    plots.figure(unscored(nx.DiGraph([("r", "$\\bad$"), ("r", "a\x07")])), style).savefig("a.svg")
    saved = Path("a.svg").read_text(encoding="utf-8")
    assert all(text in saved for text in ("$\\bad$", "a\\x07", "$\\oops$\\x1b\\ufffe"))


def test_before_and_after_share_their_rows_and_their_root(searched):
    solution = searched(MOVES)
    (axes,) = plots.figure(solution).axes
    assert {"Input: τ = 0.9272", "Best: τ = 0.9395"} <= {text.get_text() for text in axes.texts}
    rows = [(t.get_text(), t.get_position()[1]) for t in axes.texts if len(t.get_text()) == 1]
    assert rows[:5] == rows[5:]
    assert len(rows) == 10


def test_the_input_is_rerooted_at_the_outgroup_with_a_note(searched):
    notes = plots.plot(searched(MOVES, outgroup=("a",)), Path("a.svg"))
    assert ["the input from another root" in note for note in notes] == [True]


def test_an_answer_drawn_alone_keeps_the_root_of_the_input_where_that_ties(searched):
    solution = searched("(x,y,(z,((a,(b)#H1),(#H1,c))))top;", not_hybrid=("c",))
    skeleton = solution.best.orientation.skeleton
    elsewhere = replace(
        solution.best.orientation, root=skeleton.neighbours[skeleton.number["z"]][0]
    )
    solution = replace(solution, ranking=[replace(solution.best, orientation=elsewhere)])
    assert solution.best.root != "top" in solution.tied_roots
    assert {"top", "drawn from the input's root, which ties"} <= set(
        shown(solution, show_input=False)
    )


def test_switches(searched):
    solution = searched(MOVES)
    usual = set(shown(solution))
    assert {"0.75", "0.25", "H1", "minor hybrid edge (lesser \u03b3)"} <= usual
    assert not [word for word in usual if word[0] == "n" and word[1:].isdigit()]
    assert shown(solution, inner_labels="all").count("b") > shown(solution).count("b")
    assert "inner" in shown(solution, inner_labels="named")
    assert f"5 taxa; 35 convex partitions {verdicts.standing(solution)}" in " ".join(
        shown(solution)
    )
    assert not [word for word in usual if "p =" in word]
    assert "placements" not in " ".join(shown(solution, title="Mine"))
    bare = {"title": False, "legend": False, "gammas": False, "inner_labels": "none"}
    assert sorted(shown(solution, **bare)) == sorted(["Input", "Best", *"abcde" * 2])
    assert sorted(shown(solution, **bare, show_input=False)) == list("abcde")


def test_tie_marks_can_be_hidden_and_underscores_printed_as_spaces(searched):
    solution = searched(TIES.replace("o,", "Homo_sapiens,"))
    assert {TIED_HYBRID, "Homo_sapiens"} <= set(shown(solution))
    assert "Homo sapiens" in shown(solution, underscores=False)
    assert not [word for word in shown(solution, ties=False) if word.startswith("tied")]


def test_a_missing_gamma_is_what_the_other_leaves(searched):
    assert {"0.70", "0.30"} <= set(shown(searched(TIES)))


def test_branch_lengths_are_to_scale(searched):
    style = PlotStyle(branch_lengths=True, legend=False, title=False)
    (axes,) = plots.figure(searched("(a:1,b:3,c:4);").best, style).axes
    *_, edges = (c for c in axes.collections if isinstance(c, LineCollection))
    bar = axes.collections[0].get_segments()[0]
    unit = (bar[1][0] - bar[0][0]) / float(axes.texts[0].get_text())
    assert [(s[-1][0] - s[0][0]) / unit for s in edges.get_segments()] == pytest.approx([1, 3, 4])
    assert {"a", "b"} <= set(shown(searched("(a:1e308,b:1e308,c);"), branch_lengths=True))
    assert "no branch lengths" in plots.plot(searched(TIES), Path("a.svg"), style)[0]


def test_the_size_is_exact_or_refused(searched):
    solution = searched(MOVES)
    assert plots.figure(solution, PlotStyle(size="6x4in")).get_size_inches() == pytest.approx(
        (6, 4)
    )
    assert plots.figure(solution, PlotStyle(size="127mm")).get_figwidth() == pytest.approx(5)
    with pytest.raises(UsageError, match="no room for the network"):
        plots.figure(solution, PlotStyle(size="7x1in", title="Long " * 200))


@pytest.mark.parametrize("title", [True, False, "Mine"])
def test_an_unproven_answer_says_so_over_its_own_panel_and_shows_no_ties(searched, title):
    solution = replace(searched(MOVES), proven=False, p_lower_bound=3)
    figure = plots.figure(solution, PlotStyle(title=title))
    (warning,) = (word for word in words(figure) if word.startswith("NOT PROVEN"))
    assert places(figure, warning)[0][0] > min(x for x, _ in places(figure, "a"))
    assert not [w for w in words(figure) if "tied" in w or "%" in w or w.startswith("Best:")]


def test_a_figure_names_its_constraints_and_calls_the_input_excluded(searched):
    solution = searched(MOVES, not_hybrid=("H1",))
    for title in (True, "Mine"):
        said = prose(plots.figure(solution, PlotStyle(title=title)))
        assert "Input: excluded by --not-hybrid 'H1'" in said
        assert "constraints: --not-hybrid 'H1'" in said
    alone = prose(plots.figure(solution, PlotStyle(show_input=False)))
    assert "the input is excluded by --not-hybrid 'H1'" in alone


def test_a_lower_rank_is_drawn_and_titled_as_such(searched):
    solution, alone = searched(MOVES, top=4), PlotStyle(show_input=False, inner_labels="all")
    last = solution.ranking[3]
    figure = plots.figure(solution, alone, rank=4)
    assert f"Rank 4: τ = {last.score.tau:.4f}" == words(figure)[0] != "Rank 4: τ = 0.9395"
    assert "rank 1 has τ = 0.9395" in prose(figure)
    assert not [word for word in words(figure) if "tied" in word or "Best" in word]
    orange = [t.get_text() for t in figure.axes[0].texts if t.get_color() == figures.VERMILION]
    assert orange == list(map(namer(last.orientation), last.hybrid_names()))
    with pytest.raises(UsageError, match="rank must be from 1 to 4"):
        plots.figure(solution, rank=5)


def test_costs_have_the_names_and_the_unit_of_the_table(searched):
    solution = searched(MOVES, explain=True)
    forced = solution.explanation.forced
    figure = plots.figure(solution, PlotStyle(legend=False), costs=True)
    ring, *marks, _root = (c for c in figure.axes[0].collections if isinstance(c, PathCollection))
    colours = [tuple(colour) for each in marks for colour in each.get_facecolors()]
    assert len(colours) == len(forced)
    assert len(set(colours)) == len({score.p for score in forced.values()}) > 1
    assert "loss of τ if the vertex must be a hybrid" in words(figure)
    footnotes = dict(word.split(": ") for word in words(figure) if re.match("[a-z]: ", word))
    names = set(map(namer(solution.best.orientation), forced))
    assert set(footnotes.values()) == names - {"H1", "inner"}
    assert {*footnotes, "H1", "inner"} <= set(words(figure))
    assert math.dist(*ring.get_offsets(), *places(figure, "H1")) < 20
    check_labels(figure)
    assert plots.plot(searched("(a,b,c);", explain=True), Path("none.svg"), costs=True) == []
    with pytest.raises(UsageError, match="result that was explained"):
        plots.figure(searched(MOVES), costs=True)


@pytest.mark.parametrize(("name", "magic"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_formats(cli, name, magic):
    assert cli("score", "paper.edgelist", "--plot", name).code == 0
    assert Path(name).read_bytes().startswith(magic)


def test_a_large_network_loses_its_labels_and_a_huge_one_is_refused(folder):
    def star(taxa):
        return unscored(cacti.network("r: " + " ".join(f"t{n}" for n in range(taxa))))

    assert "more than 500 taxa" in plots.plot(star(501), Path("large.svg"))[0]
    assert "t1" not in svg_texts(Path("large.svg").read_bytes())
    with pytest.raises(LimitError, match="at most 20,000 vertices"):
        plots.plot(star(20_000), Path("huge.svg"))
