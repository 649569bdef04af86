"""The lines of a report that say what the user's data decide."""

import heapq
from collections.abc import Iterable, Iterator, Sequence

from orient_search.evidence.findings import BlockFindings, Conflict, Findings, Side
from orient_search.phrases import brief_number, clipped, counted
from orient_search.placements.orientation import Orientation
from orient_search.report import verdicts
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
_SOURCES = {"alignment": "aligned sequences", "vcf": "genotypes", "counts": "allele counts"}


def of_search(solution: Solution, findings: Findings, names: VertexNames) -> list[Item]:
    """How many placements fit, whether the input does, each block, and the conflicts."""
    items = [_fit(solution, findings)]
    if findings.input_conflicts is not None:
        items.append(Item("input", _input(solution, findings, findings.input_conflicts)))
    if findings.conflicts_lower_bound:
        items.append(Item("misfit", _unavoidable(findings.conflicts_lower_bound, solution)))
    items += [_data(findings), *_blocks(findings, solution.best.orientation, names)]
    items += _strongest("the placement below", _of_blocks(findings), findings)
    if (findings.input_conflicts or 0) > findings.conflicts:
        items += _strongest("the input", findings.input_strongest, findings)
    return items


def of_network(findings: Findings, orientation: Orientation, names: VertexNames) -> list[Item]:
    """The same for a network that was scored as it is."""
    if not findings.supported:
        verdict = "the data support no quartet, so they say nothing of these hybrids"
    elif findings.conflicts:
        verdict = (
            f"{counted(findings.conflicts, 'conflict')} with the data. "
            "Search the network to see whether other hybrids fit better"
        )
    else:
        verdict = "no conflict with the data. Other hybrids may fit as well, which a search tells"
    return [
        Item("answer", verdict),
        _data(findings),
        *_blocks(findings, orientation, names),
        *_strongest("this network", _of_blocks(findings), findings),
    ]


def pick(solution: Solution, findings: Findings) -> list[Item]:
    """What the placement that the report goes on to describe is worth."""
    if findings.compatible == 1:
        return []
    if findings.compatible is None:
        text = "below is the best placement that was found. Others may fit as well, and "
        return [Item("shown", text + verdicts.PICK_IS_NO_EVIDENCE)]
    count = brief_number(findings.compatible)
    text = f"below is one of the {count}; {verdicts.PICK_IS_NO_EVIDENCE}"
    if len(solution.ranking) < findings.compatible <= _MOST_TO_LIST:
        text += f". Use --top {findings.compatible} to list them"
    return [Item("shown", text)]


def _fit(solution: Solution, findings: Findings) -> Item:
    placements = counted(solution.size.placements, "placement")
    conflicts = counted(findings.conflicts, "conflict") if findings.conflicts else "no conflict"
    if findings.compatible is None:
        return Item(
            "answer", f"the best found has {conflicts}; how many of {placements} fit is not known"
        )
    if not findings.blocks:
        return Item("answer", "this is a tree, so there is no hybrid for the data to place")
    if findings.compatible == solution.size.placements > 1:
        return Item(
            "answer", f"the data decide nothing: all {placements} fit equally, with {conflicts}"
        )
    text = f"{verdicts.standing(solution, in_full=True)}, with {conflicts}"
    if findings.compatible > 1 and all(
        block.certain == block.possible for block in findings.blocks
    ):
        text += "; they differ only in the parents of hybrids"
    return Item("answer", text)


def _input(solution: Solution, findings: Findings, own: int) -> str:
    conflicts = counted(own, "conflict") if own else "no conflict"
    if exclusion := verdicts.exclusion(solution):
        better = ", fewer than the answer" * (own < findings.conflicts)
        return f"{exclusion}. It has {conflicts}{better}"
    fits = verdicts.input_fits(solution)
    if fits is None:
        return f"has {conflicts}, as few as any placement that was found"
    if fits and solution.moved:
        return "is one of those that fit; that another is shown below is no evidence against it"
    if fits:
        return "is that placement" if findings.compatible == 1 else "is one of those that fit"
    return f"does not fit: it has {conflicts}"


def _data(findings: Findings) -> Item:
    if findings.loci is None:
        source = "concordance factors"
    elif findings.kind == "trees":
        source = counted(findings.loci, "gene tree")
    else:
        source = f"{_SOURCES[findings.kind]} in {_loci(findings.loci)}"
    text = f"{counted(findings.supported, 'quartet')} supported by {source}"
    return Item("data", f"{text}; a conflict is one that a network lacks")


def _loci(count: int) -> str:
    return f"{count:,} {'locus' if count == 1 else 'loci'}"


def _blocks(findings: Findings, orientation: Orientation, names: VertexNames) -> list[Item]:
    """Each cycle and tangle. Where there are too many, those with the most support."""
    shown = heapq.nlargest(_MOST_BLOCKS, findings.blocks, key=lambda block: block.supported)
    items = []
    for number, block in enumerate(shown, 1):
        is_cycle = orientation.skeleton.hanging.levels[block.block] == 1
        heading = ("cycle" if is_cycle else "tangle") + f" {number}" * (len(shown) > 1)
        texts = [_support(block, findings.loci, is_cycle), *_hybrids(block, orientation, names)]
        items += under(heading, texts)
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


def _hybrids(block: BlockFindings, orientation: Orientation, names: VertexNames) -> Iterator[str]:
    if block.certain is None or block.possible is None or block.candidates is None:
        own = orientation.skeleton.named(v for v, _ in orientation.hybrids_in[block.block])
        yield f"{'hybrid' if len(own) == 1 else 'hybrids'} here: {listed(own, names)}"
        return
    if len(block.certain) == len(block.candidates):
        yield f"the only choice, whatever the data: {listed(block.certain, names)}"
        return
    groups = {
        "certain hybrid": block.certain,
        "open": set(block.possible).difference(block.certain),
        "ruled out": set(block.candidates).difference(block.possible),
    }
    for what, vertices in groups.items():
        if vertices:
            plural = "s" * (what.endswith("hybrid") and len(vertices) > 1)
            yield f"{what}{plural}: {listed(vertices, names, _MOST_CANDIDATES)}"


def _unavoidable(least: int, solution: Solution) -> str:
    scope, cause = "no placement", "the network's shape does not"
    if solution.constraints:
        scope, cause = (
            f"{scope} within the constraints",
            "the network's shape and the constraints do not",
        )
    return (
        f"{scope} avoids conflicts: each has at least {least:,}, so {cause} explain all of the data"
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
