"""Where a rooted input's own placement ranks among the admissible ones."""

import random
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.placements.catalogue import Catalogue
from orient_search.placements.space import Space
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity
from orient_search.search.enumeration import parts, scored_placements
from orient_search.search.posing.problem import Problem
from orient_search.search.ties import Codes, Merit

#: Placements times vertices times level, for scoring placements one by one.
_WORK = 200_000
_SMALLEST_SAMPLE, _LARGEST_SAMPLE = 20, 1_000
_QUICKER_IN_FAMILIES = 50
_SEED = 0


class InputRank(NamedTuple):
    #: How many of the placements that were looked at are better than the input.
    beaten_by: int
    out_of: int
    #: Whether those were all the admissible placements, and not a seeded uniform sample.
    is_exact: bool

    @property
    def share(self) -> float:
        return self.beaten_by / self.out_of


def rank_input(problem: Problem, best: Merit, deadline: Deadline) -> InputRank | None:
    """How many placements beat a rooted input: all counted if that is quick, or else a sample."""
    if problem.own is None:
        return None
    space, placements = problem.space, problem.size.placements
    own = Merit(
        -problem.conflicts(problem.own, deadline), scorer.specificity(problem.own, deadline)
    )
    if own >= best:
        return InputRank(0, placements, is_exact=True)
    if problem.evidence is None and _is_quick_to_enumerate(space, placements):
        return InputRank(_beating(space, own.score, deadline), placements, is_exact=True)
    affordable = _WORK // (len(space.skeleton.names) * max(1, space.skeleton.level))
    is_exact = placements <= max(affordable, _SMALLEST_SAMPLE)
    size = placements if is_exact else max(_SMALLEST_SAMPLE, min(affordable, _LARGEST_SAMPLE))
    draw = random.Random(_SEED).randrange
    numbers = range(size) if is_exact else [draw(placements) for _ in range(size)]
    return InputRank(
        sum(own < each for each in _merits(problem, numbers, deadline)), size, is_exact
    )


def _is_quick_to_enumerate(space: Space, placements: int) -> bool:
    skeleton = space.skeleton
    most_families = 1 + skeleton.cycles + space.free * skeleton.degree.count(1)
    work = len(skeleton.names) * (most_families + placements // _QUICKER_IN_FAMILIES)
    return space.is_plain_cactus and work <= _WORK


def _beating(space: Space, own: Specificity, deadline: Deadline) -> int:
    codes, by_taxa = Codes(space), defaultdict(list)
    for family in parts(space):
        deadline.check()
        for taxa, p, _ in scored_placements(space, codes, family):
            by_taxa[taxa].append(p)
    return sum(
        bisect_left(sorted(values), True, key=lambda p: not own < Specificity(taxa, int(p)))
        for taxa, values in by_taxa.items()
    )


def _merits(problem: Problem, numbers: Iterable[int], deadline: Deadline) -> Iterator[Merit]:
    space = problem.space
    catalogue, shared = Catalogue(space, deadline), scorer.Scorer(deadline)
    for placement in map(catalogue.__getitem__, numbers):
        orientation = space.oriented(placement)
        yield Merit(-problem.conflicts(orientation, deadline), shared.specificity(orientation))
