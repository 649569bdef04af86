"""The reports of `fit` and `refine`: the answer first, then its hybrids, then how well it fits."""

import itertools
import re
import textwrap
from collections.abc import Sequence

from orient_search.advice import Hint, advise, spelt
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import (
    CLEAR_NEED,
    PLAUSIBLE,
    Candidate,
    Estimate,
    GeneFlow,
    Standing,
)
from orient_search.phrases import aligned, brief_number, clipped, counted, printable
from orient_search.report import gene_flow
from orient_search.report.descriptions import describer, taxa_below
from orient_search.report.gene_flow import Flow
from orient_search.report.text import amounts, layout, refinements, terminal
from orient_search.report.text.layout import Item, Screen
from orient_search.version import __version__

#: Without `top`, at most this many plausible rivals are listed, and this many compared networks.
_RIVALS, _NETWORKS = 4, 10
_MODELS = {
    "coalescent": "the network coalescent, by pseudolikelihood (Solis-Lemus and Ane 2016), to",
    "drift": "the model of qpGraph (Patterson et al. 2012) to the f3 statistics of",
}
_LENGTHS = "some trade off exactly, as those around a hybrid do, so they are not estimates"


def report(
    place: str, estimate: Estimate, screen: Screen, options: ModelOptions, *, drawing: bool
) -> str:
    best, refinement = estimate.best, estimate.refinement
    role = best.orientation.skeleton.graph.role
    title = (
        f"{printable(place)}{f' ({role})' * bool(role)}: {counted(len(estimate.taxa), 'taxon')}, "
        f"{counted(len(estimate.hybrids), 'hybrid')}, {amounts.of_data(estimate.amount)}"
    )
    answer = refinements.answer(estimate, refinement) if refinement else _answer(estimate)
    answer += [Item("given", ", ".join(estimate.constraints))] * bool(estimate.constraints)
    answer += layout.under("WARNING", estimate.warnings)
    details = _fit(estimate) + _rivals(estimate, options.top)
    if any(each.is_determined and gene_flow.direction(each) == "open" for each in estimate.hybrids):
        details.append(Item("shares", "where the direction is open, they hold only if it is right"))
    details += refinements.search(estimate, refinement) if refinement else []
    if not options.fixes_root:
        outgroup = advise(Hint("give it with", "--outgroup"))
        details.append(Item("root", f"the model cannot tell where it is{outgroup}"))
    details += [Item("lengths", _LENGTHS), Item("methods", methods(estimate, options))]
    parts = [layout.lines(title, answer, screen), _table(estimate, screen)]
    parts.append(layout.lines("", details, screen))
    if drawing:
        parts.append(terminal.draw(best.orientation, screen.width, ascii_only=screen.ascii_only))
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def _answer(estimate: Estimate) -> list[Item]:
    placements, own = estimate.placements, estimate.own
    text = _plausible(estimate.plausible, estimate.fitted, "placement")
    if placements == 1:
        text = "only one placement is possible" if estimate.hybrids else "a tree has no hybrid"
    if own and estimate.own_excluded_by:
        excluded_by = ", ".join(estimate.own_excluded_by)
        text += f". Yours is excluded by {excluded_by} (margin {own.margin:.1f})"
    elif own and own.orientation.hybrids != estimate.best.orientation.hybrids:
        verdict = "ruled out" if own.margin > PLAUSIBLE else "one of them"
        text += f". Yours is {verdict} (margin {own.margin:.1f})"
    elif own and placements > 1:
        text += ". Yours is the best"
    rest = f"not all {brief_number(placements)} placements were fitted, so a better one may exist"
    return layout.under("answer", [text] if estimate.is_exhaustive else [text, rest])


def _plausible(count: int, total: int, noun: str) -> str:
    return f"{count:,} of {counted(total, noun)} {'is' if count == 1 else 'are'} plausible"


