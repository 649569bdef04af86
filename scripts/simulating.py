"""Random rooted networks, and gene trees from them by the coalescent of msprime."""

import random
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import msprime
import networkx as nx
import tskit

OUTGROUP = "t01"
#: In coalescent units: how far a vertex lies above its oldest child.
HEIGHTS = (0.3, 1.5)
MINOR_GAMMAS = (0.25, 0.5)
#: The share of gene trees in which two taxa are swapped, to stand for errors of estimation.
WRONG_TREES = 0.2
GENE_LENGTH = 200
#: For each site and coalescent unit.
MUTATION_RATE = 0.005


def taxa_of(network: nx.DiGraph) -> list[str]:
    return sorted(vertex for vertex, children in network.out_degree if not children)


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
    def at_random(cls, network: nx.DiGraph, rng: random.Random) -> "History":
        ages, gammas = {}, {}
        for vertex in reversed(list(nx.lexicographical_topological_sort(network))):
            below = [ages[child] for child in network[vertex]]
            ages[vertex] = max(below) + rng.uniform(*HEIGHTS) if below else 0
            if network.in_degree(vertex) == 2:
                minor = rng.choice(sorted(network.predecessors(vertex)))
                gammas[minor, vertex] = rng.uniform(*MINOR_GAMMAS)
        return cls(network, ages, gammas)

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

    def sequences(self, genes: int, seed: int) -> dict[str, str]:
        """Each taxon's genes end to end, evolved along their trees by Jukes and Cantor's model."""
        rng, alignments = random.Random(f"mutations {seed}"), []
        for ancestry in self._ancestries(genes, seed):
            mutated = msprime.sim_mutations(
                ancestry,
                MUTATION_RATE,
                random_seed=rng.randrange(1, 2**32),
                record_provenance=False,
            )
            unchanged = "".join(rng.choices("ACGT", k=GENE_LENGTH))
            alignments.append(list(mutated.alignments(reference_sequence=unchanged)))
        rows = zip(taxa_of(self.network), *alignments, strict=True)
        return {taxon: "".join(parts) for taxon, *parts in rows}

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
