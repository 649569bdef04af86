"""`fit`: the best placement of the given edges under a model, with its gene flow and its rivals."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.fitting.contest import Contest
from orient_search.fitting.estimating import estimate
from orient_search.fitting.fitter import THOROUGH, Fitter, Progress, quietly
from orient_search.fitting.numbering import Numbering
from orient_search.fitting.options import DEFAULT_TOP, ModelOptions
from orient_search.fitting.results import Estimate, Standing
from orient_search.fitting.turning import MOST_PLACEMENTS
from orient_search.graph import Graph
from orient_search.limits import check_model_size
from orient_search.models.choosing import Models
from orient_search.parallel import Workers
from orient_search.placements.catalogue import Catalogue, placements
from orient_search.placements.orientation import Placement
from orient_search.search.posing.problem import Problem, pose

#: With many taxa, these sets of four at random let the residuals notice distant gene flow.
_SCATTERED_SETS = 3_000
#: In a large tangle: the placements that are sampled, and the best of them that are climbed from.
_SAMPLED, _CLIMBS = 300, 4
#: Above this level the exact search may take minutes, so it is not asked for starts.
_HIGHEST_LEVEL_SEARCHED = 7


def fit(
    graph: Graph,
    options: ModelOptions,
    models: Models,
    deadline: Deadline,
    jobs: int | None = 1,
    progress: Progress = quietly,
) -> Estimate:
    problem = posed(graph, options, models, deadline, "fit")
    numbering = Numbering(problem.space.skeleton)
    model = models.model(numbering.taxa, [numbering.skeleton], _SCATTERED_SETS, deadline)
    contest = Contest(numbering, Fitter(model, deadline, jobs, progress))
    return estimate(problem, contest, options, compete(problem, contest, options, models))


def posed(
    graph: Graph, options: ModelOptions, models: Models, deadline: Deadline, command: str
) -> Problem:
    problem = pose(graph, replace(options, leaves="keep"), deadline)
    skeleton = problem.space.skeleton
    check_model_size(command, models.name, skeleton.degree.count(1), len(skeleton.graph.edges))
    return problem


def compete(
    problem: Problem, contest: Contest, options: ModelOptions, models: Models
) -> list[Placement]:
    """Fit the input and the admissible placements, or enough of them. Returns the latter."""
    space, numbering, deadline = problem.space, contest.numbering, contest.fitter.deadline
    if problem.own and (own := problem.own.placement) not in contest.fits:
        contest.enter(own, [numbering.as_given(problem.own), numbering.network(own)])
    if problem.size.placements <= MOST_PLACEMENTS:
        starts = list(placements(space, deadline))
    else:
        starts = _starts(problem, contest, options, models)
    if not contest.fits:
        contest.enter(starts[0], [numbering.network(starts[0])])
    contest.screen(starts, next(iter(contest.fits)))
    if len(starts) == problem.size.placements:
        return starts
    for start in contest.by_score(starts)[:_CLIMBS]:
        contest.finish([start])
        contest.climb(start, space)
    return [placement for placement in contest.fits if space.admits(placement)]


def _starts(
    problem: Problem, contest: Contest, options: ModelOptions, models: Models
) -> list[Placement]:
    """Where to climb from. Blocks hardly affect each other, so only a large tangle needs many."""
    space, deadline = problem.space, contest.fitter.deadline
    found = [placement for placement in contest.fits if space.admits(placement)]
    if all(turns.are_all for turns in contest.turns):
        return found or [next(placements(space, deadline))]
    catalogue = Catalogue(space, deadline)
    found += [catalogue[number * catalogue.size // _SAMPLED] for number in range(_SAMPLED)]
    if space.skeleton.level <= _HIGHEST_LEVEL_SEARCHED:
        from orient_search.evidence.conflicts import Evidence
        from orient_search.search.solver import solve

        with suppress(LimitError):
            leaves = set(space.skeleton.leaves())
            evidence = Evidence(space.skeleton, leaves, models.data, options.min_z, deadline)
            ranked = replace(options, top=DEFAULT_TOP, explain=False, spectrum=False)
            solution = solve(replace(problem, evidence=evidence), ranked, deadline, Workers(1))
            found += [scored.orientation.placement for scored in solution.ranking]
    return list(dict.fromkeys(found))


def compare(estimates: Sequence[Estimate], models: Models, deadline: Deadline) -> list[Standing]:
    """The answers for several networks on the same taxa, with any edges, against each other."""
    skeletons = [each.best.orientation.skeleton for each in estimates]
    model = models.model(estimates[0].taxa, skeletons, _SCATTERED_SETS, deadline)
    fits = [each.best.fitted for each in estimates]
    if model.is_of_subset:
        networks = [fitted.network for fitted in fits]
        fits = Fitter(model, deadline).fit(networks, THOROUGH._replace(starts=1))
    margin = model.margins(min(fits, key=lambda fitted: fitted.score), deadline)
    return [Standing(fitted.score, margin(fitted)) for fitted in fits]
