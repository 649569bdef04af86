import random
from itertools import combinations, pairwise, permutations, product
from unittest import mock

import networkx as nx
import pytest

from orient_search.errors import LimitError, UsageError
from orient_search.report.pictures import plots
from orient_search.report.pictures.layout.arranging import Arranger
from orient_search.report.pictures.layout.layered import crossings, layers, planning
from orient_search.report.pictures.plots import PlotStyle
from tests.reference import cacti, tangles
from tests.report.drawing import oriented, solved, tangled
from tests.report.reading_figures import check_labels, places, shown, unscored, words

TANGLE = "r: o u; u: v w; v: A s; w: s t; s: x; x: B t; t: C"


def cut(network, sinking=0.5):
    orientation = oriented(network)
    arrangement = Arranger(orientation).arrange(effort=0)
    layer_of = layers.vertex_layers(orientation, arrangement, sinking)
    return layers.Layers.from_vertices(arrangement, layer_of), arrangement


def crossed(layered, rows):
    place = {point: place for row in rows for place, point in enumerate(row)}
    return sum(
        layered.of[a] == layered.of[c] and (place[a] - place[c]) * (place[b] - place[d]) < 0
        for (a, b), (c, d) in combinations(layered.segments, 2)
    )


@pytest.mark.usefixtures("_little_effort")
@pytest.mark.parametrize("seed", range(12))
def test_edges_run_down_the_fewest_layers_and_crossings_are_counted_rightly(seed):
    network = tangled(seed, most_level=6)
    layered, arrangement = cut(network, sinking=seed % 3 / 2)
    assert len(layered.chains) == network.size()
    assert {layered.of[lower] - layered.of[upper] for upper, lower in layered.segments} == {1}
    for count, rows in crossings.best_orders(layered, arrangement, 3):
        assert count == crossed(layered, rows)
    assert max(cut(network, 0)[0].of) == nx.dag_longest_path_length(network)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_tangle_gets_the_fewest_crossings_that_its_layers_allow(seed):
    layered, arrangement = cut(tangles.randomly_directed(tangles.k33(), random.Random(seed)))
    # The least crossings down to each order of a layer, one layer after another.
    rows = layered.rows([0] * len(layered.of))
    least = {tuple(rows[0]): 0}
    for above, row in pairwise(rows):
        gap = layers.Layers(layered.of, {s: list(s) for s in layered.segments if s[0] in above})
        totals = {}
        for (upper, count), lower in product(least.items(), permutations(row)):
            totals.setdefault(lower, []).append(count + crossed(gap, [upper, lower]))
        least = {order: min(counts) for order, counts in totals.items()}
    assert crossings.best_orders(layered, arrangement, 1)[0][0] == min(least.values()) > 0


@pytest.mark.usefixtures("_little_effort")
@pytest.mark.parametrize("seed", range(6))
def test_nothing_crosses_in_a_cactus(seed):
    rng = random.Random(seed)
    graph = cacti.random_cactus(rng, 12, cycle_chance=0.7, leaf_chance=rng.random())
    layered, arrangement = cut(cacti.randomly_oriented(graph, rng), seed % 3 / 2)
    assert crossed(layered, crossings.best_orders(layered, arrangement, 1)[0][1]) == 0


@pytest.mark.usefixtures("_little_effort")
@pytest.mark.parametrize("seed", range(4))
def test_every_taxon_is_labelled_and_no_label_meets_another_or_an_edge(seed):
    rng, network = random.Random(seed), tangled(seed)
    for _, child, data in network.edges(data=True):
        data |= {"gamma": rng.random()} if network.in_degree(child) > 1 else {}
    network = nx.relabel_nodes(network, {v: v + rng.choice(["", "Ég", "Wg" * 4]) for v in network})
    style = PlotStyle(layout="layered", size=[None, "85mm", "7x5in", None][seed])
    figure = plots.figure(unscored(network), style)
    assert {vertex for vertex in network if not network[vertex]} <= set(words(figure))
    check_labels(figure)


def test_names_keep_apart_where_many_edges_pull_them_together():
    star = cacti.network("r: " + " ".join(f"t{n}" for n in range(100)))
    figure = plots.figure(unscored(star), PlotStyle(layout="layered"))
    centres = sorted(places(figure, f"t{n}")[0][0] for n in range(100))
    size = next(text for text in figure.axes[0].texts if text.get_text() == "t0").get_size()
    assert min(b - a for a, b in pairwise(centres)) > 1.5 * size > 0


def test_layerings_of_different_depths_are_compared():
    """The long tail hangs from a vertex that is free to sink."""
    network = cacti.network("r: u v; u: w A; w: x B; x: h C; v: h t; h: D; t: s E; s: q F; q: G H")
    assert max(cut(network, 0)[0].of) < max(cut(network, 1)[0].of)
    for sinkings in permutations((0.0, 1.0)):
        with mock.patch.object(planning, "_SINKINGS", sinkings):
            assert set("ABCDEFGH") <= set(shown(unscored(network), layout="layered"))


def test_a_tangle_is_drawn_from_the_top_down_whatever_the_order_of_its_edges():
    network = cacti.network(TANGLE)
    figure = plots.figure(solved(network, keep_hybrids=True, root="r"))
    depths = [places(figure, name)[0][1] for name in "roABC"]
    assert depths == sorted(set(depths))
    backward = nx.DiGraph(list(network.edges)[::-1])
    assert plots.svg(unscored(network)) == plots.svg(unscored(backward))


def test_a_tangle_is_drawn_in_rows_where_layers_cannot_serve(monkeypatch, folder):
    scored = unscored(cacti.network(TANGLE))
    with pytest.raises(UsageError, match="cannot be to scale"):
        PlotStyle(layout="layered", branch_lengths=True)
    monkeypatch.setattr(planning, "_MOST_POINTS", 10)
    assert "the picture is rectangular" in plots.plot(scored, folder / "a.svg")[0]
    with pytest.raises(LimitError, match="too large for a layered picture"):
        plots.figure(scored, PlotStyle(layout="layered"))
