"""Sequences along gene trees, with the flaws of real ones, and gene trees estimated from them."""

import numpy as np
from simulating import GENE_LENGTH, History, taxa_of

#: For each site and coalescent unit.
MUTATION_RATE = 0.005
MISSING = 4
FLAWS = ("no flaw", "unequal rates", "diverged loci missing", "paralogs")
#: With unequal rates: how much faster all sites evolve, and two taxa on their own branches.
FASTER, FASTEST = 4, 5
#: The share of each taxon's loci that is missing, or of all loci that has paralogs.
MISSING_SHARE, PARALOG_SHARE = 0.3, 0.1


def sequences(
    history: History, genealogies: tuple[np.ndarray, np.ndarray], flaw: str, seed: int
) -> np.ndarray:
    """bases[gene, taxon, site], from 0 to 3 or `MISSING`, by Jukes and Cantor's model."""
    (parents, ages), rng = genealogies, np.random.default_rng(seed)
    taxa, genes = taxa_of(history.network), np.arange(len(parents))
    lengths = np.take_along_axis(ages, parents, 1) - ages
    rates = np.full((len(genes), GENE_LENGTH), MUTATION_RATE)
    odd = 1 + rng.choice(len(taxa) - 1, 2, replace=False)
    if flaw == "unequal rates":
        rates *= FASTER * rng.exponential(size=rates.shape)
        for taxon in odd:
            (parent,) = history.network.pred[taxa[taxon]]
            lengths[:, taxon] += (FASTEST - 1) * history.ages[parent]
    # All genes start alike, so that one can stand for a copy of another from before the root.
    bases = np.empty((*parents.shape, GENE_LENGTH), np.uint8)
    bases[:, -1] = rng.integers(4, size=GENE_LENGTH)
    for node in reversed(range(parents.shape[1] - 1)):
        bases[:, node] = bases[genes, parents[:, node]]
        is_redrawn = rng.random(rates.shape) > np.exp(-4 / 3 * rates * lengths[:, node, None])
        bases[:, node][is_redrawn] = rng.integers(4, size=is_redrawn.sum())
    bases = bases[:, : len(taxa)]
    if flaw == "diverged loci missing":
        # As when baits, or a reference genome, come from one taxon.
        apart = (bases != bases[:, odd[:1]]).sum(2) + rng.random(bases.shape[:2])
        is_lost = apart > np.quantile(apart, 1 - MISSING_SHARE, 0)
        is_lost[:, odd[0]] = False
        bases[is_lost] = MISSING
    if flaw == "paralogs":
        count = int(PARALOG_SHARE * len(genes))
        bases[:count, odd] = bases[-count:, odd]
        bases = rng.permutation(bases)
    return bases


def fasta(bases: np.ndarray, taxa: list[str]) -> str:
    """Each taxon's genes end to end."""
    letters = np.frombuffer(b"ACGTN", np.uint8)[bases]
    return "".join(f">{t}\n{letters[:, row].tobytes().decode()}\n" for row, t in enumerate(taxa))


def estimated_trees(bases: np.ndarray, taxa: list[str], seed: int) -> list[str]:
    """By neighbour joining, on Jukes and Cantor's distances. Ties are broken at random."""
    rng, trees = np.random.default_rng(seed), []
    for gene in bases:
        present = rng.permutation(np.flatnonzero(gene[:, 0] != MISSING))
        differing = (gene[present, None] != gene[present]).mean(2)
        distances = -np.log1p(-4 / 3 * differing.clip(0, 0.74))
        if len(present) >= 4:
            trees.append(_joined(distances, [taxa[taxon] for taxon in present]))
    return trees


def _joined(distances: np.ndarray, clades: list[str]) -> str:
    for left in range(len(clades), 3, -1):
        sums = distances.sum(0)
        criterion = (left - 2) * distances - sums - sums[:, None]
        criterion.flat[:: left + 1] = np.inf
        one, other = sorted(divmod(int(criterion.argmin()), left))
        merged = (distances[one] + distances[other] - distances[one, other]) / 2
        distances[one] = distances[:, one] = merged
        distances[other] = distances[-1]
        distances[:, other] = distances[:, -1]
        distances = distances[:-1, :-1]
        clades[one], clades[other] = f"({clades[one]},{clades[other]})", clades[-1]
        clades.pop()
    return f"({','.join(clades)});"
