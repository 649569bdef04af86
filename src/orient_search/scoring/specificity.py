"""tau = n / log2(p + n): shown as a float, compared in integers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import total_ordering
from itertools import pairwise

import gmpy2

from orient_search.scoring.algebra import Number


@total_ordering
@dataclass(frozen=True, eq=False)
class Specificity:
    """The score of a network with `taxa` leaves and `p` convex partitions. Greater is better.

    >>> Specificity(5, 35) > Specificity(5, 37), Specificity(2, 2) == Specificity(3, 5)
    (True, True)
    """

    taxa: int
    p: int

    @property
    def tau(self) -> float:
        return self.taxa / math.log2(self.p + self.taxa)

    @property
    def log2_p(self) -> float:
        return math.log2(self.p)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Specificity) and self._compare(other) == 0

    def __lt__(self, other: "Specificity") -> bool:
        return self._compare(other) < 0

    def _compare(self, other: "Specificity") -> int:
        return compare_powers(other.p + other.taxa, self.taxa, self.p + self.taxa, other.taxa)


def ranks(scores: Sequence[Specificity]) -> list[int]:
    """The rank of each score, from 1 for the best. Equal scores share a rank."""
    order = sorted(range(len(scores)), key=scores.__getitem__, reverse=True)
    rank = [1] * len(scores)
    for position, (before, this) in enumerate(pairwise(order), 2):
        rank[this] = rank[before] if scores[this] == scores[before] else position
    return rank


def compare_powers(a: int, m: int, b: int, n: int) -> int:
    """The sign of a**m - b**n for positive integers, without forming powers of billions of bits."""
    common = math.gcd(m, n)
    m, n = m // common, n // common
    if m == n:
        return (a > b) - (a < b)
    # With coprime exponents, the powers are equal only if a = c**n and b = c**m.
    (a_root, a_exact), (b_root, b_exact) = gmpy2.iroot(a, n), gmpy2.iroot(b, m)
    if a_exact and b_exact and a_root == b_root:
        return 0
    bits = 128
    while True:
        if _power_bound(a, m, bits, upper=False) > _power_bound(b, n, bits, upper=True):
            return 1
        if _power_bound(a, m, bits, upper=True) < _power_bound(b, n, bits, upper=False):
            return -1
        bits *= 2


def _power_bound(base: int, exponent: int, bits: int, *, upper: bool) -> tuple[int, Number]:
    """A bound on base**exponent, as its bit length and its leading `bits` bits."""
    value, dropped = gmpy2.mpz(1), 0
    for digit in f"{exponent:b}":
        value, dropped = value * value * (base if digit == "1" else 1), 2 * dropped
        excess = max(0, value.bit_length() - bits + 1)
        value, dropped = -(-value >> excess) if upper else value >> excess, dropped + excess
    return dropped + value.bit_length(), value << (bits - value.bit_length())
