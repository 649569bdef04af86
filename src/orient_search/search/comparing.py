"""Score rooted networks as they are directed, and rank several on what compares between them."""

from typing import TYPE_CHECKING

from orient_search.deadline import Deadline
from orient_search.evidence.data import Data
from orient_search.graph import Graph
from orient_search.placements.orientation import Orientation
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity, ranks
from orient_search.search.posing.vertex_names import DescribedSkeleton
from orient_search.search.solution import Scored
from orient_search.search.unrooted import UnrootedShape

if TYPE_CHECKING:
    from orient_search.evidence.findings import Findings


def assess(
    graph: Graph, data: Data | None, min_z: float | None, deadline: Deadline
) -> tuple[Scored, "Findings | None"]:
    """The score of a rooted network and, if there are data, what they say of it."""
    orientation = Orientation.as_directed(DescribedSkeleton.decomposed(graph))
    score = scorer.specificity(orientation, deadline)
    if data is None:
        return Scored(orientation, score), None
    from orient_search.evidence.assessment import of_network

    findings = of_network(orientation, data, min_z, deadline)
    return Scored(orientation, score, conflicts=findings.conflicts), findings


class Comparison:
    """Ranks by tau. Conflicts come first only where all networks have one undirected graph."""

    def __init__(self) -> None:
        self._scores: list[Specificity] = []
        self._conflicts: list[int] = []
        self._taxon_sets: set[frozenset[str]] = set()
        self._hybrid_counts: set[tuple[int, int]] = set()
        self._first: UnrootedShape | None = None
        self._graphs_differ = False

    def add(self, scored: Scored, deadline: Deadline) -> None:
        skeleton = scored.orientation.skeleton
        taxa = frozenset(skeleton.names) - {parent for parent, _ in skeleton.graph.edges}
        if scored.conflicts is not None:
            if not self._graphs_differ:
                shape = UnrootedShape(skeleton.graph.edges, taxa, deadline)
                self._first = self._first or shape
                self._graphs_differ = not shape.is_same(self._first, deadline)
            self._conflicts.append(scored.conflicts)
        self._scores.append(scored.score)
        self._taxon_sets.add(taxa)
        self._hybrid_counts.add((len(scored.orientation.hybrids), skeleton.cycles))

    def ranks(self) -> list[int]:
        """From 1, in the order in which the networks were added. Equal ones share a rank."""
        by_tau = ranks(self._scores)
        if not self._conflicts or self._graphs_differ:
            return by_tau
        keys = list(zip(self._conflicts, by_tau, strict=True))
        first = {key: rank for rank, key in reversed(list(enumerate(sorted(keys), 1)))}
        return [first[key] for key in keys]

    def warnings(self) -> list[str]:
        causes = {
            "the networks' taxa differ, so their ranking does not compare like with like": (
                len(self._taxon_sets) > 1
            ),
            "the networks have different numbers of hybrids, or of edges into them. Hybrids add "
            "partitions, so tau tends to favour the networks with fewer, whatever the data say": (
                len(self._hybrid_counts) > 1
            ),
            "the networks' undirected graphs differ, so their conflicts do not compare. They are "
            "ranked by tau alone, which is no evidence for any of them": self._graphs_differ,
        }
        return [warning for warning, applies in causes.items() if applies]
