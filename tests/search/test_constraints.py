import networkx as nx
import pytest

from orient_search import InfeasibleError, UsageError, best_orientation, read_networks, score
from orient_search.formats.networkx_graphs import to_networkx
from orient_search.generation.generator import Shape, generate
from tests.reference import cacti
from tests.reference.cacti import network
from tests.reference.directions import taxa_of

PAPER = network(cacti.N1).to_undirected()
TWO_SQUARES = network(
    "a: b d; b: B c; d: D c; c: e; e: f h; f: F g; h: H g; g: k; k: X Y; a: A"
).to_undirected()


def below(best, vertex):
    return sorted(taxa_of(best.network) & {vertex, *nx.descendants(best.network, vertex)})


@pytest.mark.parametrize("outgroup", ["A", "XY", "ABD", "FHXY"])
def test_the_root_goes_on_the_edge_that_splits_the_outgroup(outgroup):
    best = best_orientation(TWO_SQUARES, outgroup=list(outgroup))
    assert best.tied_roots == [best.root] == ["root"]
    assert list(outgroup) in [below(best, child) for child in best.network["root"]]
    assert (best.taxa, best.placements, best.orientations) == (7, 9, 9)


def test_rooting_at_a_taxon_loses_it_only_when_leaves_are_free():
    kept = best_orientation(PAPER, root="3")
    assert (kept.taxa, kept.root, kept.notes[0][-21:]) == (5, "root", "it acts as `outgroup`")
    lost = best_orientation(PAPER, root="3", leaves="free")
    assert (lost.taxa, lost.root) == (4, "3")


def test_a_taxon_stands_for_the_vertex_it_hangs_from():
    assert best_orientation(PAPER, hybrid=["2"]).hybrids[0].vertex == "7"
    assert "8" not in best_orientation(PAPER, not_hybrid=["3"]).hybrids[0].tied


def test_a_sampled_vertex_gets_a_leaf_of_its_own():
    best = best_orientation(nx.cycle_graph("abcd"), taxa=list("abcd"), hybrid=["c"])
    assert (best.leaves, sorted(taxa_of(best.network))) == ("keep", list("abcd"))
    assert best.hybrids[0].vertex == "c_node"


def test_auto_falls_back_to_free_only_for_the_graphs_own_sake():
    bare = best_orientation(nx.cycle_graph(4))
    assert (bare.leaves, bare.p, bare.tied_placements) == ("free", 1, 4)
    assert "leaves='free' applies" in bare.notes[0]
    with pytest.raises(InfeasibleError, match="would be a new leaf"):
        best_orientation(network("a: b d A; b: c B; d: c D").to_undirected(), hybrid=["c"])


@pytest.mark.parametrize(
    ("options", "parts"),
    [
        (
            {"outgroup": ["X"], "hybrid": ["c"], "not_hybrid": ["f"]},
            ["obeys outgroup='X' and hybrid='c':", "below 'c'", "(c, b, a, d)", "be: a, b, d"],
        ),
        ({"hybrid": ["b", "D"]}, ["hybrid='D' and hybrid='b'", "(a, b, c, d)", "one hybrid"]),
        ({"hybrid": ["a", "c"]}, ["a, c all lie on"]),
        ({"hybrid": ["c", "e"]}, ["root lies below none", "(a, b, c, d) and (e, f, g, h)"]),
        ({"hybrid": ["k"]}, ["'k' lies on no cycle", "drop hybrid='k'"]),
        ({"hybrid": ["b"], "not_hybrid": ["B"]}, ["both be and not be", "drop one of them"]),
        ({"root": "a", "not_hybrid": list("bcd")}, ["a: has the root", "b, c, d: ruled out"]),
        ({"outgroup": ["A", "B"]}, ["cycle (a, b, c, d)", "also holds D", "`root`"]),
        ({"outgroup": ["k"]}, ["'k' is an inner vertex", "root='k'"]),
        ({"outgroup": list("ABDFHXY")}, ["every taxon"]),
        ({"outgroup": ["x"]}, ["no vertex of that name", "Did you mean 'X'?"]),
    ],
)
def test_a_clash_names_its_cycle_its_constraints_and_a_way_out(options, parts):
    with pytest.raises(InfeasibleError) as clash:
        best_orientation(TWO_SQUARES, **options)
    assert [part for part in parts if part not in str(clash.value)] == []


