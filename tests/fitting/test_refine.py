"""`refine` against fitting every network, and what it says of histories that are known."""

from itertools import permutations

import networkx as nx
import pytest

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import InfeasibleError, LimitError, TimeLimitError
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.refine import refine as refined
from orient_search.formats.genetic.reading import from_newick, read_data
from orient_search.formats.reading import text_entries
from orient_search.limits import MAX_MODELLED_TAXA
from orient_search.models.choosing import Models
from orient_search.models.model import Effort
from tests.conftest import REPOSITORY
from tests.reference import coalescent, drift
from tests.reference.directions import taxa_of
from tests.reference.histories import (
    as_network,
    exact_table,
    model_of,
    random_history,
    with_numbers,
)

TRUTH = "(O,((A,(B,#H1)),((C,(D)#H1),(E,F))));"


def parsed(newick):
    return next(text_entries(newick)).load()


def refine(start, data, *, jobs=1, deadline=NO_DEADLINE, progress=lambda *_: None, **options):
    graph = start and parsed(start)
    return refined(graph, ModelOptions(**options), Models(data), deadline, jobs, progress)


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return exact_table(tmp_path_factory.mktemp("data"), with_numbers([*parsed(TRUTH).edges]), 2000)


def divided(graph, edge, vertex):
    graph.remove_edge(*edge)
    nx.add_path(graph, [edge[0], vertex, edge[1]])


def every_network(taxa):
    """With one hybrid, rooted beside the first taxon."""
    trees = [nx.DiGraph([("root", taxa[0]), ("root", taxa[1])])]
    for taxon in taxa[2:]:
        smaller, trees = trees, []
        for tree in smaller:
            for edge in (edge for edge in tree.edges if edge[1] != taxa[0]):
                divided(larger := tree.copy(), edge, f"v{taxon}")
                larger.add_edge(f"v{taxon}", taxon)
                trees.append(larger)
    for tree in trees:
        for donor, recipient in permutations([e for e in tree.edges if e[1] != taxa[0]], 2):
            network = tree.copy()
            divided(network, donor, "x")
            divided(network, recipient, "y")
            network.add_edge("x", "y")
            if nx.is_directed_acyclic_graph(network):
                yield network


@pytest.fixture(scope="module")
def all_of_five():
    taxa = [f"t{number:02}" for number in range(5)]
    return [as_network(with_numbers(network)) for network in every_network(taxa)]


@pytest.mark.parametrize("model", ["coalescent", "drift"])
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_best_of_all_networks(all_of_five, folder, model, seed):
    # With two true hybrids, no network of one fits well, and many are local optima.
    history = random_history(seed, 5, 2, binary=True)
    taxa = sorted(taxa_of(history))
    if model == "drift":
        data = drift.as_data(folder, drift.allele_counts(history, 3_000), taxa_of(history), 30)
    else:
        data = from_newick(map(coalescent.newick, coalescent.gene_trees(history, 200)))
    fits = model_of(data, taxa).fit(all_of_five, Effort(300, starts=3), NO_DEADLINE)
    found = refine(None, data, outgroup=("t00",), hybrids=1)
    assert found.best.score == pytest.approx(min(fit.score for fit in fits), abs=2e-3)


def described(estimate):
    return [(c.kind, c.taxa, list(c.others), c.vertex) for c in estimate.refinement.changes]


@pytest.mark.parametrize(
    ("start", "changes"),
    [
        (None, []),
        ("(O,(((A,F),(B,#H1)),((C,(D)#H1),E)));", [("moves", ["F"], ["E"], None)]),
        (
            "(O,((E,(B,#H1)),((C,(D)#H1),(A,F))));",
            [("moves", ["E"], ["F"], None), ("moves", ["A"], ["B"], None)],
        ),
        ("(O,((A,B),((C,D),(E,F))));", [("adds", ["D"], ["B"], None)]),
        ("(O,(((A,#H1),B),((C,(D)#H1),(E,F))));", [("redirects", ["D"], ["B"], "H1")]),
        ("((O,#H2),((A,(B,#H1)),((C,(D)#H1),(E,(F)#H2))));", [("drops", ["F"], [], "H2")]),
    ],
)
def test_it_mends_a_wrong_network_and_says_what_it_changed(data, start, changes):
    found = refine(start, data)
    assert found.best.score < 1e-3
    assert described(found) == changes
    assert not found.refinement.edges_stand
    assert [step.hybrids for step in found.refinement.path] == [0, 1, 2]
    assert found.refinement.shared == [found.hybrids[0].vertex]


@pytest.mark.parametrize("start", ["(O,A,B,C,D,E,F);", "(O,((A,B,#H1),(C,(D)#H1,E,F)));"])
def test_polytomies_are_resolved(data, start):
    found = refine(start, data)
    assert found.best.score < 1e-3 < 3 < found.own.margin
    assert max(found.best.orientation.skeleton.degree) == 3


def test_taxa_without_data_are_left_out_with_a_note(data):
    found = refine("(O,(((A,#H2),(B,#H1)),(((C,X),(D)#H1),(E,(F,(Y,Z)#H2)))));", data)
    assert (found.taxa, found.refinement.edges_stand) == (list("ABCDEFO"), True)
    assert "left out the taxa that have no data: X, Y, Z" in found.notes


