import random
from itertools import combinations, pairwise

import networkx as nx
import pytest

from orient_search.blocks.decomposition import decompose
from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout import arranging, geometry, pairing
from orient_search.report.pictures.layout.untangling import Untangler
from orient_search.report.text import terminal
from tests.reference import cacti, tangles
from tests.report.drawing import common_points, oriented, shared_points, solved, tangled


def laid_out(orientation, lengths=None, arrangement=None, **round_a_circle):
    arrangement = arrangement or arranging.Arranger(orientation).arrange()
    rows = geometry.taxon_rows(geometry.lanes_between_taxa(arrangement), 0.5)
    return geometry.lay_out(arrangement, rows, lengths, **round_a_circle)


def random_lengths(orientation, rng):
    arcs = [(v, child) for child, above in enumerate(orientation.parents()) for v in above]
    return {arc: rng.choice([0, 1, 1, 2, rng.random()]) for arc in arcs}


def crossings(layout):
    pairs = combinations(layout.paths.values(), 2)
    return sum(("a crossing", None) in shared_points(*pair) for pair in pairs)


def check_clear(orientation, layout):
    """Every edge is drawn, runs rightward, and touches no vertex or edge that is not its own."""
    names, at = orientation.skeleton.names, list(zip(layout.x, layout.y, strict=True))
    assert sorted((names[u], names[v]) for u, v in layout.paths) == sorted(orientation.arcs())
    assert len(set(at)) == len(at)
    for (parent, child), path in layout.paths.items():
        assert (path[0], path[-1]) == (at[parent], at[child])
        assert at[parent][0] < at[child][0]
        assert [x for x, _ in path] == sorted(x for x, _ in path)
        touched = {v for v, p in enumerate(at) for s in pairwise(path) if common_points(s, (p, p))}
        assert touched == {parent, child}
    for (one, path), (other, other_path) in combinations(layout.paths.items(), 2):
        if not {*one} & {*other}:
            for segments in ((s, t) for s in pairwise(path) for t in pairwise(other_path)):
                assert len(common_points(*segments)) <= 1


@pytest.mark.parametrize("seed", [*range(27), 100, 113, 190])
def test_no_edges_cross_in_a_cactus(seed):
    rng = random.Random(seed)
    graph = cacti.random_cactus(rng, 7, cycle_chance=0.7, leaf_chance=rng.random())
    orientation = oriented(cacti.randomly_oriented(graph, rng))
    wanted = rng.sample(range(len(graph)), len(graph)) if seed % 2 else ()
    lengths = random_lengths(orientation, rng) if seed % 3 == 0 else None
    near = {"near": 0.5, "on_cycles": dict(orientation.hybrids)} if seed % 4 < 2 else {}
    layout = laid_out(orientation, lengths, arranging.Arranger(orientation).arrange(wanted), **near)
    check_clear(orientation, layout)
    assert crossings(layout) == 0


@pytest.mark.usefixtures("_little_effort")
@pytest.mark.parametrize("seed", range(32))
def test_no_edge_of_a_tangle_meets_a_vertex_that_is_not_its_own(seed):
    orientation = oriented(tangled(seed, most_level=7))
    lengths = random_lengths(orientation, random.Random(seed)) if seed % 2 else None
    check_clear(orientation, laid_out(orientation, lengths))


def test_the_random_tangles_have_every_kind_of_hybrid():
    hybrids = [(n, v) for n in map(tangled, range(20)) for v in n if n.in_degree(v) > 1]
    assert any(n.in_degree(v) > 2 for n, v in hybrids)
    assert any(not n[v] for n, v in hybrids)
    assert any(n.in_degree(child) > 1 for n, v in hybrids for child in n[v])


def test_a_lane_takes_no_detour_round_the_clade_of_its_hybrid():
    clade = " ".join(f"t{n}" for n in range(60))
    orientation = oriented(cacti.network(f"r: o u h; u: a h; h: c; c: {clade}"))

    def rows_travelled(**near):
        layout = laid_out(orientation, **near)
        (lane,) = layout.lanes
        return sum(abs(one[1] - other[1]) for one, other in pairwise(layout.paths[lane]))

    assert rows_travelled() > 80
    assert rows_travelled(near=1, on_cycles=dict(orientation.hybrids)) < 40


def test_round_a_circle_a_lane_keeps_to_the_side_of_the_smaller_clade():
    clade = " ".join(f"t{n}" for n in range(60))
    orientation = oriented(cacti.network(f"r: o u h; u: c h; h: a; c: {clade}"))
    taxa = arranging.Arranger(orientation, is_round=True).arrange().taxa
    assert orientation.skeleton.named(taxa[:2]) == ["o", "a"]


