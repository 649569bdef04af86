"""The result of a search."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from orient_search.graph import Graph
from orient_search.placements.counting import Size
from orient_search.placements.orientation import Orientation
from orient_search.scoring.scorer import Polynomials
from orient_search.scoring.specificity import Specificity
from orient_search.search.posing import edits

if TYPE_CHECKING:
    from orient_search.evidence.findings import Findings
    from orient_search.search.compatible.counting import Compatible
    from orient_search.search.compatible.leads import Leads
    from orient_search.search.explaining.explanation import Explanation


@dataclass(frozen=True)
class Scored:
    """An orientation with its score."""

    orientation: Orientation
    score: Specificity
    #: Vertices that are not written out if they end up with one parent and one child.
    dispensable: Sequence[str] = ()
    #: With data, the supported quartets that it does not show.
    conflicts: int | None = None

    @cached_property
    def graph(self) -> Graph:
        """The directed graph, with every vertex that a report may name."""
        return self.orientation.to_graph()

    @cached_property
    def graph_to_write(self) -> Graph:
        return edits.smoothed(self.graph, self.dispensable) if self.dispensable else self.graph

    @property
    def root(self) -> str:
        return self.orientation.skeleton.names[self.orientation.root]

    def hybrid_names(self) -> list[str]:
        return self.orientation.skeleton.named(vertex for vertex, _ in self.orientation.hybrids)

    def parents(self) -> dict[str, list[str]]:
        """The parents of each hybrid."""
        skeleton = self.orientation.skeleton
        return {skeleton.names[v]: skeleton.named(above) for v, above in self.orientation.hybrids}


class HybridResult(NamedTuple):
    """One hybrid of the answer, by name."""

    vertex: str
    #: The vertices of its block, from the entry: a cycle's in turn, and a tangle's by name.
    cycle: list[str]
    #: Those of them that are a hybrid of that block in at least one best placement.
    tied: list[str]
    parents: list[str]


@dataclass(frozen=True)
class Solution:
    """All that a search reports. `own` is the input as it was directed, if it was rooted."""

    #: The best placements, in order, each with its chosen root. Just one unless more were asked.
    ranking: list[Scored]
    is_ranked: bool
    method: str
    leaves: str
    size: Size
    tied_placements: int
    #: In the order of their hybrids' names.
    hybrids: list[HybridResult]
    tied_roots: list[str]
    own: Scored | None
    own_is_best: bool
    #: A hybrid of the input and one of the same block in the answer, where they differ. The two are
    #: one vertex where it stayed a hybrid but has other parents.
    moved: list[tuple[str, str]]
    polynomials: Polynomials | None
    notes: list[str]
    #: No best placement has a smaller p.
    p_lower_bound: int
    #: False only under `best_effort`. Rankings and ties are then just among the placements found.
    proven: bool = True
    explanation: "Explanation | None" = None
    #: Each constraint as the user gave it.
    constraints: Sequence[str] = ()
    #: Those of them that rule out the placement of a rooted input.
    own_excluded_by: Sequence[str] = ()
    #: Whether one of them gives the root.
    root_is_given: bool = False
    #: What the data say, if there are any.
    findings: "Findings | None" = None
    #: The placements with the fewest conflicts, from which `listing` lists them.
    compatible: "Compatible | None" = None
    #: How firmly the data decide on each hybrid. None unless the compatible placements are known.
    leads: "Leads | None" = None

    @property
    def own_is_excluded(self) -> bool:
        return bool(self.own_excluded_by)

    @cached_property
    def own_as_asked(self) -> Scored | None:
        """The input, from any root that was given. None if the constraints forbid that move."""
        own, root = self.own, self.best.orientation.root
        if own is None or not self.root_is_given or own.orientation.root == root:
            return own
        moved = replace(own, orientation=replace(own.orientation, root=root))
        return None if self.own_is_excluded else moved

    @property
    def best(self) -> Scored:
        return self.ranking[0]
