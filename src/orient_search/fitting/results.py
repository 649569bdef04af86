"""What `fit` and `refine` find, and the margins at which their verdicts change."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from orient_search.evidence.observations import Amount
from orient_search.graph import Graph
from orient_search.placements.orientation import Orientation
from orient_search.scoring.specificity import Specificity
from orient_search.search.posing import edits

if TYPE_CHECKING:
    from orient_search.models.model import ModelName, Residuals
    from orient_search.models.network import Fitted

#: A network is plausible up to this margin, and a hybrid's direction is clear above it.
PLAUSIBLE = 3.0
#: Gene flow is not shown below the first need, and clear above the second. The bar is high, as an
#: edge that was searched for is the best of hundreds.
WEAK_NEED, CLEAR_NEED = 2.0, 4.0
#: The margin at the ends of a 95% interval. Between nested fits, a margin is about half of z.
INTERVAL_MARGIN = 0.98
Stop = Literal["time limit", "interrupt"]


@dataclass(frozen=True)
class Candidate:
    """A rooted network that was fitted."""

    orientation: Orientation
    #: Directed, with the gammas and every length that the score depends on.
    graph: Graph
    fitted: "Fitted"
    #: How much worse it fits than the answer, in standard errors. It is negative for a better fit
    #: that is not the answer: one that a constraint excludes, or that has a hybrid too many.
    margin: float
    #: None for a tangle too wide to score.
    specificity: Specificity | None
    #: Vertices that are not written out if they have one parent and one child.
    dispensable: Sequence[str] = ()

    @property
    def score(self) -> float:
        return self.fitted.score

    @cached_property
    def graph_to_write(self) -> Graph:
        return edits.smoothed(self.graph, self.dispensable) if self.dispensable else self.graph


class GeneFlow(NamedTuple):
    """One hybrid of the answer. Vertices go by their names in its graph."""

    vertex: str
    parents: list[str]
    #: These two are in the order of the parents. The intervals are of 95%.
    gammas: list[float]
    intervals: list[tuple[float, float]]
    #: False if other gammas fit just as well, an interval spans more than half of 0 to 1, or the
    #: direction is open and only the limit on a length holds gamma.
    is_determined: bool
    #: The least margin without one of its arcs, or of one that a plausible rival has instead.
    need: float
    #: The least margin of a placement in which it is not a hybrid with these parents. None if the
    #: graph and the constraints allow no such placement.
    direction: float | None
    #: The other vertices of its block that are hybrids in such placements, if those are plausible.
    rivals: list[str]


class Change(NamedTuple):
    """An edit that leads from the input to the answer. Lineages go by their taxa."""

    #: "moves": `taxa` are now beside `others`. "adds": `taxa` get `gamma` from `others`. "drops":
    #: the input's hybrid `vertex`, above `taxa`, is gone. "redirects": `taxa`, which were below the
    #: input's hybrid `vertex` too, now get `gamma` from `others`.
    kind: Literal["moves", "adds", "drops", "redirects"]
    taxa: list[str]
    others: Sequence[str] = ()
    gamma: float | None = None
    vertex: str | None = None


class Step(NamedTuple):
    """The best network that was found with some number of hybrids."""

    hybrids: int
    candidate: Candidate
    #: The margin of the step before against this one. None for the first.
    gain: float | None


@dataclass(frozen=True)
class Refinement:
    """What the search over edges adds. It is a heuristic: no network is proven best."""

    path: list[Step]
    #: Empty if there was no input, or its edges stand.
    changes: list[Change]
    #: Whether there was an input, and no edit of its edges was worth a margin of `PLAUSIBLE`.
    edges_stand: bool
    #: The answer's hybrids whose taxa are those of a hybrid in each plausible network that was met.
    shared: list[str]
    #: How many different networks were fitted.
    networks: int
    #: Whether the data, and not the user, set the number of hybrids.
    chose_hybrids: bool
    #: Why the search ended early, so that the answer is only the best so far.
    stopped_by: Stop | None = None


@dataclass(frozen=True)
class Estimate:
    """The result of `fit` or `refine`."""

    model: "ModelName"
    amount: Amount
    #: Best first. From `refine`, it has rivals with other edges too.
    ranking: list[Candidate]
    #: Of the answer's edges: how many placements are admissible, and how many were fitted.
    placements: int
    fitted: int
    #: How many of the placements, or of the networks that `refine` met, are plausible.
    plausible: int
    #: In the order of their vertices' names.
    hybrids: list[GeneFlow]
    #: Their taxa are positions in `taxa`.
    residuals: "Residuals"
    taxa: list[str]
    #: The input, if it is rooted. From `refine` it is on a skeleton of its own, and of an
    #: undirected input it is the best placement.
    own: Candidate | None
    #: Each constraint as the user gave it, and those of them that rule out the input.
    constraints: Sequence[str] = ()
    own_excluded_by: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    refinement: Refinement | None = None

    @property
    def best(self) -> Candidate:
        return self.ranking[0]

    @property
    def is_exhaustive(self) -> bool:
        return self.fitted == self.placements

    @property
    def error(self) -> float:
        """The share of quartets that the coalescent model puts down to errors in gene trees."""
        return self.best.fitted.network.error


class Standing(NamedTuple):
    """One of several networks on the same taxa, compared on the same quartets or sites."""

    score: float
    #: Against the best of them.
    margin: float
