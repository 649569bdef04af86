"""A tangle's part in frontier search: its front, or at the centre the best whole placements."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from gmpy2 import mpz

from orient_search.deadline import Deadline
from orient_search.parallel import Workers
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.scoring.specificity import Specificity
from orient_search.search.fronts.pruning import Candidate, Front
from orient_search.search.ties import Finalist, Goal, Ties

if TYPE_CHECKING:
    from orient_search.search.fronts.posed_tangle import PosedTangle

#: The probes under which p is h + f + o, h + o and o: the measure beside a taxon.
_BESIDE_A_TAXON: tuple[Triple, ...] = ((1, 0, 1), (0, 1, 1), (0, 0, 1))

#: Placements of a tangle, with their count under each probe.
Weighed = tuple[Sequence[int], Ties]


@dataclass
class ExactTangles:
    """Searches each tangle by branch and bound, with a proof."""

    goal: Goal
    deadline: Deadline
    workers: Workers
    #: Hears each further share of the centre's placements that has been dealt with.
    advance: Callable[[Fraction], None] = lambda _: None
    #: By the number of taxa, a p that `keep` whole placements are known to reach.
    ceilings: Mapping[int, int] = field(default_factory=dict)
    #: The finalists so far, for a search that does not finish.
    found: list[Finalist] = field(default_factory=list)

    def candidates(
        self, block: int, hung: Mapping[int, Front], leaves_a_taxon: Callable[[int], bool]
    ) -> Iterator[Candidate]:
        """Candidates that include the tangle's front, seen from its one vertex not in `hung`."""
        for posed, end in self._ends(block, hung):
            boundary, taxa, _ = posed.placements.ends[end]
            probes = _BESIDE_A_TAXON if leaves_a_taxon(taxa) else algebra.UNITS
            for (first, second, o), ties in self._least(posed, end, probes):
                h = second - o if probes is _BESIDE_A_TAXON else second
                yield (mpz(h), mpz(first - second), mpz(o)), taxa, boundary, ties, None

    def finalists(self, block: int, hung: Mapping[int, Front]) -> list[Finalist]:
        """The best whole placements, given what hangs from every vertex of the centre."""
        self.found = []
        for posed, end in self._ends(block, hung):
            taxa = posed.placements.ends[end].taxa
            for (p,), ties in self._least(posed, end, ()):
                self.found.append(Finalist(Specificity(taxa, p), ties))
        return self.found

    def _least(self, posed: "PosedTangle", end: int, probes: Sequence[Triple]) -> Iterator[Weighed]:
        """The tangle's `keep` best placements, and those that tie with them.

        They are compared by their partitions under each probe or, at the centre, by p itself.
        """
        solver = posed.search(end, probes, self.goal.keep, self.deadline)
        ends = posed.placements.ends
        if probes:
            yield from posed.tied(solver.least(posed.plain_sweep), end)
            return
        ceiling = self.ceilings.get(ends[end].taxa, 0)
        for counted, share in solver.least_in_parts(posed.plain_sweep, ceiling, self.workers):
            yield from posed.tied(counted, end)
            self.advance(share / len(ends))

    def _ends(self, block: int, hung: Mapping[int, Front]) -> Iterator[tuple["PosedTangle", int]]:
        # Loaded late, so that a cactus starts without the kernel.
        from orient_search.search.fronts.posed_tangle import posed_tangles

        for posed in posed_tangles(self.goal, block, hung, self.deadline):
            yield from ((posed, end) for end in posed.placements.ends)
