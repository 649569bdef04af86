"""Exhaustive search: score each admissible placement once, in parallel, and keep the best."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from orient_search import parallel
from orient_search.deadline import Deadline
from orient_search.errors import CrashError
from orient_search.parallel.chunks import in_order
from orient_search.placements import catalogue
from orient_search.placements.cactus import Family
from orient_search.placements.orientation import Placement
from orient_search.placements.space import Space
from orient_search.scoring.algebra import Number
from orient_search.scoring.scorer import Scorer
from orient_search.scoring.specificity import Specificity
from orient_search.search.enumeration import parts, scored_placements
from orient_search.search.ties import Codes, Finalist, Goal, Ties, conflicts_of, either, only

#: Placements times vertices in one task, where placements are scored one by one.
_SLOW_TASK_WORK = 100_000

#: A family of a plain cactus, or else some numbers of the catalogue.
_Task = Family | range
#: Conflicts and p. Less is better.
_Outcome = tuple[int, Number]


class _Leaders:
    """The `keep` best outcomes for each number of taxa, with the placements that have them."""

    def __init__(self, keep: int) -> None:
        self._keep = keep
        self._by_taxa: dict[int, dict[_Outcome, Ties]] = {}
        #: For each number of taxa, an outcome beyond which nothing can rank.
        self.worst: dict[int, _Outcome] = {}

    def add(self, taxa: int, p: Number, ties: Ties) -> None:
        groups, outcome = self._by_taxa.setdefault(taxa, {}), (conflicts_of(ties), p)
        groups[outcome] = either(groups[outcome], ties, self._keep) if outcome in groups else ties
        if len(groups) >= 2 * self._keep:
            least = sorted(groups)[: self._keep]
            self._by_taxa[taxa] = {each: groups[each] for each in least}
            self.worst[taxa] = least[-1]

    def finalists(self) -> list[Finalist]:
        return [
            Finalist(Specificity(taxa, int(p)), ties)
            for taxa, groups in self._by_taxa.items()
            for (_, p), ties in groups.items()
        ]


def search(
    goal: Goal,
    placements: int,
    deadline: Deadline,
    workers: parallel.Workers,
    advance: Callable[[int], None],
) -> list[Finalist]:
    """The best placements. `advance` hears how many more have been scored."""
    leaders = _Leaders(goal.keep)
    best_of, tasks = partial(_best_of, goal, deadline), _tasks(goal, placements)
    results = (
        in_order(best_of, tasks, workers.jobs)
        if workers.scheduler is None
        else (result for _, result in parallel.run(best_of, tasks, workers))
    )
    with closing(results):
        for result in results:
            if isinstance(result, parallel.Crashed):
                raise CrashError("a worker process died twice on one part of the search")
            scored, finalists = result
            for score, ties in finalists:
                leaders.add(score.taxa, score.p, ties)
            advance(scored)
            deadline.check()
    return leaders.finalists()


def is_by_families(goal: Goal) -> bool:
    """Whether placements are scored a family at a time, which is far quicker than one by one."""
    return goal.space.is_plain_cactus and goal.compatible is None


def every_placement(space: Space, deadline: Deadline) -> Iterator[tuple[Placement, Specificity]]:
    """Each admissible placement with its score, lazily."""
    if not space.is_plain_cactus:
        scorer = Scorer(deadline)
        for placement in catalogue.placements(space, deadline):
            yield placement, scorer.specificity(space.oriented(placement))
        return
    codes = Codes(space)
    for family in parts(space):
        for taxa, p, code in scored_placements(space, codes, family):
            yield codes.placement(code), Specificity(taxa, int(p))


def _best_of(goal: Goal, deadline: Deadline, task: _Task) -> tuple[int, list[Finalist]]:
    """How many placements the task has, and the best of them."""
    space, leaders = goal.space, _Leaders(goal.keep)
    worst = leaders.worst
    if isinstance(task, Family):
        for taxa, p, code in scored_placements(space, goal.codes, task):
            if taxa not in worst or p <= worst[taxa][1]:
                leaders.add(taxa, p, only(code))
        return task.size(), leaders.finalists()
    listed, scorer = catalogue.Catalogue(space, deadline), Scorer(deadline)
    for placement in map(listed.__getitem__, task):
        orientation = space.oriented(placement)
        score = scorer.specificity(orientation)
        conflicts = (
            goal.compatible.evidence.conflicts(orientation, deadline) if goal.compatible else 0
        )
        if score.taxa not in worst or (conflicts, score.p) <= worst[score.taxa]:
            leaders.add(score.taxa, score.p, only(goal.codes.code(placement), conflicts))
    return len(task), leaders.finalists()


def _tasks(goal: Goal, placements: int) -> Iterator[_Task]:
    space = goal.space
    if is_by_families(goal):
        return parts(space)
    step = max(1, _SLOW_TASK_WORK // len(space.skeleton.names))
    return (range(at, min(at + step, placements)) for at in range(0, placements, step))
