"""Sides, supported quartets and conflicts, each taken straight from its definition.

A quartet is a set of two pairs of sides. A gene tree is a nested tuple of names. Sums are exact.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from statistics import NormalDist, mean
from typing import NamedTuple

import networkx as nx

BASES = dict(A="A", C="C", G="G", T="T", R="AG", Y="CT", S="CG", W="AT", K="GT", M="AC")  # noqa: C408


def pairings(a, b, c, d):
    return (a, b, c, d), (a, c, b, d), (a, d, b, c)


def quartet(a, b, c, d):
    return frozenset({frozenset({a, b}), frozenset({c, d})})


@cache
def leaves(tree):
    return [tree] if isinstance(tree, str) else [leaf for child in tree for leaf in leaves(child)]


def _clades(tree, start=0):
    """The positions of the leaves below each inner vertex."""
    if not isinstance(tree, str):
        yield range(start, start + len(leaves(tree)))
        for child in tree:
            yield from _clades(child, start)
            start += len(leaves(child))


@cache
def _resolved(tree):
    """The quartets of leaves, by position, that some edge of the tree separates."""
    everyone = set(range(len(leaves(tree))))
    return {
        quartet(*inside, *outside)
        for clade in _clades(tree)
        for inside in combinations(clade, 2)
        for outside in combinations(everyone.difference(clade), 2)
    }


def share_of_tree(tree, *sides):
    """Of the quadruples of leaves with one from each side, the share that are resolved ab|cd."""
    names = leaves(tree)
    quadruples = list(product(*([n for n, name in enumerate(names) if name in s] for s in sides)))
    hits = sum(quartet(*quadruple) in _resolved(tree) for quadruple in quadruples)
    return Fraction(hits, len(quadruples) or 1)


@cache
def _match(site, one, other):
    """m of two sides. A site is a tuple of (taxon, code), and each taxon has one sequence."""

    def frequency(side, base):
        known = [BASES[code] for taxon, code in site if taxon in side and code in BASES]
        return sum(Fraction(bases.count(base), len(bases) * len(known)) for bases in known)

    return sum(frequency(one, base) * frequency(other, base) for base in "ACGT")


def share_of_site(site, a, b, c, d):
    return Fraction(_match(site, a, b) * _match(site, c, d))


def runs_of(sites):
    length = 1
    while math.ceil(len(sites) / length) > 128:
        length *= 2
    return [sites[start : start + length] for start in range(0, len(sites), length)]


def z_from_loci(loci, share):
    """The function that gives z for the three pairings of four sides. A locus lists its items."""
    items = list({item for locus in loci for item in locus})
    copies = Counter(tuple(sorted(map(items.index, locus))) for locus in loci)

    def z_values(*sides):
        shares = [[share(item, *pairing) for item in items] for pairing in pairings(*sides)]
        scale = math.lcm(*(each.denominator for row in shares for each in row))
        whole = [[int(each * scale) for each in row] for row in shares]
        s = [[sum(row[item] for item in locus) for locus in copies] for row in whole]

        def summed(values):
            return sum(value * count for value, count in zip(values, copies.values(), strict=True))

        def against(own, rival):
            d = [one - other for one, other in zip(s[own], s[rival], strict=True)]
            z = summed(d) / math.sqrt(summed(each**2 for each in d)) if any(d) else 0
            return summed(s[rival]), abs(z), z

        return [min(against(own, (own + step) % 3) for step in (1, 2))[2] for own in range(3)]

    return z_values


def z_from_table(rows):
    """Likewise for {four taxa: CF * ngenes for each of their three pairings}."""
    genes = {
        quartet(*pairing): count
        for taxa, counts in rows.items()
        for pairing, count in zip(pairings(*taxa), counts, strict=True)
    }

    def z_values(*sides):
        c = []
        for pairing in pairings(*sides):
            quartets = (quartet(*taxa) for taxa in product(*pairing))
            c.append(mean([genes[each] for each in quartets if each in genes] or [0]))
        rivals = (min(c[own - 1], c[own - 2]) for own in range(3))
        return [(a - b) / math.sqrt(a + b or 1) for a, b in zip(c, rivals, strict=True)]

    return z_values


class Block(NamedTuple):
    vertices: frozenset
    #: The taxa that hang from each vertex that has any.
    sides: dict
    threshold: float
    #: The z of every quartet (a, b, c, d).
    z: dict

    @property
    def supported(self):
        return [each for each, z in self.z.items() if z > self.threshold]


def blocks_of(graph, z_values, min_z=None):
    """The cycles and tangles of an undirected graph."""
    taxa = {vertex for vertex, degree in graph.degree if degree == 1}
    for vertices in (each for each in nx.biconnected_components(graph) if len(each) > 2):
        rest = nx.restricted_view(graph, [], graph.subgraph(vertices).edges)
        hanging = {v: frozenset(taxa & nx.node_connected_component(rest, v)) for v in vertices}
        sides = {vertex: group for vertex, group in sorted(hanging.items()) if group}
        z = {}
        for four in combinations(sides, 4):
            z.update(zip(pairings(*four), z_values(*map(sides.get, four)), strict=True))
        chance = 0.025 / max(1, math.comb(len(sides), 4))
        threshold = max(3, -NormalDist().inv_cdf(chance)) if min_z is None else min_z
        yield Block(frozenset(vertices), sides, threshold, z)


def spanning_trees(arcs):
    """Each way to keep one arc into every vertex that has any."""
    into = {}
    for arc in arcs:
        into.setdefault(arc[1], []).append(arc)
    return product(*into.values())


def conflicts(block, network):
    """The supported quartets that no spanning tree of the network's block shows."""
    arcs = [arc for arc in network.edges if block.vertices.issuperset(arc)]
    trees = [_paths(frozenset(map(frozenset, tree))) for tree in spanning_trees(arcs)]
    return [
        (a, b, c, d)
        for a, b, c, d in block.supported
        if not any(path[a][b].isdisjoint(path[c][d]) for path in trees)
    ]


@cache
def _paths(edges):
    paths = nx.all_pairs_shortest_path(nx.Graph(map(tuple, edges)))
    return {start: {end: set(path) for end, path in ends.items()} for start, ends in paths}


def convex_partitions(network):
    """p: the partitions of the taxa that cutting some edges of one spanning tree can give."""
    taxa = sorted(vertex for vertex, children in network.out_degree if not children)
    found = set()
    for tree in spanning_trees(network.edges):
        parent, below = {child: above for above, child in tree}, Counter()
        for position, vertex in enumerate(taxa):
            while vertex in parent:
                below[vertex] |= 1 << position
                vertex = parent[vertex]
        found |= _cuts(frozenset(_pairs_parted(clade, len(taxa)) for clade in below.values()))
    return len(found)


@cache
def _pairs_parted(clade, taxa):
    pairs = enumerate(combinations(range(taxa), 2))
    return sum(1 << bit for bit, (a, b) in pairs if (clade >> a ^ clade >> b) & 1)


@cache
def _cuts(edges):
    """A partition is the bit set of the pairs of taxa that it parts, and so is an edge."""
    partitions = {0}
    for edge in edges:
        partitions |= {partition | edge for partition in partitions}
    return partitions


def forget():
    """Empty the caches, which are of no use to the next case."""
    for function in (leaves, _resolved, _match, _paths, _cuts):
        function.cache_clear()
