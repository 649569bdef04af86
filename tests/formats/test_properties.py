import random
import re
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from orient_search import best_orientation, score
from orient_search.formats.networkx_graphs import (
    from_networkx,
    node_names,
    to_annotated_networkx,
)
from orient_search.formats.writing import format_for
from orient_search.graph import Branch, Graph
from tests.formats.reading import graph
from tests.reference import cacti
from tests.reference.directions import taxa_of
from tests.reference.fuzzing import SEEDS, exercise

AWKWARD = [
    *("=1+1", "'=x", "-1", "@a", "01", "1", "0", "1.5", "95/100", "NA", "nan", "None", "H1", "n1"),
    *("parent", "child", "source", "target", "from", "to", "v1", "v2", "node", "edge", "graph"),
    *(
        "#H1",
        "a#1",
        "# x",
        "#NEXUS",
        "a b",
        " a",
        "a ",
        "a\tb",
        "a\nb",
        "it's",
        '"',
        '""',
        "'",
        "\\",
    ),
    *(
        "(a,b);",
        "((a,b),c); x",
        "[&R]",
        "{}",
        "{'weight': 1}",
        "<b>&amp;",
        "->",
        "--",
        ":",
        ";",
        ",",
    ),
    *("[red]", "$x$", "猫", "é", "NOT_MIG", ">a", "sep=;", "label", "admix", "root", "a\u00a0"),
]
NAMES = st.one_of(
    st.sampled_from(AWKWARD),
    st.text(st.sampled_from(" \t\n'\"#()[]{},;:=\\-<>ab1"), min_size=1, max_size=5),
)
EXTENSIONS = [".nwk", ".edgelist", ".csv", ".tsv", ".graphml", ".dot"]


def written_and_read(network, extension):
    text = format_for(Path("network" + extension)).text(from_networkx(network, node_names(network)))
    return to_annotated_networkx(graph(text, directed=True))


@st.composite
def networks(draw, cycle_chance):
    rng = random.Random(draw(st.integers(0, 10**6)))
    shape = cacti.random_cactus(rng, rng.randint(1, 4), cycle_chance=cycle_chance, longest=4)
    names = draw(st.lists(NAMES, min_size=len(shape), max_size=len(shape), unique=True))
    network = cacti.randomly_oriented(shape, rng)
    if draw(st.booleans()) or not cycle_chance:
        for _, _, data in network.edges(data=True):
            data["length"] = rng.choice([0, 1, 2, 0.125, 3e-9])
    return nx.relabel_nodes(network, dict(zip(sorted(shape), names, strict=True)))


def distances(tree):
    taxa, undirected = taxa_of(tree), tree.to_undirected()
    lengths = dict(nx.all_pairs_dijkstra_path_length(undirected, weight="length"))
    return {(a, b): lengths[a][b] for a in taxa for b in taxa}


@pytest.mark.parametrize("extension", EXTENSIONS)
@settings(max_examples=60)
@given(network=networks(cycle_chance=0.5))
def test_write_then_read_keeps_names_and_p(extension, network):
    note(list(network.edges(data=True)))
    again = written_and_read(network, extension)
    assert set(again.edges) == set(network.edges)
    assert score(again).p == score(network).p


@pytest.mark.parametrize("extension", EXTENSIONS)
@settings(max_examples=30)
@given(tree=networks(cycle_chance=0), data=st.data())
def test_rerooting_then_writing_keeps_every_path_length(extension, tree, data):
    if len(taxa_of(tree)) > 1:
        outgroup = data.draw(st.sampled_from(sorted(taxa_of(tree))))
        rerooted = best_orientation(tree, outgroup=[outgroup]).network
        assert distances(rerooted) == pytest.approx(distances(tree))
        tree = rerooted
    assert distances(written_and_read(tree, extension)) == pytest.approx(distances(tree))


@pytest.mark.parametrize("format", SEEDS)
def test_mutated_text_raises_only_our_errors(format):
    rng, solved = random.Random(format), 0
    for _ in range(300):
        text = list(rng.choice(SEEDS[format]))
        for _ in range(rng.randint(1, 4)):
            start = rng.randrange(len(text) + 1)
            text[start : start + rng.choice([0, 1, 1, 5])] = rng.choice(
                ["", *"()[]{}<>,;:'\"#$\\\n\t 1e=-"]
            )
        solved += exercise("".join(text), rng.choice([format, "auto"]))
    assert 0 < solved < 900


@pytest.mark.parametrize("seed", range(40))
def test_padding_that_turns_the_fast_paths_off_changes_nothing(seed):
    choose = random.Random(seed).choice
    names = ["a", "b.1", "7", "95", "c-d", "é", "x_y"]
    lengths = ["1", "0.25", "1e-3", "2.", "-1"]
    separator, weighted = choose(" \t,;"), choose([0, 1])
    rows = [[a, b, *[choose(lengths)] * weighted] for a, b in pairwise(names)] * choose([1, 2])
    padded = ["# a comment", *(separator.join(f'"{cell}"' for cell in row) for row in rows)]
    expected = Graph.from_edges(((a, b, Branch(*rest)) for a, b, *rest in rows), directed=False)
    for lines in (map(separator.join, rows), padded):
        assert graph("\n".join(lines)) == expected
    parts = [choose(names) + choose(["", ":" + choose(lengths)]) for _ in range(6)]
    newick = "(({},{}){},({},{})){};".format(*parts)
    assert graph(newick) == graph(re.sub("([(),:])", r" \1 ", newick))
