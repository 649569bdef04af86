"""The default reports of `search` and `score`: the answer first, abbreviated to fit a screen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from orient_search.advice import Hint, advise
from orient_search.blocks.hanging import NONE
from orient_search.phrases import aligned, brief_number, counted, printable
from orient_search.report import verdicts
from orient_search.report.descriptions import namer
from orient_search.report.text import layout, placements
from orient_search.report.text.layout import Item, Screen
from orient_search.scoring.scorer import Polynomials
from orient_search.scoring.specificity import Specificity
from orient_search.search.posing.vertex_names import VertexNames
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.evidence.findings import Findings

__all__ = ["Screen", "of_ranking", "of_score", "of_solution"]

_MOST_COEFFICIENTS = 12
_NO_EVIDENCE = "tau sees only the shape, and is no evidence of what happened"


def of_solution(place: str, solution: Solution, screen: Screen, *, drawing: bool) -> str:
    """The report of a search. `place` is the file, and `drawing` adds the network in characters."""
    shown, findings = verdicts.shown(solution), solution.findings
    names = namer(shown.orientation)
    items = []
    if not solution.proven:
        text = f"the search stopped at a limit: {verdicts.not_proven(solution)}"
        items.append(Item("UNPROVEN", text))
    if findings:
        from orient_search.report.text import evidence

        items += evidence.of_search(solution, findings, names) + _given(solution)
        items += evidence.pick(solution, findings, names)
    else:
        items += [Item("answer", _answer(solution)), *_given(solution)]
    if shown is not solution.best:
        items += _as_directed(shown, names)
    else:
        items += [
            *placements.hybrids(solution, names),
            placements.root(solution, names),
            _specificity(shown.score),
            *[Item("", _NO_EVIDENCE + advise(Hint("use", "--data", after=" for that")))]
            * (drawing and not findings and solution.size.placements > 1),
            *placements.network_class(solution),
            *([] if findings else _input(solution)),
            *placements.moved(solution, names),
        ]
    items += _ranking(solution, names)
    if solution.polynomials:
        whose = " (of the one that tau prefers)" * (shown is not solution.best)
        items.append(Item("spectrum", _coefficients(solution.polynomials.spectrum) + whose))
    if solution.explanation:
        from orient_search.report.text import costs

        items += costs.explained(solution, solution.explanation, names)
    return _report(place, shown, items, names, screen, drawing)


def of_score(
    place: str,
    scored: Scored,
    polynomials: Polynomials | None,
    screen: Screen,
    *,
    drawing: bool,
    findings: "Findings | None" = None,
) -> str:
    """The report of a network that was scored as it is directed."""
    orientation, names, items = scored.orientation, namer(scored.orientation), []
    if findings:
        from orient_search.report.text import evidence

        items += evidence.of_network(findings, orientation, names)
    items += _as_directed(scored, names)
    if polynomials:
        items += [Item(name, _coefficients(each)) for name, each in polynomials._asdict().items()]
    return _report(place, scored, items, names, screen, drawing)


def of_ranking(
    entries: Sequence[tuple[int, str, Specificity]], conflicts: Sequence[int] | None = None
) -> str:
    """A table of scored networks, given the rank, file and score of each, and any conflicts."""
    rows = [["rank", "tau", "partitions", "taxa", "network"]] + [
        [str(rank), f"{score.tau:.6f}", brief_number(score.p), str(score.taxa), printable(place)]
        for rank, place, score in entries
    ]
    if conflicts:
        for row, cell in zip(rows, ["conflicts", *map(brief_number, conflicts)], strict=True):
            row.insert(1, cell)
    return "".join(line + "\n" for line in aligned(rows))


def _report(
    place: str, scored: Scored, items: list[Item], names: VertexNames, screen: Screen, drawing: bool
) -> str:
    skeleton, picture = scored.orientation.skeleton, []
    role = f" ({skeleton.graph.role})" if skeleton.graph.role else ""
    title = f"{printable(place)}{role}: {counted(scored.score.taxa, 'taxon')}, "
    title += counted(skeleton.cycles, "cycle") + f", level {skeleton.level:,}" * (
        skeleton.level > 1
    )
    if drawing:
        from orient_search.report.text import terminal

        picture = terminal.draw(
            scored.orientation, screen.width, ascii_only=screen.ascii_only, names=names
        )
    lines = layout.lines(title, items + _key(names), screen)
    return "\n".join([*lines, "", *picture] if picture else lines) + "\n"


def _as_directed(scored: Scored, names: VertexNames) -> list[Item]:
    has_stem = scored.orientation.placement.lost_leaf != NONE
    is_bare_stem = has_stem and scored.orientation.skeleton.graph.is_unnamed(scored.root)
    return [
        _specificity(scored.score),
        Item("root", "the top of the stem" if is_bare_stem else names.as_place(scored.root)),
        Item("hybrids", placements.listed(scored.hybrid_names(), names) or "none"),
    ]


def _key(names: VertexNames) -> list[Item]:
    """Where the numbered nodes that the report mentions lie."""
    nodes = sorted(names.nodes_used.items())
    places = (f"node {number} is nearest to {taxa.replace('+', ', ')}" for number, taxa in nodes)
    return layout.under("unnamed", places)


def _answer(solution: Solution) -> str:
    count = counted(solution.size.placements, "placement")
    if solution.size.placements == 1:
        is_tree = not solution.hybrids
        return "a tree has no hybrid to place" if is_tree else "only one placement is possible"
    if not solution.proven:
        return f"the most specific that was found, of {count} of hybrids; ties are not known"
    if solution.tied_placements == solution.size.placements:
        return f"tau decides nothing: all {count} of hybrids tie; one is below"
    shown = "; one is below" * (solution.tied_placements > 1)
    return f"{verdicts.standing(solution, in_full=True)} (proven){shown}"


def _given(solution: Solution) -> list[Item]:
    return [Item("given", ", ".join(solution.constraints))] if solution.constraints else []


def _specificity(score: Specificity) -> Item:
    allowed = f"allows {verdicts.partitions(score.p)} of the taxa"
    return Item("tau", f"{score.tau:.6f} ({allowed}; fewer is more specific)")


def _input(solution: Solution) -> list[Item]:
    if (own := solution.own) is None or (solution.own_is_best and not solution.hybrids):
        return []
    if solution.own_is_excluded:
        verdict = verdicts.exclusion(solution)
    elif not solution.proven:
        verdict = "as specific as any found, so kept" if solution.own_is_best else "less specific"
    else:
        verdict = (
            "among the best, so its hybrids are kept" if solution.own_is_best else "not the best"
        )
    if solution.own_is_best:
        return [Item("input", verdict)]
    return [
        Item("input", f"{verdict} (tau {own.score.tau:.6f}, {verdicts.partitions(own.score.p)})")
    ]


def _ranking(solution: Solution, names: VertexNames) -> list[Item]:
    items = []
    for rank, entry in enumerate(solution.ranking if solution.is_ranked else (), 1):
        # Partitions tell apart placements whose tau prints alike.
        score = f"tau {entry.score.tau:.6f}, {counted(entry.score.p, 'partition')}"
        if entry.conflicts is not None:
            score = f"{counted(entry.conflicts, 'conflict')}, tau {entry.score.tau:.6f}"
        heading = f"{'rank' if solution.proven else 'found'} {rank}"
        items.append(Item(heading, f"{score}; {placements.ranked(entry, solution, names)}"))
    return items


def _coefficients(values: Sequence[int]) -> str:
    shown = " ".join(map(brief_number, values[:_MOST_COEFFICIENTS]))
    rest = layout.more(len(values) - _MOST_COEFFICIENTS)
    return " ".join([shown, *(item.text for item in rest)])
