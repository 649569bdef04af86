"""Advise, when a search is too hard, those options that would ease it and are still to be had."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from orient_search.errors import TooHardError
from orient_search.search.options import SearchOptions

Subject = TypeVar("Subject")
Result = TypeVar("Result")
Rest = ParamSpec("Rest")


def advising(
    step: Callable[Concatenate[Subject, SearchOptions, Rest], Result],
) -> Callable[Concatenate[Subject, SearchOptions, Rest], Result]:
    """Add the advice to the errors of a step of the search."""

    @wraps(step)
    def advised(
        subject: Subject, options: SearchOptions, /, *rest: Rest.args, **named: Rest.kwargs
    ) -> Result:
        try:
            return step(subject, options, *rest, **named)
        except TooHardError as error:
            if ways := _ways_out(options):
                ways[-1] = "or " * (len(ways) > 1) + ways[-1]
                error.args = (f"{error}. {ways[0][0].upper()}{'; '.join(ways)[1:]}",)
            raise

    return advised


def _ways_out(options: SearchOptions) -> list[str]:
    is_rooted = options.outgroup or options.root is not None or options.keep_root
    has_hybrids = options.hybrid or options.not_hybrid or options.keep_hybrids
    ways = {
        "use --method frontier": options.method == "exhaustive",
        "lower --top": (options.top or 1) > 1,
        "leave out --explain": options.explain,
        "use --leaves keep": options.leaves == "free",
        "give an --outgroup": not is_rooted,
        "give a --hybrid or a --not-hybrid": not has_hybrids,
        "use --class tree-child": not (options.network_class or options.keep_hybrids),
        "settle for --best-effort, a good placement with a proven bound": not options.best_effort,
    }
    return [way for way, applies in ways.items() if applies]
