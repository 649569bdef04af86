"""The support that a table of concordance factors gives to quartets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orient_search.deadline import Deadline
from orient_search.evidence.data import Sides, Support
from orient_search.evidence.observations import Amount, Observations, QuartetCounts
from orient_search.evidence.support.names import Name, Origin, Taxa
from orient_search.evidence.support.quartets import (
    Floats,
    Indices,
    Quartets,
    check_size,
    quartets_of,
    z_scores,
)

#: Numbers of genes that are this close are equal.
_ROUNDING_ERROR = 1e-9


@dataclass(frozen=True, eq=False)
class ConcordanceTable:
    """Data that say, for sets of four taxa, how many genes pair them in each way."""

    #: The numbers of four names for each row.
    rows: NDArray[np.int32]
    #: For each row, the genes that show 12|34, 13|24 and 14|23.
    genes: Floats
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
            deadline.check()
            quartets = quartets_of(len(block))
            means = self._mean_genes(quartets, known.sides(block)[taxon_of])
            z = z_scores(means, means[[0, 0, 1]] + means[[1, 2, 2]], _ROUNDING_ERROR)
            found.append(quartets.supported(z, min_z))
        return Support("cf", None, found, notes)

    def observations(self, taxa: Sequence[str], deadline: Deadline) -> Observations:
        known = Taxa(taxa)
        notes = known.notes(self.names, self.origin)
        rows = known.numbers(self.names).astype(np.int32)[self.rows]
        is_used = (rows < len(known)).all(1)
        counts = QuartetCounts(rows[is_used], self.genes[is_used])
        return Observations(Amount("cf", samples=len(self.names)), counts, notes, [])

    def _mean_genes(self, quartets: Quartets, side_of: Indices) -> Floats:
        """means[pairing, four] over the rows that have a taxon on each of the four sides."""
        sides = side_of.astype(np.int8)[self.rows]
        ordered = np.sort(sides)
        is_used = (ordered[:, :-1] < ordered[:, 1:]).all(1) & (ordered[:, 3] < quartets.sides)
        columns = sides[is_used].argsort()
        digits = quartets.sides ** np.arange(3, -1, -1)
        four = (quartets.fours @ digits).searchsorted(ordered[is_used] @ digits)
        # Counted from 0, columns i and j are paired by factor number (i XOR j) - 1.
        genes = np.take_along_axis(self.genes[is_used], (columns[:, :1] ^ columns[:, 1:]) - 1, 1)
        sums = np.array([np.bincount(four, column, len(quartets.fours)) for column in genes.T])
        means: Floats = sums / np.maximum(np.bincount(four, minlength=len(quartets.fours)), 1)
        return means
