"""What the data show of each set of four, and which sets are used when there are many taxa."""

import random
from collections import Counter, defaultdict
from itertools import combinations, combinations_with_replacement, permutations

import networkx as nx
import numpy as np
import pytest

from orient_search.blocks.decomposition import decompose
from orient_search.deadline import NO_DEADLINE
from orient_search.formats.genetic.reading import from_newick
from orient_search.models import quartets
from orient_search.models.choosing import Models
from tests.reference import coalescent
from tests.reference.directions import taxa_of
from tests.reference.histories import as_graph, cycles, model_of, random_history, table

TAXA = "abcdef"


def untidy_tree(rng, labels):
    """With polytomies, and without some of the labels."""
    parts = rng.sample(labels, rng.randint(3, len(labels)))
    while parts[1:]:
        rng.shuffle(parts)
        joined = rng.choice([2, 2, 2, 3, 4])
        parts = [tuple(parts[:joined]), *parts[joined:]]
    return parts[0]


def genes_by_four(model):
    names = (tuple(model.taxa[taxon] for taxon in four) for four in model.fours)
    return dict(zip(names, model.observed * model.genes, strict=True))


def assert_same(found, wanted):
    assert found.keys() == wanted.keys()
    assert np.array([found[four] for four in wanted]) == pytest.approx(
        np.array(list(wanted.values())), abs=1e-4
    )


@pytest.mark.parametrize("labels", ["abcdef", "abcdefxyz", "aaabbcdefx", "abcde"])
def test_gene_trees_vote_as_their_clades_say(labels):
    rng = random.Random(labels)
    trees = [untidy_tree(rng, list(labels)) for _ in range(25)]
    fours = [f for f in combinations_with_replacement(TAXA, 4) if max(Counter(f).values()) < 3]
    counts = sum(coalescent.votes(tree, fours) for tree in trees)
    wanted = {four: three for four, three in zip(fours, counts, strict=True) if three.any()}
    assert_same(genes_by_four(model_of(from_newick(map(coalescent.newick, trees)), TAXA)), wanted)


def test_a_draw_of_the_quadruples_votes_about_as_all_do(monkeypatch):
    rng = random.Random(0)
    data = from_newick(coalescent.newick(untidy_tree(rng, list("abcd" * 4))) for _ in range(300))
    wanted = model_of(data, "abcd")
    monkeypatch.setattr(quartets, "_MOST_QUADRUPLES", 300 * len(wanted.fours) * 20)
    found = model_of(data, "abcd")
    assert 0 < np.abs(found.observed - wanted.observed).max() < 0.04


def test_rows_of_a_table_are_merged_whatever_the_order_of_their_samples(folder):
    taxon_of = {"a1": "a", "a2": "a", "a3": "a", "b1": "b", "b2": "b"} | {t: t for t in "cdex"}
    rng, rows, by_four = random.Random(0), [], defaultdict(list)
    for samples in combinations(taxon_of, 4):
        samples, genes = rng.sample(samples, 4), [rng.randint(1, 40) for _ in range(3)]
        rows.append((*samples, *(count / sum(genes) for count in genes), sum(genes)))
        taxa = [taxon_of[sample] for sample in samples]
        if "x" in taxa or taxa.count("a") > 2:
            continue
        # Two samples of one taxon can come in either order.
        orders = [o for o in permutations(range(4)) if [taxa[i] for i in o] == sorted(taxa)]
        for order in orders:
            pairs = [{order[0], other} for other in order[1:]]
            shown = [next(k for k in range(3) if pair in coalescent.PAIRS[k]) for pair in pairs]
            by_four[tuple(sorted(taxa))].append([genes[pairing] for pairing in shown])
    found = genes_by_four(model_of(table(folder, rows, samples=taxon_of), "abcde"))
    wanted = {four: np.mean(each, 0) for four, each in by_four.items()}
    assert_same(found, wanted)


@pytest.mark.parametrize(
    "history",
    [
        cycles(9, 4, 12, 5, 6, 8, 7, 10),
        random_history(1, 41, 1, binary=True),
        random_history(2, 41, 3),
    ],
)
def test_with_many_taxa_the_sets_reach_every_edge_and_every_four_sides(history):
    taxa, graph = sorted(taxa_of(history)), history.to_undirected()
    trees = from_newick(map(coalescent.newick, coalescent.gene_trees(history, 10)))
    model = Models(trees).model(taxa, [decompose(as_graph(history))], 0, NO_DEADLINE)
    assert model.is_of_subset
    assert any(f"subset of {len(model.fours):,}" in note for note in model.notes)

    def sides_reached(vertices):
        """For each set of four, the vertices from which its taxa hang."""
        rest = nx.restricted_view(graph, [], list(graph.subgraph(vertices).edges))
        side = {v: vertex for vertex in vertices for v in nx.node_connected_component(rest, vertex)}
        of_taxa = np.array([side[taxon] for taxon in taxa])
        return of_taxa, of_taxa[model.fours]

    for bridge in nx.bridges(graph):
        of_taxa, of_sets = sides_reached(bridge)
        if 2 <= (of_taxa == bridge[0]).sum() <= len(taxa) - 2:
            assert ((of_sets == bridge[0]).sum(1) == 2).any()
            # At a fork, the two taxa of that end must also part there, or the edge is not told
            # from the next.
            is_telling = (of_sets == bridge[0]).sum(1) == 2
            for end in filter(lambda v: graph.degree(v) > 2, bridge):
                if len(list(nx.connected_components(nx.restricted_view(graph, [end], [])))) > 2:
                    branches = np.sort(sides_reached([end, *graph[end]])[1])
                    is_telling &= (branches[:, 1:] != branches[:, :-1]).sum(1) == 2
            assert is_telling.any()
    for block in nx.biconnected_components(graph):
        of_taxa, of_sets = sides_reached(block)
        wanted = set(combinations(sorted(set(of_taxa.tolist())), 4))
        assert wanted <= set(map(tuple, np.sort(of_sets).tolist()))
