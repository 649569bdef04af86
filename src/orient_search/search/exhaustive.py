"""Exhaustive search: score each admissible placement once, in parallel, in constant memory."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from orient_search import parallel
from orient_search.blocks.hanging import NONE
from orient_search.blocks.orientation import Placement
from orient_search.blocks.space import Family, Space
from orient_search.errors import CrashError
from orient_search.limits import Deadline
from orient_search.scoring.algebra import Number
from orient_search.scoring.specificity import Specificity
from orient_search.search.enumeration import scored_placements
from orient_search.search.ties import Codes, Finalist, Ties, either

#: Placements times vertices in one task. A task takes a fraction of a second, which bounds how
#: late progress, the time limit and Ctrl-C can be.
_TASK_WORK = 30_000_000


class _Leaders:
    """The `keep` least values of p for each number of taxa, with the placements that have them."""

    def __init__(self, keep: int) -> None:
        self._keep = keep
        self._by_taxa: dict[int, dict[Number, Ties]] = {}
        #: For each number of taxa, a p beyond which nothing can rank.
        self.worst: dict[int, Number] = {}

    def add(self, taxa: int, p: Number, ties: Ties) -> None:
        groups = self._by_taxa.setdefault(taxa, {})
        groups[p] = either(groups[p], ties, self._keep) if p in groups else ties
        if len(groups) >= 2 * self._keep:
            least = sorted(groups)[: self._keep]
            self._by_taxa[taxa] = {value: groups[value] for value in least}
            self.worst[taxa] = least[-1]

    def finalists(self) -> list[Finalist]:
        return [
            Finalist(Specificity(taxa, int(p)), ties)
            for taxa, groups in self._by_taxa.items()
            for p, ties in groups.items()
        ]


def search(
    space: Space,
    codes: Codes,
    keep: int,
    deadline: Deadline,
    workers: parallel.Workers,
    advance: Callable[[int], None],
) -> list[Finalist]:
    """The best placements. `advance` hears how many more have been scored."""
    leaders = _Leaders(keep)
    tasks = (part for family in space.families() for part in _split(space, family))
    with closing(parallel.run(partial(_best_of, space, codes, keep), tasks, workers)) as results:
        for family, finalists in results:
            if isinstance(finalists, parallel.Crashed):
                raise CrashError("a worker process died twice on one part of the search")
            for score, ties in finalists:
                leaders.add(score.taxa, score.p, ties)
            advance(family.size())
            deadline.check()
    return leaders.finalists()


def every_placement(space: Space) -> Iterator[tuple[Placement, Specificity]]:
    """Each admissible placement with its score, lazily."""
    codes = Codes(space)
    for family in space.families():
        for taxa, p, code in scored_placements(space, codes, family):
            yield codes.placement(code), Specificity(taxa, int(p))


def _best_of(space: Space, codes: Codes, keep: int, family: Family) -> list[Finalist]:
    leaders = _Leaders(keep)
    worst = leaders.worst.get
    for taxa, p, code in scored_placements(space, codes, family):
        if p <= worst(taxa, p):
            leaders.add(taxa, p, (1, (code,), code, 0))
    return leaders.finalists()


def _split(space: Space, family: Family) -> Iterator[Family]:
    """Cut a family into tasks by fixing its deepest hybrids, which then cost nothing to score."""
    room = max(1, _TASK_WORK // len(space.skeleton.names))
    hanging = space.skeleton.hanging.rehung(family.root)
    parts: dict[int, list[list[int]]] = {NONE: []}
    for cycle in map(hanging.cycle_of.__getitem__, hanging.order):
        if cycle not in parts:
            hybrids = family.choices[cycle]
            step = min(room, len(hybrids))
            room //= step
            parts[cycle] = [hybrids[start : start + step] for start in range(0, len(hybrids), step)]
    for choices in itertools.product(*(parts[cycle] for cycle in range(len(family.choices)))):
        yield Family(family.root, list(choices))
