"""Where a rooted input's own placement ranks among the admissible ones."""

import random
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from orient_search.blocks.catalogue import Catalogue
from orient_search.blocks.orientation import Orientation
from orient_search.blocks.space import Space
from orient_search.limits import Deadline
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity
from orient_search.search.problem import Problem

#: Placements times vertices times level, for scoring placements one by one.
_WORK = 200_000
_SMALLEST_SAMPLE, _LARGEST_SAMPLE = 20, 1_000
_SEED = 0


class InputRank(NamedTuple):
    #: How many of the placements that were looked at have a greater tau than the input.
    beaten_by: int
    out_of: int
    #: Whether those were all the admissible placements, and not a seeded uniform sample.
    is_exact: bool

    @property
    def share(self) -> float:
        return self.beaten_by / self.out_of


def rank_input(problem: Problem, best: Specificity, deadline: Deadline) -> InputRank | None:
    if problem.own is None:
        return None
    space, placements = problem.space, problem.size.placements
    own = scorer.specificity(problem.own, deadline)
    if own >= best:
        return InputRank(0, placements, is_exact=True)
    affordable = _WORK // (len(space.skeleton.names) * max(1, space.skeleton.level))
    is_exact = placements <= max(affordable, _SMALLEST_SAMPLE)
    size = placements if is_exact else max(_SMALLEST_SAMPLE, min(affordable, _LARGEST_SAMPLE))
    draw = random.Random(_SEED).randrange
    numbers = range(size) if is_exact else [draw(placements) for _ in range(size)]
    return InputRank(sum(own < each for each in _scores(space, numbers, deadline)), size, is_exact)


def _scores(space: Space, numbers: Iterable[int], deadline: Deadline) -> Iterator[Specificity]:
    catalogue, shared = Catalogue(space, deadline), scorer.Scorer(deadline)
    for placement in map(catalogue.__getitem__, numbers):
        root = space.roots(placement)[0]
        yield shared.specificity(Orientation(space.skeleton, root, placement.hybrids))
