"""The score of one rooted network, in a linear number of multiplications."""

from typing import NamedTuple

from orient_search.blocks.orientation import Orientation
from orient_search.limits import NO_DEADLINE, Deadline, check_spectrum_size
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Arm, Number, Triple
from orient_search.scoring.polynomial import Polynomial, lifted
from orient_search.scoring.specificity import Specificity


class Polynomials(NamedTuple):
    """The coefficients of x**1 to x**n in sum(p_k * x**k), and in the paper's F, G and H."""

    spectrum: list[int]
    F: list[int]
    G: list[int]
    H: list[int]


def specificity(orientation: Orientation, deadline: Deadline = NO_DEADLINE) -> Specificity:
    triple = _root_triple(orientation, None, deadline)
    return Specificity(orientation.taxa(), int(algebra.partitions(triple)))


def polynomials(orientation: Orientation, deadline: Deadline = NO_DEADLINE) -> Polynomials:
    taxa = orientation.taxa()
    check_spectrum_size(taxa)
    # No coefficient is negative, so the values at x = 1 bound them all.
    width = int(sum(_root_triple(orientation, None, deadline))).bit_length()
    x = Polynomial.x(width)
    h, f, o = map(lifted, _root_triple(orientation, x, deadline))
    return Polynomials(*(each.coefficients(width, taxa) for each in (h + f, f, x * o - f, h)))


def _root_triple(orientation: Orientation, x: Number, deadline: Deadline) -> Triple:
    hanging, degree = orientation.hanging, orientation.skeleton.degree
    hybrids = set(orientation.hybrids)
    taxon = algebra.TAXON if x is None else (0, x, 1)

    def tip(vertex: int) -> Triple:
        return taxon if degree[vertex] == 1 or vertex in hybrids else algebra.BARE

    def arm(pieces: list[Triple]) -> Arm:
        grown = algebra.EMPTY_ARM
        for piece in pieces:
            deadline.check()
            grown = algebra.extend(grown, piece, x)
        return grown

    def cycle(number: int, pieces: list[Triple]) -> Triple:
        at = hanging.cycles[number].index(orientation.hybrids[number]) - 1
        return algebra.close(arm(pieces[:at]), pieces[at], arm(pieces[:at:-1]), x)

    return hanging.fold(
        tip,
        lambda _, piece: algebra.bridge(piece),
        cycle,
        lambda _, one, other: algebra.merge(one, other, x),
        deadline,
    )
