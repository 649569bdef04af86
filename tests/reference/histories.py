"""Rooted networks whose edges have a `length` and a `gamma`, and the data that they give."""

import random
from itertools import combinations

import networkx as nx

from orient_search.deadline import NO_DEADLINE
from orient_search.formats.genetic.reading import read_data
from orient_search.graph import NO_DATA, Graph
from orient_search.models.choosing import Models
from orient_search.models.network import NO_GAMMA, Network
from tests.reference.directions import taxa_of


def random_history(seed, taxa, hybrids, *, binary=False):
    """Unless it is binary, it may have polytomies, three parents and vertices of degree 2."""
    rng, history = random.Random(seed), nx.DiGraph([("root", "t00"), ("root", "t01")])

    def point(is_new):
        parent, child = rng.choice(sorted(history.edges))
        if not is_new:
            return parent
        history.remove_edge(parent, child)
        nx.add_path(history, [parent, vertex := f"v{len(history):03}", child])
        return vertex

    for taxon in range(2, taxa):
        history.add_edge(point(binary or rng.random() < 0.8), f"t{taxon:02}")
    while len(history.edges) - len(history) + 1 < hybrids:
        before = history.copy()
        donor, hybrid = (point(binary or rng.random() < 0.6) for _ in range(2))
        if nx.has_path(history, hybrid, donor) or history.has_edge(donor, hybrid):
            history = before
        else:
            history.add_edge(donor, hybrid)
    for _ in range(0 if binary else rng.randrange(3)):
        point(True)
    return with_numbers(history, seed)


def with_numbers(edges, seed=0):
    rng, history = random.Random(seed), nx.DiGraph(edges)
    for child in sorted(history):
        weights = {parent: rng.uniform(0.3, 1) for parent in sorted(history.pred[child])}
        for parent, weight in weights.items():
            gamma = weight / sum(weights.values())
            history[parent][child].update(length=rng.uniform(0.2, 1.2), gamma=gamma)
    return history


def from_arcs(text):
    return with_numbers(arc.split("-") for arc in text.split())


def cycles(*sides, seed=0):
    """Cycles with this many sides, in a chain below the root. The hybrid of the first is h0."""
    edges, above = [("root", "t00")], "root"
    for number, count in enumerate(sides):
        top, hybrid = f"top{number}", f"h{number}"
        between = [f"s{number}{side}" for side in range(count - 2)]
        edges.append((above, top))
        for arm in (between[::2], between[1::2]):
            edges += nx.utils.pairwise([top, *arm, hybrid])
        *bearing, above = hybrid, *between
        edges += [(vertex, f"t{vertex}") for vertex in bearing]
    return with_numbers([*edges, (above, f"t{above}")], seed)


def vertices_of(history):
    """In the order of their numbers in a `Network`."""
    taxa = taxa_of(history)
    return sorted(history, key=lambda vertex: (vertex not in taxa, vertex))


def as_network(history, error=0.0):
    number, edges = vertices_of(history).index, list(history.edges(data=True))
    return Network(
        [number(parent) for parent, _, _ in edges],
        [number(child) for _, child, _ in edges],
        [edge["length"] for *_, edge in edges],
        [edge["gamma"] if history.in_degree(v) > 1 else NO_GAMMA for _, v, edge in edges],
        error,
    )


def as_graph(history, *, directed=True):
    edges = history.edges if directed else sorted(tuple(sorted(edge)) for edge in history.edges)
    return Graph(dict.fromkeys(edges, NO_DATA), directed)


def model_of(data, taxa, *, snaq=False):
    return Models(data, snaq=snaq).model(sorted(taxa), [], 0, NO_DEADLINE)


def table(folder, rows, **options):
    """Each row has four names, three concordance factors and a number of genes."""
    lines = ["t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes", *(",".join(map(str, r)) for r in rows)]
    (path := folder / "factors.csv").write_text("\n".join(lines) + "\n")
    return read_data([path], **options)


def exact_table(folder, history, genes=500, step=1):
    """The concordance factors that the kernel expects, for every `step`th set of four."""
    taxa = sorted(taxa_of(history))
    fours = list(combinations(taxa, 4))[::step]
    model = model_of(table(folder, [(*four, 1, 0, 0, genes) for four in fours]), taxa)
    factors = model.expectation(as_network(history), NO_DEADLINE).values.tolist()
    return table(
        folder, [(*four, *three, genes) for four, three in zip(fours, factors, strict=True)]
    )
