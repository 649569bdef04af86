"""The score of one rooted network. On a cactus it takes a linear number of multiplications."""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpz

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.limits import check_spectrum_size
from orient_search.placements.orientation import Orientation
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Arm, Number, Triple
from orient_search.scoring.polynomial import Polynomial, lifted
from orient_search.scoring.specificity import Specificity

if TYPE_CHECKING:
    from orient_search.tangles.sweep import Letter, Sweep
    from orient_search.tangles.tangle import Tangle


class Polynomials(NamedTuple):
    """The coefficients of x**1 to x**n in sum(p_k * x**k), and in the paper's F, G and H."""

    spectrum: list[int]
    F: list[int]
    G: list[int]
    H: list[int]


class Scorer:
    """Scores orientations of one skeleton. Later ones reuse what was found of its tangles."""

    def __init__(self, deadline: Deadline = NO_DEADLINE, *, remembers: bool = True) -> None:
        self._deadline, self._remembers = deadline, remembers
        #: By block: the vertices at which its sweep lets blocks open, and the sweep.
        self._sweeps: dict[int, tuple[set[int], Sweep]] = {}

    def specificity(self, orientation: Orientation) -> Specificity:
        triple = self.root_triple(orientation)
        return Specificity(orientation.taxa(), int(algebra.partitions(triple)))

    def root_triple(self, orientation: Orientation, x: Number = None) -> Triple:
        hanging, degree = orientation.hanging, orientation.skeleton.degree
        hybrid_leaves = set(orientation.hybrid_leaves())
        taxon = algebra.TAXON if x is None else (0, x, 1)

        def tip(vertex: int) -> Triple:
            return taxon if degree[vertex] == 1 or vertex in hybrid_leaves else algebra.BARE

        def arm(pieces: list[Triple]) -> Arm:
            grown = algebra.EMPTY_ARM
            for piece in pieces:
                self._deadline.check()
                grown = algebra.extend(grown, piece, x)
            return grown

        def cycle(number: int, pieces: list[Triple]) -> Triple:
            at = hanging.blocks[number].index(orientation.hybrids_in[number][0].vertex) - 1
            return algebra.close(arm(pieces[:at]), pieces[at], arm(pieces[:at:-1]), x)

        return hanging.fold(
            tip,
            lambda _, piece: algebra.bridge(piece),
            cycle,
            lambda number, pieces: self.swept(orientation, number, pieces, x),
            lambda _, one, other: algebra.merge(one, other, x),
            self._deadline,
        )

    def swept(
        self, orientation: Orientation, block: int, pieces: list[Triple], x: Number
    ) -> Triple:
        """The triple of any block at its entry, given what hangs from its other vertices."""
        from orient_search.tangles.sweep import Letter, Sweep

        entry, *members = orientation.hanging.blocks[block]
        tangle, parents = orientation.skeleton.tangle(block), dict(orientation.hybrids_in[block])
        hung = {vertex: [piece] for vertex, piece in zip(members, pieces, strict=True)}
        loaded = {entry, *(vertex for vertex in members if hung[vertex][0][2])}
        word = [
            Letter(stop.mask(parents.get(stop.vertex, ())), hung.get(stop.vertex, algebra.UNITS))
            for stop in tangle.route(self._deadline).stops
        ]
        if x is None:
            alone, h, o = map(mpz, self._count(tangle, block, loaded, word))
            return h, alone - h, o
        alone, h, o = map(lifted, Sweep(tangle, loaded, self._deadline).polynomials(word, x))
        return h, alone - h, o.over(x)

    def _count(
        self, tangle: "Tangle", block: int, loaded: set[int], word: list["Letter"]
    ) -> list[int]:
        from orient_search.tangles.sweep import Sweep
        from orient_search.tangles.tangle import OverBudgetError

        earlier, sweep = self._sweeps.get(block, (set[int](), None))
        if sweep and loaded <= earlier:
            # The states of earlier placements may have filled the budget.
            with suppress(OverBudgetError):
                return sweep.count(word)
        sweep = Sweep(tangle, loaded | earlier, self._deadline)
        if self._remembers:
            self._sweeps[block] = loaded | earlier, sweep
        return sweep.count(word)


def specificity(orientation: Orientation, deadline: Deadline = NO_DEADLINE) -> Specificity:
    """The number of taxa and of convex partitions of one rooted network."""
    return Scorer(deadline, remembers=False).specificity(orientation)


def polynomials(orientation: Orientation, deadline: Deadline = NO_DEADLINE) -> Polynomials:
    """The convex partitions of one rooted network, counted by their number of parts."""
    taxa, scorer = orientation.taxa(), Scorer(deadline, remembers=False)
    check_spectrum_size(taxa)
    # No coefficient is negative, so the values at x = 1 bound them all.
    width = int(sum(scorer.root_triple(orientation))).bit_length()
    x = Polynomial.x(width)
    h, f, o = map(lifted, scorer.root_triple(orientation, x))
    return Polynomials(*(each.coefficients(width, taxa) for each in (h + f, f, x * o - f, h)))
