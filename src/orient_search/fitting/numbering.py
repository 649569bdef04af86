"""Between the placements of a skeleton, which have names, and the networks that models take."""

from array import array
from collections.abc import Sequence
from contextlib import suppress

from orient_search.blocks.decomposition import Skeleton
from orient_search.deadline import Deadline
from orient_search.errors import LimitError
from orient_search.fitting.results import Candidate
from orient_search.graph import Graph
from orient_search.models.model import Model
from orient_search.models.network import NO_GAMMA, Fitted, Network
from orient_search.placements import parameters
from orient_search.placements.orientation import Hybrid, Orientation, Placement
from orient_search.scoring import scorer
from orient_search.scoring.specificity import Specificity

#: A start for an edge of which nothing is known, in coalescent units.
USUAL_LENGTH = 0.5
#: A length near 0 or infinity that suited another network is a poor start, as its slope is flat.
_SHORTEST_START, _LONGEST_START = 0.05, 2.0


def as_start(length: float) -> float:
    return min(max(length, _SHORTEST_START), _LONGEST_START)


class Numbering:
    """Numbers a skeleton's edges, and its vertices with the taxa first."""

    def __init__(self, skeleton: Skeleton, ends: Sequence[tuple[int, int]] = ()) -> None:
        """`ends` are the edges in order, where they have numbers already."""
        self.skeleton, leaves = skeleton, skeleton.leaves()
        self.taxa = skeleton.named(leaves)
        #: The skeleton's vertex for each of the network's.
        self.vertices = [*leaves, *(v for v, degree in enumerate(skeleton.degree) if degree != 1)]
        self._number = {vertex: number for number, vertex in enumerate(self.vertices)}
        self._ends = ends or [
            (v, w) for v, near in enumerate(skeleton.neighbours) for w in near if v < w
        ]
        #: By the skeleton's vertices, in either order.
        self.edge = {pair: e for e, (v, w) in enumerate(self._ends) for pair in ((v, w), (w, v))}
        #: Each block.
        self.edges_of: list[list[int]] = []
        self._block_of: dict[int, int] = {}
        for number, block in enumerate(map(set, skeleton.blocks)):
            inside = {self.edge[v, w] for v in block for w in skeleton.neighbours[v] if w in block}
            self.edges_of.append(sorted(inside))
            self._block_of |= dict.fromkeys(inside, number)

    def block_of(self, hybrid: Hybrid) -> int:
        return self._block_of[self.edge[hybrid.vertex, hybrid.parents[0]]]

    def arcs(self, hybrid: Hybrid) -> list[int]:
        return [self.edge[parent, hybrid.vertex] for parent in hybrid.parents]

    def network(self, placement: Placement) -> Network:
        """With no numbers of its own yet."""
        tails, heads = ([self._number[v] for v in side] for side in zip(*self._ends, strict=True))
        bare = Network(tails, heads, [USUAL_LENGTH] * len(tails), [NO_GAMMA] * len(tails))
        return self.turned(bare, Placement(()), placement)

    def turned(self, network: Network, old: Placement, new: Placement) -> Network:
        """The network of one placement, as a start for another. Blocks that stay keep their fit."""
        tails, heads = array("I", network.tails), array("I", network.heads)
        lengths, gammas = array("d", network.lengths), array("d", network.gammas)
        changed = set(map(self.block_of, set(old.hybrids) ^ set(new.hybrids)))
        for block in changed:
            for edge in self.edges_of[block]:
                lengths[edge], gammas[edge] = as_start(lengths[edge]), NO_GAMMA
        for hybrid in new.hybrids:
            if self.block_of(hybrid) in changed:
                for parent, arc in zip(hybrid.parents, self.arcs(hybrid), strict=True):
                    tails[arc], heads[arc] = self._number[parent], self._number[hybrid.vertex]
                    gammas[arc] = 1 / len(hybrid.parents)
        return Network(tails, heads, lengths, gammas, network.error, network.root)

    def as_given(self, own: Orientation) -> Network:
        """With the input's own lengths and gammas, where it has them."""
        network, given = self.network(own.placement), parameters.lengths(self.skeleton)
        lengths = [max(0.0, given.get(ends, USUAL_LENGTH)) for ends in self._ends]
        gammas = list(network.gammas)
        for hybrid, shares in parameters.gammas(own).items():
            if min(shares.values()) >= 0 and (total := sum(shares.values())):
                for parent, share in shares.items():
                    gammas[self.edge[parent, hybrid]] = share / total
        return network._replace(lengths=lengths, gammas=gammas)

    def placement(self, network: Network) -> Placement:
        parents: dict[int, list[int]] = {}
        for arc in network.hybrid_arcs:
            tail, head = self.vertices[network.tails[arc]], self.vertices[network.heads[arc]]
            parents.setdefault(head, []).append(tail)
        return Placement(tuple(Hybrid(v, tuple(sorted(parents[v]))) for v in sorted(parents)))

    def candidate(
        self,
        orientation: Orientation,
        fitted: Fitted,
        margin: float,
        model: Model,
        deadline: Deadline,
        dispensable: Sequence[str] = (),
    ) -> Candidate:
        counted = model.expectation(fitted.network, deadline).counted_edges
        graph = self._with_numbers(orientation, fitted.network, counted)
        score = specificity(orientation, deadline)
        return Candidate(orientation, graph, fitted, margin, score, dispensable)

    def _with_numbers(
        self, orientation: Orientation, network: Network, counted: Sequence[int]
    ) -> Graph:
        graph, number = orientation.to_graph(), self.skeleton.number
        gammas: dict[int, float] = {}
        for hybrid in orientation.hybrids:
            gammas.update(zip(self.arcs(hybrid), self.gammas(network, hybrid), strict=True))
        for (tail, head), branch in graph.edges.items():
            edge = self.edge[number[tail], number[head]]
            graph.edges[tail, head] = branch._replace(
                length=_decimal(network.lengths[edge]) * bool(counted[edge]),
                gamma=_decimal(gammas[edge]) if edge in gammas else "",
            )
        return graph

    def gammas(self, network: Network, hybrid: Hybrid) -> list[float]:
        """In the order of its parents. They are rounded, and still add up to 1."""
        rounded = [round(network.gammas[arc], 6) for arc in self.arcs(hybrid)]
        major = rounded.index(max(rounded))
        rounded[major] = round(rounded[major] + 1 - sum(rounded), 6)
        return rounded


def specificity(orientation: Orientation, deadline: Deadline) -> Specificity | None:
    """None for a tangle too wide to score, which a model can still fit."""
    with suppress(LimitError):
        return scorer.specificity(orientation, deadline)
    deadline.check()
    return None


def _decimal(number: float) -> str:
    """Six significant digits, and no exponent, which some programs cannot read.

    >>> _decimal(0.000012345678), _decimal(2.0), _decimal(1e-15)
    ('0.0000123457', '2.0', '0.0')
    """
    text = f"{float(f'{number:.6g}') + 0:.12f}".rstrip("0")
    return text + "0" * text.endswith(".")
