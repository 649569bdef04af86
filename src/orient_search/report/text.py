"""The default reports: the answer first, abbreviated to fit a screen."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from orient_search.phrases import brief_number, clipped, counted, listing, printable
from orient_search.report import terminal
from orient_search.scoring.scorer import Polynomials
from orient_search.scoring.specificity import Specificity
from orient_search.search.solution import Scored, Solution

_MOST_HYBRIDS = 5
_MOST_NAMES = 5
_MOST_COEFFICIENTS = 12
_INDENT = 10

#: A heading, which may be empty, and its text.
_Item = tuple[str, str]


@dataclass(frozen=True)
class Screen:
    width: int = 100
    ascii_only: bool = False


def of_solution(place: str, solution: Solution, screen: Screen, *, drawing: bool) -> str:
    best = solution.best
    items = [
        ("tau", _tau_and_p(best.score)),
        ("root", _root(solution)),
        *_hybrids(solution),
        ("ties", _ties(solution)),
        *_comparison(solution),
        ("search", _search(solution)),
    ]
    if solution.is_ranked:
        items += [
            (f"rank {rank}", f"tau {_tau_and_p(entry.score)}; {_placement(entry, solution)}")
            for rank, entry in enumerate(solution.ranking, 1)
        ]
    if solution.polynomials:
        items.append(("spectrum", _coefficients(solution.polynomials.spectrum)))
    return _report(place, best, items, screen, drawing)


def of_score(
    place: str, scored: Scored, polynomials: Polynomials | None, screen: Screen, *, drawing: bool
) -> str:
    items = [
        ("tau", _tau_and_p(scored.score)),
        ("root", clipped(scored.root)),
        ("hybrids", listing(scored.hybrid_names()) or "none"),
    ]
    if polynomials:
        items += [(name, _coefficients(each)) for name, each in polynomials._asdict().items()]
    return _report(place, scored, items, screen, drawing)


def of_ranking(entries: Sequence[tuple[int, str, Specificity]]) -> str:
    """A table of (rank, place, score)."""
    rows = [("rank", "tau", "p", "taxa", "network")] + [
        (str(rank), f"{score.tau:.6f}", brief_number(score.p), str(score.taxa), printable(place))
        for rank, place, score in entries
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)


def _report(place: str, scored: Scored, items: list[_Item], screen: Screen, drawing: bool) -> str:
    cycles = counted(scored.orientation.skeleton.cycles, "cycle")
    if (level := scored.orientation.skeleton.level) > 1:
        cycles += f", level {level:,}"
    size = f"{counted(scored.score.taxa, 'taxon')}, {cycles}"
    lines = textwrap.wrap(f"{printable(place)}: {size}", screen.width, break_on_hyphens=False)
    for heading, text in items:
        lines += textwrap.wrap(
            text,
            max(screen.width, 2 * _INDENT),
            initial_indent=f"{heading} ".ljust(_INDENT),
            subsequent_indent=" " * _INDENT,
            break_on_hyphens=False,
        )
    if drawing and (
        picture := terminal.draw(scored.orientation, screen.width, ascii_only=screen.ascii_only)
    ):
        lines += ["", *picture]
    return "\n".join(lines) + "\n"


def _tau_and_p(score: Specificity) -> str:
    return f"{score.tau:.6f} (p = {brief_number(score.p)})"


def _root(solution: Solution) -> str:
    root = solution.best.root
    if others := [name for name in solution.tied_roots if name != root]:
        return f"{clipped(root)}; tau does not choose it over {listing(others, _MOST_NAMES)}"
    return clipped(root)


def _hybrids(solution: Solution) -> list[_Item]:
    if not solution.hybrids:
        return [("hybrids", "none, as this is a tree")]
    children = solution.best.graph.children()
    items = []
    for vertex, _, tied, _ in solution.hybrids[:_MOST_HYBRIDS]:
        text = _with_taxa(vertex, children)
        if others := [name for name in tied if name != vertex]:
            text += f"; ties with {listing(others, _MOST_NAMES)}"
        items.append(("hybrid", text))
    if (hidden := len(solution.hybrids) - _MOST_HYBRIDS) > 0:
        items.append(("", f"and {hidden:,} more; --json lists them all"))
    return items


def _with_taxa(hybrid: str, children: dict[str, list[str]]) -> str:
    if hybrid not in children:
        return f"{clipped(hybrid)}, itself a taxon"
    below, stack = {hybrid}, [hybrid]
    while stack:
        fresh = [child for child in children.get(stack.pop(), ()) if child not in below]
        below.update(fresh)
        stack += fresh
    return f"{clipped(hybrid)}, above {listing(sorted(below - children.keys()), _MOST_NAMES)}"


def _ties(solution: Solution) -> str:
    placements, tied = solution.size.placements, solution.tied_placements
    if placements == 1:
        return "there is only one placement of hybrids"
    if tied == 1:
        return f"none: this is the one best of {brief_number(placements)} placements of hybrids"
    return f"{brief_number(tied)} of {brief_number(placements)} placements of hybrids are best"


def _comparison(solution: Solution) -> list[_Item]:
    own = solution.own
    if own is None:
        return []
    if solution.own_is_best:
        verdict = "its hybrids are among the best, and are kept"
    elif own.score < solution.best.score:
        verdict = "not the best"
    else:
        verdict = "the constraints rule it out"
    items = [("input", f"tau {_tau_and_p(own.score)}; {verdict}")]
    if solution.moved:
        moves = [f"{clipped(old, 25)} -> {clipped(new, 25)}" for old, new in solution.moved]
        items.append(("moved", listing(moves, _MOST_HYBRIDS)))
    return items


def _search(solution: Solution) -> str:
    orientations = counted(solution.size.orientations, "orientation")
    return f"proven best of {orientations} (method {solution.method}, leaves {solution.leaves})"


def _placement(entry: Scored, solution: Solution) -> str:
    text = f"hybrids {listing(entry.hybrid_names(), _MOST_NAMES) or 'none'}"
    if solution.leaves == "free":
        text += f"; root {clipped(entry.root)}; {counted(entry.score.taxa, 'taxon')}"
    return text


def _coefficients(values: Sequence[int]) -> str:
    shown = " ".join(map(brief_number, values[:_MOST_COEFFICIENTS]))
    hidden = len(values) - _MOST_COEFFICIENTS
    return shown if hidden <= 0 else f"{shown} and {hidden:,} more; --json lists them all"
