"""What may be said of an answer, the same in reports, figures, records and the API."""

import math
from typing import TYPE_CHECKING, NamedTuple

from orient_search.phrases import brief_number, counted
from orient_search.report.descriptions import namer
from orient_search.scoring.specificity import Specificity
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.evidence.findings import BlockFindings

#: A float holds no smaller difference between two values of tau.
_LEAST_TAU_SHOWN = 1e-12
#: The units of a cost, for the heading of a table or the key of a figure.
TAU_COST, CONFLICT_COST = "loss of tau", "extra conflicts"
PICK_IS_NO_EVIDENCE = "tau's pick among the compatible placements is no evidence"
EDGES_ARE_GIVEN = "the network's edges are taken as true"


class Cost(NamedTuple):
    """How much worse than the answer the best placement with some vertex as a hybrid is."""

    #: The conflicts beyond the answer's. None without data.
    conflicts: int | None
    #: The answer's tau less its own. With data it may be negative.
    tau: float
    #: Whether it is exactly as good: in conflicts where there are data, and otherwise in tau.
    is_none: bool

    def __str__(self) -> str:
        """In the unit that `cost_unit` names.

        >>> [str(Cost(*each)) for each in [(None, 0.00144, False), (3, 0, False), (0, 0.1, True)]]
        ['0.0014', '3', 'none']
        """
        if self.is_none:
            return "none"
        return tau_loss(self.tau) if self.conflicts is None else f"{self.conflicts:,}"


def tau_loss(loss: float) -> str:
    return f"{loss:.2g}" if loss >= _LEAST_TAU_SHOWN else f"< {_LEAST_TAU_SHOWN}"


def cost_unit(solution: Solution) -> str:
    return CONFLICT_COST if solution.findings else TAU_COST


def costs(solution: Solution) -> dict[str, Cost]:
    """The cost of each candidate hybrid of an explained solution."""
    if (explanation := solution.explanation) is None:
        return {}
    best, findings, found = solution.best.score, solution.findings, {}
    for name, score in explanation.forced.items():
        if findings and explanation.forced_conflicts:
            extra = explanation.forced_conflicts[name] - findings.conflicts
            found[name] = Cost(extra, best.tau - score.tau, not extra)
        else:
            found[name] = Cost(None, best.tau - score.tau, score == best)
    return found


def partitions(p: int) -> str:
    return counted(p, "convex partition")


def standing(solution: Solution, *, in_full: bool = False) -> str:
    """Such as "3 of 15 placements are compatible". Empty if the search could not tell."""
    placements, findings = counted(solution.size.placements, "placement"), solution.findings
    placements += " of hybrids" * in_full
    if findings and findings.compatible is not None:
        verb = "is" if findings.compatible == 1 else "are"
        what = compatible(solution) + " with the data" * in_full
        return f"{brief_number(findings.compatible)} of {placements} {verb} {what}"
    if findings or not solution.proven:
        return ""
    tied = solution.tied_placements
    return (
        f"{brief_number(tied)} of {placements} {'tie as' if tied > 1 else 'is'} the most specific"
    )


def compatible(solution: Solution) -> str:
    """The word for placements with the fewest conflicts, which is weaker if they have some."""
    return "most " * bool(solution.best.conflicts) + "compatible"


def on_hybrids(solution: Solution, block: "BlockFindings") -> dict[str, tuple[str, int]]:
    """The verdict on each candidate hybrid of a block, and its lead in conflicts.

    One conflict can be chance, and conflicts that remain show that something is amiss. Either
    weakens "certain" to "favoured", and "ruled out" to "disfavoured".
    """
    if solution.leads is None or block.certain is None or block.candidates is None:
        return {}
    leads, number = solution.leads.of[block.block], solution.best.orientation.skeleton.number
    found = {}
    for name in block.candidates:
        lead = leads.get(number[name])
        is_firm = (lead or 0) > 1 and not solution.best.conflicts
        if lead is None:
            found[name] = "open", 0
        elif not lead or len(block.certain) == len(block.candidates):
            found[name] = "only choice", 0
        elif name in block.certain:
            found[name] = "certain" if is_firm else "favoured", lead
        else:
            found[name] = "ruled out" if is_firm else "disfavoured", lead
    return found


def not_proven(solution: Solution) -> str:
    """What a search that stopped early leaves open, and the bound that it did prove."""
    findings, score = solution.findings, solution.best.score
    if findings and findings.conflicts > (least := findings.conflicts_lower_bound or 0):
        bound = f", but none has fewer than {least:,}" if least else ""
        return f"a placement with fewer conflicts may exist{bound}"
    if findings:
        return "no placement has fewer conflicts, but a more specific one may have as few"
    if solution.leaves == "free":
        bound = f"fewer than {partitions(solution.p_lower_bound)}"
    else:
        greatest = min(1, Specificity(score.taxa, max(1, solution.p_lower_bound)).tau)
        bound = f"tau above {math.ceil(greatest * 10**6) / 10**6:.6f}"
    return f"a more specific placement may exist, but none has {bound}"


def exclusion(solution: Solution) -> str:
    """Which constraints rule out the input, as in "excluded by --class tree-child", if any."""
    by = " and ".join(solution.own_excluded_by)
    return f"excluded by {by}" if by else ""


def input_is_compatible(solution: Solution) -> bool | None:
    """Whether the input is among the compatible placements. None if there is no telling."""
    findings = solution.findings
    if findings is None or findings.input_conflicts is None:
        return None
    if solution.own_is_excluded or findings.input_conflicts > findings.conflicts:
        return False
    return True if solution.proven or findings.conflicts == findings.conflicts_lower_bound else None


def shown(solution: Solution) -> Scored:
    """What a report describes: a compatible input, as tau is no reason to move its hybrids."""
    own = solution.own_as_asked if solution.moved and input_is_compatible(solution) else None
    return own or solution.best


def input_optimal(solution: Solution) -> bool | None:
    """Whether the input's own placement is among the best. None if there is none, or no telling."""
    if solution.own is None:
        return None
    if solution.proven:
        return solution.own_is_best
    # Otherwise it was beaten, or the constraints rule it out.
    return None if solution.own_is_best else False


def warnings(solution: Solution) -> list[str]:
    """Reasons to doubt the answer that the data or the input itself give."""
    return [*(solution.findings.warnings if solution.findings else ()), *_of_dates(solution)]


def _of_dates(solution: Solution) -> list[str]:
    if solution.own is None or solution.own.orientation is solution.best.orientation:
        return []
    from orient_search.search.dating import arcs_back_in_time

    if not (arcs := arcs_back_in_time(solution.own.orientation, solution.best.orientation)):
        return []
    names = namer(solution.best.orientation)
    parent, child = min((names.as_place(tail), names.as_place(head)) for tail, head in arcs)
    return [
        f"the input is dated, and the answer breaks its time order on {counted(len(arcs), 'edge')}"
        f", such as that from {parent} to {child}, which is older. tau ignores branch lengths"
    ]