@pytest.mark.parametrize(
    "options",
    [
        {"top": 0},
        {"method": "fronteir"},
        {"jobs": 0},
        {"time_limit": 0},
        {"root": "6", "outgroup": "1"},
    ],
)
def test_wrong_options_are_refused(options):
    with pytest.raises(UsageError):
        best_orientation(PAPER, **options)


@pytest.fixture
def searched(tmp_path):
    def search(newick, **options):
        (path := tmp_path / "network.nwk").write_text(newick)
        return best_orientation(*read_networks(path), **options)

    return search


def test_a_best_input_is_returned_as_it_is(searched):
    for newick in ("(A,((B)#H1,(C,(D,#H1))));", "(A,((B,(C)#H1),(D,#H1)));"):
        best = searched(newick, top=2)
        assert (best.input_optimal, best.tied_placements) == (True, 4)
        assert set(best.network.edges) == set(best.input.network.edges)
        assert best.ranking[0].newick == best.newick != best.ranking[1].newick


def test_an_input_that_the_constraints_rule_out_is_not_optimal(searched):
    best = searched("(A,((B)#H1,(C,(D,#H1))));", outgroup=["B"])
    assert (best.input.p, best.input_optimal) == (best.p, False)


def test_lengths_and_supports_follow_their_edges_and_the_old_root_is_smoothed_out(cli):
    tree = "((A:1,B:2)90:3,(C:4,(D:5,E:6)70:7)90:8);"
    rerooted = cli("-", "--json", "--outgroup", "E", stdin=tree).record["newick"]
    assert rerooted == "(E:3,(D:5,(C:4,(A:1,B:2)90:11)70:7):3);"
    assert cli("-", "--json", "--outgroup=A", "--outgroup=B", stdin=tree).record["newick"] == tree


def test_smoothing_removes_named_vertices_too_but_never_doubles_an_edge(searched):
    assert searched("(((A:1)x:2)y:3,B,C)r;", smooth=True).newick == "(A:6.0,B,C)r;"
    best = searched("(A,B,((((C)h#H1)u)v,((h#H1)x)y)s)r;", smooth=True, root="r")
    assert best.newick == "(A,B,((C)h#H1,(h#H1)y)s)r;"


def test_gamma_stays_with_an_unmoved_hybrid_only(searched):
    newick = "(A,((B)#H1:::0.7,(C,(D,#H1:::0.3))));"
    assert ":::0.7" in searched(newick, outgroup=["C"]).newick
    moved = searched(newick, hybrid=["C"])
    assert (":" in moved.newick, moved.notes[0][:16]) == (False, "gamma is dropped")


def test_a_stem_is_no_taxon_and_a_hybrid_leaf_stays_one(searched):
    assert searched("(((a,b),c));").taxa == 3
    assert searched("(((a,b),c))r;", taxa=["r"]).taxa == 4
    best = searched("((A,B#H1),(#H1,C),D);", hybrid=["A"])
    assert sorted(taxa_of(best.network)) == list("ABCD")
    assert score(best.network).p == best.p


def test_directions_that_make_no_rooted_network_are_ignored_with_a_note():
    best = best_orientation(network("a: c; b: c; c: d"))
    assert (best.input, best.taxa, "are ignored" in best.notes[0]) == (None, 3, True)


@pytest.mark.parametrize("seed", range(10))
def test_tau_cannot_place_the_hybrid_of_a_short_cycle_in_a_binary_network(seed):
    best = best_orientation(to_networkx(generate(Shape(25, 6, 3, 4), seed)))
    assert best.tied_placements == best.placements > 1


def test_a_hybrid_that_ties_stays_put_when_another_moves(searched):
    best = searched("((A,(B)z#H1)b,(z#H1,C)c,((D)y#H2,(E,y#H2)e)d)a;", not_hybrid=["y"])
    assert [hybrid.vertex for hybrid in best.hybrids] == ["d", "z"]
    assert len(best.hybrids[1].tied) > 1
    assert best.hybrids[1].tied == ["a", "b", "c", "z"]
