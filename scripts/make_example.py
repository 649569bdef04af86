"""Make the simulated files of examples/ again. It needs msprime.

    python scripts/make_example.py

The gene trees of the beasts come from a network with two hybrids: the ancestor of Hippogriff and
Peryton, and Cockatrice. The example network has the same edges, but takes Pegasus for the first.

The genotypes of the islands come from a graph in which Strait gets 30% of its ancestry from Fjord's
lineage and the rest from Reef's. The example graph has the same edges, but takes Reef for admixed.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

import networkx as nx
import numpy as np
from simulating import ALLELES, History, taxa_of

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
GENES, SEED = 300, 1
#: 20 chromosomes of 25 Mb, which make 100 runs of sites.
CHROMOSOMES, SNPS_ON_EACH, SPACING = 20, 200, 125_000

#: Each inner vertex of a true network, with its age in coalescent units and its children.
BEASTS = {
    "root": (7.0, "Kraken", "land"),
    "land": (6.0, "beasts", "serpents"),
    "beasts": (5.0, "birds", "horses"),
    "birds": (3.5, "Phoenix", "griffins"),
    "griffins": (2.0, "Griffin", "hippogriffs"),
    "horses": (3.5, "Unicorn", "winged"),
    "winged": (2.0, "Pegasus", "hippogriffs"),
    "hippogriffs": (1.5, "hoofed"),
    "hoofed": (0.5, "Hippogriff", "Peryton"),
    "serpents": (4.0, "basilisks", "wyverns"),
    "basilisks": (2.0, "Basilisk", "cockatrices"),
    "wyverns": (2.0, "Wyvern", "cockatrices"),
    "cockatrices": (1.0, "Cockatrice"),
}
BEASTS_GAMMAS = {("winged", "hippogriffs"): 0.4, ("wyverns", "cockatrices"): 0.35}
BEASTS_MISPLACED = (
    "(Kraken,(((Phoenix,(Griffin,((Hippogriff,Peryton),(Pegasus)#H1))),(Unicorn,#H1)),"
    "((Basilisk,(Cockatrice)#H2),(Wyvern,#H2))));"
)
ISLANDS = {
    "root": (30.0, "Mainland", "islands"),
    "islands": (25.0, "northern", "southern"),
    "northern": (15.0, "Skerry", "fjords"),
    "fjords": (4.0, "Fjord", "straits"),
    "southern": (15.0, "Atoll", "reefs"),
    "reefs": (4.0, "Reef", "straits"),
    "straits": (2.0, "Strait"),
}
ISLANDS_GAMMAS = {("fjords", "straits"): 0.3}
ISLANDS_MISPLACED = "(Mainland,((Skerry,(Fjord,(Strait,(Reef)#H1))),(Atoll,#H1)));"


def history(vertices: Mapping[str, tuple], gammas: Mapping[tuple[str, str], float]) -> History:
    network = nx.DiGraph({vertex: children for vertex, (_, *children) in vertices.items()})
    ages = {vertex: age for vertex, (age, *_) in vertices.items()}
    return History(network, dict.fromkeys(taxa_of(network), 0) | ages, gammas)


def write(name: str, lines: Iterable[str]) -> None:
    (EXAMPLES / name).write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def write_plink(stem: str, populations: list[str], counts: np.ndarray) -> None:
    """Deal the alleles of counts[snp, population] out to diploid samples, and write PLINK files."""
    alleles = np.random.default_rng(SEED).permuted(np.arange(ALLELES) < counts[..., None], axis=2)
    copies = alleles.reshape(len(counts), -1, 2).sum(axis=2)
    # PLINK gives a call two bits, the low one first: 0 is 00, 1 is 10, and 2 is 11.
    bits = np.stack([copies == 2, copies >= 1], axis=2).reshape(len(counts), -1)
    calls = np.packbits(bits, axis=1, bitorder="little")
    (EXAMPLES / f"{stem}.bed").write_bytes(b"\x6c\x1b\x01" + calls.tobytes())
    samples = [(name, number + 1) for name in populations for number in range(ALLELES // 2)]
    write(f"{stem}.fam", (f"{name} {name}{number} 0 0 0 -9" for name, number in samples))
    places = (divmod(snp, SNPS_ON_EACH) for snp in range(len(counts)))
    write(f"{stem}.bim", (f"{chrom + 1} . 0 {1 + at * SPACING} A C" for chrom, at in places))


def main() -> None:
    beasts, islands = history(BEASTS, BEASTS_GAMMAS), history(ISLANDS, ISLANDS_GAMMAS)
    write("beasts.nwk", [BEASTS_MISPLACED])
    write("beasts-genes.tre", beasts.gene_trees(GENES, SEED, wrong_trees=0))
    write("islands.nwk", [ISLANDS_MISPLACED])
    counts = islands.allele_counts(CHROMOSOMES * SNPS_ON_EACH, SEED)
    write_plink("islands", taxa_of(islands.network), counts)


if __name__ == "__main__":
    main()
