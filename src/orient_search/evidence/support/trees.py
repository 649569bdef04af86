"""The support that gene trees give to quartets.

Root a tree anywhere. It resolves four leaves as ab|cd if c and d lie outside the least clade with
a and b, or the reverse, or both. Let inside(v) and outside(v) count, for each pair of sides, the
pairs of leaves that are both inside clade v and both outside it. Then the number of quadruples
resolved as ab|cd is Y[ab, cd] + Y[cd, ab], where Y is the sum over clades of

    inside(v) * (outside(v) - outside(parent of v) - inside(u) for each earlier sister u of v)

The sisters take away what "both" counts twice. A clade within one side adds nothing.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.evidence.data import Sides, Support
from orient_search.evidence.observations import Amount, Observations
from orient_search.evidence.support.names import Name, Origin, Taxa
from orient_search.evidence.support.quartets import (
    Indices,
    Quartets,
    Tally,
    check_size,
    keep_freed_memory,
    quartets_of,
)
from orient_search.evidence.support.thinning import Thinner, largest_side

#: Up to here, a float counts the quadruples of a tree exactly.
MAX_LEAVES_IN_TREE = 20_000
#: The numbers in the largest array for one batch of trees, which should stay in the cache.
_BATCH_CELLS = 2**18
#: The clades that are indexed at once; and the fewest that make a quick product of matrices.
_INDEXED_CLADES, _LEAST_STRETCH = 2**19, 512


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

    def batches(self, size: int) -> Iterator[tuple[int, int]]:
        """The bounds of each `part` with about `size` clades or leaves, or else with one tree."""
        bounds = np.append(roots := self.roots(), len(self.start))
        largest = max((self.stop - self.start)[roots].max(), np.diff(bounds).max())
        # The votes of a batch must fit in 16 bits.
        step = min(max(1, size // largest), 2**15)
        return pairwise([*bounds[:-1:step].tolist(), len(self.start)])

    def with_clades(self, is_kept: NDArray[np.bool_]) -> "Forest":
        """The trees with only these clades, among which are all the roots."""
        if is_kept.all():
            return self
        clades = np.arange(len(is_kept))
        parents = clades - self.to_parent
        # The nearest kept clade at or above each, found in steps that double.
        heirs = np.where(is_kept, clades, parents)
        while not is_kept[heirs].all():
            heirs = heirs[heirs]
        numbers = is_kept.cumsum(dtype=np.int32)
        to_parent = (numbers - numbers[heirs[parents]])[is_kept]
        return Forest(self.leaves, self.start[is_kept], self.stop[is_kept], to_parent)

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
        keep_freed_memory()
        known = Taxa(taxa)
        notes = known.notes(self.names, self.origin)
        forest, trees = self._of_taxa(known), len(self.forest.roots())
        tallies = [Tally(quartets_of(len(block))) for block in blocks]
        sides = [(largest_side(block), known.sides(block).astype(np.int8)) for block in blocks]
        for first, end in forest.batches(_INDEXED_CLADES):
            thinner = Thinner(forest.part(first, end), len(known))
            for tally, (largest, side_of) in zip(tallies, sides, strict=True):
                if tally.quartets.sides >= 4:
                    _count_in(tally, largest, *thinner.without(largest, side_of), deadline)
        found = []
        while tallies:
            deadline.check()
            found.append(tallies.pop().supported(trees, min_z))
        return Support(self._amount(), found[::-1], [*notes, *self.origin.doubts])

    def observations(self, taxa: Sequence[str], deadline: Deadline) -> Observations:
        known = Taxa(taxa)
        notes = known.notes(self.names, self.origin)
        return Observations(self._amount(), self._of_taxa(known), notes, list(self.origin.doubts))

    def _amount(self) -> Amount:
        return Amount("trees", len(self.forest.roots()), samples=len(self.names))

    def _of_taxa(self, known: Taxa) -> Forest:
        leaves = known.numbers(self.names).astype(np.int32)[self.forest.leaves]
        return self.forest._replace(leaves=leaves)


def _count_in(
    tally: Tally, largest: int, forest: Forest, on_largest: Indices, deadline: Deadline
) -> None:
    """Add trees to a block's tally. Its `largest` side was pruned from them, but for its counts."""
    quartets = tally.quartets
    for first, end in forest.batches(_BATCH_CELLS // quartets.sides):
        below = _on_each_side(part := forest.part(first, end), quartets.sides)
        below[largest] = on_largest[first:end]
        clades = _Clades.of(part, below)
        if clades.totals.max() <= 1:
            tally.add_votes(_votes(clades, quartets, deadline))
            continue
        trees, width = clades.earlier_sisters.shape
        for start, stop in _ranges(trees, quartets.pairs * max(quartets.pairs, width)):
            tally.add(_contrasts(clades.of_trees(start, stop), quartets, deadline))


def _on_each_side(forest: Forest, sides: int) -> NDArray[np.int32]:
    """leaves[side, clade], where the leaves of the forest are sides."""
    before = np.zeros((sides, len(forest.leaves) + 1), np.int32)
    np.cumsum(forest.leaves == np.arange(sides)[:, None], 1, out=before[:, 1:])
    return before.take(forest.stop, 1) - before.take(forest.start, 1)


def _ranges(count: int, cells_for_each: int) -> Iterator[tuple[int, int]]:
    """The start and stop of each batch of `count` things."""
    step = max(1, _BATCH_CELLS // max(8, cells_for_each))
    return pairwise([*range(0, count, step), count])


class _Clades(NamedTuple):
    """The clades that matter to one block. Sisters are neighbours, and trees are padded with 0."""

    #: The leaves on each side: inside[side, tree, clade], and likewise for the next two.
    inside: NDArray[np.floating]
    outside: NDArray[np.floating]
    outside_parent: NDArray[np.floating]
    #: earlier_sisters[tree, clade]
    earlier_sisters: Indices
    #: totals[side, tree]
    totals: NDArray[np.int32]

    @staticmethod
    def of(forest: Forest, below: NDArray[np.int32]) -> "_Clades":
        is_root = forest.to_parent == 0
        totals = below[:, is_root]
        clades, parents = _telling_clades(forest, below)
        sisters_together = parents.argsort(kind="stable")
        clades, parents = clades[sisters_together], parents[sisters_together]
        trees = is_root.cumsum()[clades] - 1
        places = np.arange(len(trees)) - trees.searchsorted(trees)
        shape = (totals.shape[1], places.max(initial=0) + 1)

        def padded(values: Indices, padding: Indices | int) -> Indices:
            table = np.empty(shape, np.intp)
            table[:] = padding
            table[trees, places] = values
            return table

        # No sum that is used exceeds a few times the quadruples, so short floats are often exact.
        quadruples = math.prod(sorted(totals.max(1).tolist())[-4:])
        counts: np.ndarray = below.astype(np.float32 if quadruples < 2**20 else np.float64)
        # A root that is its own parent adds nothing.
        roots = np.flatnonzero(is_root)[:, None]
        inside, whole = counts.take(padded(clades, roots), 1), counts.take(roots, 1)
        outside_parent = whole - counts.take(padded(parents, roots), 1)
        earlier = padded(np.arange(len(parents)) - parents.searchsorted(parents), 0)
        return _Clades(inside, whole - inside, outside_parent, earlier, totals)

    def of_trees(self, start: int, stop: int) -> "_Clades":
        trees = slice(start, stop)
        counts = (self.inside[:, trees], self.outside[:, trees], self.outside_parent[:, trees])
        return _Clades(*counts, self.earlier_sisters[trees], self.totals[:, trees])


def _telling_clades(forest: Forest, below: NDArray[np.int32]) -> tuple[Indices, Indices]:
    """The clades that may resolve a quartet that no other does, and their parents among them."""
    clades = np.flatnonzero(((below > 0).sum(0, np.int8) > 1) & (forest.to_parent > 0))
    parents = clades - forest.to_parent[clades]
    # A quartet has one leaf of a side, so a ladder whose rungs are all of one side acts as one.
    is_added = below.take(parents, 1) > below.take(clades, 1)
    is_rung = is_added.sum(0, np.int8) == 1
    is_needed = np.ones(len(clades), bool)
    is_needed[:-1] = ~(
        (parents[1:] == clades[:-1]) & is_rung[1:] & (is_added[:, 1:] == is_added[:, :-1]).all(0)
    )
    needed = np.flatnonzero(is_needed)
    return clades[needed], parents[np.append(0, needed + 1)[:-1]]


def _votes(clades: _Clades, quartets: Quartets, deadline: Deadline) -> Indices:
    """votes[pairing, four]: how many trees resolve it so, if no tree has two leaves on one side.

    This is the common case, and ten times as quick. A tree shows the pairing whose two pairs
    lie together in the most clades, and the other two pairings are then equal.
    """
    inside = clades.inside.transpose(1, 0, 2)
    together = (inside @ inside.transpose(0, 2, 1))[:, quartets.first, quartets.second]
    depths = together.T.astype(np.int16 if inside.shape[2] < 2**14 else np.int32, order="C")
    has_pair = (clades.totals[quartets.first] & clades.totals[quartets.second]).astype(bool)
    is_complete, votes = has_pair.all(), np.empty((3, len(quartets.fours)), np.intp)
    for start, stop in _ranges(len(quartets.fours), 3 * len(inside)):
        deadline.check()
        one, other = quartets.halves[:, :, start:stop]
        sums = depths.take(one, 0) + depths.take(other, 0)
        is_shown = sums > np.minimum(sums[0], sums[1])
        if not is_complete:
            is_shown &= has_pair.take(one[0], 0) & has_pair.take(other[0], 0)
        votes[:, start:stop] = is_shown.view(np.uint8).sum(2, np.uint16)
    return votes


def _contrasts(clades: _Clades, quartets: Quartets, deadline: Deadline) -> NDArray[np.floating]:
    """contrasts[tree, 2, four] in the shares of each tree's quadruples."""
    trees, width = clades.earlier_sisters.shape
    # A large tree is taken a stretch of clades at a time.
    step = max(_LEAST_STRETCH, _BATCH_CELLS // quartets.pairs)
    carried = np.zeros((quartets.pairs, trees, 1), clades.inside.dtype)
    for start in range(0, width, step):
        deadline.check()
        stretch = np.s_[..., start : start + step]
        inside, sisters = quartets.products(clades.inside[stretch]), clades.earlier_sisters[stretch]
        earlier = np.concatenate([carried, inside[:, :, :-1]], 2)
        earlier *= sisters > 0
        for count in np.unique(sisters[sisters > 1]):
            tree, before = np.nonzero(sisters[:, 1:] == count)
            earlier[:, tree, before + 1] += earlier[:, tree, before]
        carried = earlier[:, :, -1:] + inside[:, :, -1:]
        weights = quartets.products(clades.outside[stretch])
        weights -= quartets.products(clades.outside_parent[stretch])
        weights -= earlier
        left = np.concatenate([inside, weights], 2).transpose(1, 0, 2)
        right = np.concatenate([weights, inside], 2).transpose(1, 2, 0)
        if start == 0:
            scores = left @ right
        else:
            scores += left @ right
    pairs = quartets.products(np.maximum(clades.totals, 1).astype(float)).T
    quadruples = pairs.take(quartets.halves[0, 0], 1) * pairs.take(quartets.halves[1, 0], 1)
    return np.asarray(quartets.contrasts(scores) / quadruples[:, None])
