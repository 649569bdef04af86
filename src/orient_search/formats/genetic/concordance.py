"""Read tables of quartet concordance factors, from PhyloNetworks, SNaQ, TICR or MSCquartets."""

import csv
import math
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from operator import itemgetter

import numpy as np

from orient_search.advice import spelt
from orient_search.evidence.support.concordance import ConcordanceTable
from orient_search.evidence.support.names import Name, Origin
from orient_search.formats.genetic.detection import CF_COLUMN
from orient_search.formats.genetic.faults import MAX_LINES, bad_line, check_count
from orient_search.formats.genetic.streams import Advance
from orient_search.phrases import counted, quoted

DEFAULT_GENES = 100

_MISSING = {"", "na", "nan", "n/a", "#n/a", "missing", "null", "none"}
#: Three factors that were rounded to two decimals may add up to this.
_MOST_IN_ALL = 1.02
_MOST_IN_LINE = 100_000
_THOUSANDS = re.compile(r"\d{1,3}[.,]\d{3}$")
_COUNTS = ("12|34", "13|24", "14|23")
#: What R calls a column of row names that it has read back.
_ROW_NAMES = ("X", "...1")


class TableCollector:
    """Gathers the rows of several tables. `genes` is for rows that do not say how many."""

    def __init__(self, genes: int | None) -> None:
        #: The number of each label.
        self.labels: dict[str, int] = {}
        self._genes = genes
        self._taxa, self._counts = array("i"), array("d")
        self._without_genes: list[int] = []
        self._without_factors = 0

    def data(self, names: Sequence[Name], origin: Origin) -> ConcordanceTable:
        """All the rows that were added. `names` has the name of each label."""
        rows = np.array(self._taxa, np.int32).reshape(-1, 4)
        has_ngenes = np.ones(len(rows), bool)
        has_ngenes[self._without_genes] = False
        genes = np.array(self._counts).reshape(-1, 3)
        origin = origin.noting(self._notes())
        return ConcordanceTable(rows, genes, names, origin, has_ngenes, self._genes)

    def _notes(self) -> Iterator[str]:
        if (lacking := len(self._without_genes)) and self._genes is None:
            rows = f" for {counted(lacking, 'row')}"
            yield (
                f"the table gives no ngenes{rows * (lacking < len(self._taxa) // 4)}, "
                f"so {DEFAULT_GENES} genes were assumed. Give the true number with "
                + spelt("--genes")
            )
        if self._without_factors:
            yield f"left out {counted(self._without_factors, 'row')} with no concordance factors"

    def add(self, text: str, advance: Advance) -> None:
        check_count(lines := text.count("\n") + 1, MAX_LINES, "lines")
        rows = _rows(text)
        line, header = next(rows, (1, []))
        add_row = self._row_reader(header, line)
        before, width = len(self._taxa), len(header)
        has_row_names = None
        for line, cells in rows:
            if line % 4096 == 0:
                advance(line / lines)
            if cells == header:
                continue
            if has_row_names is None:
                # R's write.table gives its column of row names no heading.
                has_row_names = len(cells) == width + 1 and cells[0].isdigit() and cells[-1] != ""
            if len(cells) < width + has_row_names or any(cells[width + has_row_names :]):
                found = counted(len(cells) - has_row_names, "cell")
                raise bad_line(line, f"the row has {found}, and the header has {width:,}")
            add_row(line, cells[has_row_names:])
        if len(self._taxa) == before:
            raise bad_line(line, "the table has no rows with concordance factors")

    def _row_reader(self, header: list[str], line: int) -> Callable[[int, list[str]], None]:
        # R respells the heading 12|34 as X12.34.
        headings = [re.sub(r"^X(\d\d)\.", r"\1|", name) for name in header]
        if set(_COUNTS) <= set(headings):
            return partial(self._add_counts, header, [headings.index(name) for name in _COUNTS])
        taxa, factors, genes = _columns(header, line)
        taxa_in, factors_in = itemgetter(*taxa), itemgetter(*factors)
        return lambda line, cells: self._add_factors(
            line, taxa_in(cells), factors_in(cells), cells[genes[0]] if genes else ""
        )

    def _add_counts(
        self, header: list[str], places: list[int], line: int, cells: list[str]
    ) -> None:
        """A row of MSCquartets: a 1 under each of its four taxa, and the genes of each pairing."""
        marked = [i for i in range(min(places)) if cells[i] not in ("0", "0.0") and header[i]]
        if len(marked) == 5 and header[marked[0]] in _ROW_NAMES:
            del marked[0]
        if len(marked) != 4 or any(cells[i] not in ("1", "1.0") for i in marked):
            raise bad_line(line, "a row needs a 1 for each of four taxa, and a 0 for the others")
        counts = _three([cells[i] for i in places], line, "quartet count")
        self._add_row([header[i] for i in marked], counts)

    def _add_factors(self, line: int, taxa: list[str], cells: list[str], ngenes: str) -> None:
        factors = _three(cells, line, "concordance factor")
        if not (total := sum(factors)):
            return self._add_row(taxa, factors)
        if total > _MOST_IN_ALL:
            raise bad_line(line, f"the concordance factors add up to {total:g}, and not to 1")
        if not all(taxa):
            raise bad_line(line, "the name of a taxon is missing")
        if ngenes[-4:-3] == ("." if "," in "".join(cells) else ",") and _THOUSANDS.match(ngenes):
            raise bad_line(line, f"write ngenes without a mark for thousands, not {quoted(ngenes)}")
        if math.isnan(genes := _number(ngenes, line, "number of genes")):
            genes = self._genes or DEFAULT_GENES
            self._without_genes.append(len(self._taxa) // 4)
        return self._add_row(taxa, [factor * genes for factor in factors])

    def _add_row(self, taxa: list[str], genes: list[float]) -> None:
        # PhyloNetworks keeps a row of zeros for four taxa that no gene has, which would lower z.
        if not any(genes):
            self._without_factors += 1
            return
        self._taxa.extend([self.labels.setdefault(taxon, len(self.labels)) for taxon in taxa])
        self._counts.extend(genes)


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """The line and cells of the header, and of each row after it that is not blank."""

    def lines() -> Iterator[str]:
        for number, found in enumerate(re.finditer(r".*\n|.+", text), 1):
            check_count(found.end() - found.start(), _MOST_IN_LINE, "characters", number)
            yield found[0].strip("\n ")

    headers = ((n, line) for n, line in enumerate(lines()) if re.search(CF_COLUMN, line))
    above, header = next(((n, line) for n, line in headers if line[0] != "#"), (0, ""))
    if not header:
        raise bad_line(1, "the header is missing, or starts with '#' as a comment does")
    delimiter = max("\t;,| ", key=lambda mark: (header.count(mark) >= 6, mark != " "))
    quote = "'" if "'" in header and '"' not in header else '"'
    reader = csv.reader(
        islice(lines(), above, None), delimiter=delimiter, quotechar=quote, skipinitialspace=True
    )
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells) and not (cells[0].startswith("#") and not any(cells[6:])):
                yield above + reader.line_num, cells
    except csv.Error:
        raise bad_line(above + reader.line_num, "a quotation mark is never closed") from None


