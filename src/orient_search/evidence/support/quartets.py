"""The quartets of a block, and the z-score that says whether loci support each.

Four sides a < b < c < d have three pairings: 0 is ab|cd, 1 is ac|bd and 2 is ad|bc. A z-score
needs only the differences between them, so a locus is summed up by two *contrasts* for each four
sides: the score of pairing 0 less that of pairing 1, and less that of pairing 2.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from orient_search.errors import LimitError
from orient_search.evidence.data import BlockSupport, Sides

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

MAX_SIDES = 60
#: Sets of four sides, over all the blocks of a network.
MAX_FOURS = 5_000_000

_PAIRINGS = np.array([(0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2)])
#: A sum of n scores of at most 1 is taken to be zero below n times this.
_ROUNDING_ERROR = 1e-13
#: Rounded, the z of nine loci that agree is 3, and not the float above it.
_Z_DECIMALS = 9


class Quartets:
    """Numbers the pairs and the sets of four among the sides of a block."""

    def __init__(self, sides: int) -> None:
        self.sides = sides
        #: The lesser and the greater side of each pair.
        self.first, self.second = np.triu_indices(sides, 1)
        self.pairs = len(self.first)
        ab, cd = np.nonzero(self.second[:, None] < self.first)
        #: A row a < b < c < d for each set of four, in lexical order.
        self.fours = np.stack([self.first[ab], self.second[ab], self.first[cd], self.second[cd]], 1)
        pair = np.zeros((sides, sides), np.intp)
        pair[self.first, self.second] = np.arange(self.pairs)
        a, b, c, d = self.fours[:, _PAIRINGS].T
        #: halves[0 or 1, pairing, four]: the two pairs of each quartet.
        self.halves = np.ascontiguousarray([pair[a, b], pair[c, d]])
        self._cells = self.halves[0] * self.pairs + self.halves[1]

    def products(self, by_side: NDArray[np.floating]) -> NDArray[np.floating]:
        """From values[side, ...] to the product for each pair, as values[pair, ...]."""
        by_pair, row = np.empty((self.pairs, *by_side.shape[1:]), by_side.dtype), 0
        for side in range(1, self.sides):
            np.multiply(by_side[side - 1], by_side[side:], by_pair[row : row + self.sides - side])
            row += self.sides - side
        return by_pair

    def contrasts(self, scores: NDArray[np.floating]) -> NDArray[np.floating]:
        """From scores[locus, pair ab, pair cd] to contrasts[locus, 2, four]."""
        by_pairing = scores.reshape(len(scores), -1).take(self._cells, 1, mode="wrap")
        return np.asarray(by_pairing[:, :1] - by_pairing[:, 1:])

    def supported(self, z: Floats, min_z: float | None) -> BlockSupport:
        """The quartets whose z[pairing, four] is above the threshold."""
        least = threshold(self.sides, min_z)
        z = z.round(_Z_DECIMALS)
        four, pairing = np.nonzero(least < z.T)
        return BlockSupport(least, self.fours[four[:, None], _PAIRINGS[pairing]], z[pairing, four])


quartets_of = lru_cache(maxsize=8)(Quartets)


class Tally:
    """The sums over loci from which the z of each quartet of one block is computed."""

    def __init__(self, quartets: Quartets) -> None:
        self.quartets = quartets
        self._sums = np.zeros((2, len(quartets.fours)))
        #: Row i is for the difference between the two pairings other than 2 - i.
        self._squares = np.zeros((3, len(quartets.fours)))

    def add(self, contrasts: NDArray[np.floating]) -> None:
        """Count in some loci, given as contrasts[locus, 2, four]."""
        between = contrasts[:, 1] - contrasts[:, 0]
        self._sums += contrasts.sum(0)
        self._squares[:2] += np.einsum("lcq,lcq->cq", contrasts, contrasts)
        self._squares[2] += np.einsum("lq,lq->q", between, between)

    def add_votes(self, votes: Indices) -> None:
        """Count in loci that give 1 to one pairing at most, as votes[pairing, four]."""
        self._sums += votes[0] - votes[1:]
        self._squares += votes[[0, 0, 1]] + votes[[1, 2, 2]]

    def supported(self, terms: int, min_z: float | None) -> BlockSupport:
        """The supported quartets, where the scores were summed over `terms` trees or sites."""
        totals = np.concatenate([np.zeros_like(self._sums[:1]), -self._sums])
        z = z_scores(totals, self._squares, terms * _ROUNDING_ERROR)
        return self.quartets.supported(z, min_z)


def z_scores(totals: Floats, variances: Floats, error: float) -> Floats:
    """z[pairing, four] of each pairing against its rival, the other one with the lesser total.

    `variances` are those of the differences 0 - 1, 0 - 2 and 1 - 2. Up to `error` counts as zero.
    """
    spread = np.sqrt(variances)
    spread[spread <= error] = np.inf
    z = np.empty_like(totals)
    for own, (one, other) in enumerate([(1, 2), (0, 2), (0, 1)]):
        to_one = (totals[own] - totals[one]) / spread[own + one - 1]
        to_other = (totals[own] - totals[other]) / spread[own + other - 1]
        excess = totals[other] - totals[one]
        is_one = np.where(abs(excess) <= error, abs(to_one) < abs(to_other), excess > 0)
        z[own] = np.where(is_one, to_one, to_other)
    return z


def threshold(sides: int, min_z: float | None) -> float:
    """`min_z`, or by default 3 or the Bonferroni bound for the block, whichever is more.

    >>> threshold(5, None), round(threshold(12, None), 2), threshold(12, 2.5)
    (3.0, 3.89, 2.5)
    """
    return bonferroni(math.comb(sides, 4)) if min_z is None else float(min_z)


def bonferroni(tests: int) -> float:
    """3, or if it is more, the z that any of so many tests exceeds by chance 1 time in 40."""
    return max(3.0, -NormalDist().inv_cdf(0.025 / max(1, tests)))


def keep_freed_memory() -> None:
    """Have glibc keep the memory of one batch for the next, which halves the time.

    It hands freed memory back to the system above twice the largest block that was ever freed.
    """
    np.empty(30 * 2**20, np.uint8)


def check_size(blocks: Sequence[Sides], most_fours: int = MAX_FOURS) -> None:
    """Refuse a network whose quartets would not fit in memory."""
    if (sides := max(map(len, blocks), default=0)) > MAX_SIDES:
        raise LimitError(
            f"a cycle or tangle has {sides:,} sides (vertices from which taxa hang), and data can "
            f"orient one of at most {MAX_SIDES}. Remove some taxa from the network"
        )
    if (fours := sum(math.comb(len(sides), 4) for sides in blocks)) > most_fours:
        raise LimitError(
            f"the cycles and tangles have {fours:,} sets of four sides in all, and the limit for "
            f"this kind of data is {most_fours:,}. Split the network, or remove some taxa from it"
        )
