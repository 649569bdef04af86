"""What both models offer: fitting, margins and residuals."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.errors import OutOfMemoryError
from orient_search.evidence.observations import Observations
from orient_search.evidence.support.quartets import Floats, bonferroni
from orient_search.kernel import native
from orient_search.models.network import NONE, Fitted, Network

ModelName = Literal["coalescent", "drift"]
#: The pairings 12|34, 13|24 and 14|23, as positions in a set of four.
PAIRINGS = np.array([[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]])


class Effort(NamedTuple):
    """How hard to try on each network."""

    steps: int
    #: The first is from the network's own numbers, and the others are scattered over its cycles.
    starts: int = 1
    #: A fit is given up once it is unlikely to get below this score.
    bar: float = math.inf


class Residuals(NamedTuple):
    """A row for each quartet ab|cd, or each f4(a, b; c, d). A set of four has three in a row."""

    #: taxa[row, 4]
    taxa: NDArray[np.uint32]
    observed: Floats
    expected: Floats
    #: Their difference over its standard error.
    z: Floats
    #: The user's own threshold.
    min_z: float | None = None

    @property
    def threshold(self) -> float:
        """By default, the size of z that chance seldom exceeds among so many."""
        return bonferroni(len(self.z)) if self.min_z is None else self.min_z

    def worst(self, count: int) -> list[int]:
        """The rows with the greatest |z|, and at most one for a set of four."""
        sizes = np.abs(self.z).round(6).reshape(-1, 3)
        fours = np.argsort(-sizes.max(1), kind="stable")[:count]
        return [int(3 * four + sizes[four].argmax()) for four in fours]


class Expectation(NamedTuple):
    score: float
    #: Of each concordance factor, or each f3.
    values: Floats
    #: Whether the score depends on each edge's length.
    counted_edges: Sequence[int]
    gradient: Sequence[float]


def call_kernel(name: str, deadline: Deadline, **arguments: Any) -> Any:
    try:
        return native.Session().call(name, deadline, **arguments)
    except (native.OverBudget, native.AllocationFailed):
        raise OutOfMemoryError from None


class Model(ABC):
    """The data on some taxa, ready for any network of those taxa. It never changes."""

    name: ClassVar[ModelName]
    #: The kernel's `Data` for this model.
    _data: SimpleNamespace
    #: The shape of an expectation.
    _shape: tuple[int, ...]
    #: Scores that are closer than this are equal. A fit stops at a gain of a hundredth of it.
    tolerance: float
    #: The score that is one unit of chi-square, if all that is scored were independent.
    _unit = 1.0
    #: Whether it looks at only some sets of four, which were chosen to suit some networks.
    is_of_subset = False

    def __init__(self, taxa: Sequence[str], observations: Observations) -> None:
        self.taxa, self.amount = list(taxa), observations.amount
        self.notes, self.warnings = list(observations.notes), list(observations.warnings)

    @property
    def statistics(self) -> int:
        return math.prod(self._shape)

    @property
    def sketch(self) -> "Model":
        """A cheaper model that ranks networks much as this one does. It serves only for `fit`."""
        return self

    def fit(
        self, networks: Sequence[Network], effort: Effort, deadline: Deadline, held: int = NONE
    ) -> list[Fitted]:
        """Each network with its best numbers. The arc `held` keeps its gamma."""
        stopping = SimpleNamespace(
            steps=effort.steps, tolerance=self.tolerance / 100, bar=effort.bar
        )
        fits = call_kernel(
            f"fit_{self.name}",
            deadline,
            data=self._data,
            networks=networks,
            stopping=stopping,
            starts=effort.starts,
            held=held,
        )
        return [
            Fitted(Network(**fit["network"]), max(0.0, fit["score"]), bool(fit["has_converged"]))
            for fit in fits
        ]

    def expectation(self, network: Network, deadline: Deadline) -> Expectation:
        """What a network predicts with its numbers as they are. Drift solves for its lengths."""
        values = np.empty(self._shape)
        answer = call_kernel(
            f"expect_{self.name}", deadline, data=self._data, network=network, expected=values
        )
        return Expectation(values=values, **answer)

    def margins(self, better: Fitted, deadline: Deadline) -> Callable[[Fitted], float]:
        """How much worse any fit is than this one, in standard errors of the difference.

        It is negative for one that is better. When all loci agree, a trifle would have no error
        at all, so it is at most the root of the difference in chi-square.
        """
        spread: Callable[[Floats], float] | None = None

        def margin(worse: Fitted) -> float:
            nonlocal spread
            if abs(difference := worse.score - better.score) <= self.tolerance:
                return 0.0
            spread = spread or self._standard_errors(better.network, deadline)
            error = spread(self.expectation(worse.network, deadline).values)
            return difference / max(error, math.sqrt(abs(difference) * self._unit))

        return margin

    @abstractmethod
    def _standard_errors(self, network: Network, deadline: Deadline) -> Callable[[Floats], float]:
        """That of the difference in score between this network and another expectation."""

    @abstractmethod
    def residuals(self, network: Network, deadline: Deadline) -> Residuals: ...

    @abstractmethod
    def distances(self) -> Floats:
        """distances[a, b] between taxa, from which neighbour joining finds a tree."""

    @abstractmethod
    def excess(self, network: Network, deadline: Deadline) -> Floats:
        """excess[a, b]: how much closer the data put two taxa than the network does."""