def _table(estimate: Estimate, screen: Screen) -> list[str]:
    def wrapped(share: float, *texts: str) -> list[str]:
        width = max(int(share * screen.width), 16)
        wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
        # A long list of taxa may break after a +, at a tab that is then taken out.
        wrapper.expand_tabs = wrapper.replace_whitespace = False
        tabbed = (re.sub(r"\S{30,}", lambda word: word[0].replace("+", "+\t"), t) for t in texts)
        return [line.replace("\t", "") for text in tabbed for line in wrapper.wrap(text)]

    rows: list[Sequence[str]] = [("hybrid", "gets", "gene flow", "direction")]
    for flow, hybrid in gene_flow.of_answer(estimate):
        *minor, major = flow.donors
        gets = [f"{gene_flow.share(each, hybrid)} from {each.lineage}," for each in minor]
        rows += itertools.zip_longest(
            wrapped(0.18, flow.recipient),
            wrapped(0.37, *gets, f"the rest from {major.lineage}"),
            wrapped(0, f"{gene_flow.need(hybrid)} ({hybrid.need:.1f})"),
            wrapped(0.24, _direction(estimate, hybrid)),
            fillvalue="",
        )
    return aligned(rows) if estimate.hybrids else []


def _direction(estimate: Estimate, hybrid: GeneFlow) -> str:
    verdict, margin = gene_flow.direction(hybrid), hybrid.direction
    if margin is None or margin > PLAUSIBLE:
        return verdict if margin is None else f"{verdict} ({margin:.1f})"
    places = map(describer(estimate.best.orientation).of_any, hybrid.rivals)
    clades = [re.fullmatch(r"at:(?!all-but:)(.*)", place) for place in places]
    # Naming the rest of the network, or a vertex deep in a tangle, would help nobody.
    others = sorted(clipped(re.sub(r"(?<=\d)more$", " more", c[1])) for c in clades if c)[:2]
    others += ["another lineage"] * (len(others) < len(clades))
    if not others:
        return f"{verdict} ({margin:.1f}): it may have other donors"
    either = " or ".join(filter(None, [", ".join(others[:-1]), others[-1]]))
    return f"{verdict} ({margin:.1f}): {either} may be the hybrid"


def _fit(estimate: Estimate) -> list[Item]:
    residuals, text = estimate.residuals, f"score {estimate.best.score:,.1f}"
    if estimate.error >= 0.0005:
        text += f", with {estimate.error:.1%} of quartets put down to errors in gene trees"
    (row,), threshold = residuals.worst(1), residuals.threshold
    z = f"z = {abs(residuals.z[row]):.1f}"
    if not (count := int((abs(residuals.z) > threshold).sum())):
        return [Item("fit", f"{text}. The network explains the data: the worst residual has {z}")]
    form = "{},{} | {},{}" if estimate.model == "coalescent" else "f4({}, {}; {}, {})"
    worst = form.format(*(clipped(estimate.taxa[taxon]) for taxon in residuals.taxa[row]))
    cause = "an edge may be wrong or missing. To look for better edges, run `refine`"
    if refinement := estimate.refinement:
        more = advise(Hint("raise", "--hybrids")) * (not refinement.chose_hybrids)
        cause = f"the search may have missed some gene flow{more}"
    texts = [
        f"{text}. The network does not explain the data: {count:,} of "
        f"{counted(len(residuals.z), 'residual')} pass z = {threshold:.1f}",
        f"the worst is {worst}: observed {residuals.observed[row]:.3g}, expected "
        f"{residuals.expected[row]:.3g}, {z}",
        f"the data may break the model, or {cause}",
    ]
    return layout.under("fit", texts)


