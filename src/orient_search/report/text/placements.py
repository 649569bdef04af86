"""The lines of a report that describe a placement: its hybrids, its root, and how others differ."""

import heapq
from collections.abc import Iterable, Sequence

from orient_search.advice import Hint, advise
from orient_search.phrases import Unabridged, clipped, counted, listing
from orient_search.placements.classes import is_tree_child
from orient_search.report import verdicts
from orient_search.report.descriptions import taxa_below
from orient_search.report.text.layout import Item, more, under
from orient_search.search.posing.vertex_names import VertexNames
from orient_search.search.solution import HybridResult, Scored, Solution

_MOST_NAMES = 5
_MOST_ON_CYCLES = 6
#: A tangle's hybrids make sense only together.
_MOST_IN_TANGLES = 16


def listed(vertices: Iterable[str], names: VertexNames, most: int = _MOST_IN_TANGLES) -> str:
    """Some hybrids or candidates in a row."""
    ordered = names.in_order(vertices)
    shown = sorted(map(names.as_hybrid, ordered[:most]))
    return listing(shown + ordered[most:], most)


def hybrids(solution: Solution, names: VertexNames) -> list[Item]:
    """A line for each hybrid of the answer, with the taxa below it, its parents and its ties."""
    children, texts = solution.best.graph.children(), []
    most = _MOST_IN_TANGLES if solution.best.orientation.skeleton.level > 1 else _MOST_ON_CYCLES
    by_name = {hybrid.vertex: hybrid for hybrid in solution.hybrids}
    for vertex in names.in_order(by_name)[:most]:
        text, hybrid = names(vertex), by_name[vertex]
        if vertex not in children:
            text += ", itself a taxon"
        elif not (names.is_clade(vertex) and len(children[vertex]) == 1):
            text += f", above {listing(taxa_below(children, vertex), _MOST_NAMES)}"
        text += f"; parents {_parents(hybrid.parents, solution.best, names)}"
        rivals = set(hybrid.tied) - {vertex}
        if rivals and _shows_ties(solution) and not _is_in_tangle(hybrid, solution):
            text += f"; ties with {listed(rivals, names, _MOST_NAMES)}"
        texts.append(text)
    items = [Item("hybrid", text) for text in sorted(texts)]
    return items + more(len(by_name) - len(items)) + _ties_in_tangles(solution, names)


def _shows_ties(solution: Solution) -> bool:
    """With data, ties in tau are beside the point: every compatible placement is as good."""
    return solution.proven and solution.tied_placements > 1 and not solution.findings


def _ties_in_tangles(solution: Solution, names: VertexNames) -> list[Item]:
    tangled = [each for each in solution.hybrids if _is_in_tangle(each, solution)]
    if not (tangled and _shows_ties(solution)):
        return []
    # The hybrids of one tangle share one list, which may be long.
    of_each_tangle = {id(each.tied): each.tied for each in tangled}.values()
    if others := set().union(*of_each_tangle).difference(each.vertex for each in tangled):
        return [Item("ties", f"other hybrids in some tied placements: {listed(others, names)}")]
    return [Item("ties", "where cycles overlap, all have these hybrids, but parents may differ")]


def root(solution: Solution, names: VertexNames) -> Item:
    """Where the answer is rooted, how arbitrary that is, and what became of the input's root."""
    best, own, roots = solution.best, solution.own, len(solution.tied_roots)
    text = names.as_place(best.root)
    is_own = own is not None and own.root == best.root
    if is_own:
        text += ", as in the input"
    if solution.root_is_given:
        return Item("root", text)
    if roots > 1:
        text += (
            f"{'; ' if is_own else ', by convention: '}{roots:,} roots suit these hybrids equally"
        )
    if own is None:
        text += advise(Hint("use", "--outgroup", after=" to choose")) * (roots > 1)
    elif not is_own and own.root in solution.tied_roots:
        text += ". The input's root ties with it"
        text += advise(Hint("use", "--keep-root", after=" to keep that"))
    elif not is_own:
        text += ". The input's root does not suit them"
        text += advise(Hint("use", "--keep-root", after=" to search with that root"))
    return Item("root", text)


def network_class(solution: Solution) -> list[Item]:
    """A warning if the answer is not tree-child, with advice unless the input is not either."""
    if is_tree_child(solution.best.orientation):
        return []
    text = "not tree-child: some vertex has only hybrids for children"
    if solution.own and not is_tree_child(solution.own.orientation):
        return [Item("class", f"{text}, as in the input")]
    if not (solution.findings and solution.findings.compatible == 1):
        text += ", which tau tends to favour"
        text += advise(Hint("use", "--class", "tree-child", " to rule that out"))
    return [Item("class", text)]


def moved(solution: Solution, names: VertexNames) -> list[Item]:
    """How the answer's hybrids differ from those of a rooted input."""
    if not (solution.moved and solution.own):
        return []
    if solution.best.orientation.skeleton.level == 1:
        first = heapq.nsmallest(_MOST_NAMES, solution.moved)
        moves = sorted(f"{names.as_hybrid(old)} -> {names.as_hybrid(new)}" for old, new in first)
        return under("moved", moves) + more(len(solution.moved) - len(first))
    # In a tangle, no one hybrid takes the place of another.
    before, after = solution.own.parents(), solution.best.parents()
    groups = {
        "no longer hybrid": before.keys() - after.keys(),
        "newly hybrid": after.keys() - before.keys(),
        "still hybrid, with other parents": {
            v for v in before.keys() & after.keys() if before[v] != after[v]
        },
    }
    return under("moved", (f"{what}: {listed(v, names)}" for what, v in groups.items() if v))


def ranked(entry: Scored, solution: Solution, names: VertexNames) -> str:
    """One placement of the ranking: its hybrids or, in tangles, how it differs from that shown."""
    if entry.orientation.skeleton.level <= 1:
        text = f"hybrids {listed(entry.hybrid_names(), names, _MOST_ON_CYCLES) or 'none'}"
    else:
        text = _differences(entry, verdicts.shown(solution), names)
    if solution.leaves == "free":
        text += f"; root {names.as_place(entry.root)}; {counted(entry.score.taxa, 'taxon')}"
    return text


def _differences(entry: Scored, best: Scored, names: VertexNames) -> str:
    parents, first = entry.parents(), best.parents()
    new = [
        Unabridged(f"{names(name)} (parents {_parents(above, best, names)})")
        for name, above in parents.items()
        if first.get(name) != above
    ]
    if not new:
        return "the hybrids above"
    text = f"as above, but with {listing(sorted(new), _MOST_IN_TANGLES)}"
    gone = first.keys() - parents.keys()
    return f"{text} and without {listed(gone, names)}" if gone else text


def _parents(parents: Sequence[str], best: Scored, names: VertexNames) -> str:
    if all(clades := list(map(names.clade, parents))):
        return f"on the lineages of {_joined(clades)}"
    return _joined(
        "the root" if name == best.root and not names.is_own(name) else names.as_place(name)
        for name in parents
    )


def _joined(texts: Iterable[str]) -> str:
    *others, last = sorted(texts)
    return f"{listing(others, _MOST_NAMES)} and {clipped(last)}"


def _is_in_tangle(hybrid: HybridResult, solution: Solution) -> bool:
    skeleton = solution.best.orientation.skeleton
    ends = skeleton.number[hybrid.vertex], skeleton.number[hybrid.parents[0]]
    return skeleton.hanging.levels[skeleton.hanging.block_between(*ends)] > 1
