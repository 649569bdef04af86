"""The support that gene trees give to quartets.

Root a tree anywhere. It resolves four leaves as ab|cd if c and d lie outside the least clade with
a and b, or the reverse, or both. Let inside(v) and outside(v) count, for each pair of sides, the
pairs of leaves that are both inside clade v and both outside it. Then the number of quadruples
resolved as ab|cd is Y[ab, cd] + Y[cd, ab], where Y is the sum over clades of

    inside(v) * (outside(v) - outside(parent of v) - inside(u) for each earlier sister u of v)

The sisters take away what "both" counts twice. A clade within one side adds nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.evidence.data import Sides, Support
from orient_search.evidence.support.names import Name, Origin, Taxa
from orient_search.evidence.support.quartets import (
    Floats,
    Indices,
    Quartets,
    Tally,
    check_size,
    quartets_of,
)

#: Up to here, a float counts the quadruples of a tree exactly.
MAX_LEAVES_IN_TREE = 20_000
#: The numbers in the largest array for one batch of trees, which should stay in the cache.
_BATCH_CELLS = 2**18


class Forest(NamedTuple):
    """Trees as flat arrays. Each clade is a range of leaves, and comes before those within it."""

    #: The number of each leaf's name.
    leaves: NDArray[np.int32]
    start: NDArray[np.int32]
    stop: NDArray[np.int32]
    #: How many clades back the parent of each clade is; 0 for a whole tree.
    to_parent: NDArray[np.int32]

    def roots(self) -> Indices:
        return np.flatnonzero(self.to_parent == 0)

    def part(self, first: int, end: int) -> "Forest":
        """The trees from the one whose root is clade `first`, up to that at `end`."""
        start, stop = self.start[first:end], self.stop[first:end]
        leaves = self.leaves[start[0] : stop.max()]
        return Forest(leaves, start - start[0], stop - start[0], self.to_parent[first:end])

    @staticmethod
    def joined(forests: Sequence["Forest"]) -> "Forest":
        leaves, start, stop, to_parent = map(np.concatenate, zip(*forests, strict=True))
        before = np.cumsum([0, *(len(forest.leaves) for forest in forests[:-1])], dtype=np.int32)
        shift = before.repeat([len(forest.start) for forest in forests])
        return Forest(leaves, start + shift, stop + shift, to_parent)


@dataclass(frozen=True, eq=False)
class GeneTrees:
    """Data that are gene trees, each a locus."""

    forest: Forest
    names: Sequence[Name]
    origin: Origin

    def support(
        self, taxa: Sequence[str], blocks: Sequence[Sides], min_z: float | None, deadline: Deadline
    ) -> Support:
        check_size(blocks)
        known = Taxa(taxa)
        notes = known.notes(self.names, self.origin)
        taxon_of = known.numbers(self.names)
        found = []
        for block in blocks:
            quartets = quartets_of(len(block))
            z = self._z(quartets, known.sides(block)[taxon_of], deadline)
            found.append(quartets.supported(z, min_z))
        return Support("trees", len(self.forest.roots()), found, notes)

    def _z(self, quartets: Quartets, side_of: Indices, deadline: Deadline) -> Floats:
        tally, roots = Tally(quartets), self.forest.roots()
        if quartets.sides >= 4:
            ends = [*roots.tolist(), len(self.forest.start)]
            clades = int(np.diff(ends).max())
            step = max(1, _BATCH_CELLS // (quartets.pairs * max(quartets.pairs, clades)))
            for first in range(0, len(roots), step):
                deadline.check()
                batch = self.forest.part(ends[first], ends[min(first + step, len(roots))])
                tally.add(_contrasts(batch, side_of, quartets))
        return tally.z(len(roots))


def _contrasts(forest: Forest, side_of: Indices, quartets: Quartets) -> NDArray[np.floating]:
    """contrasts[tree, 2, four] in the shares of each tree's quadruples."""
    before = np.zeros((quartets.sides + 1, len(forest.leaves) + 1), np.int32)
    before[side_of[forest.leaves], np.arange(1, len(forest.leaves) + 1)] = 1
    before = before[:-1].cumsum(1, dtype=np.int32)
    below = before.take(forest.stop, 1) - before.take(forest.start, 1)
    is_root = forest.to_parent == 0
    totals = below[:, is_root].astype(float)

    clades = np.flatnonzero(((below > 0).sum(0) > 1) & ~is_root)
    parents = clades - forest.to_parent[clades]
    sisters_together = parents.argsort(kind="stable")
    clades, parents = clades[sisters_together], parents[sisters_together]
    trees = is_root.cumsum()[clades] - 1

    def pairs(counts: Floats) -> Floats:
        return counts[quartets.first] * counts[quartets.second]

    own, whole = below.take(clades, 1).astype(float), totals.take(trees, 1)
    inside = pairs(own)
    earlier = inside.cumsum(1) - inside
    earlier -= earlier.take(parents.searchsorted(parents), 1)
    weights = pairs(whole - own) - pairs(whole - below.take(parents, 1)) - earlier

    rows = np.arange(len(trees)) - trees.searchsorted(trees)
    height = rows.max(initial=0) + 1
    left = np.zeros((totals.shape[1], 2, height, quartets.pairs))
    left[trees, 0, rows], left[trees, 1, rows] = inside.T, weights.T
    shape = (len(left), 2 * height, quartets.pairs)
    resolved = left.reshape(shape).transpose(0, 2, 1) @ left[:, ::-1].reshape(shape)
    quadruples = np.maximum(totals, 1)[quartets.fours.T].prod(0)
    shares: Floats = quartets.contrasts(resolved) / quadruples.T[:, None]
    return shares
