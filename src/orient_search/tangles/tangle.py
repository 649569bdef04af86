"""A tangle as a graph of its own, and the errors for one that is too costly."""

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field

from orient_search import memory
from orient_search.advice import Hint, advise
from orient_search.deadline import Deadline, time_is_up
from orient_search.errors import LimitError, OutOfMemoryError, TimeLimitError, TooHardError
from orient_search.kernel.native import AllocationFailed, OverBudget, Session
from orient_search.limits import MAX_TANGLE_WIDTH
from orient_search.tangles.route import Route, narrow_route


class OverBudgetError(TooHardError):
    """A tangle's states do not fit in memory. The sweep that held them is gone."""


class TangleOutOfMemoryError(OverBudgetError, OutOfMemoryError):
    """They might fit on a computer, or in a job, with more memory."""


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
        """The order in which its vertices are visited, found once."""
        if self._route is None:
            with self.within_limits():
                self._route = narrow_route(self.neighbours, self.loaded, Session(), deadline)
            if self._route is None:
                raise self.beyond_reach(
                    f"every order of its vertices that was tried cuts more than "
                    f"{MAX_TANGLE_WIDTH} edges at once"
                )
        return self._route

    def beyond_reach(self, cause: str) -> LimitError:
        return LimitError(
            f"{self.description} is beyond reach: {cause}. Remove taxa or minor hybrid edges to "
            "lower its level"
            + advise(Hint("even", "--best-effort", after=" cannot search it as it is"))
        )

    @contextmanager
    def within_limits(self) -> Iterator[None]:
        """Turns a lack of memory or time in the kernel into an error that names this tangle."""
        try:
            yield
        except AllocationFailed:
            raise self._out_of_memory("the system would give it no more") from None
        except OverBudget:
            raise self._over(memory.budget()) from None
        except TimeLimitError as error:
            when = f"before the work was done, in {self.description}"
            raise time_is_up(error.seconds, when) from None

    def _over(self, budget: memory.Budget) -> BaseException:
        size = memory.in_units(budget.whole)
        if budget.share < budget.whole:
            return memory.ShareExhausted()
        if limit := budget.lowered_by:
            return self._out_of_memory(
                f"{limit.source}, {memory.in_units(limit.size)}, leaves only {size} for its states"
            )
        width = f", of width {self._route.width}," if self._route else ""
        return OverBudgetError(
            f"{self.description}{width} needs more states than fit in the budget of {size}. "
            f"Removing taxa or minor hybrid edges lowers the cost"
        )

    def _out_of_memory(self, cause: str) -> TangleOutOfMemoryError:
        return TangleOutOfMemoryError(
            f"the work ran out of memory in {self.description}: {cause}. Give it more memory"
        )
