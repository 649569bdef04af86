"""`refine`: search for better edges, and say of the best network all that `fit` would."""

from orient_search.advice import Hint, advise, spelt
from orient_search.deadline import Deadline
from orient_search.errors import InfeasibleError, TimeLimitError
from orient_search.fitting import starting
from orient_search.fitting.climbing import Climber
from orient_search.fitting.concluding import Conclusion
from orient_search.fitting.fitter import Fitter, Progress, quietly
from orient_search.fitting.growing import Grower
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import Estimate, Stop
from orient_search.graph import Graph
from orient_search.limits import check_refined_hybrids
from orient_search.models.choosing import Models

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
    check_refined_hybrids(options.hybrids or 0)
    given, taxa = starting.given_and_taxa(graph, options, models, deadline)
    fewest = given.space.skeleton.cycles if given else 0
    check_refined_hybrids(fewest)
    most = max(fewest, _USUAL_MOST_HYBRIDS)
    if options.hybrids is not None:
        fewest = most = options.hybrids
    rules = starting.rules_of(options, taxa, given)
    model, tree = starting.model_and_tree(taxa, rules, given, models, deadline)
    fitter = Fitter(model, deadline, jobs, progress)
    start = starting.Input.of(given, fitter, options, models) if given else None
    networks = [start.best.network, tree] if start else [tree]
    starts = [starting.within_rules(network, rules, most, deadline) for network in networks]

    fitter.deadline = deadline.sooner(_SHARE_FOR_SEARCH)
    climber = Climber(fitter, rules)
    grower = Grower(climber, most)
    stop: BaseException | None = None
    try:
        grower.start_from(filter(None, starts))
        grower.grow(fewest)
    except (TimeLimitError, KeyboardInterrupt) as error:
        stop = error
    fitter.deadline, fitter.stage = Deadline(), "comparing rivals"
    if all(climber.identity(fitted.network).unmet for fitted in climber.best.values()):
        raise stop or InfeasibleError(
            f"no network was found in which all the taxa of {spelt('--admixed')} are admixed"
            + advise(Hint("raise", "--hybrids"), "loosen the other constraints")
        )
    stopped_by: Stop = "time limit" if isinstance(stop, TimeLimitError) else "interrupt"
    found = Conclusion(climber, grower, start, options, models).estimate(
        stopped_by if stop else None
    )
    if options.hybrids is None and len(found.hybrids) == most:
        found.warnings.append(
            f"each of {most} hybrids was needed, and no more were tried"
            + advise(Hint("set", "--hybrids", after=" to go on"))
        )
    return found