def _rivals(estimate: Estimate, top: int | None) -> list[Item]:
    """A line for each runner-up, which names the hybrids in which it differs from the answer."""
    _, *others = estimate.ranking
    shown = others if top else [each for each in others if each.margin <= PLAUSIBLE][:_RIVALS]
    usual = list(map(_told, gene_flow.flows(estimate.best.graph)))

    def difference(rival: Candidate) -> str:
        told = list(map(_told, gene_flow.flows(rival.graph)))
        if own := [text for text in told if text not in usual]:
            return "; ".join(own)
        lacking = "; ".join(text for text in usual if text not in told)
        if lacking:
            return f"without {lacking}"
        new = sorted(_splits(rival, estimate.taxa) - _splits(estimate.best, estimate.taxa))
        groups = " and ".join(gene_flow.group(each) for each in sorted(new, key=len)[:2])
        return f"groups {groups}" if new else "the same hybrids, joined otherwise"

    items = [
        Item(
            f"rank {rank}", f"margin {each.margin:.1f}, score {each.score:,.1f}: {difference(each)}"
        )
        for rank, each in enumerate(shown, 2)
    ]
    if not top and (hidden := estimate.plausible - 1 - len(shown)) > 0:
        more = advise(Hint("to list them, raise", "--top"))
        items.append(Item("", f"and {hidden:,} more plausible{more}"))
    return items


def _splits(candidate: Candidate, taxa: Sequence[str]) -> set[tuple[str, ...]]:
    """The taxa below each vertex, or the others if they are fewer, so that no root matters."""
    children = candidate.graph.children()
    below = (taxa_below(children, vertex) for vertex in children)
    sides = (min(sorted([each, sorted({*taxa} - {*each})]), key=len) for each in below)
    return {tuple(side) for side in sides if side[1:]}


def _told(flow: Flow) -> str:
    donors = " and ".join(sorted(donor.name for donor in flow.donors))
    return f"{flow.recipient} as a hybrid of {donors}"


def methods(estimate: Estimate, options: ModelOptions) -> str:
    """A sentence for a paper."""
    what = "scored the given tree"
    if estimate.refinement:
        what = "searched heuristically for the best history"
    elif estimate.placements > 1:
        whole = "" if estimate.is_exhaustive else f" of {brief_number(estimate.placements)}"
        what = f"ranked {estimate.fitted:,}{whole} placements of hybrids on the given edges"
    elif estimate.hybrids:
        what = "estimated inheritance probabilities on the given network"
    errors = ", allowing for errors in gene trees" * bool(estimate.error)
    settings = [*estimate.constraints, *[spelt("--snaq")] * options.snaq]
    for flag in ("--hybrids", "--genes", "--collapse-length", "--collapse-support"):
        if (value := getattr(options, flag[2:].replace("-", "_"))) is not None:
            settings.append(spelt(flag, value))
    given = f" ({', '.join(settings)})" * bool(settings)
    rules = []
    if estimate.refinement and estimate.refinement.chose_hybrids:
        rules.append(f"a hybrid was added if it gained more than {CLEAR_NEED:g} standard errors")
    if estimate.refinement or estimate.placements > 1:
        rules.append(
            f"a network was taken as plausible if its score was within {PLAUSIBLE:g} standard "
            "errors of the best"
        )
    fitted = f"{_MODELS[estimate.model]} {amounts.of_data(estimate.amount)}{errors}"
    return (
        "; ".join(
            [f"With orient-search {__version__}{given}, we {what} by fitting {fitted}", *rules]
        )
        + "."
    )


def comparison(rows: Sequence[tuple[str, Estimate, Standing]]) -> str:
    """Networks on the same taxa, best first, each with the place that it was read from."""
    table = [["rank", "score", "margin", "hybrids", "network"]]
    for rank, (place, estimate, (score, margin)) in enumerate(rows[:_NETWORKS], 1):
        numbers = f"{score:,.1f}", f"{margin:.1f}", str(len(estimate.hybrids))
        table.append([str(rank), *numbers, printable(place)])
    count = sum(standing.margin <= PLAUSIBLE for *_, standing in rows)
    how = "once it is refined" if rows[0][1].refinement else "with its best placement of hybrids"
    lines = [f"{_plausible(count, len(rows), 'network')}, each {how}:"]
    lines += aligned(table) + [item.text for item in layout.more(len(rows) - _NETWORKS)]
    if len({len(estimate.hybrids) for _, estimate, _ in rows}) > 1:
        lines.append(f"An extra hybrid is clear only where it gains a margin above {CLEAR_NEED:g}.")
    return "\n".join(lines) + "\n"
