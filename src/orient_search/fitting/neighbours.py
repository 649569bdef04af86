"""The edits of a fitted network that are worth a fit: short ones, and those that residuals favour.

To give a lineage a share of ancestry from elsewhere brings its taxa nearer to some and further from
others. An edit is promising if those changes, counted in edges, agree with how much closer the data
put the taxa than the network does.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from orient_search.blocks.decomposition import Skeleton, decompose
from orient_search.deadline import Deadline
from orient_search.evidence.support.quartets import Floats
from orient_search.fitting import moves
from orient_search.fitting.moves import Move
from orient_search.fitting.numbering import Numbering
from orient_search.fitting.turning import Turns
from orient_search.graph import NO_DATA, Graph
from orient_search.models.model import Model
from orient_search.models.network import NO_GAMMA, NONE, Network
from orient_search.placements.space import Space

#: A lineage is an edge with one of its ends, and stands for the taxa beyond the other end.
_DOWN, _UP = 0, 1


class Neighbours:
    def __init__(self, network: Network, model: Model, deadline: Deadline) -> None:
        self._network, self._model, self._deadline = network, model, deadline
        self._edges_at = network.edges_at()
        self._ends = np.array([network.tails, network.heads])

    def apply(self, wanted: Iterable[Move]) -> Iterator[tuple[Move, Network]]:
        for move in wanted:
            if network := moves.moved(self._network, self._edges_at, move):
                yield move, network

    def short_moves(self, tree_reach: int, arc_reach: int) -> Iterator[Move]:
        """To the edges within so many steps. One step is a nearest-neighbour interchange."""
        is_arc = np.array(self._network.gammas) != NO_GAMMA
        reach = np.where(is_arc, arc_reach, tree_reach)
        away = self._steps[self._ends][:, :, self._ends].min(2)
        for side, edge, target in np.argwhere((away > 0) & (away <= reach[:, None])).tolist():
            yield from self._moves(edge, side, target)

    def promising_moves(self) -> Iterator[Move]:
        """Every move of a tail, the most promising first."""
        for side, edge, target in self._by_promise:
            yield from self._moves(edge, side, target)

    def _moves(self, edge: int, side: int, target: int) -> Iterator[Move]:
        network = self._network
        yield (move := Move(edge, (network.tails, network.heads)[side][edge], target))
        if side == _UP and network.root == NONE and network.gammas[edge] != NO_GAMMA:
            yield move._replace(is_reversed=True)

    def additions(self) -> Iterator[Network]:
        """With each new hybrid, the most promising first."""
        for side, recipient, donor in self._by_promise:
            if side == _UP and self._network.root != NONE:
                continue
            if network := moves.with_hybrid(self._network, donor, recipient, side == _UP):
                yield network

    def turns(self, *, every: bool) -> Iterator[Network]:
        """Other placements of one block: `every` one, or those that move one hybrid."""
        network = self._network
        ends = list(zip(network.tails, network.heads, strict=True))
        numbering = Numbering(skeleton := _skeleton(ends), ends)
        own = numbering.placement(network)
        space = Space(skeleton) if network.root == NONE else Space(skeleton, root=network.root)
        for block in range(len(skeleton.blocks)):
            for placement in Turns(skeleton, block, self._deadline, every=every).of(own, space):
                yield numbering.turned(network, own, placement)

    @cached_property
    def _steps(self) -> Floats:
        """steps[vertex, vertex] along the shortest path."""
        steps = np.full((len(self._edges_at),) * 2, np.inf)
        steps[tuple(self._ends)] = steps[tuple(self._ends[::-1])] = 1
        np.fill_diagonal(steps, 0)
        for vertex in range(len(self._model.taxa), len(steps)):
            np.minimum(steps, steps[:, vertex, None] + steps[vertex], out=steps)
        return steps

    @cached_property
    def _by_promise(self) -> list[list[int]]:
        """[side, edge, target] for each lineage and each edge that it might come from."""
        taxa, (tails, heads) = len(self._model.taxa), self._ends
        passes = np.zeros((len(self._edges_at),) * 2)
        passes[tails, heads] = np.abs(self._network.gammas)
        # reach[vertex, taxon]: the chance that the taxon's lineage passes the vertex.
        reach = np.linalg.solve(np.eye(len(passes)) - passes, np.eye(len(passes), taxa))
        # The mean number of edges between each vertex and each taxon.
        through = np.linalg.inv(np.eye(len(passes)) - passes)[heads] * passes[tails, heads, None]
        apart = through.sum(0)[:, None] + through.sum(0)[:taxa] - 2 * through.T @ through[:, :taxa]
        to_taxa = apart[self._ends].mean(0)
        inside = np.stack([reach[heads], 1 - reach[heads]])
        outside = 1 - inside
        pull = inside @ self._model.excess(self._network, self._deadline) * outside
        promise = np.empty((2, len(tails), len(tails)))
        for side, edge in np.ndindex(promise.shape[:2]):
            weights = outside[side, edge] / max(outside[side, edge].sum(), 1e-9)
            nearer = to_taxa[edge] - to_taxa
            nearer -= (nearer @ weights)[:, None]
            size = np.sqrt(nearer**2 @ outside[side, edge] * inside[side, edge].sum() + 1e-9)
            promise[side, edge] = nearer @ pull[side, edge] / size
        order = np.argsort(-promise.astype(np.float32), None, kind="stable")
        found: list[list[int]] = np.transpose(np.unravel_index(order, promise.shape)).tolist()
        return found


def _skeleton(ends: list[tuple[int, int]]) -> Skeleton:
    """Its vertices have the numbers that they have in the network."""
    return decompose(Graph({(f"{tail:06}", f"{head:06}"): NO_DATA for tail, head in ends}))
