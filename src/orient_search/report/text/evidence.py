"""The lines of a report that say what the user's data decide."""

import heapq
from collections.abc import Iterable, Iterator, Sequence

from orient_search.advice import Hint, advise
from orient_search.evidence.findings import BlockFindings, Conflict, Findings, Side
from orient_search.phrases import brief_number, clipped, counted
from orient_search.placements.orientation import Orientation
from orient_search.report import verdicts
from orient_search.report.text import amounts
from orient_search.report.text.layout import Item, more, table, under
from orient_search.report.text.placements import listed
from orient_search.search.posing.vertex_names import VertexNames
from orient_search.search.solution import Solution

_MOST_BLOCKS = 20
_MOST_CONFLICTS = 5
_MOST_TAXA = 3
_MOST_CANDIDATES = 12
_MOST_TO_LIST = 100
_QUARTET = 4
_VERDICTS = {
    "only choice": "the only choice, whatever the data",
    "certain": "certain as a hybrid",
    "favoured": "favoured as a hybrid",
    **{verdict: verdict for verdict in ("open", "disfavoured", "ruled out")},
}
_CHECKED = Item("checked", f"only quartets around a cycle or tangle; {verdicts.EDGES_ARE_GIVEN}")
_TREE = "this is a tree, so it has no hybrid to place, and no quartet was checked"
_TO_FIT = "`orient-search fit` weighs all quartets, estimates gamma, and tests for gene flow"


def of_search(solution: Solution, findings: Findings, names: VertexNames) -> list[Item]:
    """Which placements are compatible, what was checked, each block, and the conflicts."""
    is_compatible, own = verdicts.input_is_compatible(solution), findings.input_conflicts
    items = [Item("answer", _answer(solution, findings))]
    if own is not None and not is_compatible:
        items.append(Item("input", _input(solution, own)))
    items += [_data(findings), _CHECKED]
    items += _blocks(findings, solution.best.orientation, names, solution)
    if verdicts.shown(solution) is solution.best:
        items += _strongest("the placement below", _of_blocks(findings), findings)
    if verdicts.shown(solution) is not solution.best or (own or 0) > findings.conflicts:
        items += _strongest("the input", findings.input_strongest, findings)
    if findings.conflicts_lower_bound:
        return [*items, Item("next", _unavoidable(findings.conflicts_lower_bound, solution))]
    return [*items, Item("next", _TO_FIT)]


def of_network(findings: Findings, orientation: Orientation, names: VertexNames) -> list[Item]:
    """The conflicts of a network that was scored as it is directed, and what was checked."""
    if not findings.blocks:
        verdict = _TREE
    elif not findings.supported:
        verdict = "no quartet around a cycle is supported, so these hybrids could not be checked"
    elif findings.conflicts:
        verdict = (
            f"{_conflicts(findings.conflicts)}. A search tells whether other hybrids have fewer"
        )
    else:
        verdict = f"{_conflicts(0)}. A search tells whether other hybrids have none either"
    return [
        Item("answer", verdict),
        _data(findings),
        _CHECKED,
        *_blocks(findings, orientation, names),
        *_strongest("this network", _of_blocks(findings), findings),
    ]


def pick(solution: Solution, findings: Findings, names: VertexNames) -> list[Item]:
    """Which placement the report goes on to describe, and what tau's pick is worth."""
    if findings.compatible == 1:
        return []
    if verdicts.shown(solution) is not solution.best:
        hybrids = listed({new for _, new in solution.moved}, names, _MOST_TAXA)
        text = f"yours. tau prefers one that differs at {hybrids}, which "
        text += "is no evidence"
    elif findings.compatible is None:
        text = f"the best found. Others may be as good, and {verdicts.PICK_IS_NO_EVIDENCE}"
    elif solution.own_is_best:
        text = f"yours, one of the {brief_number(findings.compatible)}"
    else:
        text = f"one of the {brief_number(findings.compatible)}; {verdicts.PICK_IS_NO_EVIDENCE}"
    if len(solution.ranking) < (findings.compatible or 0) <= _MOST_TO_LIST:
        text += advise(Hint("use", "--top", findings.compatible, " to list them"))
    return [Item("shown", f"below is {text}")]


def _answer(solution: Solution, findings: Findings) -> str:
    placements = counted(solution.size.placements, "placement")
    conflicts, count = _conflicts(findings.conflicts), findings.compatible
    if not findings.blocks:
        return _TREE
    if solution.size.placements == 1:
        return f"only one placement is possible, and it has {conflicts}"
    if count is None:
        text = f"the best found has {conflicts}; how many of {placements} do as well is not known"
    elif count == solution.size.placements:
        text = f"the quartets decide nothing: all {placements} have {conflicts}"
    elif verdicts.input_is_compatible(solution):
        text = f"{brief_number(count)} of {placements} {'have' if count > 1 else 'has'} {conflicts}"
    else:
        text = f"{verdicts.standing(solution, in_full=True)}: {conflicts}"
    if (count or 0) > 1 and all(block.certain == block.possible for block in findings.blocks):
        text += "; they differ only in the parents of hybrids"
    if verdicts.input_is_compatible(solution):
        return f"yours is {verdicts.compatible(solution)} with the data; {text}"
    return text


def _conflicts(count: int) -> str:
    return f"{counted(count, 'conflict') if count else 'no conflict'} around cycles"


