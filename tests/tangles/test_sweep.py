"""The score of a network of any level."""

import random

import networkx as nx
import pytest

from orient_search import LimitError, best_orientation, score
from orient_search.blocks.decomposition import decompose
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.placements.orientation import Orientation
from orient_search.scoring import algebra
from orient_search.scoring.polynomial import Polynomial, lifted
from orient_search.scoring.scorer import Scorer
from tests.reference import cacti, definition, switchings, tangles


@pytest.mark.parametrize(
    ("network", "spectrum", "placements", "orientations", "p", "ties"), tangles.KNOWN
)
def test_known_values(network, spectrum, placements, orientations, p, ties):
    assert score(network).spectrum == definition.spectrum(network) == spectrum
    best = best_orientation(network.to_undirected(), method="frontier")
    assert (best.placements, best.orientations, best.p, best.tied_placements) == (
        placements,
        orientations,
        p,
        ties,
    )
    assert best.level == tangles.level(network)


@pytest.mark.parametrize("start", range(0, 100, 25))
def test_p_and_the_spectrum_equal_the_definition(start):
    for seed in range(start, start + 25):
        rng = random.Random(seed)
        network = tangles.randomly_directed(tangles.small_network(rng, most_edges=13), rng)
        scored, spectrum = score(network), definition.spectrum(network)
        assert (scored.spectrum, scored.p) == (spectrum, sum(spectrum))
        assert switchings.spectrum(network) == spectrum


@pytest.mark.parametrize("seed", range(8))
def test_wider_tangles_equal_their_partitions_listed_tree_by_tree(seed):
    graph = tangles.binary_tangle(6, 5, seed)
    network = tangles.randomly_directed(graph, random.Random(seed))
    assert score(network).spectrum == switchings.spectrum(network)


@pytest.mark.parametrize("seed", range(15))
def test_the_three_polynomials_follow_from_spectra_with_more_at_the_root(seed):
    rng = random.Random(seed)
    network = tangles.randomly_directed(tangles.small_network(rng, most_edges=12), rng)
    (root,) = (vertex for vertex, degree in network.in_degree if not degree)
    scored = score(network)
    assert [f + h for f, h in zip(scored.F, scored.H, strict=True)] == switchings.spectrum(network)
    # A new taxon at the root is alone, or joins a block that reaches the root: x (F + H) + F + G.
    joining = [f + g for f, g in zip(scored.F, scored.G, strict=True)]
    network.add_edge(root, "new")
    expected = [a + b for a, b in zip([0, *scored.spectrum], [*joining, 0], strict=True)]
    assert switchings.spectrum(network) == expected


@pytest.mark.parametrize("x", [None, Polynomial.x(900)], ids=["counts", "polynomials"])
@pytest.mark.parametrize("length", range(3, 9))
def test_the_sweep_gives_the_closed_form_on_a_cycle(length, x):
    rng, ring = random.Random(length), cacti.with_leaves(nx.cycle_graph(length))
    for _ in range(5):
        network = cacti.randomly_oriented(nx.relabel_nodes(ring, str), rng)
        orientation = Orientation.as_directed(
            decompose(from_networkx(network, node_names(network)))
        )
        pieces = [tuple(rng.randrange(1, 2**70) for _ in "hfo") for _ in range(length - 1)]
        left, _ = orientation.arms(0)
        arms = [algebra.EMPTY_ARM] * 2
        for side, along in enumerate((pieces[: len(left)], pieces[: len(left) : -1])):
            for piece in along:
                arms[side] = algebra.extend(arms[side], piece, x)
        closed = algebra.close(arms[0], pieces[len(left)], arms[1], x)
        swept = Scorer().swept(orientation, 0, pieces, x)
        assert [value(each) for each in swept] == [value(each) for each in closed]


def value(number):
    return lifted(number).packed << lifted(number).shift


def test_a_long_tangle_needs_no_recursion_and_does_not_depend_on_its_root():
    ladder = cacti.with_leaves(nx.relabel_nodes(nx.ladder_graph(600), str))
    depth = nx.shortest_path_length(ladder, "0")
    networks = [nx.DiGraph(sorted(edge, key=depth.get) for edge in ladder.edges) for _ in "ab"]
    networks[1].remove_edge("0", "600")
    networks[1].add_edge("600", "0")
    assert score(networks[0]).p == score(networks[1]).p > 2**1200


def test_a_tangle_too_wide_to_sweep_is_named_with_its_level():
    network = tangles.randomly_directed(nx.complete_graph("abcdefghij"), random.Random(0))
    with pytest.raises(LimitError, match=r"tangle of level 36 \(a, b, .*more than 14 edges"):
        score(network)


@pytest.mark.parametrize("suffix", ["nwk", "edgelist", "csv", "graphml", "dot"])
@pytest.mark.parametrize("name", ["k33", "three parents", "hybrid leaves", "stacked"])
def test_what_is_written_reads_back_with_the_same_p(cli, name, suffix):
    graph = {
        "k33": tangles.k33(),
        "three parents": tangles.KNOWN[2][0],
        "hybrid leaves": nx.complete_bipartite_graph(3, 3),
        "stacked": tangles.binary_tangle(5, 6, 1),
    }[name]
    nx.write_edgelist(graph, "graph.edgelist", data=False)
    best = cli("graph.edgelist", "--json", "--output", f"best.{suffix}").record
    again = cli("score", f"best.{suffix}", "--json").record
    assert [again[key] for key in ("p", "taxa", "level")] == [
        best[key] for key in ("p", "taxa", "level")
    ]
    assert best["level"] > 1
