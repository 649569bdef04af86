"""The sets of four taxa that the coalescent model is fitted to, and what the data show of them."""

import random
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, combinations_with_replacement
from math import comb

import numpy as np
from numpy.typing import NDArray

from orient_search.blocks.decomposition import Skeleton
from orient_search.deadline import Deadline
from orient_search.evidence.observations import QuartetCounts
from orient_search.evidence.support.concordance import in_column_order
from orient_search.evidence.support.quartets import Floats
from orient_search.evidence.support.trees import Forest
from orient_search.models.model import call_kernel

#: fours[set, 4]: the numbers of its taxa, in order. One with several samples can be there twice.
Fours = NDArray[np.uint32]

#: With more taxa than this, a subset of the sets of four is used.
MOST_TAXA_FOR_ALL = 40
_SETS_FOR_EDGE = 12
_SETS_FOR_BLOCK = 600
_MOST_SETS_FOR_BLOCK = 100_000
#: The quadruples of samples that are looked at in all. Past it, each gene tree gives a random few.
_MOST_QUADRUPLES = 10**9


def every_four(taxa: int) -> Fours:
    flat = chain.from_iterable(combinations_with_replacement(range(taxa), 4))
    return np.fromiter(flat, np.uint32).reshape(-1, 4)


def random_fours(taxa: int, count: int) -> Fours:
    # Unlike numpy's generators, this one gives the same numbers in every version.
    draws = np.frombuffer(random.Random(0).randbytes(16 * count), "<u4")
    return np.array(draws % taxa, np.uint32).reshape(-1, 4)


def fours_across(skeleton: Skeleton) -> Fours:
    """Sets that reach around each edge, and to each four sides of each block."""
    rng, leaves, neighbours = random.Random(0), skeleton.leaves(), skeleton.neighbours
    steps = np.array([_steps_from(leaf, neighbours) for leaf in leaves]).T
    found: list[list[int]] = []

    def add(places: Sequence[int], sides: Sequence[Sequence[int]]) -> None:
        """A taxon for each side of each set, among those that are nearest to that place."""
        nearest, distance = steps[places].argmin(0), steps[places].min(0)
        wanted = np.array(sides).reshape(-1, 4)
        drawn = np.full(wanted.shape, -1)
        for side in np.unique(nearest):
            taxa, is_wanted = np.flatnonzero(nearest == side), wanted == side
            # Near taxa say more about an edge, as fewer other edges lie between.
            weights = 2.0 ** (distance[taxa].min() - distance[taxa])
            drawn[is_wanted] = rng.choices(taxa.tolist(), weights.tolist(), k=int(is_wanted.sum()))
        found.extend(drawn[(drawn >= 0).all(1)].tolist())

    for one, other in _edges_between_forks(skeleton):
        near, far = _beyond(skeleton, *one), _beyond(skeleton, *other)
        ends = (range(len(near)), range(len(near), len(near) + len(far)))
        pairs = [
            [rng.sample(end, 2) if end[1:] else [end[0]] * 2 for end in ends]
            for _ in range(_SETS_FOR_EDGE)
        ]
        add([*near, *far], [first + second for first, second in pairs])
    for block in skeleton.blocks:
        loaded = np.unique(steps[block].argmin(0)).tolist()
        every = comb(len(loaded), 4)
        if every > _MOST_SETS_FOR_BLOCK:
            sides = [rng.sample(loaded, 4) for _ in range(_MOST_SETS_FOR_BLOCK)]
        else:
            sides = list(map(list, combinations(loaded, 4))) * (1 + _SETS_FOR_BLOCK // (every or 1))
        # Two taxa from one side tell whether that side is below the hybrid.
        sides += [
            [*rng.choices(loaded, k=2), side, side]
            for side in rng.choices(loaded, k=_SETS_FOR_BLOCK)
        ]
        add(block, sides)
    return np.array(found, np.uint32).reshape(-1, 4)


def _steps_from(start: int, neighbours: list[list[int]]) -> list[int]:
    steps, reached = [-1] * len(neighbours), [start]
    steps[start] = 0
    for vertex in reached:
        for other in neighbours[vertex]:
            if steps[other] < 0:
                steps[other] = steps[vertex] + 1
                reached.append(other)
    return steps


def _edges_between_forks(skeleton: Skeleton) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """Each edge, past vertices of degree 2, as its two ends, each with the vertex before it."""
    for vertex, neighbours in enumerate(skeleton.neighbours):
        for other in neighbours if len(neighbours) != 2 else ():
            *_, before, end = vertex, *skeleton.straight_on(vertex, other)
            if vertex < end:
                yield (vertex, other), (end, before)


def _beyond(skeleton: Skeleton, end: int, before: int) -> list[int]:
    return [vertex for vertex in skeleton.neighbours[end] if vertex != before] or [end]


def distinct(fours: Fours, samples: NDArray[np.intp]) -> Fours:
    """Each set once and in order, if its taxa have the samples for it and none is there thrice."""
    fours = np.sort(fours, 1)
    needed = (fours[:, :, None] == fours[:, None, :]).sum(2)
    fours = fours[(needed <= np.minimum(samples, 2)[fours]).all(1)]
    once: Fours = fours[np.unique(codes(fours), return_index=True)[1]]
    return once


def codes(fours: Fours) -> NDArray[np.uint64]:
    """A number for each set, in the same order as the sets."""
    return fours @ 2 ** np.array([48, 32, 16, 0], np.uint64)


def most_samples(forest: Forest, taxa: int) -> NDArray[np.intp]:
    """Of each taxon in any one tree."""
    roots = forest.roots()
    tree_of = np.arange(len(roots)).repeat((forest.stop - forest.start)[roots])
    counts = np.bincount(tree_of * (taxa + 1) + forest.leaves, minlength=len(roots) * (taxa + 1))
    most: NDArray[np.intp] = counts.reshape(-1, taxa + 1).max(0)[:-1]
    return most


def tally(
    forest: Forest, taxa: int, fours: Fours, most_runs: int, deadline: Deadline
) -> NDArray[np.float32]:
    """counts[run, set, pairing] of gene trees. With several samples, a tree's vote is shared."""
    trees = len(forest.roots())
    counts = np.zeros((min(trees, most_runs), len(fours), 3), np.float32)
    if len(fours):
        call_kernel(
            "tally_quartets",
            deadline,
            forest=Forest(*(np.ascontiguousarray(array, np.uint32) for array in forest)),  # type: ignore[arg-type]
            taxa=taxa,
            trees=trees,
            most_quadruples=max(2, _MOST_QUADRUPLES // (trees * len(fours))),
            fours=fours,
            counts=counts,
        )
    return counts


def merged_rows(table: QuartetCounts) -> tuple[Fours, Floats]:
    """A table's sets in order, with the mean genes[set, pairing] over the rows of their samples."""
    columns = table.taxa.argsort(kind="stable")
    fours = np.take_along_axis(table.taxa, columns, 1).astype(np.uint32)
    genes = in_column_order(table.genes, columns)
    _, first, row_of, rows = np.unique(codes(fours), True, True, True)
    sums = np.stack([np.bincount(row_of, column, len(first)) for column in genes.T], 1)
    fours, genes = fours[first], sums / rows[:, None]
    # Where a taxon is there twice, two of the pairings are the same quartet of taxa.
    for place, same in enumerate(([1, 2], [0, 1], [1, 2])):
        twice = np.ix_(fours[:, place] == fours[:, place + 1], same)
        genes[twice] = genes[twice].mean(1, keepdims=True)
    is_telling = (fours[:, :2] != fours[:, 2:]).all(1)
    return fours[is_telling], genes[is_telling]