def test_gene_trees_that_all_agree_show_no_gene_flow():
    found = refine("(A,B,C,D);", from_newick(["((A,B),(C,D));"] * 50))
    assert found.hybrids == []
    assert found.refinement.path[1].gain < 0.1
    assert found.own.margin == pytest.approx(110**0.5, abs=0.1)


def test_a_gamma_that_only_a_length_at_its_limit_holds_is_unknown():
    found = refine(None, read_data([REPOSITORY / "examples" / "beasts-genes.tre"]))
    assert sorted((h.direction > 3, h.is_determined) for h in found.hybrids) == [(0, 0), (1, 1)]
    assert [h.intervals for h in found.hybrids if not h.is_determined] == [[(0, 1), (0, 1)]]


def test_true_edges_stand_under_their_own_names_though_the_hybrid_is_wrong(data):
    found = refine("(O,((A,((B)#H1)p)q,((C,(D,#H1)r)s,(E,F))));", data, keep_root=True)
    assert found.refinement.edges_stand
    assert described(found) == []
    assert [hybrid.vertex for hybrid in found.hybrids] == ["r"]
    assert found.own.margin > 3


@pytest.fixture(scope="module")
def tangled(tmp_path_factory):
    history = with_numbers([*parsed("(O,((A,(B,#H1)),((C,((D,#H2))#H1),((E)#H2,F))));").edges])
    return exact_table(tmp_path_factory.mktemp("tangled"), history, 2000)


def admixed(estimate):
    graph = nx.DiGraph(list(estimate.graph.edges))
    hybrids = [vertex for vertex, parents in graph.in_degree if parents > 1]
    return {taxon for hybrid in hybrids for taxon in nx.descendants(graph, hybrid)}


@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ({"max_level": 1}, lambda each: each.orientation.skeleton.level <= 1),
        ({"unadmixed": ("E",)}, lambda each: "E" not in admixed(each)),
        ({"admixed": ("A",)}, lambda each: "A" in admixed(each)),
        (
            {"outgroup": ("D",)},
            lambda each: "D" in each.graph.children()[next(iter(each.graph.edges))[0]],
        ),
    ],
)
def test_a_constraint_holds_for_every_network_reported(tangled, constraint, holds):
    assert not holds(refine(None, tangled, outgroup=("O",), hybrids=2).best)
    found = refine(TRUTH, tangled, hybrids=2, **{"outgroup": ("O",)} | constraint)
    assert all(map(holds, [*found.ranking, *(step.candidate for step in found.refinement.path)]))


def test_constraints_that_no_network_meets_are_refused(data):
    with pytest.raises(InfeasibleError, match="no network was found"):
        refine(None, data, admixed=("A",), hybrids=0)
    with pytest.raises(InfeasibleError, match="'Z'"):
        refine(None, data, outgroup=("Z",))


def test_the_answer_does_not_depend_on_the_job_count(tangled):
    one, two = (refine(None, tangled, jobs=jobs) for jobs in (1, 2))
    assert [(c.graph, c.score) for c in one.ranking] == [(c.graph, c.score) for c in two.ranking]


@pytest.mark.parametrize(
    ("error", "stopped_by"), [(KeyboardInterrupt, "interrupt"), (TimeLimitError, "time limit")]
)
def test_a_search_that_is_stopped_gives_the_best_so_far(tangled, error, stopped_by):
    def progress(stage, _count):
        if stage == "searching with 2 hybrids":
            raise error

    found = refine(None, tangled, progress=progress)
    assert (found.refinement.stopped_by, len(found.hybrids)) == (stopped_by, 1)


def test_with_no_time_for_any_network_the_limit_is_an_error(data):
    with pytest.raises(TimeLimitError):
        refine(None, data, deadline=Deadline(-1))


def test_too_many_taxa_are_refused_before_any_quartet_is_counted():
    names = [f"t{number}" for number in range(MAX_MODELLED_TAXA["refine"]["coalescent"] + 1)]
    with pytest.raises(LimitError, match="at most 100 taxa"):
        refine(None, from_newick([f"({','.join(names)});"]))


@pytest.mark.parametrize(
    ("constraint", "blamed"),
    [
        ({"outgroup": ("O",)}, []),
        ({"outgroup": ("A", "F")}, ["--outgroup"]),
        ({"max_level": 1}, ["--max-level"]),
    ],
)
def test_it_names_the_constraint_that_the_inputs_edges_cannot_meet(tangled, constraint, blamed):
    start = "(O,((A,(B,#H1)),((C,((D,#H2))#H1),((E)#H2,F))));"
    found = refine(start, tangled, hybrids=1, **constraint)
    assert [each.split()[0] for each in found.own_excluded_by] == blamed


def test_a_taxon_that_is_only_in_trees_of_three_is_said_to_be_unplaced():
    found = refine(None, from_newick(["((A,B),(C,D));"] * 20 + ["(A,B,Z);"]), hybrids=0)
    assert found.warnings == ["no fitted quartet tells where these belong: Z"]
