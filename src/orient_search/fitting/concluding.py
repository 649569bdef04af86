"""Choose the answer among the networks that `refine` met, and set it beside its rivals."""

from collections.abc import Sequence
from dataclasses import replace

from orient_search.advice import spelt
from orient_search.fitting import naming, starting
from orient_search.fitting.changes import changes
from orient_search.fitting.climbing import Climber
from orient_search.fitting.contest import Contest
from orient_search.fitting.estimating import estimate
from orient_search.fitting.fit import compete, posed
from orient_search.fitting.growing import Grower
from orient_search.fitting.options import DEFAULT_TOP, ModelOptions
from orient_search.fitting.results import (
    CLEAR_NEED,
    PLAUSIBLE,
    Candidate,
    Estimate,
    Refinement,
    Step,
    Stop,
)
from orient_search.models.choosing import Models
from orient_search.models.model import Effort
from orient_search.models.network import NONE, Fitted
from orient_search.models.rules import Rules
from orient_search.placements.orientation import Orientation
from orient_search.search.posing.vertex_names import DescribedSkeleton


class Conclusion:
    def __init__(
        self,
        climber: Climber,
        grower: Grower,
        start: starting.Input | None,
        options: ModelOptions,
        models: Models,
    ) -> None:
        self._climber, self._grower, self._start, self._models = climber, grower, start, models
        self._fitter, self._model = climber.fitter, climber.fitter.model
        self._options, self._top = options, options.top or DEFAULT_TOP
        self._tags = start.tags() if start else {}

    def estimate(self, stopped_by: Stop | None) -> Estimate:
        climber, start = self._climber, self._start
        sizes = [
            h for h in sorted(climber.best) if not climber.identity(climber.best[h].network).unmet
        ]
        size = self._size(sizes)
        rivals = climber.fit(
            climber.rivals(climber.best[size].network)[: 2 * self._top], Effort(300, starts=2)
        )
        best = {hybrids: climber.best[hybrids] for hybrids in sizes}
        standing = self._standing(best[size])
        found = standing or self._of_placements(best[size])
        if not standing:
            best[size] = found.best.fitted
        margin = self._model.margins(found.best.fitted, self._fitter.deadline)

        # Placements of the answer's own edges are in its ranking already.
        known = self._keys([candidate.fitted for candidate in found.ranking])
        others = [
            self._candidate(fitted, margin(fitted))
            for fitted, key in zip(rivals, self._keys(rivals), strict=True)
            if key not in known
        ]
        ranking = [found.best, *sorted([*found.ranking[1:], *others], key=lambda c: c.score)]
        own = replace(start.own, margin=margin(start.own.fitted)) if start else None
        path = [
            Step(
                hybrids,
                found.best
                if fitted is found.best.fitted
                else self._candidate(fitted, margin(fitted)),
                self._grower.margin(fitted, best[hybrids - 1]) if hybrids - 1 in best else None,
            )
            for hybrids, fitted in best.items()
        ]
        refinement = Refinement(
            path=path,
            changes=changes(own, found.best, self._model.taxa) if own and not standing else [],
            edges_stand=bool(standing),
            shared=_shared(found.best, [each for each in ranking if each.margin <= PLAUSIBLE]),
            networks=len(climber.scores),
            chose_hybrids=self._options.hybrids is None,
            stopped_by=stopped_by,
        )
        wanted, level = found.constraints, self._options.max_level
        wanted = [spelt("--keep-root"), *wanted[1:]] if self._options.keep_root else wanted
        excluded_by = [*start.excluded_by(wanted)] if start else []
        if own and level and own.orientation.skeleton.level > level:
            excluded_by.append(spelt("--max-level", level))
        return replace(
            found,
            ranking=ranking[: self._top],
            plausible=found.plausible + sum(other.margin <= PLAUSIBLE for other in others),
            own=own,
            constraints=[*wanted] + [spelt("--max-level", level)] * bool(level),
            own_excluded_by=excluded_by,
            notes=[*(start.problem.notes if start else ()), *self._model.notes],
            refinement=refinement,
        )

    def _size(self, sizes: list[int]) -> int:
        """The fewest hybrids that no more beat clearly; or with `hybrids`, beat at all."""
        best, bar = self._climber.best, CLEAR_NEED if self._options.hybrids is None else 0
        # One past the input's number was tried only to see if it gains by itself.
        most_given = self._start.best.network.hybrids if self._start else 0
        size = sizes[0]
        for larger in sizes[1:]:
            smaller = size if larger <= most_given or not bar else larger - 1
            if self._grower.margin(best[larger], best[smaller]) > bar:
                size = larger
        return size

    def _keys(self, fits: list[Fitted]) -> list[object]:
        networks = [fitted.network for fitted in fits]
        return [*Rules(len(self._model.taxa)).identify(networks, self._fitter.deadline)]

    def _standing(self, chosen: Fitted) -> Estimate | None:
        """What `fit` says of the input, if it obeys the rules and no edit found is worth making."""
        start = self._start
        if not start or start.best.network.hybrids != chosen.network.hybrids:
            return None
        if (
            not start.obeys(self._climber.rules)
            or self._grower.margin(chosen, start.best) > PLAUSIBLE
        ):
            return None
        return estimate(start.problem, start.contest, self._options, start.admissible)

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
        """What `fit` says of a network's edges."""
        taxa, network = self._model.taxa, self._rooted(fitted).network
        outgroup = tuple(taxa[taxon] for taxon in self._climber.rules.outgroup)
        options = replace(self._options, outgroup=outgroup, keep_root=False, taxa=())
        graph, names = naming.as_graph(network, taxa, self._tags)
        problem = posed(graph, options, self._models, self._fitter.deadline, "refine")
        numbering, network = naming.renumbered(network, names, problem.space.skeleton)
        contest = Contest(numbering, self._fitter)
        contest.enter(numbering.placement(network), [network])
        return estimate(problem, contest, options, compete(problem, contest, options, self._models))

    def _candidate(self, fitted: Fitted, margin: float) -> Candidate:
        fitted = self._rooted(fitted)
        graph, names = naming.as_graph(fitted.network, self._model.taxa, self._tags)
        skeleton = DescribedSkeleton.of(graph)
        numbering, network = naming.renumbered(fitted.network, names, skeleton)
        orientation, fitted = Orientation.as_directed(skeleton), fitted._replace(network=network)
        return numbering.candidate(orientation, fitted, margin, self._model, self._fitter.deadline)


def _shared(answer: Candidate, plausible: Sequence[Candidate]) -> list[str]:
    in_each = [naming.recipients(each.fitted.network).values() for each in plausible]
    own = naming.named_recipients(answer)
    return sorted(name for name, taxa in own.items() if all(taxa in each for each in in_each))
