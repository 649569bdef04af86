"""The best score with each vertex of one cycle as its hybrid, given all that hangs from the cycle.

All but one vertex of a cycle form a path. That path is joined from two that grow in opposite
directions from one edge, so a whole cycle takes one pass each way. See docs/method.md.
"""

from collections.abc import Container, Iterator
from itertools import chain
from typing import NamedTuple

from orient_search.deadline import Deadline
from orient_search.placements.space import Space
from orient_search.scoring import algebra
from orient_search.scoring.algebra import Number
from orient_search.scoring.specificity import Specificity
from orient_search.search.fronts import boundaries, pruning
from orient_search.search.fronts.arms import Arms, Hung
from orient_search.search.fronts.pruning import TAXON, Candidate, Front, Prune


class View(NamedTuple):
    """The rest of the network, seen from one vertex of the cycle."""

    vertex: int
    #: The best score for each number of taxa, where the vertex is this cycle's hybrid.
    scores: list[Specificity]
    #: Candidates for all that does not hang from the vertex. Complete only where asked for.
    rest: Iterator[Candidate]


class _Paths(NamedTuple):
    """The fronts of some vertices in a row: without the hybrid among them, and with it."""

    arms: Front
    passed: Front


class CycleViews:
    """Gives the `View` from each vertex of one cycle."""

    def __init__(
        self, space: Space, block: int, arms: Arms, prune: Prune, deadline: Deadline
    ) -> None:
        self._roles, self._degree = space.roles, space.skeleton.degree
        self._candidates = set(space.candidates[block])
        self._arms, self._prune, self._deadline = arms, prune, deadline

    def views(self, hung: Hung, wanted: Container[int]) -> Iterator[View]:
        """The view from each vertex in turn, with the rest of the network where it is wanted."""
        places = [place for place, (vertex, _) in enumerate(hung) if vertex in wanted]
        first, last = min(places, default=len(hung)), max(places, default=0)
        before = _Paths(self._arms.empty, [])
        afters = [before]
        for place in range(len(hung) - 1, 0, -1):
            afters.append(self._grown(afters[-1], *hung[place], may_pass=place > first))
        for place, (vertex, below) in enumerate(hung):
            after = afters.pop()
            upturned = list(self._closed(before.arms, after.arms, vertex, is_hybrid=True))
            rest = chain(
                upturned,
                self._closed(before.passed, after.arms, vertex, is_hybrid=False),
                self._closed(before.arms, after.passed, vertex, is_hybrid=False),
            )
            yield View(vertex, self._scores(upturned, vertex, below), rest)
            if afters:
                before = self._grown(before, vertex, below, may_pass=place < last)

    def _grown(self, paths: _Paths, vertex: int, below: Front, *, may_pass: bool) -> _Paths:
        self._deadline.check()
        arms = self._arms.extended(paths.arms, vertex, below)
        if not may_pass:
            return _Paths(arms, [])
        role, hybrids = self._roles[vertex], self._as_hybrid(vertex, below)
        passing = (
            (algebra.past_hybrid(arm, triple), taxa + more, boundary, None, None)
            for triple, more, hung_boundary, _ in hybrids
            for arm, taxa, arm_boundary, _ in paths.arms
            if (boundary := boundaries.past_hybrid(arm_boundary, role, hung_boundary))
        )
        passed = self._arms.longer(paths.passed, vertex, below)
        return _Paths(arms, self._prune(chain(passed, passing), pruning.of_path))

    def _as_hybrid(self, vertex: int, below: Front) -> Front:
        if vertex not in self._candidates:
            return []
        return TAXON if self._degree[vertex] == 2 else below

    def _closed(
        self, befores: Front, afters: Front, vertex: int, *, is_hybrid: bool
    ) -> Iterator[Candidate]:
        if is_hybrid and vertex not in self._candidates:
            return
        role, join = self._roles[vertex], algebra.back_to_back
        close = algebra.close_upturned if is_hybrid else algebra.close_path
        for one, taxa, one_boundary, _ in befores:
            for other, more, other_boundary, _ in afters:
                if boundary := boundaries.meeting(one_boundary, other_boundary, role, is_hybrid):
                    yield close(join(one, other)), taxa + more, boundary, None, None

    def _scores(self, upturned: list[Candidate], vertex: int, below: Front) -> list[Specificity]:
        role, least = self._roles[vertex], dict[int, Number]()
        for (h, f, o), taxa, boundary, _ in self._as_hybrid(vertex, below):
            self._deadline.check()
            alone = h + f
            for (closed, _, reaching), more, other_boundary, _, _ in upturned:
                if boundaries.is_whole(role, boundary, other_boundary):
                    p = alone * closed + o * reaching
                    if p <= least.get(taxa + more, p):
                        least[taxa + more] = p
        return [Specificity(taxa, int(p)) for taxa, p in least.items()]
