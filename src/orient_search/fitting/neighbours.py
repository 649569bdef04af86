"""The edits of a fitted network that are worth a fit: short ones, and those that residuals favour.

To give a lineage a share of ancestry from elsewhere brings its taxa nearer to some and further from
others. An edit is promising if those changes, counted in edges, agree with how much closer the data
put the taxa than the network does.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orient_search.blocks.decomposition import Skeleton, decompose
from orient_search.deadline import Deadline
from orient_search.evidence.support.quartets import Floats, Indices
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


class Edit(NamedTuple):
    network: Network
    #: If that is how it was made. A move that gained once is worth trying again after another.
    move: Move | None = None


class Neighbours:
    def __init__(self, network: Network, model: Model, deadline: Deadline) -> None:
        self._network, self._model, self._deadline = network, model, deadline
        self._edges_at = network.edges_at()
        self._ends = np.array([network.tails, network.heads])

    def apply(self, wanted: Iterable[Move]) -> Iterator[Edit]:
        for move in wanted:
            if network := moves.moved(self._network, self._edges_at, move):
                yield Edit(network, move)

    def short_moves(self, tree_reach: float, arc_reach: float) -> Iterator[Move]:
        """To the edges within so many steps. One step is a nearest-neighbour interchange."""
        reach = np.where(np.array(self._network.gammas) == NO_GAMMA, tree_reach, arc_reach)
        is_near = (self._steps > 0) & (self._steps <= reach[:, None])
        for side, edge, target in np.argwhere(is_near).tolist():
            yield from self._moves(edge, side, target)

    def promising_moves(self) -> Iterator[Move]:
        """Every move of a tail, the most promising first."""
        for side, edge, target in map(np.ndarray.tolist, self._by_promise):
            yield from self._moves(edge, side, target)

    def _moves(self, edge: int, side: int, target: int) -> Iterator[Move]:
        network = self._network
        yield (move := Move(edge, (network.tails, network.heads)[side][edge], target))
        if side == _UP and network.root == NONE and network.gammas[edge] != NO_GAMMA:
            yield move._replace(is_reversed=True)

    def promising_additions(self) -> Iterator[Edit]:
        """With each new hybrid, the most promising first."""
        return self._additions(map(np.ndarray.tolist, self._by_promise))

    def short_additions(self, reach: int) -> Iterator[Edit]:
        """Residuals hardly point to a hybrid of near kin, as lengths make up for most of it."""
        steps = self._steps.min(0)
        pairs = np.argwhere((steps > 0) & (steps <= reach)).tolist()
        return self._additions((side, *pair) for pair in pairs for side in (_DOWN, _UP))

    def _additions(self, wanted: Iterable[Sequence[int]]) -> Iterator[Edit]:
        for side, recipient, donor in wanted:
            if side == _UP and self._network.root != NONE:
                continue
            if network := moves.with_hybrid(self._network, donor, recipient, side == _UP):
                yield Edit(network)

    def turns(self, *, every: bool) -> Iterator[Edit]:
        """Other placements of one block: `every` one, or those that move one hybrid."""
        network = self._network
        ends = list(zip(network.tails, network.heads, strict=True))
        numbering = Numbering(skeleton := _skeleton(ends), ends)
        own = numbering.placement(network)
        space = Space(skeleton) if network.root == NONE else Space(skeleton, root=network.root)
        for block in range(len(skeleton.blocks)):
            for placement in Turns(skeleton, block, self._deadline, every=every).of(own, space):
                yield Edit(numbering.turned(network, own, placement))

    @cached_property
    def _steps(self) -> Floats:
        """steps[side, edge, target]: from an end of one edge to the nearer end of another."""
        steps = np.full((len(self._edges_at),) * 2, np.inf)
        steps[tuple(self._ends)] = steps[tuple(self._ends[::-1])] = 1
        np.fill_diagonal(steps, 0)
        for vertex in range(len(self._model.taxa), len(steps)):
            np.minimum(steps, steps[:, vertex, None] + steps[vertex], out=steps)
        found: Floats = steps[self._ends][:, :, self._ends].min(2)
        return found

    @cached_property
    def _by_promise(self) -> Indices:
        """[side, edge, target] for each lineage and each edge that it might come from."""
        taxa, (tails, heads) = len(self._model.taxa), self._ends
        passes = np.zeros((len(self._edges_at),) * 2)
        passes[tails, heads] = np.abs(self._network.gammas)
        # reach[upper, lower]: the chance that a lineage from one vertex passes the other.
        reach = np.linalg.inv(np.eye(len(passes)) - passes)
        through = reach[heads] * passes[tails, heads, None]
        # The mean number of edges between each vertex and each taxon.
        apart = through.sum(0)[:, None] + through.sum(0)[:taxa] - 2 * through.T @ through[:, :taxa]
        to_taxa = apart[self._ends].mean(0)
        inside = np.stack([reach[heads, :taxa], 1 - reach[heads, :taxa]])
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
        return np.transpose(np.unravel_index(order, promise.shape))


def _skeleton(ends: list[tuple[int, int]]) -> Skeleton:
    """Its vertices have the numbers that they have in the network."""
    return decompose(Graph({(f"{tail:06}", f"{head:06}"): NO_DATA for tail, head in ends}))
