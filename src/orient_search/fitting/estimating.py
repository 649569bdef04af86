"""From the fits of a skeleton's placements to the answer: its rivals, gene flow and warnings."""

from collections.abc import Sequence

from orient_search.fitting.contest import Contest
from orient_search.fitting.fitter import THOROUGH
from orient_search.fitting.gene_flow import Profile
from orient_search.fitting.numbering import specificity
from orient_search.fitting.options import DEFAULT_TOP, ModelOptions
from orient_search.fitting.results import PLAUSIBLE, WEAK_NEED, Candidate, Estimate, GeneFlow
from orient_search.models.network import LONGEST_EDGE
from orient_search.phrases import listing
from orient_search.placements.orientation import Hybrid, Orientation, Placement
from orient_search.placements.space import Space, central_root
from orient_search.search.posing.constraints import excluding
from orient_search.search.posing.problem import Problem

#: For a hybrid's direction, this many of the best placements without it are fitted in full.
_RIVALS = 3


def estimate(
    problem: Problem, contest: Contest, options: ModelOptions, admissible: list[Placement]
) -> Estimate:
    """What the fits of the `admissible` placements say."""
    space, numbering, fitter = problem.space, contest.numbering, contest.fitter
    model, deadline, own = fitter.model, fitter.deadline, problem.own
    ranked, margins = _settled(problem, contest, admissible, options.top or DEFAULT_TOP)
    best = ranked[0]

    def candidate(orientation: Orientation, dispensable: Sequence[str] = ()) -> Candidate:
        margin = contest.margin(best, orientation.placement)
        fitted = contest.fits[orientation.placement]
        return numbering.candidate(orientation, fitted, margin, model, deadline, dispensable)

    spare = problem.dispensable(smooth=options.smooth)
    ranking = [candidate(rooted(problem, each), spare) for each in ranked]
    residuals = model.residuals(contest.fits[best].network, deadline)
    fitter.progress("finding intervals", 0)
    return Estimate(
        model=model.name,
        amount=model.amount,
        ranking=ranking,
        placements=problem.size.placements,
        fitted=len(admissible),
        plausible=sum(margin <= PLAUSIBLE for margin in margins.values()),
        hybrids=[_gene_flow(contest, best, hybrid, margins) for hybrid in best.hybrids],
        residuals=residuals._replace(min_z=options.min_z),
        taxa=model.taxa,
        own=candidate(own) if own else None,
        constraints=[each.wording for each in problem.constraints],
        own_excluded_by=excluding(space, problem.constraints, own.placement) if own else [],
        notes=[*problem.notes, *model.notes],
        warnings=[*model.warnings, *_warnings(problem, contest, best)],
    )


def rooted(problem: Problem, placement: Placement) -> Orientation:
    """From the input's root where the placement allows it, as donors are named by what is below."""
    roots, skeleton = problem.space.roots(placement), problem.space.skeleton
    own = problem.own
    root = own.root if own and own.root in roots else central_root(skeleton, roots)
    return Orientation(skeleton, root, placement.hybrids)


def _settled(
    problem: Problem, contest: Contest, admissible: list[Placement], top: int
) -> tuple[list[Placement], dict[Placement, float]]:
    """The first placements, and the margins of all that bear on the best one's verdicts."""
    ranked: list[Placement] = []
    margins: dict[Placement, float] = {}
    # A rough fit that is finished on the way may overtake the leader.
    while (latest := _ranked(problem, contest, admissible, top))[:1] != ranked[:1]:
        best, *_ = ranked = latest
        margins = contest.near(best, admissible)
        for hybrid in best.hybrids:
            without = contest.by_score(each for each in admissible if hybrid not in each.hybrids)
            contest.finish(without[:_RIVALS])
            margins |= {each: contest.margin(best, each) for each in without[:_RIVALS]}
    return latest, margins | {each: contest.margin(latest[0], each) for each in latest}


