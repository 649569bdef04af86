"""Score rooted networks as they are directed, and rank several on what compares between them."""

import itertools
from typing import TYPE_CHECKING, Any

from orient_search.deadline import Deadline
from orient_search.evidence.data import Data
from orient_search.graph import Graph
from orient_search.placements.orientation import Orientation
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity, ranks
from orient_search.search.posing.vertex_names import DescribedSkeleton
from orient_search.search.solution import Scored

if TYPE_CHECKING:
    import networkx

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
        self._first: networkx.Graph[Any] | None = None
        self._graphs_differ = False

    def add(self, scored: Scored) -> None:
        skeleton = scored.orientation.skeleton
        taxa = frozenset(skeleton.names) - {parent for parent, _ in skeleton.graph.edges}
        self._scores.append(scored.score)
        self._taxon_sets.add(taxa)
        self._hybrid_counts.add((len(scored.orientation.hybrids), skeleton.cycles))
        if scored.conflicts is not None:
            self._conflicts.append(scored.conflicts)
            if not self._graphs_differ:
                graph = _unrooted(skeleton.graph, taxa)
                self._first = self._first or graph
                self._graphs_differ = not _is_same(self._first, graph)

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


def _unrooted(graph: Graph, taxa: frozenset[str]) -> "networkx.Graph[Any]":
    """The undirected graph, without a stem or the vertices that only divide an edge."""
    import networkx

    unrooted: networkx.Graph[Any] = networkx.Graph(list(graph.edges))
    for taxon in taxa:
        unrooted.add_edge(taxon, leaf := (taxon,))
        unrooted.nodes[leaf]["taxon"] = taxon
    waiting = [vertex for vertex in unrooted if isinstance(vertex, str)]
    while waiting:
        if (vertex := waiting.pop()) in unrooted and len(ends := list(unrooted[vertex])) <= 2:
            unrooted.remove_node(vertex)
            unrooted.add_edges_from(itertools.combinations(ends, 2))
            waiting += [end for end in ends if isinstance(end, str)]
    return unrooted


def _is_same(one: "networkx.Graph[Any]", other: "networkx.Graph[Any]") -> bool:
    """Whether they differ only in the names of inner vertices."""
    import networkx

    return one is other or bool(networkx.vf2pp_is_isomorphic(one, other, node_label="taxon"))
