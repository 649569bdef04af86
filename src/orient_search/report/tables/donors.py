"""How often each hybrid and each donor comes out, over the records of `fit` or `refine`."""

from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path

from orient_search.advice import Hint, advise
from orient_search.fitting.results import CLEAR_NEED, PLAUSIBLE
from orient_search.formats.spreadsheet import names_cell, within_cell
from orient_search.graph import NO_DATA, Graph
from orient_search.phrases import aligned, counted
from orient_search.report import gene_flow
from orient_search.report.descriptions import taxa_below
from orient_search.report.tables import estimates
from orient_search.report.tables.clades import Clade, Tally
from orient_search.report.tables.records import Record

_ROWS_SHOWN, _DONORS_SHOWN = 6, 3
_COLUMNS = "clade taxa share count clear networks as_given_count donor donor_share donor_count"


class DonorTally(Tally):
    """Counts the best placement of each network, and its input as it was directed."""

    def __init__(self) -> None:
        super().__init__()
        self._by_data = True
        self._roots: set[frozenset[Clade]] = set()
        self._clear: Counter[Clade] = Counter()
        self._donors: defaultdict[Clade, Counter[Clade]] = defaultdict(Counter)

    def add(self, record: Record) -> None:
        if "error" in record:
            self._left_out["with no result"] += 1
            return
        children = Graph(dict.fromkeys(map(tuple, record["arcs"]), NO_DATA)).children()
        taxa = taxa_below(children, record["root"])
        self._taxa = self._taxa or taxa
        self._taxa_differ |= self._taxa != taxa
        self._roots.add(frozenset(tuple(taxa_below(children, v)) for v in children[record["root"]]))
        self._networks += 1
        if own := record["input"]:
            self._given_networks += 1
            self._given.update(set(map(tuple, own["clades"])))
        # Stacked hybrids have one clade, which counts once.
        for clade in {tuple(hybrid["taxa"]) for hybrid in record["hybrids"]}:
            hybrids = [each for each in record["hybrids"] if tuple(each["taxa"]) == clade]
            self._weights[clade] = self._weights.get(clade, Fraction()) + 1
            self._clear[clade] += any(map(is_clear, hybrids))
            self._donors[clade].update({tuple(d) for each in hybrids for d in each["donors"]})

    def _rows(self) -> list[tuple[Clade, int, list[tuple[Clade, int]]]]:
        """Each clade with its count and its donors, the most frequent first."""
        rows = [
            (
                clade,
                int(self._weights.get(clade, 0)),
                sorted(self._donors[clade].items(), key=_rank),
            )
            for clade in {*self._weights, *self._given}
        ]
        return sorted(rows, key=lambda row: _rank(row[:2]))

    def write(self, path: Path) -> None:
        rows: list[estimates.Row] = [list(_COLUMNS.split())]
        for clade, count, donors in self._rows():
            row = [within_cell(names_cell(clade)), len(clade), count / self._networks, count]
            row += self._clear[clade], self._networks, self._given[clade]
            rows += [
                [*row, within_cell(names_cell(donor)), times / self._networks, times]
                for donor, times in donors or [((), 0)]
            ]
        estimates.write_rows(path, rows)

    def text(self) -> str:
        found, total = self._rows(), self._networks
        if not found:
            return f"No clade is a hybrid in {counted(total, 'network')}.\n"
        rows = [["hybrid", "as given", "as fitted", "clear", "donors"]]
        for clade, count, donors in found[:_ROWS_SHOWN]:
            named = [f"{self._name(each)} {n / total:.0%}" for each, n in donors[:_DONORS_SHOWN]]
            given = (
                f"{self._given[clade] / self._given_networks:.0%}" if self._given_networks else ""
            )
            shares = (f"{each / total:.0%}" for each in (count, self._clear[clade]))
            rows.append([self._name(clade), given, *shares, ", ".join(named)])
        lines = [f"How often each hybrid and donor comes out, in {counted(total, 'network')}:"]
        lines += aligned(rows)
        if hidden := len(found[_ROWS_SHOWN:]):
            lines.append(
                f"and {hidden:,} more" + advise(Hint("for all, see the file of", "--clades"))
            )
        lines.append(
            "As given: for bootstrap replicates, the support. Clear: in need and direction."
        )
        if len(self._roots) > 1:
            outgroup = advise(Hint("add", "--outgroup"))
            lines.append("The roots differ, so one donor may go by several names" + outgroup)
        return "\n".join(lines) + "\n"

    def _name(self, taxa: Clade) -> str:
        return gene_flow.group(taxa, self._taxa or ()) if taxa else "unsampled"


def is_clear(hybrid: Record) -> bool:
    """Whether there is clearly gene flow, and clearly into this hybrid."""
    is_directed = hybrid["direction"] is None or hybrid["direction"] > PLAUSIBLE
    return bool(hybrid["need"] > CLEAR_NEED and is_directed)


def _rank(item: tuple[Clade, int]) -> tuple[int, Clade]:
    return -item[1], item[0]
