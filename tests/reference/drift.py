"""The drift model in plain matrices, with scipy's non-negative least squares."""

import math
from itertools import combinations_with_replacement

import networkx as nx
import numpy as np
from scipy.optimize import nnls

from orient_search.formats.genetic.reading import read_data
from tests.reference.directions import root_of, taxa_of

ALLELES = 12


def allele_counts(history, sites, seed=0):
    """counts[site, taxon] among `ALLELES`. A unit of length is a drift of about 0.1."""
    rng = np.random.default_rng(seed)
    root, *others = nx.topological_sort(history)
    frequency = {root: rng.uniform(0.2, 0.8, sites)}
    for vertex in others:
        frequency[vertex] = 0
        for parent, edge in history.pred[vertex].items():
            size = round(10 / edge["length"])
            frequency[vertex] += edge["gamma"] * rng.binomial(size, frequency[parent]) / size
        frequency[vertex] = frequency[vertex].clip(0, 1)
    return rng.binomial(ALLELES, np.transpose([frequency[t] for t in sorted(taxa_of(history))]))


def as_data(folder, counts, taxa, runs):
    rows = [" ".join(f"{count},{ALLELES - count}" for count in row) for row in counts.tolist()]
    (path := folder / "counts.txt").write_text("\n".join([" ".join(sorted(taxa)), *rows]) + "\n")
    return read_data([path], block_size=len(counts) // runs)


class Statistics:
    """The f3 of equal runs of sites, from the base whose f2 vary least."""

    def __init__(self, counts, runs, shrinkage):
        p, taxa = counts / ALLELES, counts.shape[1]
        noise = p * (1 - p) / (ALLELES - 1)
        f2 = (p[:, :, None] - p[:, None]) ** 2 - noise[:, :, None] - noise[:, None]
        self.f2 = f2 = (f2 * (1 - np.eye(taxa))).reshape(runs, -1, taxa, taxa).mean(1)
        self.base = base = f2.var(0).sum(0).argmin()
        self.pairs = list(combinations_with_replacement(sorted({*range(taxa)} - {base}), 2))
        f3 = [(f2[:, base, a] + f2[:, base, b] - f2[:, a, b]) / 2 for a, b in self.pairs]
        self.by_run, covariance = np.transpose(f3), np.cov(f3) / runs
        ridge = shrinkage(len(self.pairs), runs) * covariance.trace()
        self.precision = np.linalg.inv(covariance + ridge * np.eye(len(self.pairs)))

    def expected(self, history):
        """The f3 with the best lengths. Every edge has one, those into hybrids too."""
        edges, taxa = history.edges, sorted(taxa_of(history))
        passes = {edge: np.zeros(len(taxa)) for edge in edges}
        for number, taxon in enumerate(taxa):
            for path in nx.all_simple_edge_paths(history, root_of(history), taxon):
                for edge in path:
                    passes[edge][number] += math.prod(edges[each]["gamma"] for each in path)
        moved = [chances - chances[self.base] for chances in passes.values()]
        design = np.array([[each[a] * each[b] for each in moved] for a, b in self.pairs])
        whiten = np.linalg.cholesky(self.precision).T
        return design @ nnls(whiten @ design, whiten @ self.by_run.mean(0), maxiter=10_000)[0]

    def score(self, expected, observed=None):
        residual = (self.by_run.mean(0) if observed is None else observed) - expected
        return residual @ self.precision @ residual
