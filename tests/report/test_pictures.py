import random
import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from orient_search.deadline import NO_DEADLINE
from orient_search.errors import LimitError, UsageError
from orient_search.formats.reading import read_entries
from orient_search.parallel import Workers
from orient_search.report.pictures import plots
from orient_search.report.pictures.layout import arranging
from orient_search.report.pictures.plots import PlotStyle
from orient_search.scoring.specificity import Specificity
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solution import Scored
from orient_search.search.solver import solve
from tests.reference import cacti
from tests.report.drawing import oriented, solved, tangled

MOVES = "(a:1,e:2,(b:1,(c:1,(d:1)#H1:1::0.75)inner:1):1,#H1:4::0.25);"
TIES = "(o,((a,(b)#H1:::0.7),(#H1,c)));"
TIED_HYBRID = "tied hybrid: a hybrid in another, equally good placement"


@pytest.fixture(autouse=True)
def _little_effort(monkeypatch):
    monkeypatch.setattr(arranging, "_EFFORT", 1000)


@pytest.fixture
def searched(folder):
    def search(newick, **options):
        Path("network.nwk").write_text(newick, encoding="utf-8")
        (entry,) = read_entries("network.nwk")
        options = SearchOptions(**options)
        return solve(pose(entry.load(), options, NO_DEADLINE), options, NO_DEADLINE, Workers(1))

    return search


def unscored(network):
    return Scored(orientation := oriented(network), Specificity(orientation.taxa(), 99))


def words(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def shown(result, **switches):
    return words(plots.figure(result, PlotStyle(**switches)))


def svg_texts(svg):
    return [text.text for text in ET.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def outline(text, renderer):
    """A text's rendered extent, turned as the text is."""
    degrees, anchor = text.get_rotation(), text.get_transform().transform(text.get_position())
    text.set_rotation(0)
    corners = text.get_window_extent(renderer).corners()[[0, 1, 3, 2, 0]]
    return Outline(Affine2D().rotate_deg_around(*anchor, degrees).transform(corners))


def check_labels(figure):
    """No label overlaps another or an edge, or leaves the page."""
    figure.set_dpi(300)
    (axes,), renderer = figure.axes, FigureCanvasAgg(figure).get_renderer()
    labels = [(text.get_text(), outline(text, renderer)) for text in axes.texts]
    assert all(figure.bbox.contains(*corner) for _, box in labels for corner in box.vertices)
    pairs = combinations(labels, 2)
    assert not [(a, b) for (a, one), (b, other) in pairs if one.intersects_path(other)]
    strokes = [c for c in axes.collections if isinstance(c, LineCollection)]
    edges = [
        p for c in strokes if tuple(c.get_color()[0][:3]) != (187 / 255,) * 3 for p in c.get_paths()
    ]
    for edge in map(axes.transData.transform_path, edges):
        assert not [name for name, box in labels if box.intersects_path(edge, filled=False)]


@pytest.mark.parametrize("seed", range(9))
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
    assert (figure.get_size_inches() * 25.4 <= (180, 230)).all()
    assert "hybrid in the input only" in words(figure)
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


def test_switches(searched):
    solution = searched(MOVES)
    usual = set(shown(solution))
    assert {"0.75", "0.25", "H1", "minor hybrid edge (lesser \u03b3)"} <= usual
    assert not [word for word in usual if word[0] == "n" and word[1:].isdigit()]
    assert {text[:3] for text in shown(solution, inner_labels="all")} >= {"at:"}
    assert "inner" in shown(solution, inner_labels="named")
    assert "1 of 5 placements is best" not in shown(solution, title="Mine")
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
def test_an_unproven_answer_says_so_first_and_shows_no_ties(searched, title):
    solution = searched(TIES)
    assert TIED_HYBRID in shown(solution, title=title)
    unproven = shown(replace(solution, proven=False, p_lower_bound=3), title=title)
    assert unproven[0].startswith("NOT PROVEN")
    assert not [word for word in unproven if "tie" in word or word.startswith("Best:")]


def test_candidates_are_coloured_by_their_cost(searched):
    solution = searched(MOVES)
    cycle = solution.hybrids[0].cycle
    forced = {v: searched(MOVES, hybrid=(v,)).best.score for v in cycle if v != solution.own.root}
    figure = plots.costs_figure(solution, forced, PlotStyle(legend=False))
    marks = [c for c in figure.axes[0].collections if isinstance(c, PathCollection)][:-1]
    colours = [tuple(colour) for each in marks for colour in each.get_facecolors()]
    assert len(colours) == len(forced)
    assert len(set(colours)) == len({score.p for score in forced.values()}) > 1
    assert "τ lost if the vertex must be a hybrid" in words(figure)
    check_labels(figure)
    assert plots.plot_costs(solution, {}, Path("none.svg")) == []
    with pytest.raises(UsageError, match="'x' has a cost, but is not a vertex"):
        plots.costs_figure(solution, {"x": solution.best.score})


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
