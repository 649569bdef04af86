"""A tangle's part in frontier search: its front, or at the centre the best whole placements."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gmpy2 import mpz

from orient_search.blocks.space import Space
from orient_search.limits import Deadline
from orient_search.parallel import Workers
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Triple
from orient_search.scoring.specificity import Specificity
from orient_search.search.pruning import Candidate, Front
from orient_search.search.ties import Codes, Finalist

if TYPE_CHECKING:
    from orient_search.search.posed_tangle import PosedTangle

#: The probes under which p is h + f + o, h + o and o: the measure beside a taxon.
_BESIDE_A_TAXON: tuple[Triple, ...] = ((1, 0, 1), (0, 1, 1), (0, 0, 1))


@dataclass
class ExactTangles:
    space: Space
    codes: Codes
    keep: int
    deadline: Deadline
    workers: Workers

    def candidates(
        self, block: int, hung: Mapping[int, Front], leaves_a_taxon: Callable[[int], bool]
    ) -> Iterator[Candidate]:
        posed = self.posed(block, hung)
        sweep = posed.sweep(self.deadline)
        for end, (kind, taxa) in posed.spelling.ends.items():
            probes = _BESIDE_A_TAXON if leaves_a_taxon(taxa) else algebra.UNITS
            counted = sweep.least(posed.language(end, probes), self.keep)
            for (first, second, o), ties in posed.tied(counted, self.keep):
                h = second - o if probes is _BESIDE_A_TAXON else second
                yield (mpz(h), mpz(first - second), mpz(o)), taxa, kind, ties, None

    def finalists(self, block: int, hung: Mapping[int, Front]) -> list[Finalist]:
        posed = self.posed(block, hung)
        sweep = posed.sweep(self.deadline)
        return [
            Finalist(Specificity(taxa, p), ties)
            for end, (_, taxa) in posed.spelling.ends.items()
            for (p,), ties in posed.tied(sweep.least(posed.language(end), self.keep), self.keep)
        ]

    def posed(self, block: int, hung: Mapping[int, Front]) -> "PosedTangle":
        # Loaded late, so that a cactus starts without the kernel.
        from orient_search.search.posed_tangle import PosedTangle

        return PosedTangle(self.space, self.codes, block, hung, self.deadline)
