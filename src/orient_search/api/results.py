"""What the Python API returns. Only the attributes are public, not the constructors."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import networkx

from orient_search.api.adapter import Adapter
from orient_search.formats.newick import writer as newick_write
from orient_search.phrases import brief_number
from orient_search.scoring import scorer
from orient_search.search.solution import Scored, Solution


class Score:
    """A rooted network and its score."""

    def __init__(self, scored: Scored, adapter: Adapter) -> None:
        self._scored, self._adapter = scored, adapter
        #: The specificity, for display. Compare `p` instead where `taxa` is equal.
        self.tau: float = scored.score.tau
        #: The number of convex partitions of the taxa.
        self.p: int = scored.score.p
        self.taxa: int = scored.score.taxa
        self.cycles: int = scored.orientation.skeleton.cycles
        #: 0 for a tree, 1 for another cactus, and otherwise the most cycles in one tangle.
        self.level: int = scored.orientation.skeleton.level
        self.root: Hashable = adapter.node(scored.root)
        self.notes: list[str] = list(scored.orientation.skeleton.graph.notes)

    @cached_property
    def network(self) -> "networkx.DiGraph[Any]":
        """A new graph, with the input's nodes and copies of their attributes."""
        return self._adapter.network(self._scored.orientation)

    @cached_property
    def newick(self) -> str:
        return newick_write.write(self._scored.graph_to_write)

    @cached_property
    def _polynomials(self) -> scorer.Polynomials:
        return scorer.polynomials(self._scored.orientation)

    @property
    def spectrum(self) -> list[int]:
        """p_1 to p_n: the convex partitions, counted by their number of blocks."""
        return list(self._polynomials.spectrum)

    @property
    def F(self) -> list[int]:
        """The coefficients of x**1 to x**n in the paper's F at the root; likewise G and H."""
        return list(self._polynomials.F)

    @property
    def G(self) -> list[int]:
        return list(self._polynomials.G)

    @property
    def H(self) -> list[int]:
        return list(self._polynomials.H)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} tau={self.tau:.6f} p={brief_number(self.p)} "
            f"taxa={self.taxa} root={self.root!r}>"
        )


@dataclass(frozen=True)
class Hybrid:
    vertex: Hashable
    #: The vertices round its cycle, from the one nearest the root; or those of its tangle.
    cycle: list[Hashable]
    #: Those of them that are a hybrid there in at least one best placement.
    tied: list[Hashable]
    parents: list[Hashable] = field(default_factory=list, compare=False)


class BestOrientation(Score):
    """The proven optimum, and what ties with it."""

    def __init__(self, solution: Solution, adapter: Adapter) -> None:
        super().__init__(solution.best, adapter)
        self.notes = list(solution.notes)
        self.method: str = solution.method
        self.leaves: str = solution.leaves
        self.hybrids: list[Hybrid] = [
            Hybrid(adapter.node(vertex), *map(adapter.nodes, groups))
            for vertex, *groups in solution.hybrids
        ]
        self.tied_roots: list[Hashable] = adapter.nodes(solution.tied_roots)
        self.tied_placements: int = solution.tied_placements
        self.placements: int = solution.size.placements
        self.orientations: int = solution.size.orientations
        #: The best placements in order, this one first. It has one entry unless `top` is given.
        self.ranking: list[Score] = [Score(entry, adapter) for entry in solution.ranking]
        #: The score of a rooted input as it was directed, and whether its placement is a best one.
        self.input: Score | None = Score(solution.own, adapter) if solution.own else None
        self.input_optimal: bool | None = solution.own_is_best if solution.own else None
