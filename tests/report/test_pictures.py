import random
import xml.etree.ElementTree as ET
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from orient_search.limits import NO_DEADLINE
from orient_search.parallel import Workers
from orient_search.report import figures, plots
from orient_search.report.layout import lay_out
from orient_search.search.options import SearchOptions
from orient_search.search.solver import solve
from tests.reference import cacti
from tests.reference.agreement import posed


def solved(graph, **options):
    options = SearchOptions(**options)
    return solve(posed(graph, options), options, NO_DEADLINE, Workers(1))


def common_points(one, other):
    """The ends of what two segments share, exactly."""
    (a, b), (c, d) = ([tuple(map(Fraction, point)) for point in s] for s in (one, other))

    def side(p, q, r):
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    if side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0:
        return {("a crossing", None)}
    ends = ((a, c, d), (b, c, d), (c, a, b), (d, a, b))
    return {p for p, q, r in ends if side(q, r, p) == 0 and min(q, r) <= p <= max(q, r)}


@pytest.mark.parametrize("seed", range(80))
def test_no_edges_cross(seed):
    rng = random.Random(seed)
    graph = cacti.random_cactus(rng, 7, cycle_chance=0.7, leaf_chance=rng.random())
    network = cacti.randomly_oriented(graph, rng)
    orientation = posed(network, SearchOptions(leaves="free")).own
    layout, names = lay_out(orientation), orientation.skeleton.names
    at = list(zip(layout.column, layout.row, strict=True))
    paths = {(v, k.child): layout.path(v, k) for v, links in enumerate(layout.links) for k in links}
    assert sorted((names[u], names[v]) for u, v in paths) == sorted(orientation.arcs())
    assert len(set(at)) == len(at)
    assert all(at[parent][0] < at[child][0] for parent, child in paths)
    for (one, path), (other, other_path) in combinations(paths.items(), 2):
        shared = {
            point
            for segment in pairwise(path)
            for other_segment in pairwise(other_path)
            for point in common_points(segment, other_segment)
        }
        if one[0] == other[0]:
            # Siblings leave along one upright bar.
            assert {x for x, _ in shared} == {at[one[0]][0]}
        else:
            assert shared == {at[vertex] for vertex in {*one} & {*other}}


@pytest.mark.parametrize("seed", range(12))
def test_labels_never_overlap_and_stay_on_the_page(seed):
    rng = random.Random(seed)
    graph = cacti.random_cactus(rng, 12, leaf_chance=rng.choice([0.5, 1]))
    graph = nx.relabel_nodes(graph, {v: v + "Wg" * rng.choice([0, 1, 9]) for v in sorted(graph)})
    solution = solved(cacti.randomly_oriented(graph, rng), leaves=rng.choice(["auto", "free"]))
    with figures.styled():
        figure = plots.figure(solution)
        FigureCanvasAgg(figure).draw()
    (axes,) = figure.axes
    boxes = [label.get_window_extent() for label in (*axes.texts, axes.get_legend())]
    assert len(boxes) > solution.best.score.taxa
    assert not [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def svg_texts(path):
    return [text.text for text in ET.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_the_picture_shows_names_literally_and_ignores_the_order_of_the_input(cli):
    for name, newick in {
        "one": "(('$x$',('<b>&')#H1),(#H1,('[red]',_d)),E);",
        "other": "(E,((_d,'[red]'),('<b>&')#H1),(#H1,'$x$'));",
    }.items():
        assert cli("-", "--plot", f"{name}.svg", stdin=newick).code == 0
    assert Path("one.svg").read_bytes() == Path("other.svg").read_bytes()
    expected = {"$x$", "<b>&", "[red]", "_d", "root", "tied root", "hybrid", "tied hybrid"}
    assert expected <= set(svg_texts("one.svg"))


def test_moved_hybrids_are_shown_side_by_side(cli):
    cli("-", "--plot", "both.svg", stdin="(1,5,(2,(3,(4)#H1)),#H1);")
    assert {"Input: τ = 0.9272", "Best: τ = 0.9395"} <= set(svg_texts("both.svg"))


@pytest.mark.parametrize(("name", "magic"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_formats(cli, name, magic):
    assert cli("score", "paper.edgelist", "--plot", name).code == 0
    assert Path(name).read_bytes().startswith(magic)


def test_a_large_network_loses_its_labels_and_a_huge_one_is_refused(cli):
    large = cli("-", "--plot", "large.svg", stdin=cli("generate", "--taxa", 501).out)
    assert (large.code, "more than 500 taxa" in large.err) == (0, True)
    assert "t001" not in svg_texts("large.svg")
    huge = cli("-", "--plot", "huge.svg", stdin=cli("generate", "--taxa", 10_002).out)
    assert (huge.code, "at most 20,000 vertices" in huge.err) == (5, True)
