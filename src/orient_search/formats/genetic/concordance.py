"""Read tables of quartet concordance factors, as PhyloNetworks, SNaQ and TICR write them."""

import csv
import math
import re
from array import array
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from orient_search.evidence.support.quartets import Floats
from orient_search.formats.genetic.detection import CF_COLUMN
from orient_search.formats.genetic.sizes import MAX_LINES, check_count
from orient_search.formats.genetic.streams import Advance, bad_line
from orient_search.phrases import counted, quoted

DEFAULT_GENES = 100

_MISSING = {"", "na", "nan", "n/a", "#n/a", "missing", "null", "none"}
#: Three factors that were rounded to two decimals may add up to this.
_MOST_IN_ALL = 1.02
_MOST_IN_LINE = 100_000


class TableCollector:
    """Gathers the rows of several tables. `genes` is for rows that do not say how many."""

    def __init__(self, genes: int | None) -> None:
        #: The number of each label.
        self.labels: dict[str, int] = {}
        self._genes = genes
        self._taxa, self._counts = array("i"), array("d")
        self._without_genes = self._without_factors = 0

    def arrays(self) -> tuple[NDArray[np.int32], Floats]:
        """The numbers of the four labels of each row, and the genes for its three pairings."""
        return np.array(self._taxa, np.int32).reshape(-1, 4), np.array(self._counts).reshape(-1, 3)

    def notes(self) -> Iterator[str]:
        if self._without_genes and self._genes is None:
            rows = f" for {counted(self._without_genes, 'row')}"
            yield (
                f"the table gives no ngenes{rows * (self._without_genes < len(self._taxa) // 4)}, "
                f"so {DEFAULT_GENES} genes were assumed. Give the true number with --genes"
            )
        if self._genes is not None and not self._without_genes:
            yield "the table's own ngenes were used, and not the number of genes that was given"
        if self._without_factors:
            yield f"left out {counted(self._without_factors, 'row')} with no concordance factors"

    def add(self, text: str, advance: Advance) -> None:
        check_count(lines := text.count("\n") + 1, MAX_LINES, "lines")
        rows = _rows(text)
        line, header = next(rows, (1, []))
        taxa, factors, genes = _columns(header, line)
        taxa_in, factors_in = itemgetter(*taxa), itemgetter(*factors)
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
                raise bad_line(
                    line,
                    f"the row has {counted(len(cells) - has_row_names, 'cell')}, and the header "
                    f"has {width:,}",
                )
            cells = cells[has_row_names:]
            self._add_row(line, taxa_in(cells), factors_in(cells), cells[genes[0]] if genes else "")
        if len(self._taxa) == before:
            raise bad_line(line, "the table has no rows with concordance factors")

    def _add_row(self, line: int, taxa: list[str], cells: list[str], ngenes: str) -> None:
        factors = [_number(cell, line, "a concordance factor") for cell in cells]
        if math.isnan(total := sum(factors)):
            if not all(map(math.isnan, factors)):
                raise bad_line(line, "one of the three concordance factors is missing")
            self._without_factors += 1
            return
        if total > _MOST_IN_ALL:
            raise bad_line(line, f"the concordance factors add up to {total:g}, and not to 1")
        if not all(taxa):
            raise bad_line(line, "the name of a taxon is missing")
        if re.fullmatch(r"\d{1,3}\.\d{3}" if "," in "".join(cells) else r"\d{1,3},\d{3}", ngenes):
            raise bad_line(line, f"write ngenes without a mark for thousands, not {quoted(ngenes)}")
        if math.isnan(genes := _number(ngenes, line, "a number of genes")):
            genes = self._genes or DEFAULT_GENES
            self._without_genes += 1
        self._taxa.extend([self.labels.setdefault(taxon, len(self.labels)) for taxon in taxa])
        self._counts.extend([factor * genes for factor in factors])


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


def _number(cell: str, line: int, what: str) -> float:
    """The number in a cell, or NaN if it is missing."""
    try:
        number = float(cell.replace(",", ".").removesuffix("%")) / (100 if "%" in cell else 1)
    except ValueError:
        number = math.nan
    if 0 <= number < 1e15 or cell.lower() in _MISSING:
        return number
    raise bad_line(line, f"{quoted(cell)} is not {what}")
