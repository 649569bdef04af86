"""`--best-effort`: the proven optimum if it is within reach, and else a good placement and a bound.

Frontier search runs up to three times. A *hurried* pass cuts fronts short and searches hard tangles
locally, so its placements are real but perhaps not the best. A *relaxed* pass replaces long fronts
and hard tangles by a point that nothing in them is below, which bounds p. The exact pass gets the
time that is left.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

from gmpy2 import fib

from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.parallel import Workers
from orient_search.placements.space import Space
from orient_search.scoring.algebra import Triple
from orient_search.search.fronts import pruning
from orient_search.search.fronts.frontier import Fronts, usual_pruning
from orient_search.search.fronts.pruning import Candidate, Front, Measure, Member, Prune
from orient_search.search.fronts.tangle_search import ExactTangles, Weighed
from orient_search.search.ties import Codes, Finalist, Goal, best_merit, multiplicity

if TYPE_CHECKING:
    from orient_search.search.fronts.posed_tangle import PosedTangle

#: The most members of one boundary and number of taxa that an inexact pass keeps in a front.
_MOST_MEMBERS = 16


def search(
    goal: Goal, deadline: Deadline, workers: Workers, advance: Callable[[Fraction], None]
) -> tuple[list[Finalist], int | None]:
    """The best placements found in time and, unless they are proven, a lower bound on p."""
    hurried = _HurriedTangles(goal, deadline, workers)
    shortening = _Shortening(usual_pruning(goal, deadline))
    finalists = Fronts(hurried, shortening).finalists()
    if hurried.is_exact and shortening.is_exact:
        return finalists, None
    # With no clock to beat, the bound can wait until it is known to be needed.
    bound = lower_bound(goal.space, deadline.sooner(0.3)) if deadline.seconds else None
    for_proof = deadline.sooner(0.95)
    # With data, a p is no ceiling for placements with another number of conflicts.
    ceilings = {} if goal.compatible else _ceilings(finalists, goal.keep)
    exact = ExactTangles(goal, for_proof, workers, advance, ceilings)
    with suppress(LimitError):
        return Fronts(exact).finalists(), None
    finalists = max(finalists, exact.found or finalists, key=best_merit)
    return finalists, bound or lower_bound(goal.space, deadline)


def lower_bound(space: Space, deadline: Deadline) -> int:
    """A proven lower bound on p over all admissible placements."""
    taxa = max(1, space.skeleton.degree.count(1) - space.free)
    # A displayed tree is a binary one with some edges contracted, each of which at most halves p.
    contracted = sum(degree - 3 for degree in space.skeleton.degree if degree > 3)
    bound = max(int(fib(2 * taxa - 1) >> contracted), 2**taxa - taxa)
    goal = Goal(space, Codes(space))
    relaxed = _RelaxedTangles(goal, deadline, Workers(1), floor=bound)
    prune = partial(_prune_to_ideals, usual_pruning(goal, deadline))
    with suppress(LimitError):
        finalists = Fronts(relaxed, prune).finalists()
        return max(bound, min(score.p for score, _ in finalists))
    return bound


def _ceilings(finalists: list[Finalist], keep: int) -> dict[int, int]:
    """For each number of taxa, the least p that `keep` of these placements reach."""
    ceilings: dict[int, int] = {}
    reached: dict[int, int] = {}
    for score, ties in sorted(finalists, key=lambda each: each.score.p):
        reached[score.taxa] = reached.get(score.taxa, 0) + multiplicity(ties)
        if reached[score.taxa] >= keep:
            ceilings.setdefault(score.taxa, score.p)
    return ceilings


@dataclass
class _HurriedTangles(ExactTangles):
    """Searches a tangle exactly if that is quick, and otherwise locally."""

    is_exact: bool = True

    def _least(self, posed: "PosedTangle", end: int, probes: Sequence[Triple]) -> Iterator[Weighed]:
        share = (0.1 if probes else 0.5) / len(posed.placements.ends)
        solver = posed.search(
            end, probes, self.goal.keep, self.deadline.sooner(share), is_hurried=True
        )
        if counted := solver.least_if_quick():
            return posed.tied(counted, end)
        self.is_exact = False
        words = solver.good_words(self.deadline)
        return ((counts, posed.ties_of(word, end)) for word, counts in words.items())


@dataclass
class _RelaxedTangles(ExactTangles):
    """Searches a tangle exactly if that is quick, and otherwise only bounds its counts."""

    #: A bound on p that is known already.
    floor: int = 1

    def candidates(
        self, block: int, hung: Mapping[int, Front], leaves_a_taxon: Callable[[int], bool]
    ) -> Iterator[Candidate]:
        return super().candidates(block, hung, lambda _: False)

    def _least(self, posed: "PosedTangle", end: int, probes: Sequence[Triple]) -> Iterator[Weighed]:
        solver = posed.search(end, probes, 1, self.deadline, is_hurried=True)
        if counted := solver.least_if_quick():
            return ((counts, None) for counts in counted.values)
        if not probes:
            return iter([([solver.raise_bound(self.floor)], None)])
        alone, h, o = solver.sweep().lower_bounds(solver.language)
        # No triple has h above h + f, and the algebra needs an f that is not negative.
        return iter([([alone, min(h, alone), o], None)])


def _rivals(front: Front) -> Iterator[Front]:
    """Group a front's members by boundary and number of taxa, keeping their order."""

    def group(member: Member) -> tuple[int, list[Any]]:
        return member.taxa, sorted(member.boundary)

    return (list(members) for _, members in groupby(sorted(front, key=group), group))


@dataclass
class _Shortening:
    """Prunes, and then cuts long fronts short."""

    prune: Prune
    is_exact: bool = True

    def __call__(self, candidates: Iterable[Candidate], measure: Measure) -> Front:
        front = self.prune(candidates, measure)
        if len(front) <= _MOST_MEMBERS:
            return front
        short = [member for members in _rivals(front) for member in members[:_MOST_MEMBERS]]
        self.is_exact &= len(short) == len(front)
        return short


def _prune_to_ideals(prune: Prune, candidates: Iterable[Candidate], measure: Measure) -> Front:
    """Prune, and replace each long run of members by one lower bound on all of them."""
    # The stronger measure beside a taxon rests on the rest being a real network.
    is_arm = measure is pruning.of_arm
    front = prune(candidates, measure if is_arm else pruning.beside_anything)
    if len(front) <= _MOST_MEMBERS:
        return front
    ideal = _ideal_arm if is_arm else _ideal_triple
    return [
        member
        for members in _rivals(front)
        for member in (
            members
            if len(members) <= _MOST_MEMBERS
            else [members[0]._replace(value=ideal([each.value for each in members]))]
        )
    ]


def _ideal_triple(triples: list[Any]) -> Any:
    alone, h, o = map(min, zip(*map(pruning.beside_anything, triples), strict=True))
    return h, alone - h, o


def _ideal_arm(arms: list[Any]) -> Any:
    """Each of an arm's nine coordinates is a sum of some of these six, which are free to vary."""
    free = ((e, t - e, a - e, b - t + e, c - t + e, w - t) for a, b, c, w, t, e in arms)
    e, d, a, b, c, w = map(min, zip(*free, strict=True))
    return a + e, b + d, c + d, w + d + e, d + e, e
