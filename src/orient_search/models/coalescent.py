"""The network coalescent, fitted to the concordance factors of gene trees or of a table.

    expected = (1 - error) * the coalescent's chance of the quartet + error / 3
    score = 100 * the sum over quartets of w * observed * ln(observed / expected)

w is the number of genes that resolve a set of four, over its mean. With w = 1 and no error, this is
the pseudolikelihood score of SNaQ (Solis-Lemus and Ane 2016). `kernel/cpp/models/tape.h` has the
chances.
"""

import random
from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.errors import UnreadableError
from orient_search.evidence.observations import Observations, QuartetCounts
from orient_search.evidence.support.quartets import Floats, Indices
from orient_search.evidence.support.trees import Forest
from orient_search.models import quartets, simulation
from orient_search.models.model import PAIRINGS, Model, Residuals
from orient_search.models.network import Network
from orient_search.phrases import listing

_MOST_ERROR = 0.5
_MOST_RUNS = 100
#: The bytes that the runs may take. Past this there are fewer, but at least `_FEWEST_RUNS`.
_RUN_BYTES, _FEWEST_RUNS = 2**27, 30
_SIMULATED_TREES = 300
#: Up to this many sets of four, each simulated tree is a run: that halves the noise in a margin.
_FEW_SETS = 5_000
_SKETCH_SETS_FOR_TAXON = 50
#: For each set of four.
_TOLERANCE = 1e-6


