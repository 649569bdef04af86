"""The default reports: the answer first, abbreviated to fit a screen."""

import heapq
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from orient_search.blocks.hanging import NONE
from orient_search.phrases import aligned, brief_number, clipped, counted, listing, printable
from orient_search.placements.classes import is_tree_child
from orient_search.report import verdicts
from orient_search.report.descriptions import describer
from orient_search.report.text import placement_text
from orient_search.scoring.scorer import Polynomials
from orient_search.scoring.specificity import Specificity
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.search.explaining.explanation import Explanation, InputRank

_MOST_NAMES = 5
_MOST_COEFFICIENTS = 12
_MOST_FORCED = 15
_INDENT = 10
_NARROW = 60

#: A heading, which may be empty, and its text.
_Item = tuple[str, str]


@dataclass(frozen=True)
class Screen:
    width: int = 100
    ascii_only: bool = False


def of_solution(place: str, solution: Solution, screen: Screen, *, drawing: bool) -> str:
    best, describe = solution.best, describer(solution.best.orientation)
    items = [
        *_lack_of_proof(solution),
        ("tau", _tau_and_p(best.score)),
        ("root", _root(solution, describe)),
        *placement_text.hybrids(solution, describe),
        ("ties", placement_text.ties(solution, describe)),
        *_class(best),
        *_comparison(solution, describe),
        ("search", _search(solution)),
    ]
    for rank, entry in enumerate(solution.ranking if solution.is_ranked else (), 1):
        heading = f"{'rank' if solution.proven else 'found'} {rank}"
        placement = placement_text.ranked(entry, solution, describe)
        items.append((heading, f"tau {_tau_and_p(entry.score)}; {placement}"))
    if solution.polynomials:
        items.append(("spectrum", _coefficients(solution.polynomials.spectrum)))
    if solution.explanation:
        items += _explanation(solution.explanation, best.score, describe)
    return _report(place, best, items, screen, drawing)


def of_score(
    place: str, scored: Scored, polynomials: Polynomials | None, screen: Screen, *, drawing: bool
) -> str:
    describe = describer(scored.orientation)
    has_stem = scored.orientation.placement.lost_leaf != NONE
    is_bare_stem = has_stem and scored.orientation.skeleton.graph.is_unnamed(scored.root)
    hybrids = sorted(placement_text.tagged(name, describe) for name in scored.hybrid_names())
    items = [
        ("tau", _tau_and_p(scored.score)),
        ("root", "the top of the stem" if is_bare_stem else clipped(describe(scored.root))),
        ("hybrids", listing(hybrids) or "none"),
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
    return "".join(line + "\n" for line in aligned(rows))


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
            # A description that is cut in two cannot be pasted into a command.
            break_long_words=screen.width < _NARROW,
        )
    if drawing:
        from orient_search.report.text import terminal

        picture = terminal.draw(scored.orientation, screen.width, ascii_only=screen.ascii_only)
        lines += ["", *picture] if picture else []
    return "\n".join(lines) + "\n"


def _tau_and_p(score: Specificity) -> str:
    return f"{score.tau:.6f} (p = {brief_number(score.p)})"


def _lack_of_proof(solution: Solution) -> list[_Item]:
    if solution.proven:
        return []
    bound = solution.p_lower_bound
    return [
        (
            "UNPROVEN",
            "the search stopped at a limit, and a more specific placement may exist. The least p "
            f"is at least {brief_number(bound)}: a gap of "
            f"{verdicts.excess(solution.best.score.p, bound)}",
        )
    ]


def _root(solution: Solution, describe: Descriptions) -> str:
    root = solution.best.root
    others = [name for name in solution.tied_roots if name != root]
    shown = clipped(describe(root))
    if others:
        return f"{shown}; tau does not choose it over {describe.listing(others, _MOST_NAMES)}"
    return shown


def _class(best: Scored) -> list[_Item]:
    if is_tree_child(best.orientation):
        return []
    return [
        (
            "class",
            "not tree-child: some vertex has only hybrids for children, which tau tends to favour. "
            "--class tree-child rules that out",
        )
    ]


def _comparison(solution: Solution, describe: Descriptions) -> list[_Item]:
    own = solution.own
    if own is None:
        return []
    if solution.own_is_best:
        verdict = "its hybrids are among the best, and are kept"
        verdict = verdict if solution.proven else "nothing that was found beats it, so it is kept"
    elif own.score < solution.best.score:
        verdict = "not the best" if solution.proven else "the placement found beats it"
    else:
        verdict = "the constraints rule it out"
    items = [("input", f"tau {_tau_and_p(own.score)}; {verdict}")]
    return items + placement_text.moved(solution, describe)


def _search(solution: Solution) -> str:
    orientations = counted(solution.size.orientations, "orientation")
    outcome = "proven best of" if solution.proven else "not finished; there are"
    return f"{outcome} {orientations} (method {solution.method}, leaves {solution.leaves})"


def _explanation(
    explanation: "Explanation", best: Specificity, describe: Descriptions
) -> list[_Item]:
    free = explanation.unconstrained
    if free > best:
        cost = f"without the constraints, tau {_tau_and_p(free)}; they cost {_cost(best, free)}"
    else:
        cost = "none: no placement is more specific without constraints"
    items = [("cost", cost)]
    if explanation.input_rank:
        items.append(("own rank", _input_rank(explanation.input_rank)))
    if not explanation.forced:
        return items
    forced = sorted((describe(name), score) for name, score in explanation.forced.items())
    rows = [
        (f"{score.tau:.6f}", brief_number(score.p), _cost(score, best), clipped(vertex))
        for vertex, score in heapq.nlargest(_MOST_FORCED, forced, key=lambda each: each[1])
    ]
    items.append(("forced", "the most specific placement with each vertex as a hybrid:"))
    items += [("", line) for line in aligned([("tau", "p", "cost", "hybrid"), *rows])]
    if hidden := len(forced) - len(rows):
        items.append(("", f"and {hidden:,} more; --json lists them all"))
    return items


def _cost(score: Specificity, best: Specificity) -> str:
    if score == best:
        return "none"
    if score.taxa == best.taxa:
        return f"{verdicts.excess(score.p, best.p)} in p"
    return f"{best.tau - score.tau:.2g} in tau"


def _input_rank(rank: "InputRank") -> str:
    if not rank.beaten_by and rank.is_exact:
        return "no admissible placement beats the input"
    pool = "the {} admissible placements" if rank.is_exact else "a uniform sample of {} placements"
    return (
        f"the input is beaten by {brief_number(rank.beaten_by)} of "
        f"{pool.format(brief_number(rank.out_of))} ({rank.share:.1%})"
    )


def _coefficients(values: Sequence[int]) -> str:
    shown = " ".join(map(brief_number, values[:_MOST_COEFFICIENTS]))
    hidden = len(values) - _MOST_COEFFICIENTS
    return shown if hidden <= 0 else f"{shown} and {hidden:,} more; --json lists them all"
