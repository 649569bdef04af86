"""The admixture-graph model of qpGraph (Patterson et al. 2012), fitted to the f3 of sites.

    score = residual' * inverse(S + s * trace(S) * I) * residual

S is the jackknife covariance of the f3 statistics from one base. `kernel/cpp/models/drift.h` has
their expected values.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from types import SimpleNamespace

import numpy as np

from orient_search.deadline import Deadline
from orient_search.errors import UnreadableError
from orient_search.evidence.observations import Distances, Observations
from orient_search.evidence.support.quartets import Floats
from orient_search.models.model import PAIRINGS, Model, Residuals
from orient_search.models.network import Network
from orient_search.phrases import quoted


def shrinkage(statistics: int, runs: int) -> float:
    """s: ADMIXTOOLS 2's 0.00001 when runs far outnumber statistics, and up to 0.001 when not.

    >>> shrinkage(45, 30), shrinkage(10, 128)
    (0.001, 1e-05)
    """
    return min(1e-3, max(1e-5, 1e-3 * (statistics / runs) ** 3))


class Drift(Model):
    name = "drift"
    tolerance = 1e-3

    def __init__(self, taxa: Sequence[str], observations: Observations) -> None:
        super().__init__(taxa, observations)
        assert isinstance(observations.values, Distances)
        f2, sites = observations.values
        sampled = np.flatnonzero((sites.sum(0) * (1 - np.eye(len(taxa)))).any(0))
        f2, shifts = _jackknife(
            f2[:, sampled][:, :, sampled],
            sites[:, sampled][:, :, sampled],
            [taxa[t] for t in sampled.tolist()],
        )
        # The noise of the base is in every f3, so it is the taxon with the least.
        order = np.roll(np.arange(len(sampled)), -(shifts**2).sum((0, 1)).argmin())
        self._sampled, self._f2 = sampled[order], f2[order][:, order]
        shifts = shifts[:, order][:, :, order]
        self._pairs = np.tril_indices(len(sampled) - 1)
        self._observed, self._shifts = self._f3(self._f2), self._f3(shifts)
        runs, self._shape = len(shifts), self._observed.shape
        ridge = shrinkage(self.statistics, runs) * float((self._shifts**2).sum())
        if not ridge > 1e-30:
            raise UnreadableError("no site varies among these taxa, or all runs of sites are alike")
        # By Woodbury's identity, the inverse covariance is (I - B B') / ridge. B has no more
        # columns than there are runs, which keeps many taxa cheap.
        root = np.linalg.qr(self._shifts).R
        triangle = np.linalg.cholesky(root @ root.T + ridge * np.eye(len(root)))
        self._data = SimpleNamespace(
            taxa=self._sampled.tolist(),
            observed=self._observed,
            basis=np.ascontiguousarray(np.linalg.solve(triangle, root).T),
            scale=1 / ridge,
        )
        # The weights come from these same runs, and so hide a part of each run's noise: its
        # leverage. The power 1/2 is the usual correction (HC2). The rest, for fewer runs than
        # statistics, is what makes intervals hold the truth 95% of the time in simulations.
        leverage = np.array([shift @ self._weighed(shift) for shift in self._shifts])
        self._visible = (1 - leverage) ** (0.5 + 0.4 * max(0, 1 - runs / self.statistics))
        if 5 * runs < self.statistics:
            self.warnings.append(
                f"{runs} runs of sites are few for {len(sampled)} taxa, so margins may be "
                "too large and intervals too narrow"
            )

    def _f3(self, f2: Floats) -> Floats:
        one, other = (1 + side for side in self._pairs)
        return np.ascontiguousarray(f2[..., 0, one] + f2[..., 0, other] - f2[..., one, other]) / 2

    def _square(self, by_statistic: Floats) -> Floats:
        """A symmetric matrix over the sampled taxa, with 0 for the base."""
        square = np.zeros(self._f2.shape)
        square[1:, 1:][self._pairs] = square[1:, 1:].T[self._pairs] = by_statistic
        return square

    def _weighed(self, f3: Floats) -> Floats:
        basis = self._data.basis
        weighed: Floats = self._data.scale * (f3 - basis @ (f3 @ basis))
        return weighed

    def _standard_errors(self, network: Network, deadline: Deadline) -> Callable[[Floats], float]:
        own = self.expectation(network, deadline).values
        shifts = self._shifts / self._visible[:, None]
        return lambda other: 2 * float(np.linalg.norm(shifts @ self._weighed(own - other)))

    def residuals(self, network: Network, deadline: Deadline) -> Residuals:
        by_name = self._sampled.argsort()
        fours = by_name[np.array(list(combinations(range(len(by_name)), 4)))]
        rows = fours[:, PAIRINGS].reshape(-1, 4)

        def f4(f3: Floats) -> Floats:
            square, (a, b, c, d) = self._square(f3), rows.T
            values: Floats = square[a, c] + square[b, d] - square[a, d] - square[b, c]
            return values

        observed, expected = f4(self._observed), f4(self.expectation(network, deadline).values)
        variance = np.zeros(len(rows))
        for shift in self._shifts:
            deadline.check()
            variance += f4(shift) ** 2
        # Two taxa with the same alleles give an f4 with no variance at all.
        z = (observed - expected) / np.sqrt(np.maximum(variance, 1e-6 * variance.mean() + 1e-300))
        return Residuals(self._sampled[rows].astype(np.uint32), observed, expected, z)

    def distances(self) -> Floats:
        return self._among_all(self._f2, float(self._f2.max()))

    def excess(self, network: Network, deadline: Deadline) -> Floats:
        residual = self._observed - self.expectation(network, deadline).values
        square = self._square(self._weighed(residual))
        square += np.diag(square.diagonal())
        square[0] = square[:, 0] = -square.sum(0)
        return self._among_all(square, 0.0)

    def _among_all(self, among_sampled: Floats, otherwise: float) -> Floats:
        square = np.full((len(self.taxa),) * 2, otherwise)
        square[np.ix_(self._sampled, self._sampled)] = among_sampled
        np.fill_diagonal(square, 0)
        return square


def _jackknife(sums: Floats, sites: Floats, taxa: Sequence[str]) -> tuple[Floats, Floats]:
    """f2[a, b], and shifts[run, a, b] whose products, summed over runs, are its covariance.

    Runs may differ in size (Busing, Meijer and van der Leeden 1999).
    """
    is_pair = ~np.eye(len(taxa), dtype=bool)
    sizes = sites[:, is_pair].sum(1)
    sums, sites, sizes = sums[sizes > 0], sites[sizes > 0], sizes[sizes > 0]
    if len(scarce := np.argwhere(((sites > 0).sum(0) < 2) & is_pair)):
        one, other = (quoted(taxa[taxon]) for taxon in scarce[0])
        raise UnreadableError(
            f"{one} and {other} have data at the same sites in fewer than two runs, so the drift "
            "model cannot compare them. Leave one of them out"
        )
    total, count = sums.sum(0) * is_pair, sites.sum(0)
    f2 = total / np.maximum(count, 1)
    without = (total - sums * is_pair) / np.maximum(count - sites, 1)
    return f2, (f2 - without) * np.sqrt((sizes.sum() / sizes - 1) / len(sizes))[:, None, None]