class Coalescent(Model):
    name = "coalescent"

    def __init__(
        self,
        taxa: Sequence[str],
        observations: Observations,
        subset: quartets.Fours | None,
        deadline: Deadline,
        *,
        snaq: bool = False,
    ) -> None:
        """It uses the sets of four in `subset`, or else all that the data resolve."""
        super().__init__(taxa, observations)
        self.is_of_subset = subset is not None
        self._runs: NDArray[np.float32] | None = None
        if isinstance(values := observations.values, Forest):
            wanted = quartets.every_four(len(taxa)) if subset is None else subset
            fours = quartets.distinct(wanted, quartets.most_samples(values, len(taxa)))
            runs = quartets.tally(values, len(taxa), fours, _runs_for(fours), deadline)
            genes = runs.sum(0, np.float64)
        else:
            assert isinstance(values, QuartetCounts)
            fours, genes = _from_table(values, subset)
        is_resolved = genes.sum(1) > 0
        if not is_resolved.any():
            raise UnreadableError("the data resolve no set of four of these taxa")
        self.fours, genes = fours[is_resolved], genes[is_resolved]
        named = values.leaves if isinstance(values, Forest) else values.taxa
        if idle := [taxa[each] for each in np.setdiff1d(named, self.fours) if each < len(taxa)]:
            self.warnings.append(f"no fitted quartet tells where these belong: {listing(idle)}")
        self.genes = genes.sum(1, keepdims=True)
        self.observed = genes / self.genes
        self._weights = (
            np.full_like(self.genes, 100) if snaq else 100 * self.genes / self.genes.mean()
        )
        self._most_error = 0.0 if snaq else _MOST_ERROR
        self._data = self._for_kernel(np.arange(len(genes)))
        self._shape, self.tolerance = genes.shape, _TOLERANCE * max(100, len(genes))
        self._unit = 50 / float(self.genes.mean())
        if isinstance(values, Forest):
            runs = runs if is_resolved.all() else runs.compress(is_resolved, 1)
            self._runs = self._deviations(runs)

    def _for_kernel(self, sets: Indices) -> SimpleNamespace:
        """Some of the sets of four, which weigh as much together as all do."""
        observed = self.observed[sets]
        weights = self._weights[sets] * observed * (len(self.fours) / len(sets))
        return SimpleNamespace(
            fours=self.fours[sets],
            weights=weights,
            entropy=float((weights * np.log(np.maximum(observed, 1e-300))).sum()),
            most_error=self._most_error,
        )

    @cached_property
    def sketch(self) -> Model:
        wanted = _SKETCH_SETS_FOR_TAXON * len(self.taxa)
        if len(self.fours) < 2 * wanted:
            return self
        sketch = copy(self)
        sets = random.Random(0).sample(range(len(self.fours)), wanted)
        sketch._data = self._for_kernel(np.sort(sets))
        return sketch

    def _deviations(self, runs: NDArray[np.float32]) -> NDArray[np.float32]:
        """Turns counts, in place, into how each run shifts the weighed concordance factors."""
        totals = runs.sum(0)
        genes = np.maximum(totals.sum(1, keepdims=True), 1e-9)
        shares, scale = totals / genes, (self._weights / genes).astype(np.float32)
        for run in runs:
            run -= shares * (run[:, :1] + run[:, 1:2] + run[:, 2:])
            run *= scale
        return runs.reshape(len(runs), -1)

    def _standard_errors(self, network: Network, deadline: Deadline) -> Callable[[Floats], float]:
        runs, share_of_variance = self._runs, 1.0
        if runs is None:
            twice = self.fours[:, 1:][self.fours[:, 1:] == self.fours[:, :-1]]
            samples = 1 + np.isin(np.arange(len(self.taxa)), twice)
            trees = simulation.gene_trees(network, samples.tolist(), _SIMULATED_TREES, deadline)
            most = _SIMULATED_TREES if len(self.fours) <= _FEW_SETS else _runs_for(self.fours)
            counts = quartets.tally(trees, len(self.taxa), self.fours, most, deadline)
            runs, share_of_variance = self._deviations(counts), _SIMULATED_TREES / self.genes.mean()
        own = self.expectation(network, deadline).values

        def standard_error(other: Floats) -> float:
            logs = np.log(own / other).astype(np.float32).ravel()
            # Unlike BLAS, einsum adds in the same order however many threads there are.
            shifts = np.einsum("rq,q->r", runs, logs).astype(float)
            return float(shifts.std(ddof=1) * np.sqrt(len(runs) * share_of_variance))

        return standard_error

    def residuals(self, network: Network, deadline: Deadline) -> Residuals:
        observed, expected = self.observed, self.expectation(network, deadline).values
        # With the greater of the two variances, a few genes against a tiny chance stay in bounds.
        variance = np.maximum(observed * (1 - observed), expected * (1 - expected)) / self.genes
        z = (observed - expected) / np.sqrt(np.maximum(variance, 1e-18))
        taxa = self.fours[:, PAIRINGS].reshape(-1, 4)
        return Residuals(taxa, observed.ravel(), expected.ravel(), z.ravel())

    def distances(self) -> Floats:
        sets = self._by_pair(np.ones(self._shape))
        apart = 1 - self._by_pair(self.observed) / np.maximum(sets, 1)
        np.fill_diagonal(apart, 0)
        return apart

    def excess(self, network: Network, deadline: Deadline) -> Floats:
        expected = self.expectation(network, deadline).values
        weighed = self._weights * (self.observed - expected) / np.sqrt(expected + 0.02)
        return self._by_pair(weighed - weighed.mean(1, keepdims=True))

    def _by_pair(self, by_quartet: Floats) -> Floats:
        """sums[a, b] over the quartets that pair a with b."""
        count, taxa = len(self.taxa), self.fours[:, PAIRINGS].reshape(-1, 2)
        sums = np.bincount(taxa[:, 0] * count + taxa[:, 1], by_quartet.repeat(2), count**2)
        square: Floats = sums.reshape(count, count).astype(float)
        return square + square.T


def _runs_for(fours: quartets.Fours) -> int:
    return min(_MOST_RUNS, max(_FEWEST_RUNS, _RUN_BYTES // (12 * len(fours) + 1)))


def _from_table(
    table: QuartetCounts, subset: quartets.Fours | None
) -> tuple[quartets.Fours, Floats]:
    """A table with few rows is kept whole. Of another, rows at even steps make up for those that
    the subset wants and the table lacks.
    """
    fours, genes = quartets.merged_rows(table)
    if subset is None or len(fours) <= 3 * len(subset):
        return fours, genes
    is_kept = np.isin(quartets.codes(fours), quartets.codes(np.sort(subset)))
    is_kept[:: len(fours) // max(1, len(subset) - int(is_kept.sum()))] = True
    return fours[is_kept], genes[is_kept]
