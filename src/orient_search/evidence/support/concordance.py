"""The support that a table of concordance factors gives to quartets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orient_search.advice import spelt
from orient_search.deadline import Deadline
from orient_search.evidence.data import Sides, Support
from orient_search.evidence.observations import Amount, Observations, QuartetCounts
from orient_search.evidence.support.names import Name, Origin, Taxa
from orient_search.evidence.support.quartets import (
    Floats,
    Quartets,
    check_size,
    quartets_of,
    z_scores,
)
from orient_search.evidence.support.thinning import Occurrences, largest_side

#: Numbers of genes that are this close are equal.
_ROUNDING_ERROR = 1e-9
#: Few studies have more loci, as few genomes have more genes.
_MOST_LOCI = 30_000
#: So many different numbers of loci do not share a factor of so much by chance.
_TELLING = 10


@dataclass(frozen=True, eq=False)
class ConcordanceTable:
    """Data that say, for sets of four taxa, how many genes pair them in each way."""

    #: The numbers of four names for each row.
    rows: NDArray[np.int32]
    #: For each row, the genes that show 12|34, 13|24 and 14|23.
    genes: Floats
    names: Sequence[Name]
    origin: Origin
    #: Which rows say how many genes they have.
    has_ngenes: NDArray[np.bool_]
    #: The user's number of genes. For support it stands in for a missing ngenes; a model takes it
    #: for that of the mean row.
    given_genes: int | None

    def support(
        self, taxa: Sequence[str], blocks: Sequence[Sides], min_z: float | None, deadline: Deadline
    ) -> Support:
        check_size(blocks)
        known = Taxa(taxa)
        notes = known.notes(self.names, self.origin)
        if self.given_genes is not None and self.has_ngenes.all():
            notes.append(
                "the table's own ngenes were used, and not the number of genes that was given"
            )
        taxon_of = known.numbers(self.names)
        # Of the first two taxa of a row that counts, one at least is outside the largest side.
        found, first_two = [], Occurrences(taxon_of[self.rows[:, :2]].ravel(), len(known))
        for block in blocks:
            deadline.check()
            quartets = quartets_of(len(block))
            side_of = known.sides(block).astype(np.int8)
            rows = first_two.outside(largest_side(block), side_of) // 2
            rows = rows[np.diff(rows, prepend=-1) > 0]
            means = _mean_genes(quartets, side_of[taxon_of][self.rows[rows]], self.genes[rows])
            z = z_scores(means, means[[0, 0, 1]] + means[[1, 2, 2]], _ROUNDING_ERROR)
            found.append(quartets.supported(z, min_z))
        return Support(Amount("cf", samples=len(self.names)), found, notes)

    def observations(self, taxa: Sequence[str], deadline: Deadline) -> Observations:
        known = Taxa(taxa)
        notes = known.notes(self.names, self.origin)
        rows = known.numbers(self.names).astype(np.int32)[self.rows]
        is_used = (rows < len(known)).all(1)
        genes, is_stated = self.genes[is_used], self.has_ngenes[is_used]
        stated, warnings = genes[is_stated].sum(1), list[str]()
        if len(stated) and self.given_genes is None:
            warnings += _doubts_on(stated)
        elif len(stated) and self.given_genes:
            genes[is_stated] *= self.given_genes / stated.mean()
            notes.append(
                f"the table's ngenes were scaled from a mean of {stated.mean():,.0f} to the "
                f"{self.given_genes:,} that was given"
            )
        counts = QuartetCounts(rows[is_used], genes)
        return Observations(Amount("cf", samples=len(self.names)), counts, notes, warnings)


def in_column_order(genes: Floats, columns: NDArray[np.intp]) -> Floats:
    """genes[row, pairing], as it would be with each row's four taxa taken from these columns."""
    # Counted from 0, columns i and j are paired by factor number (i XOR j) - 1.
    return np.take_along_axis(genes, (columns[:, :1] ^ columns[:, 1:]) - 1, 1)


def _mean_genes(quartets: Quartets, sides: NDArray[np.int8], genes: Floats) -> Floats:
    """means[pairing, four] over the rows that have a taxon on each of the four sides."""
    ordered = np.sort(sides)
    is_used = (ordered[:, :-1] < ordered[:, 1:]).all(1) & (ordered[:, 3] < quartets.sides)
    columns = sides[is_used].argsort()
    digits = quartets.sides ** np.arange(3, -1, -1)
    four = (quartets.fours @ digits).searchsorted(ordered[is_used] @ digits)
    genes = in_column_order(genes[is_used], columns)
    sums = np.array([np.bincount(four, column, len(quartets.fours)) for column in genes.T])
    means: Floats = sums / np.maximum(np.bincount(four, minlength=len(quartets.fours)), 1)
    return means


def _doubts_on(ngenes: Floats) -> Iterator[str]:
    """A warning if a table's ngenes seem to count posterior trees, and not loci."""
    distinct = np.unique(ngenes.round().astype(np.int64))
    if len(distinct) >= _TELLING and (factor := np.gcd.reduce(distinct)) >= _TELLING:
        sign = f"all are multiples of {factor:,}, which suggests {ngenes.mean() / factor:,.0f} loci"
    elif ngenes.mean() > _MOST_LOCI:
        sign = "few studies have so many independent loci"
    else:
        return
    yield (
        f"the table's ngenes, {ngenes.mean():,.0f} on average, look like counts of posterior trees "
        f"and not of loci: {sign}. If so, margins are too large and intervals too narrow. Give the "
        f"mean number of loci with {spelt('--genes')}"
    )
