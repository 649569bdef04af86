"""Networks of any level come back from every writer as they went in."""

import itertools
import random
from pathlib import Path

import pytest

from orient_search import UsageError
from orient_search.formats.writing import FORMATS, format_for, text_of
from orient_search.graph import Branch, Graph
from tests.formats.reading import clades, graph, graphs

K33 = [("a", "x"), ("a", "y"), ("a", "z"), ("x", "b"), ("y", "b"), ("b", "z")]
K33 += [("x", "c"), ("y", "c"), ("z", "c"), *((v, f"taxon_{v}") for v in "abcxyz")]


def random_arcs(rng):
    """Many parents, stacked hybrids and hybrid leaves all turn up."""
    return [
        (f"v{parent}", f"v{child}")
        for child in range(1, rng.randint(3, 12))
        for parent in rng.sample(range(child), min(child, rng.choice([1, 1, 2, 3, 4])))
    ]


def with_numbers(arcs, rng):
    edges = {}
    for _, group in itertools.groupby(sorted(arcs, key=lambda arc: arc[1]), lambda arc: arc[1]):
        into = list(group)
        cuts = [0, *sorted(rng.choices(range(17), k=len(into) - 1)), 16]
        for arc, (low, high) in zip(into, itertools.pairwise(cuts), strict=True):
            gamma = str((high - low) / 16) if len(into) > 1 else ""
            edges[arc] = Branch(rng.choice(["", "0.5", "2.0"]), gamma=gamma)
    return Graph(dict(rng.sample(sorted(edges.items()), len(edges))), directed=True)


@pytest.mark.parametrize("format", ["newick", "edgelist", "csv", "tsv", "graphml", "dot"])
def test_any_network_reads_back_with_its_lengths_and_gammas(format):
    rng = random.Random(format)
    for arcs in (K33, *(random_arcs(rng) for _ in range(60))):
        network = with_numbers(arcs, rng)
        assert graph(text_of(network, format), directed=True).edges == network.edges


def test_the_children_go_with_the_greatest_gamma_and_one_missing_gamma_is_spelt_out():
    found = graph("((A,(B)#H1:::0.1),(C,#H1:::0.2),(D,#H1));")
    assert text_of(found, "newick") == "((A,#H1:::0.1),(C,#H1:::0.2),(D,(B)#H1:::0.7));\n"


def test_an_unknown_format():
    with pytest.raises(UsageError, match="Did you mean 'newick'"):
        text_of(graph("(A,B);"), "newik")


def test_a_name_outranks_the_extension():
    assert format_for(Path("best.GRAPH")).name == "qpgraph"
    assert format_for(Path("best.tsv"), "admixtools").name == "admixtools"
    with pytest.raises(UsageError, match=r"End it in \.nwk, .* \.graph or \.nex"):
        format_for(Path("best.xyz"))


@pytest.mark.parametrize("format", [each for each in FORMATS.values() if each.holds_several])
def test_several_networks_in_one_file_keep_their_order(format):
    networks = [graph("((A,(B)#H1),(C,#H1));"), graph("((B,(A)#H1),(C,#H1));"), graph("(A,B);")]
    assert [*map(clades, graphs(format.text_of_all(networks)))] == [*map(clades, networks)]
