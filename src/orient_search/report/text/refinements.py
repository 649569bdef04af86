"""What the report of `refine` adds to that of `fit`: the edits, the path and the limits."""

from orient_search.advice import Hint, advise
from orient_search.fitting.results import (
    CLEAR_NEED,
    PLAUSIBLE,
    WEAK_NEED,
    Change,
    Estimate,
    Refinement,
)
from orient_search.phrases import clipped, counted
from orient_search.report import gene_flow
from orient_search.report.text import layout
from orient_search.report.text.layout import Item


def answer(estimate: Estimate, refinement: Refinement) -> list[Item]:
    own, stop = estimate.own, refinement.stopped_by
    how = "at the time limit" + advise(Hint("to finish it, raise", "--time-limit"))
    how = "by Ctrl-C" if stop == "interrupt" else how
    stopped = [f"this is the best so far, as the search ended {how}"] if stop else []
    count = len(estimate.hybrids)
    text = f"the best network found {'has ' + counted(count, 'hybrid') if count else 'is a tree'}"
    if refinement.edges_stand:
        text = f"your edges stand: no edit that was tried is worth a margin of {PLAUSIBLE:g}"
        if own and own.margin > PLAUSIBLE:
            text += f". Your placement of hybrids is ruled out (margin {own.margin:.1f})"
    elif own and own.margin > 0:
        text += f", and beats yours by a margin of {own.margin:.1f}"
    if own and own.margin < 0:
        text += f". Yours fits better, by a margin of {-own.margin:.1f}"
        if own.orientation.skeleton.cycles > estimate.best.orientation.skeleton.cycles:
            text += ", with more hybrids" + " than are clearly needed" * (-own.margin <= CLEAR_NEED)
    elif own and not (own.margin or refinement.edges_stand):
        text += ". Yours fits as well"
    if estimate.own_excluded_by:
        text += f". Yours is excluded by {', '.join(estimate.own_excluded_by)}"
    gain = next((step.gain for step in refinement.path if step.hybrids == count + 1), None)
    weak = []
    if gain and gain >= WEAK_NEED and refinement.chose_hybrids:
        more = advise(Hint("to see it, use", "--hybrids", str(count + 1)))
        weak = [f"one more hybrid has weak support (margin {gain:.1f}){more}"]
    changes = (_edit(change, estimate) for change in refinement.changes)
    return [
        *layout.under("STOPPED", stopped),
        *layout.under("answer", [text, *weak]),
        *layout.under("changes", changes),
    ]


def _edit(change: Change, estimate: Estimate) -> str:
    taxa = gene_flow.group(change.taxa, estimate.taxa)
    others = gene_flow.group(change.others, estimate.taxa) or "an unsampled or ancestral lineage"
    if change.kind == "moves":
        return f"moves {taxa} beside {others}"
    if change.kind == "drops":
        return f"drops {clipped(change.vertex or 'the hybrid')}, above {taxa}"
    hybrids = [each for flow, each in gene_flow.of_answer(estimate) if flow.taxa == change.taxa]
    share = "an unknown share"
    if change.gamma and all(each.is_determined for each in hybrids):
        share = f"{gene_flow.percent(change.gamma)}%"
    if change.kind == "adds":
        return f"adds {share} from {others} into {taxa}"
    return f"redirects {clipped(change.vertex or 'a hybrid')}: {taxa} gets {share} from {others}"


def search(estimate: Estimate, refinement: Refinement) -> list[Item]:
    """Which hybrids the rivals share, the best network of each size, and that none is proven."""
    items = []
    if estimate.hybrids and estimate.plausible > 1:
        flows = gene_flow.flows(estimate.best.graph)
        shared = ", ".join(flow.recipient for flow in flows if flow.vertex in refinement.shared)
        text = f"hybrids in all {estimate.plausible:,} plausible networks met: {shared or 'none'}"
        items.append(Item("shared", text))
    rows = [["hybrids", "score", "margin over the one before"]]
    for count, candidate, gain in refinement.path:
        chosen = " (the answer has this many)" * (count == len(estimate.hybrids))
        margin = "-" if gain is None else f"{gain:.1f}"
        rows.append([str(count), f"{candidate.score:,.1f}", margin + chosen])
    items += layout.table("path", "the best network found for each number of hybrids", rows)
    text = f"a heuristic: {counted(refinement.networks, 'network')} fitted; a better one may exist"
    return [*items, Item("search", text)]
