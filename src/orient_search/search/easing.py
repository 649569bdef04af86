"""Advise, when a search is too hard, those options that would ease it and are still to be had."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from orient_search.advice import Hint, advise, spelt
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
            error.args = (f"{error}{advise(*_ways_out(options))}",)
            raise

    return advised


def _ways_out(options: SearchOptions) -> list[Hint]:
    has_hybrids = options.hybrid or options.not_hybrid or options.keep_hybrids
    what = ", a good placement with a proven bound"
    ways = {
        Hint("use", "--method", "frontier"): options.method == "exhaustive",
        Hint("lower", "--top"): (options.top or 1) > 1,
        Hint("leave out", "--explain"): options.explain,
        Hint("use", "--leaves", "keep"): options.leaves == "free",
        Hint("give an", "--outgroup"): not options.fixes_root,
        Hint("give a", "--hybrid", after=f" or a {spelt('--not-hybrid')}"): not has_hybrids,
        Hint("use", "--class", "tree-child"): not (options.network_class or options.keep_hybrids),
        Hint("settle for", "--best-effort", after=what): not options.best_effort,
    }
    return [way for way, applies in ways.items() if applies]
