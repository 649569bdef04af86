"""Polynomials packed into single integers, so that GMP multiplies them."""

from dataclasses import dataclass

import gmpy2

from orient_search.scoring.algebra import Number


@dataclass(slots=True)
class Polynomial:
    """The value of an integer polynomial at x = 2**width, as `packed * 2**shift`.

    Keeping the power of x apart makes multiplying by a taxon, which is just x, cost nothing.
    The other operand may be a plain integer, on either side of + and *.
    """

    packed: Number
    shift: int = 0

    @classmethod
    def x(cls, width: int) -> "Polynomial":
        """The variable, for results whose coefficients lie in [0, 2**width)."""
        return cls(gmpy2.mpz(1), width)

    def coefficients(self, width: int, degree: int) -> list[int]:
        """The coefficients of x**1 to x**degree."""
        found = gmpy2.unpack(self.packed << self.shift, width)[1 : degree + 1]
        return [int(coefficient) for coefficient in found] + [0] * (degree - len(found))

    def over(self, x: "Polynomial") -> "Polynomial":
        """This divided by the variable, of which each term was made a multiple."""
        return Polynomial(self.packed, self.shift - x.shift) if self else self

    def __bool__(self) -> bool:
        return bool(self.packed)

    def __add__(self, other: Number) -> "Polynomial":
        other = lifted(other)
        if not (self and other):
            return self or lifted(other)
        low, high = (self, other) if self.shift <= other.shift else (other, self)
        gap = high.shift - low.shift
        return Polynomial(low.packed + (high.packed << gap if gap else high.packed), low.shift)

    def __sub__(self, other: Number) -> "Polynomial":
        return self + lifted(other) * -1

    def __mul__(self, other: Number) -> "Polynomial":
        other = lifted(other)
        one, two = self.packed, other.packed
        product = one if two == 1 else two if one == 1 else one * two
        return Polynomial(product, self.shift + other.shift)

    def __rsub__(self, other: Number) -> "Polynomial":
        return lifted(other) - self

    __radd__ = __add__
    __rmul__ = __mul__


def lifted(value: Number) -> Polynomial:
    return value if isinstance(value, Polynomial) else Polynomial(gmpy2.mpz(value))
