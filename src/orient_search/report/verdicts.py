"""What may be said of an answer, the same in text, in records and in the API."""

import math

from orient_search.phrases import counted, quoted
from orient_search.report.descriptions import describer
from orient_search.search.solution import Solution


def input_optimal(solution: Solution) -> bool | None:
    """Whether the input's own placement is among the best. None if there is none, or no telling."""
    if solution.own is None:
        return None
    if solution.proven:
        return solution.own_is_best
    # Otherwise it was beaten, or the constraints rule it out.
    return None if solution.own_is_best else False


def excess(p: int, least: int) -> str:
    """How far p lies above a smaller count, rounded up.

    >>> excess(1001, 1000), excess(37, 35), excess(950, 100), excess(10**400, 3)
    ('0.1%', '5.8%', '850.0%', '10^400-fold')
    """
    least = max(least, 1)
    if p >= 1000 * least:
        return f"10^{math.ceil(math.log10(p) - math.log10(least))}-fold"
    thousandths = -(1000 * (least - p) // least)
    return f"{thousandths // 10:,}.{thousandths % 10}%"


def warnings(solution: Solution) -> list[str]:
    """Reasons to doubt the answer that the input itself gives."""
    if solution.own is None or solution.own.orientation is solution.best.orientation:
        return []
    from orient_search.search.dating import arcs_back_in_time

    if not (arcs := arcs_back_in_time(solution.own.orientation, solution.best.orientation)):
        return []
    describe = describer(solution.best.orientation)
    parent, child = map(quoted, min(map(describe.each, arcs)))
    return [
        f"the input is dated, and the answer breaks its time order on {counted(len(arcs), 'edge')}"
        f", such as that from {parent} to the older {child}. tau ignores branch lengths"
    ]