def _columns(header: list[str], line: int) -> tuple[list[int], list[int], list[int]]:
    """Where the four taxa are, the three factors, and ngenes if it is there."""

    def named(pattern: str) -> list[int]:
        found = [i for i, name in enumerate(header) if re.fullmatch(pattern, name, re.IGNORECASE)]
        if len(found) > 1:
            raise bad_line(line, f"two columns are named like {quoted(header[found[0]])}")
        return found

    factors = [
        column
        for pair, other in (("12", "34"), ("13", "24"), ("14", "23"))
        for column in named(rf"(?:obs)?CF[_. ]?{pair}(?:[_.| ]?{other})?")
    ]
    taxa = [column for n in "1234" for column in named(rf"(?:t|tx|tax|taxon|sp|species)[_. ]?{n}")]
    if not taxa and factors and min(factors) == 4:
        taxa = [0, 1, 2, 3]
    if len(taxa) < 4 or len(factors) < 3:
        raise bad_line(line, "the header needs t1, t2, t3, t4, CF12_34, CF13_24 and CF14_23")
    return taxa, factors, named(r"(?:n|num)[_. ]?(?:genes|loci)") or named("genes")


def _three(cells: list[str], line: int, what: str) -> list[float]:
    """The numbers for the three pairings. They are 0 if all are missing."""
    numbers = [_number(cell, line, what) for cell in cells]
    if not math.isnan(sum(numbers)):
        return numbers
    if not all(map(math.isnan, numbers)):
        raise bad_line(line, f"one of the three {what}s is missing")
    return [0, 0, 0]


def _number(cell: str, line: int, what: str) -> float:
    """The number in a cell, or NaN if it is missing."""
    try:
        number = float(cell.replace(",", ".").removesuffix("%")) / (100 if "%" in cell else 1)
    except ValueError:
        number = math.nan
    if 0 <= number < 1e15 or cell.lower() in _MISSING:
        return number
    raise bad_line(line, f"{quoted(cell)} is not a {what}")
