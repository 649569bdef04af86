"""A scored network, as the API returns it. Its attributes are public, but not its constructor."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import networkx

from orient_search.api.adapter import Adapter
from orient_search.api.network import RootedNetwork
from orient_search.formats.newick import writer as newick_write
from orient_search.phrases import brief_number
from orient_search.placements.classes import is_tree_child
from orient_search.report.descriptions import describer
from orient_search.report.tables import records
from orient_search.report.text import reports
from orient_search.scoring import scorer
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.evidence.findings import Findings


class Score(RootedNetwork):
    """A rooted network and its score."""

    _best: Scored

    def __init__(
        self, scored: Scored, adapter: Adapter, findings: "Findings | None" = None
    ) -> None:
        self._adapter, self._findings = adapter, findings
        self._result = self._best = scored
        #: The specificity, for display. Compare `p` instead where `taxa` is equal.
        self.tau: float = scored.score.tau
        #: The number of convex partitions of the taxa.
        self.p: int = scored.score.p
        self.taxa: int = scored.score.taxa
        self.cycles: int = scored.orientation.skeleton.cycles
        #: 0 for a tree, 1 for another cactus, and otherwise the most cycles in one tangle.
        self.level: int = scored.orientation.skeleton.level
        self.root: Hashable = adapter.node(scored.root)
        notes = scored.orientation.skeleton.graph.notes + (findings.notes if findings else [])
        self.notes: list[str] = notes
        self.warnings = list(findings.warnings if findings else ())
        #: With data, how many supported quartets the network does not show.
        self.conflicts: int | None = scored.conflicts

    @cached_property
    def evidence(self) -> dict[str, Any] | None:
        """With data, the JSON's object, but with counts as int and the caller's nodes."""
        if self._findings is None:
            return None
        is_search = isinstance(self._result, Solution)
        evidence = records.of_evidence(self._findings, int, is_search=is_search)
        nodes, conflicts = self._adapter.nodes, list(evidence.get("input_strongest", ()))
        for block in evidence["blocks"]:
            conflicts += block["strongest"]
            for side in block["sides"]:
                side.update(vertex=self._adapter.node(side["vertex"]), taxa=nodes(side["taxa"]))
            for key in ("certain", "possible", "candidates"):
                block.update({key: nodes(block[key])} if block.get(key) else {})
        for conflict in conflicts:
            conflict["taxa"] = list(map(nodes, conflict["taxa"]))
        return evidence

    @cached_property
    def network(self) -> "networkx.DiGraph[Any]":
        """A new graph, with the input's nodes and copies of their attributes."""
        return self._adapter.network(self._best.orientation)

    @cached_property
    def newick(self) -> str:
        return newick_write.write(self._best.graph_to_write)

    @cached_property
    def hybrids(self) -> list["Hybrid"]:
        orientation, adapter = self._best.orientation, self._adapter
        named, hanging, found = orientation.skeleton.named, orientation.hanging, {}
        for number, (entry, *others) in enumerate(hanging.blocks):
            members = [entry, *(others if hanging.levels[number] == 1 else sorted(others))]
            block = adapter.nodes(named(members))
            for vertex, above in orientation.hybrids_in[number]:
                node, *parents = adapter.nodes(named([vertex, *above]))
                found[vertex] = Hybrid(node, block, None, parents)
        return [found[vertex] for vertex in sorted(found)]

    @cached_property
    def tree_child(self) -> bool:
        return is_tree_child(self._best.orientation)

    @cached_property
    def descriptions(self) -> dict[Hashable, str]:
        """For each node whose name was made up, the taxa around it. Constraints accept these."""
        texts = describer(self._best.orientation).of_unnamed()
        nodes = self._best.orientation.skeleton.number
        return {self._adapter.node(name): text for name, text in texts.items() if name in nodes}

    def _repr_svg_(self) -> str | None:
        return self._svg

    def _repr_html_(self) -> str:
        return self._html(self.notes + self.warnings)

    def _report(self, *, drawing: bool) -> str:
        place, screen = self._adapter.source, reports.Screen()
        if isinstance(self._result, Solution):
            return reports.of_solution(place, self._result, screen, drawing=drawing)
        return reports.of_score(
            place, self._best, None, screen, drawing=drawing, findings=self._findings
        )

    @cached_property
    def _polynomials(self) -> scorer.Polynomials:
        with self._adapter.addressing():
            return scorer.polynomials(self._best.orientation)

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
    #: Those of them that are a hybrid there in at least one best placement. None without a proof.
    tied: list[Hashable] | None
    parents: list[Hashable] = field(default_factory=list, compare=False)