def _ranked(
    problem: Problem, contest: Contest, admissible: list[Placement], top: int
) -> list[Placement]:
    """Of equal scores, the input's placement comes first, and then the greater tau."""
    own, deadline = problem.own and problem.own.placement, contest.fitter.deadline

    def preference(placement: Placement) -> tuple[bool, int, Placement]:
        score = specificity(problem.space.oriented(placement), deadline)
        return placement != own, score.p if score else 0, placement

    contest.best_of(admissible, max(top, DEFAULT_TOP))
    waiting, ranked = contest.by_score(admissible), list[Placement]()
    while waiting and len(ranked) < top:
        limit = contest.fits[waiting[0]].score + contest.fitter.model.tolerance
        tied = [placement for placement in waiting if contest.fits[placement].score <= limit]
        ranked += sorted(tied, key=preference) if tied[1:] else tied
        waiting = waiting[len(tied) :]
    return ranked[:top]


def _gene_flow(
    contest: Contest, best: Placement, hybrid: Hybrid, margins: dict[Placement, float]
) -> GeneFlow:
    numbering, fitter, fitted = contest.numbering, contest.fitter, contest.fits[best]
    profile = Profile(fitter.model, fitted, contest.margins(best), fitter.deadline)
    lacking = {each: margin for each, margin in margins.items() if hybrid not in each.hybrids}
    plausible = contest.by_score(each for each, margin in lacking.items() if margin <= PLAUSIBLE)
    instead = [
        (placement, other)
        for placement in plausible
        for other in placement.hybrids
        if other not in best.hybrids and numbering.block_of(other) == numbering.block_of(hybrid)
    ]
    shares = profile.shares(numbering.arcs(hybrid))
    # A turned hybrid with a large gamma can mimic no gene flow, so the rivals lose an arc too.
    need = min(
        [shares.need]
        + [
            profile.without(contest.fits[placement], arc)
            for placement, other in instead[: 2 * _RIVALS]
            for arc in numbering.arcs(other)
        ]
    )
    is_artefact = need < WEAK_NEED <= shares.need or (
        plausible and _is_pinned(contest, best, hybrid)
    )
    rivals = {other.vertex for _, other in instead}.difference(dict(best.hybrids))
    return GeneFlow(
        vertex=numbering.skeleton.names[hybrid.vertex],
        parents=numbering.skeleton.named(hybrid.parents),
        gammas=numbering.gammas(fitted.network, hybrid),
        intervals=[(0.0, 1.0)] * len(hybrid.parents) if is_artefact else shares.intervals,
        is_determined=shares.is_determined and not is_artefact,
        need=need,
        direction=min(lacking.values(), default=None),
        rivals=numbering.skeleton.named(sorted(rivals)),
    )


def _is_pinned(contest: Contest, best: Placement, hybrid: Hybrid) -> bool:
    """On a cycle of four sides gamma trades off with lengths, until one of them meets its limit."""
    numbering, lengths = contest.numbering, contest.fits[best].network.lengths
    block, skeleton = numbering.block_of(hybrid), numbering.skeleton
    sides = sum(skeleton.degree[vertex] > 2 for vertex in skeleton.blocks[block])
    return sides <= 4 and any(lengths[e] > LONGEST_EDGE - 1 for e in numbering.edges_of[block])


def _warnings(problem: Problem, contest: Contest, best: Placement) -> list[str]:
    found = []
    if not contest.fits[best].has_converged:
        found.append(
            f"the fit did not converge in {THOROUGH.steps:,} steps, so its numbers may be off"
        )
    if problem.constraints:
        free = contest.climb(best, Space(problem.space.skeleton))
        blamed = excluding(problem.space, problem.constraints, free)
        if blamed and (cost := -contest.margin(best, free)) > PLAUSIBLE:
            found.append(
                f"a placement that fits better, by a margin of {cost:.1f}, is ruled out by "
                f"{listing(blamed)}"
            )
    return found
