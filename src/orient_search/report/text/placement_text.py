"""How the text report words hybrids, their ties and their moves, on cycles and in tangles."""

import heapq
import re
from collections.abc import Iterable

from orient_search.phrases import Unabridged, brief_number, clipped, counted, listing
from orient_search.report.descriptions import taxa_below
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.solution import HybridResult, Scored, Solution

_MOST_NAMES = 5
#: A tangle's hybrids make sense only together.
_MOST_IN_TANGLES = 16


def hybrids(solution: Solution, describe: Descriptions) -> list[tuple[str, str]]:
    if not solution.hybrids:
        return [("hybrids", "none, as this is a tree")]
    children, items = solution.best.graph.children(), []
    # Where not all fit, those that are quickest to describe are shown.
    briefest = heapq.nsmallest(
        _most(solution), solution.hybrids, lambda h: _brevity(describe(h.vertex))
    )
    for hybrid in sorted(briefest, key=lambda each: describe(each.vertex)):
        vertex, _, tied, parents = hybrid
        below = listing(taxa_below(children, vertex), _MOST_NAMES)
        text = clipped(describe(vertex))
        text += f", above {below}" if vertex in children else ", itself a taxon"
        if _is_in_tangle(hybrid, solution):
            text += f"; parents {_joined(parents, describe)}"
        elif solution.proven and (others := [name for name in tied if name != vertex]):
            text += f"; ties with {describe.listing(others, _MOST_NAMES)}"
        items.append(("hybrid", text))
    if hidden := len(solution.hybrids) - len(items):
        items.append(("", f"and {hidden:,} more; --json lists them all"))
    return items


def ties(solution: Solution, describe: Descriptions) -> str:
    placements, tied = solution.size.placements, solution.tied_placements
    among = f"{brief_number(placements)} placements of hybrids"
    if placements == 1:
        return "there is only one placement of hybrids"
    if not solution.proven:
        return f"not known; there are {among}"
    if tied == 1:
        return f"none: this is the one best of {among}"
    text = f"{brief_number(tied)} of {among} are best"
    if not (tangled := [each for each in solution.hybrids if _is_in_tangle(each, solution)]):
        return text
    of_each_tangle = {id(each.tied): each.tied for each in tangled}.values()
    if others := set().union(*of_each_tangle).difference(each.vertex for each in tangled):
        return f"{text}; other hybrids in some: {describe.listing(others, _MOST_IN_TANGLES)}"
    return f"{text}; none has a hybrid elsewhere in a tangle, but parents may differ"


def moved(solution: Solution, describe: Descriptions) -> list[tuple[str, str]]:
    if not (solution.moved and solution.own):
        return []
    if solution.best.orientation.skeleton.level == 1:
        first = heapq.nsmallest(_MOST_NAMES, solution.moved, lambda pair: describe(pair[0]))
        text = ", ".join(
            f"{tagged(old, describe)} -> {clipped(describe(new))}" for old, new in first
        )
        hidden = len(solution.moved) - len(first)
        return [("moved", f"{text} and {hidden:,} more" if hidden else text)]
    # In a tangle, no one hybrid takes the place of another.
    before, after = solution.own.parents(), solution.best.parents()
    changed = [name for name in before if after.get(name, before[name]) != before[name]]
    groups = {
        "no longer hybrid": [tagged(name, describe) for name in before if name not in after],
        "newly hybrid": describe.each(name for name in after if name not in before),
        "still hybrid, with other parents": [tagged(name, describe) for name in changed],
    }
    lines = [f"{what}: {listing(sorted(v), _MOST_IN_TANGLES)}" for what, v in groups.items() if v]
    return [("" if number else "moved", line) for number, line in enumerate(lines)]


def ranked(entry: Scored, solution: Solution, describe: Descriptions) -> str:
    if entry.orientation.skeleton.level <= 1:
        text = f"hybrids {describe.listing(entry.hybrid_names(), _MOST_NAMES) or 'none'}"
    elif entry is solution.best:
        text = "the hybrids above"
    else:
        text = _differences(entry.parents(), solution.best.parents(), describe)
    if solution.leaves == "free":
        text += f"; root {clipped(describe(entry.root))}; {counted(entry.score.taxa, 'taxon')}"
    return text


def tagged(name: str, describe: Descriptions) -> str:
    """A hybrid of the input, with the tag by which its file knows it."""
    shown = clipped(describe(name))
    has_tag = shown != name and re.fullmatch(r"(H|R|LGT)\d+", name)
    return Unabridged(f"{shown} (#{name})" if has_tag else shown)


def _differences(
    parents: dict[str, list[str]], first: dict[str, list[str]], describe: Descriptions
) -> str:
    new = [
        Unabridged(f"{clipped(describe(name))} (parents {_joined(above, describe)})")
        for name, above in parents.items()
        if first.get(name) != above
    ]
    text = f"as the first, but with {listing(sorted(new), _MOST_IN_TANGLES)}"
    if gone := first.keys() - parents.keys():
        text += f" and without {describe.listing(gone, _MOST_IN_TANGLES)}"
    return text if new else "the hybrids above"


def _joined(names: Iterable[str], describe: Descriptions) -> str:
    *others, last = sorted(describe.each(names))
    return f"{listing(others, _MOST_NAMES)} and {clipped(last)}"


def _is_in_tangle(hybrid: HybridResult, solution: Solution) -> bool:
    skeleton = solution.best.orientation.skeleton
    ends = skeleton.number[hybrid.vertex], skeleton.number[hybrid.parents[0]]
    return skeleton.hanging.levels[skeleton.hanging.block_between(*ends)] > 1


def _brevity(shown: str) -> tuple[int, str]:
    return len(shown), shown


def _most(solution: Solution) -> int:
    return _MOST_IN_TANGLES if solution.best.orientation.skeleton.level > 1 else _MOST_NAMES