def _input(solution: Solution, own: int) -> str:
    conflicts = counted(own, "conflict") if own else "no conflict"
    if exclusion := verdicts.exclusion(solution):
        better = ", fewer than the answer" * (own < (solution.best.conflicts or 0))
        return f"{exclusion}. It has {conflicts}{better}"
    if verdicts.input_is_compatible(solution) is None:
        return f"has {conflicts}, as few as any placement that was found"
    return f"is not among them: it has {conflicts}"


def _data(findings: Findings) -> Item:
    source = amounts.of_data(findings.amount)
    if not findings.blocks:
        return Item("data", source)
    text = f"{counted(findings.supported, 'quartet')} supported by {source}"
    return Item("data", f"{text}; a conflict is one that a network lacks")


def _blocks(
    findings: Findings,
    orientation: Orientation,
    names: VertexNames,
    solution: Solution | None = None,
) -> list[Item]:
    """The lines on each cycle and tangle, or on the best supported if there are too many."""
    shown = heapq.nlargest(_MOST_BLOCKS, findings.blocks, key=lambda block: block.supported)
    items = []
    for number, block in enumerate(shown, 1):
        is_cycle = orientation.skeleton.hanging.levels[block.block] == 1
        heading = ("cycle" if is_cycle else "tangle") + f" {number}" * (len(shown) > 1)
        own = orientation.skeleton.named(v for v, _ in orientation.hybrids_in[block.block])
        texts = list(_hybrids(block, solution, names)) if solution else []
        texts = texts or [f"{'hybrid' if len(own) == 1 else 'hybrids'} here: {listed(own, names)}"]
        items += under(heading, [_support(block, findings.amount.loci, is_cycle), *texts])
    return items + more(len(findings.blocks) - len(shown))


def _support(block: BlockFindings, loci: int | None, is_cycle: bool) -> str:
    """A block's supported quartets, or why they cannot orient it."""
    sides, threshold = counted(len(block.sides), "side"), f"z > {block.threshold:.3g}"
    # Every placement on a cycle of four sides displays the same two quartets.
    if len(block.sides) < (least := _QUARTET + is_cycle):
        why = f"it has {len(block.sides)}, and quartets need {least}"
        text = f"cannot be oriented: too few sides ({why})"
    elif block.supported:
        text = f"{sides}, {counted(block.supported, 'supported quartet')} ({threshold})"
    elif loci is not None and loci <= block.threshold**2:
        needed = int(block.threshold**2) + 1
        text = f"cannot be oriented: too few loci ({loci:,}, and {threshold} needs {needed:,})"
    else:
        text = f"cannot be oriented: no quartet of its {sides} is supported ({threshold})"
    return text + f"; {counted(block.conflicts, 'conflict')}" * bool(block.conflicts)


def _hybrids(block: BlockFindings, solution: Solution, names: VertexNames) -> Iterator[str]:
    """A line for each verdict, with its vertices by their leads."""
    groups: dict[str, dict[int, list[str]]] = {verdict: {} for verdict in _VERDICTS}
    for vertex, (verdict, lead) in verdicts.on_hybrids(solution, block).items():
        groups[verdict].setdefault(lead, []).append(vertex)
    for verdict, by_lead in groups.items():
        parts: list[str] = []
        for lead, vertices in sorted(by_lead.items()):
            by = f"by {lead if parts else counted(lead, 'conflict')}"
            by += " or more" * bool(solution.leads and lead == solution.leads.counted_to)
            by = (f"; {by}" if parts else f", {by}") * bool(lead)
            parts.append(f"{by}: {listed(vertices, names, _MOST_CANDIDATES)}")
        if parts:
            yield _VERDICTS[verdict] + "".join(parts)


def _unavoidable(least: int, solution: Solution) -> str:
    scope = " within the constraints" * bool(solution.constraints)
    return (
        f"every placement{scope} has at least {counted(least, 'conflict')}. An edge may be wrong "
        "or missing, which `orient-search refine` looks for. But unequal rates with homoplasy, or "
        "loci that are missing where they diverged, often leave conflicts on a true network"
    )


def _of_blocks(findings: Findings) -> list[Conflict]:
    return [conflict for block in findings.blocks for conflict in block.strongest]


def _strongest(whose: str, conflicts: Iterable[Conflict], findings: Findings) -> list[Item]:
    first = heapq.nlargest(_MOST_CONFLICTS, conflicts, key=lambda conflict: conflict.z)
    if not first:
        return []
    taxa = {taxon for side in findings.blocks[0].sides for taxon in side.taxa}
    rows = [(f"z = {conflict.z:.1f}", _quartet(conflict.sides, taxa)) for conflict in first]
    return table("conflicts", f"the best supported quartets that {whose} lacks:", rows)


def _quartet(sides: Sequence[Side], taxa: set[str]) -> str:
    a, b, c, d = (_side(side.taxa, taxa) for side in sides)
    return " | ".join(sorted(", ".join(sorted(pair)) for pair in ((a, b), (c, d))))


def _side(members: list[str], taxa: set[str]) -> str:
    """The taxa of a side, written as `VertexNames` writes a clade."""
    if len(members) > max(_MOST_TAXA, len(taxa) // 2):
        return f"all but {_side(sorted(taxa.difference(members)), taxa)}"
    if len(members) > _MOST_TAXA:
        return f"{clipped(members[0])}+{clipped(members[1])}+{len(members) - 2} more"
    return "+".join(map(clipped, members))
