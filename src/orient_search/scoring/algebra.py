"""The algebra that counts convex partitions, shared by the scorer and both searches.

A *triple* (h, f, o) summarises what hangs from a vertex v: the partitions that can be realised
without v, those that need v, and the pairs of a partition and one of its blocks that can reach v.
`x` marks each block, except the one that reaches v. With x = 1 the values are plain counts.

The functions of Alexeev and Alekseyev (2016, arXiv:1602.02841) are F = f, H = h, G = x*o - f.
Nothing here divides. docs/method.md has the formulas.

>>> cherry = merge(bridge(TAXON), bridge(TAXON))
>>> int(partitions(merge(bridge(cherry), bridge(cherry))))
13
"""

from typing import Any

from gmpy2 import mpz

#: An integer of any kind, or a `Polynomial`.
Number = Any
Triple = tuple[Number, Number, Number]
#: The vertices on one side of a cycle: (W00, W01, W10, W11, T, E), where W is the product of
#: their matrices [[h + f, x*o], [o, h + o]] from the entry down, T = prod(h + o), E = prod(h).
Arm = tuple[Number, Number, Number, Number, Number, Number]

_ZERO, _ONE = mpz(0), mpz(1)
BARE: Triple = (_ONE, _ZERO, _ZERO)
TAXON: Triple = (_ZERO, _ONE, _ONE)
EMPTY_ARM: Arm = (_ONE, _ZERO, _ZERO, _ONE, _ONE, _ONE)
#: Hung beside a piece, these *probes* make p its h + f, h and x*o.
UNITS: tuple[Triple, ...] = ((1, 0, 0), (0, 1, 0), (0, 0, 1))


def partitions(piece: Triple) -> Number:
    """p, if the piece is the whole network."""
    return piece[0] + piece[1]


def partitions_beside(piece: Triple, rest: Triple) -> Number:
    """The partitions of two pieces that hang from one vertex, at x = 1."""
    h, f, o = piece
    rest_h, rest_f, rest_o = rest
    return h * (rest_h + rest_f) + f * rest_h + o * rest_o


def bridge(piece: Triple) -> Triple:
    """The piece as seen from the far end of a bridge above it."""
    h, f, o = piece
    return h + f, _ZERO, o


def merge(one: Triple, other: Triple, x: Number = None) -> Triple:
    """Two pieces that hang from one vertex. Leave `x` out for x = 1."""
    h1, f1, o1 = one
    h2, f2, o2 = other
    joined = o1 * o2
    f = joined if x is None else x * joined
    if f1:
        f = f + f1 * h2
    if f2:
        f = f + h1 * f2
    return h1 * h2, f, o1 * h2 + h1 * o2 + joined


def extend(arm: Arm, piece: Triple, x: Number = None) -> Arm:
    """The arm with one more vertex at its lower end, from which `piece` hangs."""
    h, f, o = piece
    alone, reach, marked = h + f, h + o, o if x is None else x * o
    w00, w01, w10, w11, t, e = arm
    return (
        w00 * alone + w01 * o,
        w00 * marked + w01 * reach,
        w10 * alone + w11 * o,
        w10 * marked + w11 * reach,
        t * reach,
        e * h,
    )


def close(left: Arm, hybrid: Triple, right: Arm, x: Number = None) -> Triple:
    """A cycle as seen from its entry, given its two arms and what hangs from its hybrid."""
    p00, p01, p10, p11, pt, pe = left
    q00, q01, q10, q11, qt, qe = right
    alone, o = hybrid[0] + hybrid[1], hybrid[2]
    # The left arm's two rows, continued into the hybrid.
    closed = alone * p00 + o * p01
    reaching = alone * p10 + o * p11
    left_closed, left_reaching = o * p00, o * p10
    through = reaching * q10 + left_reaching * q11 - o * pt * qt
    f = through + o * pe * qe
    return (
        closed * q00 + left_closed * q01,
        f if x is None else x * f,
        through + reaching * q00 + left_reaching * q01 + closed * q10 + left_closed * q11,
    )


def close_upturned(arm: Arm) -> Triple:
    """A cycle as seen from its hybrid, given the one arm of all its other vertices, at x = 1."""
    w00, w01, w10, _, t, e = arm
    return w00, _ZERO, w01 + w10 - (t - e)


def past_hybrid(arm: Arm, hybrid: Triple) -> Arm:
    """The arm continued through its cycle's hybrid, at x = 1. `extend` continues it further.

    The hybrid's matrix is [[h + f, o], [o, 0]], and it multiplies T by -o and E by o. Then for the
    path of all of a cycle's vertices, from wherever it starts, p = W00 + W11 + T + E.
    """
    w00, w01, w10, w11, t, e = arm
    alone, o = hybrid[0] + hybrid[1], hybrid[2]
    return w00 * alone + w01 * o, w00 * o, w10 * alone + w11 * o, w10 * o, -t * o, e * o


def back_to_back(one: Arm, other: Arm) -> Arm:
    """The path that runs up one arm and down the other, at x = 1."""
    p00, p01, p10, p11, pt, pe = one
    q00, q01, q10, q11, qt, qe = other
    return (
        p00 * q00 + p10 * q10,
        p00 * q01 + p10 * q11,
        p01 * q00 + p11 * q10,
        p01 * q01 + p11 * q11,
        pt * qt,
        pe * qe,
    )


def close_path(path: Arm) -> Triple:
    """A cycle as seen from one vertex, given the path of all the others, past its hybrid."""
    w00, w01, w10, w11, t, e = path
    through = w11 + t
    return w00, through + e, through + w01 + w10
