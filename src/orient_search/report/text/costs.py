"""The lines that `--explain` adds: what the constraints and each other hybrid cost."""

from typing import TYPE_CHECKING

from orient_search.phrases import brief_number, counted
from orient_search.report import verdicts
from orient_search.report.text.layout import Item, more, table
from orient_search.search.posing.vertex_names import VertexNames
from orient_search.search.solution import Solution

if TYPE_CHECKING:
    from orient_search.search.explaining.explanation import Explanation, InputRank

#: Besides the input's own hybrids, which are always listed.
_MOST_CANDIDATES = 15


def explained(solution: Solution, explanation: "Explanation", names: VertexNames) -> list[Item]:
    items = []
    if solution.constraints:
        items.append(Item("cost", _of_constraints(solution, explanation)))
    # An input that is excluded, or that is compatible, is beaten by nothing.
    rank = explanation.input_rank
    if rank and not (solution.own_is_excluded or verdicts.input_is_compatible(solution)):
        items.append(Item("own rank", _input_rank(rank)))
    return items + _candidates(solution, explanation, names)


def _of_constraints(solution: Solution, explanation: "Explanation") -> str:
    best, free = solution.best.score, explanation.unconstrained
    if solution.findings and (least := explanation.unconstrained_conflicts) is not None:
        if extra := solution.findings.conflicts - least:
            return f"the constraints add {counted(extra, 'conflict')}; without them, {least:,}"
        return "the constraints add no conflict"
    if free > best:
        loss = verdicts.tau_loss(free.tau - best.tau)
        return f"the constraints lower tau by {loss}, from {free.tau:.6f}"
    return "the constraints do not lower tau"


def _input_rank(rank: "InputRank") -> str:
    if not rank.beaten_by and rank.is_exact:
        return "no placement beats the input"
    pool = "the {} placements" if rank.is_exact else "a uniform sample of {} placements"
    return (
        f"the input is beaten by {brief_number(rank.beaten_by)} of "
        f"{pool.format(brief_number(rank.out_of))} ({rank.share:.1%})"
    )


def _candidates(solution: Solution, explanation: "Explanation", names: VertexNames) -> list[Item]:
    """The cheapest candidates, and every hybrid of the input, even one that is ruled out."""
    costs, scores = verdicts.costs(solution), explanation.forced
    if not costs:
        return []
    own = set(solution.own.hybrid_names() if solution.own else ())
    ordered = sorted(names.in_order(costs), key=scores.__getitem__, reverse=True)
    ordered.sort(key=lambda vertex: costs[vertex].conflicts or 0)
    shown = own.union([vertex for vertex in ordered if vertex not in own][:_MOST_CANDIDATES])
    cells = [(str(costs[v]), f"{scores[v].tau:.6f}", v) for v in ordered if v in shown]
    cells += [("excluded", "", vertex) for vertex in names.in_order(own - costs.keys())]
    rows = [
        (cost, tau, names.with_taxa(vertex) + "  <- hybrid in the input" * (vertex in own))
        for cost, tau, vertex in cells
    ]
    title = "the best placement in which each vertex is a hybrid:"
    items = table("if hybrid", title, [(verdicts.cost_unit(solution), "tau", "vertex"), *rows])
    return items + more(len(costs.keys() - shown))
