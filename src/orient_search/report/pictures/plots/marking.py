"""Choose the mark of each vertex: for ties, for costs, or for what the data decide."""

from collections.abc import Iterable

from orient_search.errors import UsageError
from orient_search.report import verdicts
from orient_search.report.pictures.plots.marks import MARKS
from orient_search.report.pictures.plots.subjects import Costs, Subject
from orient_search.report.pictures.plots.titles import in_greek
from orient_search.search.solution import Scored, Solution


def with_own_marks(subject: Subject) -> Subject:
    subject.marked["hybrid"] = sorted(_hybrids(subject))
    subject.marked["root"] = [subject.orientation.root]
    return subject


def mark_ties(subject: Subject, solution: Solution) -> None:
    roots = _numbered(subject, solution.tied_roots)
    subject.marked["tied root"] = sorted(roots - {subject.orientation.root})
    # The hybrids of one block share one list, which may be long.
    lists = {id(hybrid.tied): hybrid.tied for hybrid in solution.hybrids}.values()
    tied = _numbered(subject, (name for names in lists for name in names))
    subject.marked["tied hybrid"] = sorted(tied - _hybrids(subject))


def mark_input(subject: Subject, own: Scored) -> None:
    subject.marked["input hybrid"] = [vertex for vertex, _ in own.orientation.hybrids]


def mark_evidence(subject: Subject, solution: Solution) -> None:
    """Mark each candidate hybrid with its verdict, whichever placement is drawn."""
    number = subject.orientation.skeleton.number
    blocks = solution.findings.blocks if solution.findings else []
    found = [each for block in blocks for each in verdicts.on_hybrids(solution, block).items()]
    # A vertex that two blocks share gets the mark that says most for it.
    found.sort(key=lambda each: list(MARKS).index(each[1][0]))
    marks = {number[name]: verdict for name, (verdict, _) in found}
    for vertex, verdict in sorted(marks.items()):
        subject.marked.setdefault(verdict, []).append(vertex)
    subject.marked["hybrid"] = sorted(_hybrids(subject) - marks.keys())


def mark_costs(subject: Subject, solution: Solution) -> None:
    if solution.explanation is None:
        raise UsageError("costs are drawn only for a proven result that was explained")
    number, marked = subject.orientation.skeleton.number, subject.marked
    costs = {number[name]: cost for name, cost in verdicts.costs(solution).items()}
    if not costs:
        return
    values = {
        v: cost.tau if cost.conflicts is None else cost.conflicts for v, cost in costs.items()
    }
    unit = in_greek(verdicts.cost_unit(solution))
    subject.costs = Costs(values, unit, are_whole=solution.findings is not None)
    free = {vertex for vertex, cost in costs.items() if cost.is_none}
    hybrids = _hybrids(subject) & costs.keys()
    marked["hybrid"] = sorted(_hybrids(subject) - hybrids)
    marked["chosen candidate"] = sorted(hybrids)
    marked["free candidate"] = sorted(free - hybrids)
    marked["candidate"] = sorted(costs.keys() - free - hybrids)


def _hybrids(subject: Subject) -> set[int]:
    return {vertex for vertex, _ in subject.orientation.hybrids}


def _numbered(subject: Subject, names: Iterable[str]) -> set[int]:
    number = subject.orientation.skeleton.number
    return {number[name] for name in names}
