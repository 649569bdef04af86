"""Random rooted networks, their gene trees by the coalescent of msprime, and their SNPs."""

import random
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import msprime
import networkx as nx
import numpy as np
import tskit

OUTGROUP = "t01"
#: In coalescent units: how far a vertex lies above its oldest child.
HEIGHTS = (0.3, 1.5)
MINOR_GAMMAS = (0.25, 0.5)
#: The share of gene trees in which two taxa are swapped, to stand for errors of estimation.
WRONG_TREES = 0.2
GENE_LENGTH = 200
#: The drift, as Wright's F, of one coalescent unit of a history whose SNPs are drawn.
DRIFT = 0.01
ALLELES = 20


def taxa_of(network: nx.DiGraph) -> list[str]:
    return sorted(vertex for vertex, children in network.out_degree if not children)


def hybrids_of(network: nx.DiGraph) -> set[str]:
    return {vertex for vertex, parents in network.in_degree if parents > 1}


def is_tree_child(network: nx.DiGraph) -> bool:
    hybrids = hybrids_of(network)
    return not any(children and hybrids.issuperset(children) for children in network.adj.values())


def smoothed(network: nx.DiGraph, vertices: tuple[str, ...]) -> nx.DiGraph | None:
    """Without these vertices. None unless each has one parent and one child that are not joined."""
    for vertex in vertices:
        ends = [*network.pred[vertex], *network[vertex]]
        if network.in_degree(vertex) != 1 or len(ends) != 2 or network.has_edge(*ends):
            return None
        network.remove_node(vertex)
        network.add_edge(*ends)
    return network


def _divide(network: nx.DiGraph, rng: random.Random) -> str:
    """Put a new vertex on a random edge of the ingroup."""
    parent, child = rng.choice(sorted(edge for edge in network.edges if OUTGROUP not in edge))
    while (vertex := f"v{rng.randrange(100):02}") in network:
        pass
    network.remove_edge(parent, child)
    nx.add_path(network, [parent, vertex, child])
    return vertex


def random_tree(taxa: int, rng: random.Random) -> nx.DiGraph:
    first, *others = rng.sample([f"t{number:02}" for number in range(2, taxa + 1)], taxa - 1)
    tree = nx.DiGraph([("root", OUTGROUP), ("root", first)])
    for taxon in others:
        tree.add_edge(_divide(tree, rng), taxon)
    return tree


def with_an_edge_added(network: nx.DiGraph, rng: random.Random) -> nx.DiGraph:
    """With one more hybrid, anywhere that makes no triangle, as quartets cannot see those."""
    while True:
        grown = network.copy()
        donor, hybrid = _divide(grown, rng), _divide(grown, rng)
        if not (nx.has_path(grown, hybrid, donor) or grown.has_edge(donor, hybrid)):
            grown.add_edge(donor, hybrid)
            if not any(nx.triangles(grown.to_undirected()).values()):
                return grown


def with_an_edge_moved(network: nx.DiGraph, rng: random.Random) -> nx.DiGraph:
    """With the tail of one edge moved to any other edge that changes the undirected graph."""
    while True:
        tail, head = rng.choice(sorted(edge for edge in network.edges if "root" not in edge))
        moved = smoothed(nx.DiGraph(nx.restricted_view(network, [], [(tail, head)])), (tail,))
        if moved and not moved.has_edge(tail := _divide(moved, rng), head):
            moved.add_edge(tail, head)
            is_new = not is_same(moved.to_undirected(), network.to_undirected())
            if is_new and nx.is_directed_acyclic_graph(moved):
                return moved


def is_same(one: nx.Graph, other: nx.Graph) -> bool:
    """Whether two networks, or undirected graphs, differ only in the names of inner vertices."""
    copies = [one.copy(), other.copy()]
    for graph in copies:
        nx.set_node_attributes(graph, {v: v for v, edges in graph.degree if edges == 1}, "taxon")
    return nx.vf2pp_is_isomorphic(*copies, node_label="taxon", default_label="")


def random_network(taxa: int, level: int, rng: random.Random) -> nx.DiGraph:
    """A binary network with one block of this level, in which each taxon is a side of its own.

    The block starts as a triangle below the root. Each further cycle joins two of its edges, either
    directly or through a hybrid with a taxon. The other taxa then hang from its edges at random.
    """
    block, tips = nx.DiGraph([(0, 1), (0, 2), (1, 2)]), [1, 2]

    def divided(edge: tuple[int, int]) -> int:
        block.remove_edge(*edge)
        nx.add_path(block, [edge[0], len(block), edge[1]])
        return len(block) - 1

    for _ in range(level - 1):
        one, other = map(divided, rng.sample(sorted(block.edges), 2))
        if len(tips) < taxa - 1 and rng.random() < 0.5:
            tips.append(len(block))
            block.add_edges_from([(one, tips[-1]), (other, tips[-1])])
        else:
            block.add_edge(*((other, one) if nx.has_path(block, other, one) else (one, other)))
    while len(tips) < taxa - 1:
        tips.append(divided(rng.choice(sorted(block.edges))))
    # Names are shuffled, so that no rule that breaks ties by name can lean towards the truth.
    names = [f"v{number:02}" for number in rng.sample(range(len(block)), len(block))]
    network = nx.DiGraph([("root", OUTGROUP), ("root", names[0])])
    network.add_edges_from((names[parent], names[child]) for parent, child in sorted(block.edges))
    rng.shuffle(tips)
    network.add_edges_from((names[tip], f"t{number:02}") for number, tip in enumerate(tips, 2))
    return network


