"""Give names to the vertices of a network that the search over edges made."""

import re
from collections.abc import Mapping, Sequence
from itertools import count

from orient_search.blocks.decomposition import Skeleton
from orient_search.fitting.numbering import Numbering
from orient_search.fitting.results import Candidate
from orient_search.graph import NO_DATA, Graph
from orient_search.models.network import Network
from orient_search.placements.orientation import Orientation


def recipients(network: Network) -> dict[int, frozenset[int]]:
    """The taxa below each hybrid of a fitted network."""
    edges_at, found = network.edges_at(), {}
    for hybrid in sorted({network.heads[arc] for arc in network.hybrid_arcs}):
        below = [hybrid]
        for vertex in below:
            heads = {network.heads[edge] for edge in edges_at[vertex]}
            below += heads.difference(below)
        found[hybrid] = frozenset(vertex for vertex in below if len(edges_at[vertex]) == 1)
    return found


def named_recipients(candidate: Candidate) -> dict[str, frozenset[int]]:
    """The taxa below each hybrid, by its name."""
    skeleton = candidate.orientation.skeleton
    names = skeleton.named(Numbering(skeleton).vertices)
    return {names[vertex]: taxa for vertex, taxa in recipients(candidate.fitted.network).items()}


def as_graph(
    network: Network, taxa: Sequence[str], tags: Mapping[str, frozenset[int]]
) -> tuple[Graph, list[str]]:
    """A fitted network without its numbers, and the name of each vertex.

    A hybrid keeps the name of the input's that had the same taxa. `tags` has those.
    """
    taken, unused = (
        {*taxa, *tags},
        {name: below for name, below in tags.items() if name not in taxa},
    )
    forks, hybrids = (
        filter(lambda name: name not in taken, map(form.format, count(1)))
        for form in ("n{}", "H{}")
    )
    below, names = recipients(network), list(taxa)
    for vertex in range(len(taxa), network.vertices):
        if vertex not in below:
            names.append(next(forks))
        elif name := next((tag for tag in unused if unused[tag] == below[vertex]), None):
            names.append(name)
            del unused[name]
        else:
            names.append(next(hybrids))
    labels = {name: "" for name in names[len(taxa) :] if re.fullmatch(r"[nH]\d+", name)}
    edges = ((names[t], names[h]) for t, h in zip(network.tails, network.heads, strict=True))
    return Graph(dict.fromkeys(edges, NO_DATA), directed=True, labels=labels), names


def renumbered(network: Network, names: list[str], skeleton: Skeleton) -> tuple[Numbering, Network]:
    """The same network, with its vertices numbered as those of its graph's skeleton are."""
    vertex = [skeleton.number[name] for name in names]
    ends = [(vertex[t], vertex[h]) for t, h in zip(network.tails, network.heads, strict=True)]
    numbering = Numbering(skeleton, ends)
    bare = numbering.network(Orientation.as_directed(skeleton).placement)
    return numbering, bare._replace(
        lengths=network.lengths, gammas=network.gammas, error=network.error
    )
