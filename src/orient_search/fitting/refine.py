"""`refine`: search for better edges, and say of the best network all that `fit` would."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from orient_search.deadline import Deadline
from orient_search.errors import InfeasibleError, TimeLimitError
from orient_search.fitting import naming, starting
from orient_search.fitting.changes import changes
from orient_search.fitting.climbing import Climber
from orient_search.fitting.contest import Contest
from orient_search.fitting.estimating import estimate
from orient_search.fitting.fit import compete, posed
from orient_search.fitting.fitter import THOROUGH, Fitter, Progress, quietly
from orient_search.fitting.growing import Grower
from orient_search.fitting.numbering import Numbering
from orient_search.fitting.options import DEFAULT_TOP, ModelOptions
from orient_search.fitting.results import (
    CLEAR_NEED,
    PLAUSIBLE,
    Candidate,
    Estimate,
    Refinement,
    Step,
)
from orient_search.graph import Graph
from orient_search.limits import check_refined_hybrids
from orient_search.models.choosing import Models
from orient_search.models.model import Effort
from orient_search.models.network import NONE, Fitted
from orient_search.models.rules import Rules
from orient_search.placements.orientation import Orientation
from orient_search.search.answer import oriented
from orient_search.search.posing.constraints import excluding
from orient_search.search.posing.problem import Problem
from orient_search.search.posing.vertex_names import DescribedSkeleton, VertexNames

#: Without `hybrids`, no more are added past this many.
_USUAL_MOST_HYBRIDS = 8
#: The share of a time limit that the search may use. The rest is for the report.
_SHARE_FOR_SEARCH = 0.85


def refine(
    graph: Graph | None,
    options: ModelOptions,
    models: Models,
    deadline: Deadline,
    jobs: int | None = 1,
    progress: Progress = quietly,
) -> Estimate:
    """From a network, a tree, or the data alone. At the deadline or Ctrl-C, the best so far."""
    given = starting.given_problem(graph, options, models, deadline) if graph else None
    fewest = given.space.skeleton.cycles if given else 0
    if options.hybrids is None:
        most = max(fewest, _USUAL_MOST_HYBRIDS)
    else:
        fewest = most = options.hybrids
    check_refined_hybrids(max(most, given.space.skeleton.cycles if given else 0))
    taxa = starting.taxa_of(given, models, deadline)
    rules = starting.rules_of(options, taxa, given)
    model, tree = starting.model_and_tree(taxa, rules, given, models, deadline)
    fitter = Fitter(model, deadline, jobs, progress)
    start = _Start.of(given, fitter, options, models) if given else None
    networks = [start.best.network, tree] if start else [tree]
    starts = [starting.within_rules(network, rules, most, deadline) for network in networks]

    fitter.deadline = deadline.sooner(_SHARE_FOR_SEARCH)
    climber = Climber(fitter, rules)
    grower = Grower(climber)
    stopped_by: Literal["time limit", "interrupt"] | None = None
    try:
        grower.start_from(filter(None, starts))
        grower.grow(fewest, most)
    except (TimeLimitError, KeyboardInterrupt) as error:
        stopped_by = "time limit" if isinstance(error, TimeLimitError) else "interrupt"
        if not climber.sizes():
            raise
    if not climber.sizes():
        raise InfeasibleError(
            "no network was found in which all the taxa of --admixed are admixed. Raise "
            "--hybrids; or loosen the other constraints"
        )
    fitter.deadline, fitter.stage = Deadline(), "comparing rivals"
    return _Conclusion(climber, grower, start, options, models).estimate(stopped_by)


@dataclass(frozen=True)
class _Start:
    """The input, fitted."""

    problem: Problem
    #: Its own placement if it is rooted, and else the best one.
    own: Candidate
    #: The best admissible placement of its edges.
    best: Fitted

    @staticmethod
    def of(problem: Problem, fitter: Fitter, options: ModelOptions, models: Models) -> "_Start":
        contest = Contest(Numbering(problem.space.skeleton), fitter)
        admissible = compete(problem, contest, options, models)
        best = contest.best_of(admissible)
        own = problem.own or oriented(problem, best, problem.space.roots(best))
        fitted = contest.fits[own.placement]
        candidate = contest.numbering.candidate(own, fitted, 0, fitter.model, fitter.deadline)
        is_as_good = fitted.score <= contest.fits[best].score + fitter.model.tolerance
        is_kept = is_as_good and own.placement in admissible
        return _Start(problem, candidate, fitted if is_kept else contest.fits[best])

    def tags(self) -> dict[str, frozenset[int]]:
        """The taxa below each hybrid that the input names."""
        skeleton = self.problem.space.skeleton
        names = skeleton.named(Numbering(skeleton).vertices)
        below = naming.recipients(self.own.fitted.network)
        return {
            names[v]: taxa for v, taxa in below.items() if VertexNames(skeleton).is_own(names[v])
        }


class _Conclusion:
    """Chooses the answer among the networks that were met, and reports on it."""

    def __init__(
        self,
        climber: Climber,
        grower: Grower,
        start: _Start | None,
        options: ModelOptions,
        models: Models,
    ) -> None:
        self._climber, self._grower, self._start, self._models = climber, grower, start, models
        self._fitter, self._rules, self._model = climber.fitter, climber.rules, climber.fitter.model
        outgroup = tuple(self._model.taxa[taxon] for taxon in self._rules.outgroup)
        self._keeps_root = options.keep_root
        self._options = replace(options, outgroup=outgroup, keep_root=False, taxa=())
        self._tags = start.tags() if start else {}

    def estimate(self, stopped_by: Literal["time limit", "interrupt"] | None) -> Estimate:
        climber, start, deadline = self._climber, self._start, self._fitter.deadline
        best = {size: climber.leaders(size)[0] for size in climber.sizes()}
        gains = {h: self._grower.gain(best[h - 1], best[h]) for h in best if h - 1 in best}
        bar = CLEAR_NEED if self._options.hybrids is None else 0
        size = max((hybrids for hybrids, gain in gains.items() if gain > bar), default=min(best))
        rivals = [fitted.network for fitted in climber.leaders(size)[: 2 * self._top]]
        climber.fit(rivals, Effort(300, starts=2))
        best[size] = chosen = climber.leaders(size)[0]
        if standing := self._standing(chosen):
            chosen = standing

        found = self._of_placements(chosen)
        if not standing:
            best[size] = min(chosen, found.best.fitted, key=lambda fitted: fitted.score)
        margin = self._model.margins(found.best.fitted, deadline)
        known = Rules(len(self._model.taxa)).identify(
            [c.fitted.network for c in found.ranking], deadline
        )
        others = {
            identity: fitted
            for fitted in climber.leaders(size)[: 2 * self._top]
            if (identity := climber.identity(fitted.network)) not in known
        }
        rest = [*found.ranking[1:], *(self._candidate(f, margin(f)) for f in others.values())]
        ranking = [found.best, *sorted(rest, key=lambda candidate: candidate.score)]
        plausible = [candidate for candidate in ranking if candidate.margin <= PLAUSIBLE]
        more = sum(candidate.margin <= PLAUSIBLE for candidate in rest[len(found.ranking) - 1 :])
        own = replace(start.own, margin=margin(start.own.fitted)) if start else None
        refinement = Refinement(
            path=[Step(h, self._candidate(f, margin(f)), gains.get(h)) for h, f in best.items()],
            changes=changes(own, found.best, self._model.taxa) if own and not standing else [],
            edges_stand=bool(standing),
            shared=_shared(found, plausible),
            networks=len(climber.scores),
            stopped_by=stopped_by,
        )
        is_cut_short = self._options.hybrids is None and size == max(best) and not stopped_by
        return replace(
            found,
            ranking=ranking[: self._top],
            plausible=found.plausible + more,
            own=own,
            constraints=[
                "--keep-root" if self._keeps_root and each.startswith("--outgroup") else each
                for each in found.constraints
            ]
            + [f"--max-level {self._options.max_level}"] * bool(self._options.max_level),
            own_excluded_by=self._own_excluded_by(),
            notes=[*(start.problem.notes if start else ()), *self._model.notes],
            warnings=found.warnings
            + [f"each of {size} hybrids was needed, and no more were tried. Set --hybrids to go on"]
            * (is_cut_short and size >= _USUAL_MOST_HYBRIDS),
            refinement=refinement,
        )

    @property
    def _top(self) -> int:
        return self._options.top or DEFAULT_TOP

    def _standing(self, chosen: Fitted) -> Fitted | None:
        """The input's edges, if they obey the rules and no edit that was found is worth making."""
        start, deadline = self._start, self._fitter.deadline
        if not start or max(start.problem.space.skeleton.degree) > 3:
            return None
        size = chosen.network.hybrids
        network = starting.within_rules(start.best.network, self._rules, NONE, deadline)
        if not (network and size == network.hybrids == start.best.network.hybrids):
            return None
        identity = self._climber.identity(network)
        (fitted,) = self._fitter.fit([network], THOROUGH)
        is_near = self._model.margins(chosen, deadline)(fitted) <= PLAUSIBLE
        return fitted if identity and not identity.unmet and is_near else None

    def _own_excluded_by(self) -> list[str]:
        problem = self._start.problem if self._start else None
        if not (problem and problem.own):
            return []
        return excluding(problem.space, problem.constraints, problem.own.placement)

    def _rooted(self, fitted: Fitted) -> Fitted:
        """Where the input has its root, if no constraint fixes one and the hybrids allow it."""
        own = self._start.problem.own if self._start else None
        if fitted.network.root != NONE or not (own and (clade := starting.root_clade(own))):
            return fitted
        taxa = self._model.taxa
        rules = Rules(len(taxa), outgroup=list(map(taxa.index, clade)))
        network = starting.within_rules(fitted.network, rules, NONE, self._fitter.deadline)
        if not network or network.hybrids < fitted.network.hybrids:
            return fitted
        return fitted._replace(network=self._fitter.fit([network], Effort(0))[0].network)

    def _of_placements(self, fitted: Fitted) -> Estimate:
        fitted = self._rooted(fitted)
        graph, names = naming.as_graph(fitted.network, self._model.taxa, self._tags)
        problem = posed(graph, self._options, self._models, self._fitter.deadline, "refine")
        numbering, network = naming.renumbered(fitted.network, names, problem.space.skeleton)
        contest = Contest(numbering, self._fitter)
        contest.enter(numbering.placement(network), [network])
        admissible = compete(problem, contest, self._options, self._models)
        return estimate(problem, contest, self._options, admissible)

    def _candidate(self, fitted: Fitted, margin: float) -> Candidate:
        fitted = self._rooted(fitted)
        graph, names = naming.as_graph(fitted.network, self._model.taxa, self._tags)
        skeleton = DescribedSkeleton.of(graph)
        numbering, network = naming.renumbered(fitted.network, names, skeleton)
        orientation, fitted = Orientation.as_directed(skeleton), fitted._replace(network=network)
        return numbering.candidate(orientation, fitted, margin, self._model, self._fitter.deadline)


def _shared(found: Estimate, plausible: Sequence[Candidate]) -> list[str]:
    skeleton = found.best.orientation.skeleton
    names = skeleton.named(Numbering(skeleton).vertices)
    in_each = [naming.recipients(each.fitted.network).values() for each in plausible]
    own = naming.recipients(found.best.fitted.network)
    return sorted(names[v] for v, taxa in own.items() if all(taxa in each for each in in_each))
