"""The network coalescent by listing every path of every lineage, and gene trees to go with it.

A gene tree is a leaf's name, or a tuple of gene trees.
"""

import math
import random
from collections import defaultdict
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np

from tests.reference.directions import root_of, taxa_of

#: For each pairing, the two pairs of positions in a set of four.
PAIRS = [({0, 1}, {2, 3}), ({0, 2}, {1, 3}), ({0, 3}, {1, 2})]


def concordance_factors(history, fours):
    """factors[four, pairing]. A taxon that is in a set twice has two lineages."""
    upward = list(reversed(list(nx.topological_sort(history))))
    root, edges = root_of(history), history.edges

    @cache
    def routes(taxon):
        paths = nx.all_simple_edge_paths(history, root, taxon)
        return [(path, math.prod(edges[edge]["gamma"] for edge in path)) for path in paths]

    def given(paths):
        """The first two lineages to coalesce settle the quartet, so the paths matter no further."""
        lineages_on = defaultdict(list)
        for lineage, path in enumerate(paths):
            for edge in path:
                lineages_on[edge].append(lineage)
        shared = sorted((upward.index(e[1]), e, on) for e, on in lineages_on.items() if on[1:])
        stretches = [(edges[edge]["length"], lineages) for _, edge, lineages in shared]
        chances, none_yet = [0, 0, 0], 1
        for length, lineages in [*stretches, (math.inf, range(4))]:
            pairs = list(map(set, combinations(lineages, 2)))
            here = none_yet * -math.expm1(-len(pairs) * length)
            for pairing, (one, other) in enumerate(PAIRS):
                chances[pairing] += here * ((one in pairs) + (other in pairs)) / len(pairs)
            none_yet -= here
        return np.array(chances)

    def of_four(four):
        for choice in product(*map(routes, four)):
            paths, chances = zip(*choice, strict=True)
            yield math.prod(chances) * given(paths)

    return np.array([sum(of_four(four)) for four in fours])


def msprime_trees(history, samples, count):
    """Newick strings. Each edge is a population, of the size that gives it its length."""
    import msprime

    upward = list(reversed(list(nx.topological_sort(history))))
    age = {vertex: place * bool(history[vertex]) for place, vertex in enumerate(upward)}
    demography = msprime.Demography()
    for parent, child, length in history.edges(data="length"):
        size = (age[parent] - age[child]) / length
        demography.add_population(name=f"{parent}_{child}", initial_size=size)
    demography.add_population(name="ancestor", initial_size=1)

    def above(vertex):
        return [f"{parent}_{vertex}" for parent in history.pred[vertex]] or ["ancestor"]

    for vertex in filter(age.get, upward):
        first, *others = above(vertex)
        for child in history[vertex]:
            demography.add_mass_migration(
                age[vertex], source=f"{vertex}_{child}", dest=first, proportion=1
            )
        left = 1
        for parent, population in zip(list(history.pred[vertex])[1:], others, strict=True):
            gamma = history[parent][vertex]["gamma"]
            demography.add_mass_migration(
                age[vertex], source=first, dest=population, proportion=gamma / left
            )
            left -= gamma
    labels = dict(enumerate(taxon for taxon, many in samples.items() for _ in range(many)))
    ancestries = msprime.sim_ancestry(
        {above(taxon)[0]: many for taxon, many in samples.items()},
        demography=demography,
        ploidy=1,
        num_replicates=count,
        random_seed=1,
        record_provenance=False,
    )
    return [each.first().as_newick(node_labels=labels) for each in ancestries]


def gene_trees(history, count, seed=0):
    """With one sample of each taxon."""
    rng, upward = random.Random(seed), list(reversed(list(nx.topological_sort(history))))
    taxa, trees = taxa_of(history), []

    def coalesced(lineages, time):
        while lineages[1:] and (time := time - rng.expovariate(math.comb(len(lineages), 2))) > 0:
            rng.shuffle(lineages)
            lineages = [tuple(lineages[:2]), *lineages[2:]]
        return lineages

    for _ in range(count):
        at = {vertex: [vertex] * (vertex in taxa) for vertex in history}
        for vertex in upward[:-1]:
            arcs = history.pred[vertex]
            taken = rng.choices(list(arcs), [a["gamma"] for a in arcs.values()], k=len(at[vertex]))
            for parent, arc in arcs.items():
                on_arc = [each for each, up in zip(at[vertex], taken, strict=True) if up == parent]
                at[parent] += coalesced(on_arc, arc["length"])
        trees += coalesced(at[upward[-1]], math.inf)
    return trees


def newick(tree):
    return str(tree).replace("'", "").replace(" ", "") + ";"


def votes(tree, fours):
    """shares[four, pairing] among the tree's quadruples of samples. A polytomy shows nothing."""
    labels, clades = [], []

    def leaves_of(part):
        if isinstance(part, str):
            labels.append(part)
            return {len(labels) - 1}
        clades.append(leaves := set().union(*map(leaves_of, part)))
        return leaves

    leaves_of(tree)
    shares = np.zeros((len(fours), 3))
    for row, four in zip(shares, fours, strict=True):
        samples = [[leaf for leaf, label in enumerate(labels) if label == t] for t in four]
        quadruples = [each for each in product(*samples) if len(set(each)) == 4]
        for quadruple in quadruples:
            inside = [{i for i in range(4) if quadruple[i] in clade} for clade in clades]
            row += [(one in inside or other in inside) / len(quadruples) for one, other in PAIRS]
    return shares
