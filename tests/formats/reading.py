"""Short ways to read text in the tests of formats."""

import networkx as nx
import pytest

from orient_search import OrientSearchError
from orient_search.formats.reading import read_entries, text_entries

#: The formats that we write and that hold any name and any number.
GENERAL = ("newick", "edgelist", "csv", "tsv", "graphml", "dot")


def graphs(text, **options):
    return [entry.load() for entry in text_entries(text, **options)]


def graph(text, **options):
    (only,) = graphs(text, **options)
    return only


def edges(text, **options):
    return sorted(graph(text, **options).edges)


def leaves(found):
    return sorted({child for _, child in found.edges} - {parent for parent, _ in found.edges})


def refusal(text, **options):
    with pytest.raises(OrientSearchError) as raised:
        graphs(text, **options)
    return str(raised.value)


def clades(found):
    """The shape, whatever the inner names: for each vertex, its taxa and its number of parents."""
    network = nx.DiGraph(list(found.edges))
    taxa = set(leaves(found))
    return sorted(
        (sorted(taxa & {vertex, *nx.descendants(network, vertex)}), network.in_degree(vertex))
        for vertex in network
    )


def gammas(found):
    """For each edge that has one, the taxa below its parent and its gamma."""
    network, taxa = nx.DiGraph(list(found.edges)), set(leaves(found))
    return sorted(
        (" ".join(sorted(taxa & nx.descendants(network, parent))), float(branch.gamma))
        for (parent, _), branch in found.edges.items()
        if branch.gamma
    )


def lengths(found):
    return {child: float(b.length) for (_, child), b in found.edges.items() if b.length}


def loaded(path, **options):
    return [entry.load() for entry in read_entries(str(path), **options)]
