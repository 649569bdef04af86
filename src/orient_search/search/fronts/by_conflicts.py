"""Pruning with data, where fewer conflicts beat any p."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from orient_search.deadline import Deadline
from orient_search.placements.rules import Boundary
from orient_search.search.fronts.pruning import Candidate, Front, Measure, Prune, in_lots
from orient_search.search.ties import conflicts_of, multiplicity


def prune(
    candidates: Iterable[Candidate], measure: Measure, keep: int, deadline: Deadline
) -> Front:
    """The front, fewest conflicts first. Only candidates with as many compete by their p."""
    by_conflicts: dict[int, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        by_conflicts[conflicts_of(candidate[3]) + conflicts_of(candidate[4])].append(candidate)
    front: Front = []
    placements: Counter[Boundary] = Counter()
    for _, rivals in sorted(by_conflicts.items()):
        deadline.check()
        beaten = {
            boundary
            for boundary in {rival[2] for rival in rivals}
            if sum(count for better, count in placements.items() if better >= boundary) >= keep
        }
        members = in_lots(
            keep, deadline, (each for each in rivals if each[2] not in beaten), measure
        )
        for member in members:
            placements[member.boundary] += multiplicity(member.ties)
        front += members
    return front


def each_boundary_apart(prune: Prune, candidates: Iterable[Candidate], measure: Measure) -> Front:
    """Prune so that every boundary keeps a member."""
    by_boundary: dict[Boundary, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        by_boundary[candidate[2]].append(candidate)
    return [member for rivals in by_boundary.values() for member in prune(rivals, measure)]
