"""What the picture of a fitted network says: its titles, and each hybrid's gammas and verdicts."""

from dataclasses import replace

from orient_search.blocks.decomposition import decompose
from orient_search.fitting.results import PLAUSIBLE, Candidate, Estimate
from orient_search.phrases import counted, listing
from orient_search.placements.orientation import Orientation
from orient_search.report import gene_flow
from orient_search.report.pictures.plots import annotating
from orient_search.report.pictures.plots.style import PlotStyle
from orient_search.report.pictures.plots.subjects import Subject, Titles

_STROKE_PREFIX = {"clear": "", "weak": "weak ", "not shown": "not shown "}


def with_numbers(candidate: Candidate) -> Orientation:
    """A candidate's orientation, with the fitted gammas and lengths in place of the input's."""
    return Orientation.as_directed(decompose(candidate.graph))


def input_titles(estimate: Estimate, own: Candidate, style: PlotStyle) -> Titles:
    if style.title is not True:
        return Titles("Input")
    by = " and ".join(estimate.own_excluded_by)
    caption = f"{counted(len(own.orientation.hybrids), 'hybrid')}, {_score(own)}"
    return Titles(f"Input: {f'excluded by {by}' if by else _verdict(own)}", (caption,))


def answer_titles(estimate: Estimate, rank: int, style: PlotStyle, *, is_beside: bool) -> Titles:
    """The titles of the fitted network of this rank. No switch hides the warning."""
    answer, refinement, own = estimate.ranking[rank - 1], estimate.refinement, estimate.own
    stopped_by = refinement and refinement.stopped_by
    warning = f"UNFINISHED: the best found before the {stopped_by}" if stopped_by else ""
    is_proven = estimate.is_exhaustive and not refinement
    heading = f"Rank {rank:,}" if rank > 1 else "Best fit" if is_proven else "Best fit found"
    if refinement:
        heading += f" with {counted(len(answer.orientation.hybrids), 'hybrid')}"
    if style.title is not True:
        return Titles(heading * is_beside, (), warning)
    tried = counted(estimate.placements, "placement")
    if refinement:
        tried = f"{counted(refinement.networks, 'network')} tried"
    elif not is_proven:
        tried = f"{estimate.fitted:,} fitted, out of {tried}"
    captions = [f"{estimate.model} model, {_score(answer)}"]
    if not refinement and estimate.placements == 1:
        heading = "The only placement"
    else:
        captions.append(f"plausible: {estimate.plausible:,} of {tried}")
    if rank > 1:
        heading += f": {_verdict(answer)}"
        captions.append("only rank 1 has estimates of gene flow")
    elif (abs(estimate.residuals.z) > estimate.residuals.threshold).any():
        captions.append("it does not explain all the data")
    if own and not is_beside:
        captions.append(
            f"input: {_score(own)}" if differs(own, answer) else "the input is the same"
        )
    given = [
        "the edges are taken as true" * (not refinement),
        "the root is not estimated",
        "some fitted lengths trade off, and are not known" * style.branch_lengths,
        listing(estimate.constraints, 6),
    ]
    return Titles(heading, ("; ".join(captions), "; ".join(filter(None, given))), warning)


def differs(one: Candidate, other: Candidate) -> bool:
    """Whether two networks may differ by more than their roots."""
    first, second = one.orientation, other.orientation
    return first.skeleton is not second.skeleton or first.hybrids != second.hybrids


def _verdict(candidate: Candidate) -> str:
    margin = candidate.margin
    return "fits better" if margin < 0 else "plausible" if margin <= PLAUSIBLE else "ruled out"


def _score(candidate: Candidate) -> str:
    margin = f", margin {candidate.margin:.1f}" * bool(candidate.margin)
    return f"score {candidate.score:,.1f}{margin}"


def without_estimates(subject: Subject, style: PlotStyle) -> None:
    """Label a network and show none of its gammas, as the data may not determine them."""
    annotating.annotate(subject, replace(style, gammas=False))
    hybrids = subject.hybrids
    subject.strokes |= {(parent, v): "hybrid" for v in hybrids for parent in hybrids[v]}
    if style.inner_labels == "auto":
        subject.inner_names = {v: name for v, name in subject.inner_names.items() if v in hybrids}


def with_estimates(subject: Subject, estimate: Estimate, style: PlotStyle) -> None:
    """Label the answer with its gene flow. A table names each hybrid's donors."""
    number = subject.orientation.skeleton.number
    undecided = [each for each in estimate.hybrids if gene_flow.direction(each) == "open"]
    subject.mark("open direction", (number[each.vertex] for each in undecided))
    if style.ties:
        subject.marked["rival"] = sorted({number[v] for each in undecided for v in each.rivals})
    without_estimates(subject, style)
    subject.checked = estimate if style.checks else None
    letters = annotating.letters(number)
    for flow, hybrid in gene_flow.of_answer(estimate):
        vertex, need, labels = number[flow.vertex], gene_flow.need(hybrid), {}
        for donor in flow.donors:
            is_minor = hybrid.is_determined and donor.gamma < flow.donors[-1].gamma
            kind = _STROKE_PREFIX[need] + ("minor" if is_minor else "hybrid")
            subject.strokes[number[donor.parent], vertex] = kind
            share = gene_flow.share(donor, hybrid).replace("-", "\N{EN DASH}")
            labels[number[donor.parent]] = share if hybrid.is_determined else "unknown"
        if style.legend:
            if style.inner_labels != "none" and vertex not in subject.inner_names:
                subject.inner_names[vertex] = next(letters)
            shares = zip(labels.values(), flow.donors, strict=True)
            rows = [["", "", share, donor.name, "", ""] for share, donor in shares]
            rows[0][:2] = subject.inner_names.get(vertex, ""), flow.recipient
            rows[0][4:] = need, gene_flow.direction(hybrid)
            subject.flows += [list(map(style.spelt, row)) for row in rows]
        if style.gammas:
            annotating.show_gammas(subject, vertex, labels, next(iter(labels.values())), style)
