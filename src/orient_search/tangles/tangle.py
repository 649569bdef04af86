"""A tangle as a graph, and the errors for one that is beyond reach."""

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field

from orient_search.deadline import Deadline
from orient_search.errors import LimitError, TimeLimitError
from orient_search.limits import MAX_TANGLE_WIDTH
from orient_search.memory import tangle_budget
from orient_search.tangles.native import OverBudget, Session
from orient_search.tangles.route import Route, narrow_route

_NARROWING = (
    "A search is narrowed by --outgroup, --class tree-child, --hybrid or --not-hybrid, and with "
    "--best-effort it gives a good placement and a proven bound, wherever one can be scored"
)


class OverBudgetError(LimitError):
    """A tangle needs more states than the memory budget holds."""


@dataclass
class Tangle:
    """A biconnected graph that is more than an edge."""

    neighbours: Mapping[int, Sequence[int]]
    #: The vertices from which something hangs.
    loaded: Set[int]
    #: How messages name it.
    description: str
    _route: Route | None = field(default=None, init=False)

    def route(self, deadline: Deadline) -> Route:
        if self._route is None:
            with self.within_limits():
                self._route = narrow_route(self.neighbours, self.loaded, self.session(), deadline)
            if self._route is None:
                raise self.beyond_reach(
                    f"every order of its vertices that was tried cuts more than "
                    f"{MAX_TANGLE_WIDTH} edges at once"
                )
        return self._route

    def session(self) -> Session:
        return Session(tangle_budget())

    def beyond_reach(self, cause: str) -> LimitError:
        return LimitError(
            f"{self.description} is beyond reach, even with --best-effort: {cause}. "
            "Remove taxa or minor hybrid edges to lower its level"
        )

    @contextmanager
    def within_limits(self) -> Iterator[None]:
        """Makes the errors of the work inside name this tangle."""
        try:
            yield
        except OverBudget:
            width = f", of width {self._route.width}," if self._route else ""
            raise OverBudgetError(
                f"{self.description}{width} needs more states than fit in the budget of "
                f"{tangle_budget() / 2**30:.2g} GB. Removing taxa or minor hybrid edges lowers "
                f"the cost. {_NARROWING}"
            ) from None
        except TimeLimitError as error:
            reached = str(error).partition(" before ")[0]
            raise TimeLimitError(
                f"{reached} before the answer was proven, in {self.description}. "
                f"Raise --time-limit. {_NARROWING}"
            ) from None