class History(NamedTuple):
    """A rooted network with the numbers that the coalescent needs."""

    network: nx.DiGraph
    #: Of each vertex, in coalescent units.
    ages: Mapping[str, float]
    #: Of one of the two edges into each hybrid.
    gammas: Mapping[tuple[str, str], float]

    @classmethod
    def at_random(
        cls,
        network: nx.DiGraph,
        rng: random.Random,
        heights: tuple[float, float] = HEIGHTS,
        minor_gammas: tuple[float, float] = MINOR_GAMMAS,
    ) -> "History":
        ages, gammas = {}, {}
        for vertex in reversed(list(nx.lexicographical_topological_sort(network))):
            below = [ages[child] for child in network[vertex]]
            ages[vertex] = max(below) + rng.uniform(*heights) if below else 0
            if network.in_degree(vertex) == 2:
                minor = rng.choice(sorted(network.predecessors(vertex)))
                gammas[minor, vertex] = rng.uniform(*minor_gammas)
        return cls(network, ages, gammas)

    def gamma(self, parent: str, child: str) -> float:
        """1 for an edge that is not into a hybrid."""
        others = (self.gammas.get((other, child), 0) for other in self.network.pred[child])
        return self.gammas.get((parent, child), 1 - sum(others))

    def gene_trees(self, genes: int, seed: int, wrong_trees: float = WRONG_TREES) -> list[str]:
        """Newick strings without lengths, with one sample of each taxon."""
        rng, taxa, trees = random.Random(f"errors {seed}"), taxa_of(self.network), []
        for ancestry in self._ancestries(genes, seed):
            labels = dict(enumerate(taxa))
            if rng.random() < wrong_trees:
                one, other = rng.sample(range(len(taxa)), 2)
                labels[one], labels[other] = labels[other], labels[one]
            tree = ancestry.first()
            trees.append(tree.as_newick(node_labels=labels, include_branch_lengths=False))
        return trees

    def genealogies(self, genes: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
        """parents[gene, node] and ages[gene, node]. The taxa come first, and the root last."""
        each = [
            (a.first().parent_array[:-1].copy(), a.nodes_time)
            for a in self._ancestries(genes, seed)
        ]
        return tuple(map(np.array, zip(*each, strict=True)))

    def allele_counts(self, snps: int, seed: int) -> np.ndarray:
        """counts[snp, taxon] among `ALLELES`. Frequencies drift by Balding and Nichols's model."""
        rng = np.random.default_rng(seed)
        frequencies = {"root": rng.uniform(0.05, 0.95, snps)}

        def drifted(parent: str, child: str) -> np.ndarray:
            size = 1 / np.expm1(DRIFT * (self.ages[parent] - self.ages[child]))
            before = frequencies[parent].clip(1e-9, 1 - 1e-9)
            return self.gamma(parent, child) * rng.beta(size * before, size * (1 - before))

        for vertex in list(nx.lexicographical_topological_sort(self.network))[1:]:
            frequencies[vertex] = sum(drifted(p, vertex) for p in sorted(self.network.pred[vertex]))
        sampled = np.transpose([frequencies[taxon] for taxon in taxa_of(self.network)])
        return rng.binomial(ALLELES, sampled.clip(0, 1)).astype(np.uint8)

    def _ancestries(self, genes: int, seed: int) -> Iterator[tskit.TreeSequence]:
        demography, population_above = _demography(*self)
        return msprime.sim_ancestry(
            {population_above[taxon]: 1 for taxon in taxa_of(self.network)},
            demography=demography,
            ploidy=1,
            sequence_length=GENE_LENGTH,
            num_replicates=genes,
            random_seed=seed + 1,
            record_provenance=False,
        )


def _demography(
    network: nx.DiGraph, ages: Mapping[str, float], gammas: Mapping[tuple[str, str], float]
) -> tuple[msprime.Demography, dict[str, int]]:
    """A population of size 1 for each edge and above the root, and the one above each vertex.

    Back in time, lineages reach a vertex and go on into the population above it. At a hybrid,
    a share of them then moves across to the edge that has the gamma.
    """
    above = {vertex: number for number, vertex in enumerate(sorted(network))}
    minor = {edge: len(above) + number for number, edge in enumerate(sorted(gammas))}
    demography = msprime.Demography.isolated_model([1] * (len(above) + len(minor)))
    for vertex in sorted(network, key=lambda vertex: (ages[vertex], vertex)):
        for child in sorted(network[vertex]):
            source = minor.get((vertex, child), above[child])
            demography.add_mass_migration(
                ages[vertex], source=source, dest=above[vertex], proportion=1
            )
        for edge in minor.keys() & network.in_edges(vertex):
            demography.add_mass_migration(
                ages[vertex], source=above[vertex], dest=minor[edge], proportion=gammas[edge]
            )
    return demography, above
