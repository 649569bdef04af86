"""Gene trees from a fitted network, by the coalescent. They stand in for a table's lost loci."""

import random
from collections.abc import Sequence

import numpy as np

from orient_search.deadline import Deadline
from orient_search.evidence.support.trees import Forest
from orient_search.models.network import Network


def gene_trees(network: Network, samples: Sequence[int], count: int, deadline: Deadline) -> Forest:
    """The same trees each time, with this many `samples` of each taxon."""
    rng, arcs_into = random.Random(0), _from_the_leaves(network)
    taxon_of = [taxon for taxon, many in enumerate(samples) for _ in range(many)]
    leaves, start, stop, to_parent = list[int](), list[int](), list[int](), list[int]()
    for _ in range(count):
        deadline.check()
        joins = _coalescences(network, arcs_into, taxon_of, rng)
        sizes = [1] * len(taxon_of)
        for one, other in joins:
            sizes.append(sizes[one] + sizes[other])
        # Lineages that were formed later hold those that were formed earlier.
        first, above = [len(leaves)] * len(sizes), [len(sizes) - 1] * len(sizes)
        for lineage in range(len(sizes) - 1, len(taxon_of) - 1, -1):
            one, other = joins[lineage - len(taxon_of)]
            first[one], first[other] = first[lineage], first[lineage] + sizes[one]
            above[one] = above[other] = lineage
            start.append(first[lineage])
            stop.append(first[lineage] + sizes[lineage])
            to_parent.append(above[lineage] - lineage)
        leaves += [taxon for _, taxon in sorted(zip(first, taxon_of, strict=False))]
    return Forest(*(np.array(values, np.int32) for values in (leaves, start, stop, to_parent)))


def _from_the_leaves(network: Network) -> list[tuple[int, list[int]]]:
    """Each vertex with the arcs into it, before its parents."""
    edges_at, heads = network.edges_at(), network.heads
    arcs = [[e for e in edges if heads[e] == vertex] for vertex, edges in enumerate(edges_at)]
    children = [len(edges) - len(into) for edges, into in zip(edges_at, arcs, strict=True)]
    order = [vertex for vertex, count in enumerate(children) if not count]
    for vertex in order:
        for parent in (network.tails[arc] for arc in arcs[vertex]):
            children[parent] -= 1
            order += [parent] * (not children[parent])
    return [(vertex, arcs[vertex]) for vertex in order]


def _coalescences(
    network: Network,
    arcs_into: list[tuple[int, list[int]]],
    taxon_of: list[int],
    rng: random.Random,
) -> list[tuple[int, int]]:
    """The pairs of lineages that join, in order. Each pair makes a lineage with the next number."""
    joins: list[tuple[int, int]] = []
    arrived: list[list[int]] = [[] for _ in arcs_into]
    for sample, taxon in enumerate(taxon_of):
        arrived[taxon].append(sample)

    def coalesced(lineages: list[int], time: float) -> list[int]:
        while (k := len(lineages)) > 1 and (time := time - rng.expovariate(k * (k - 1) / 2)) > 0:
            joins.append(
                (lineages.pop(int(rng.random() * k)), lineages.pop(int(rng.random() * (k - 1))))
            )
            lineages.append(len(taxon_of) + len(joins) - 1)
        return lineages

    for vertex, arcs in arcs_into[:-1]:
        on_arc = {arcs[0]: arrived[vertex]}
        if len(arcs) > 1:
            on_arc, gammas = {arc: [] for arc in arcs}, [network.gammas[arc] for arc in arcs]
            for lineage in arrived[vertex]:
                on_arc[rng.choices(arcs, gammas)[0]].append(lineage)
        for arc, lineages in on_arc.items():
            arrived[network.tails[arc]] += coalesced(lineages, network.lengths[arc])
    coalesced(arrived[arcs_into[-1][0]], float("inf"))
    return joins
