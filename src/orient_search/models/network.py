"""A network with the numbers of a model, in the form that the kernel takes."""

from collections.abc import Sequence
from typing import NamedTuple

#: No vertex, no edge or no limit, as the kernel spells it.
NONE = 2**32 - 1
#: The gamma of an edge that is no arc into a hybrid.
NO_GAMMA = -1.0
#: In coalescent units. The kernel's `coalescent.h` has the same number.
LONGEST_EDGE = 10.0


class Network(NamedTuple):
    """Edges by number. The first vertices are the taxa, in name order.

    Neither model depends on the root, so only arcs into hybrids need to point the right way. In a
    fitted network, every edge points away from some root.
    """

    tails: Sequence[int]
    heads: Sequence[int]
    #: In coalescent units, or in units of drift.
    lengths: Sequence[float]
    gammas: Sequence[float]
    #: The share of quartets that errors in the gene trees make random.
    error: float = 0.0
    #: A vertex that must be the root.
    root: int = NONE

    @property
    def vertices(self) -> int:
        return 1 + max(*self.tails, *self.heads)

    @property
    def hybrid_arcs(self) -> list[int]:
        return [edge for edge, gamma in enumerate(self.gammas) if gamma != NO_GAMMA]

    @property
    def hybrids(self) -> int:
        """One with three parents counts twice."""
        return len(self.tails) + 1 - self.vertices

    def edges_at(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in range(self.vertices)]
        for edge, (tail, head) in enumerate(zip(self.tails, self.heads, strict=True)):
            found[tail].append(edge)
            found[head].append(edge)
        return found

    def with_gamma(self, arc: int, gamma: float) -> "Network":
        """The hybrid's other arcs share the rest as they did, or evenly if they had nothing."""
        gammas = list(self.gammas)
        others = [e for e in self.hybrid_arcs if self.heads[e] == self.heads[arc] and e != arc]
        total = sum(gammas[other] for other in others)
        for other in others:
            gammas[other] = (1 - gamma) * (gammas[other] / total if total else 1 / len(others))
        gammas[arc] = gamma
        return self._replace(gammas=gammas)


class Fitted(NamedTuple):
    network: Network
    #: Lower is better, and 0 is a perfect fit.
    score: float
    has_converged: bool