def test_a_tangle_that_is_not_planar():
    orientation = solved(tangles.k33()).best.orientation
    layout = laid_out(orientation)
    check_clear(orientation, layout)
    assert 1 <= crossings(layout) <= 8


def test_a_ladder_has_no_crossing_whatever_its_names():
    ladder = nx.DiGraph([("r", "a0"), ("r", "b0")])
    for rung in range(8):
        a, b = f"a{rung}", f"b{rung}"
        ladder.add_edges_from([(a, f"a{rung + 1}"), (b, f"b{rung + 1}"), (a, b)[:: (-1) ** rung]])
    for seed in range(5):
        names = map(str, random.Random(seed).sample(range(99), len(ladder)))
        renamed = nx.relabel_nodes(ladder, dict(zip(ladder, names, strict=True)))
        assert crossings(laid_out(oriented(renamed))) == 0


def test_untangling_removes_most_crossings(monkeypatch):
    monkeypatch.setattr(arranging, "_EFFORT", 10_000)
    orientations = [oriented(tangled(seed, most_level=4)) for seed in range(12)]
    untangled = sum(crossings(laid_out(each)) for each in orientations)
    monkeypatch.setattr(Untangler, "_anneal", lambda *_: None)
    monkeypatch.setattr(Untangler, "_keep_if_better", lambda *_: None)
    assert 2 * untangled < sum(crossings(laid_out(each)) for each in orientations)


@pytest.mark.usefixtures("_little_effort")
@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_the_input_does_not_matter(seed):
    edges = list(tangled(seed).edges)
    one, other = (laid_out(oriented(nx.DiGraph(each))) for each in (edges, edges[::-1]))
    assert one == other


def test_a_deep_chain_of_tangles_takes_work_in_proportion(monkeypatch):
    chain = nx.DiGraph()
    for block in range(400):
        for edge in ["ru", "rv", "us", "vs", "vw", "st", "wt", "uA", "wB"]:
            chain.add_edge(*(f"{letter}{block}" for letter in edge))
        chain.add_edge(f"t{block}", f"r{block + 1}")
    walked, walk = [], Untangler._walk
    monkeypatch.setattr(Untangler, "_walk", lambda *a: walked.append(found := walk(*a)) or found)
    assert len(laid_out(oriented(chain)).taxa) == 801
    assert sum(map(len, walked)) < 150 * len(chain)


@pytest.mark.parametrize("seed", range(15))
def test_two_orientations_of_a_cactus_from_one_root_share_their_order(seed):
    rng = random.Random(seed)
    graph = cacti.random_cactus(rng, 8, cycle_chance=0.6, leaf_chance=1)
    root = next(vertex for vertex in sorted(graph) if graph.degree(vertex) > 1)
    ranking = solved(graph, root=root, top=20).ranking
    before, after = pairing.arrange_alike(ranking[0].orientation, ranking[-1].orientation)
    assert before.taxa == after.taxa


@pytest.mark.parametrize(("seed", "can_share_root"), [(0, True), (2, True), (13, False)])
def test_a_tangle_keeps_its_hybrids_when_rerooted_and_from_one_root_its_order(
    seed, can_share_root, monkeypatch
):
    monkeypatch.setattr(arranging, "_EFFORT", 20_000)
    graph = tangles.binary_tangle(3, 7, seed)
    solution = solved(graph, top=15)
    before, after = solution.ranking[-1].orientation, solution.best.orientation
    roots = map(before.skeleton.number.get, solution.tied_roots)
    pair = pairing.with_one_root(before, after, set(roots))
    for old, new in zip((before, after), pair, strict=True):
        assert Orientation.as_directed(decompose(new.to_graph())).hybrids == old.hybrids
    assert (pair[0].root == pair[1].root) == can_share_root
    if can_share_root:
        assert pairing.disagreement(*pairing.arrange_alike(*pair)) == 0


def test_the_terminal_draws_a_tangle():
    orientation = oriented(cacti.network("r: u v w; u: A s; v: B s; w: C s; s: D"))
    lines = terminal.draw(orientation, 80, ascii_only=True)
    assert [line.split("-")[-1] for line in lines if ">" in line] == [
        " D",
        *["> s (as above)"] * 2,
    ]
    assert sorted(line[-1] for line in lines if "above" not in line) == list("ABCD")
