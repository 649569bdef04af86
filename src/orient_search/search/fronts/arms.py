"""The fronts of the arms that grow round a cycle from its entry."""

from collections.abc import Iterable, Iterator
from math import isqrt

from orient_search.deadline import Deadline
from orient_search.placements import rules
from orient_search.scoring import algebra
from orient_search.search.fronts import boundaries, pruning
from orient_search.search.fronts.pruning import Candidate, Front, Member, Prune, new_member
from orient_search.search.ties import both

#: Some vertices of a cycle in turn, each with the front of what hangs from it.
Hung = list[tuple[int, Front]]

#: On a longer cycle, arms are worked out twice rather than all held at once.
_LONG_CYCLE = 4096
#: Pruning is never needed for a right answer, and costs more than it saves on so few members.
_TOO_FEW_TO_PRUNE = 4


class Arms:
    """Grows the front of an arm by one vertex at a time."""

    def __init__(
        self, roles: list[rules.Role], prune: Prune, keep: int, deadline: Deadline
    ) -> None:
        self._roles, self._prune, self._keep, self._deadline = roles, prune, keep, deadline
        self.empty = [Member(algebra.EMPTY_ARM, 0, boundaries.empty_arm(roles[0]), None)]

    def extended(self, arms: Front, vertex: int, front: Front) -> Front:
        # An arm of one vertex is as well pruned as the front that hangs there.
        if arms is not self.empty and len(arms) * len(front) > _TOO_FEW_TO_PRUNE:
            return self._prune(self.longer(arms, vertex, front), pruning.of_arm)
        role, longer = self._roles[vertex], []
        for triple, more, hung_boundary, other_ties in front:
            for arm, taxa, arm_boundary, ties in arms:
                if boundary := boundaries.extended(arm_boundary, role, hung_boundary):
                    value, joined = algebra.extend(arm, triple), both(ties, other_ties, self._keep)
                    longer.append(new_member((value, taxa + more, boundary, joined)))
        return longer

    def longer(self, arms: Front, vertex: int, front: Front) -> Iterator[Candidate]:
        extend, extended, role = algebra.extend, boundaries.extended, self._roles[vertex]
        return (
            (extend(arm, triple), taxa + more, boundary, ties, other_ties)
            for triple, more, hung_boundary, other_ties in front
            for arm, taxa, arm_boundary, ties in arms
            if (boundary := extended(arm_boundary, role, hung_boundary))
        )

    def after_each(self, hung: Hung) -> Iterable[Front]:
        """For each vertex in turn, the arms of all the vertices after it, from the last."""
        if len(hung) <= _LONG_CYCLE:
            return self._growing(self.empty, hung)
        step = isqrt(len(hung))
        runs = [hung[start : start + step] for start in range(0, len(hung), step)]
        after_run = [self.empty]
        for run in runs[:0:-1]:
            after_run.append(self.extended(self._growing(after_run[-1], run)[0], *run[0]))
        return (arms for run in runs for arms in self._growing(after_run.pop(), run))

    def _growing(self, arms: Front, hung: Hung) -> list[Front]:
        grown = [arms]
        for vertex, front in hung[:0:-1]:
            self._deadline.check()
            grown.append(self.extended(grown[-1], vertex, front))
        grown.reverse()
        return grown
