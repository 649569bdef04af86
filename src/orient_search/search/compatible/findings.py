"""What the data say of a search's answer and of its input."""

import heapq
from dataclasses import replace

from orient_search.deadline import Deadline
from orient_search.evidence import assessment
from orient_search.evidence.findings import Findings
from orient_search.placements.orientation import Orientation
from orient_search.search.compatible.counting import Compatible, admissible_hybrids
from orient_search.search.posing.problem import Problem


def of_search(
    problem: Problem, compatible: Compatible, best: Orientation, deadline: Deadline
) -> Findings:
    found = assessment.of_orientation(best, compatible.evidence, deadline)
    lower_bound = min(compatible.lower_bound, found.conflicts)
    found = replace(found, compatible=compatible.count, conflicts_lower_bound=lower_bound)
    if compatible.count is not None:
        named = best.skeleton.named
        _, admissible = admissible_hybrids(problem.space, deadline)
        hybrids = zip(
            found.blocks, compatible.certain, compatible.possible, admissible, strict=True
        )
        blocks = [
            replace(block, certain=named(certain), possible=named(some), candidates=named(allowed))
            for block, certain, some, allowed in hybrids
        ]
        found = replace(found, blocks=blocks)
    if problem.own is None:
        return found
    own = assessment.of_orientation(problem.own, compatible.evidence, deadline)
    conflicts = (conflict for block in own.blocks for conflict in block.strongest)
    strongest = heapq.nlargest(assessment.MOST_LISTED, conflicts, key=lambda each: each.z)
    return replace(found, input_conflicts=own.conflicts, input_strongest=tuple(strongest))
