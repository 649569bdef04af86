"""The table of `--clades`: how often each clade is a hybrid, over networks on the same taxa.

Each network is counted twice: as its file directs it, which for bootstrap replicates is the support
of the program that made them, and as the search chose anew.
"""

import csv
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from orient_search.formats.files import replacing_text
from orient_search.formats.spreadsheet import csv_encoding, names_cell, within_cell
from orient_search.phrases import aligned, counted, listing
from orient_search.report.tables.hybrid_clades import Clade, RecordedNetwork, count_chosen
from orient_search.report.tables.records import Record
from orient_search.search.options import SearchOptions

__all__ = ["AS_GIVEN", "Clade", "Frequencies", "Tally", "options_to_list_ties"]

#: In a network with a tangle, the placements that tie or are compatible are listed one by one.
MOST_TIES = 10_000
#: Each vertex holds a bit for each taxon.
MOST_TAXA = 20_000
AS_GIVEN = "as given in the file"
_ROWS_SHOWN = 10
_COLUMNS = (
    *("clade", "taxa", "share", "weight", "always", "tied", "networks", "chosen_by"),
    *("as_given_share", "as_given_count", "as_given_networks"),
)


class Frequencies(NamedTuple):
    """The share of networks, from 0 to 1, in which each clade is a hybrid."""

    networks: int
    #: Those that came with directions.
    given_networks: int
    given: dict[Clade, Fraction]
    chosen: dict[Clade, Fraction]
    by_data: bool
    #: Those in which the data leave every placement compatible.
    undecided: int = 0

    @property
    def is_chosen(self) -> bool:
        return not 0 < self.undecided == self.networks

    @property
    def chosen_heading(self) -> str:
        by = "the data" if self.by_data else "tau"
        return f"as chosen by {by}" if self.is_chosen else "by chance alone"


def options_to_list_ties(record: Record, options: SearchOptions) -> SearchOptions | None:
    """The options of a second search, if a record holds too little to count its clades.

    That is so where it omits the ties of a tangle, or was stored without the input's hybrids.
    """
    if _obstacle(record):
        return None
    if not _lists_its_ties(record):
        return replace(options, top=count_chosen(record), explain=False, spectrum=False)
    if record["input"] and "input_hybrids" not in record:
        return replace(options, explain=False, spectrum=False)
    return None


def _lists_its_ties(record: Record) -> bool:
    has_tangle: bool = record.get("level", 1) > 1
    return not has_tangle or count_chosen(record) <= len(record.get("ranking", [record]))


def _obstacle(record: Record) -> str | None:
    """Why a record's chosen clades cannot be counted."""
    if "error" in record:
        return "no result"
    if record["taxa"] > MOST_TAXA:
        return f"more than {MOST_TAXA:,} taxa"
    if not record.get("proven", True):
        return "an unproven result"
    if not _lists_its_ties(record) and count_chosen(record) > MOST_TIES:
        return f"a tangle and more than {MOST_TIES:,} best placements, which constraints may narrow"
    return None


class Tally:
    """Counts hybrid clades over many networks, from the record of each."""

    def __init__(self) -> None:
        self._networks = self._given_networks = self._undecided = 0
        self._given: Counter[Clade] = Counter()
        self._weights: dict[Clade, Fraction] = {}
        self._always: Counter[Clade] = Counter()
        self._tied: Counter[Clade] = Counter()
        self._left_out: Counter[str] = Counter()
        self._taxa: list[str] | None = None
        self._taxa_differ = self._by_data = False

    def add(self, record: Record) -> None:
        obstacle = _obstacle(record)
        if "error" in record or record["taxa"] > MOST_TAXA:
            self._left_out[f"with {obstacle}"] += 1
            return
        network = RecordedNetwork(record)
        self._taxa = self._taxa or network.taxa
        self._taxa_differ |= network.taxa != self._taxa
        self._by_data |= "evidence" in record
        if "input_hybrids" in record:
            self._given_networks += 1
            self._given.update(network.given())
        if obstacle:
            self._left_out[f"with {obstacle}, from the clades as chosen"] += 1
            return
        self._networks += 1
        if evidence := record.get("evidence"):
            self._undecided += evidence["fitting"] == record["placements"]
        for clade, share in network.chosen().items():
            self._weights[clade] = self._weights.get(clade, 0) + share
            (self._always if share == 1 else self._tied)[clade] += 1

    def frequencies(self) -> Frequencies:
        given = {clade: Fraction(n, self._given_networks) for clade, n in self._given.items()}
        chosen = {clade: weight / self._networks for clade, weight in self._weights.items()}
        return Frequencies(
            self._networks, self._given_networks, given, chosen, self._by_data, self._undecided
        )

    def notes(self) -> list[str]:
        notes = [
            f"the count of clades leaves out {counted(count, 'network')} {reason}"
            for reason, count in sorted(self._left_out.items())
        ]
        differ = "the networks' taxa differ, so one clade may be counted under several sets of taxa"
        return notes + [differ] * self._taxa_differ

    def write(self, path: Path) -> None:
        found = self.frequencies()
        clades = sorted({*found.given, *found.chosen}, key=lambda c: (-found.chosen.get(c, 0), c))
        is_ascii = all(name.isascii() for clade in clades for name in clade)
        with replacing_text(path, csv_encoding(is_ascii=is_ascii)) as stream:
            table = csv.writer(stream)
            table.writerow(_COLUMNS)
            for clade in clades:
                row: list[object] = [within_cell(names_cell(clade)), len(clade)]
                row += float(found.chosen.get(clade, 0)), float(self._weights.get(clade, 0))
                row += self._always[clade], self._tied[clade], self._networks
                row.append("data" if self._by_data else "tau")
                given = float(found.given.get(clade, 0)), self._given[clade]
                table.writerow(
                    [*row, *(given if found.given_networks else ("", "")), found.given_networks]
                )

    def text(self) -> str:
        """The most frequent clades, for the end of a report."""
        found = self.frequencies()
        networks = counted(max(found.networks, found.given_networks), "network")
        if not (found.given or found.chosen):
            return f"No clade is a hybrid in {networks}.\n"
        columns = {AS_GIVEN: found.given} if found.given_networks else {}
        columns |= {found.chosen_heading: found.chosen} if found.networks else {}
        clades = sorted(
            {*found.given, *found.chosen},
            key=lambda c: (sorted(-shares.get(c, 0) for shares in columns.values()), c),
        )
        rows = [(*columns, "taxa below the hybrid")] + [
            (*(f"{float(each.get(clade, 0)):.1%}" for each in columns.values()), listing(clade, 5))
            for clade in clades[:_ROWS_SHOWN]
        ]
        lines = [f"Hybrid clades in {networks}:", *aligned(rows)]
        if len(clades) > _ROWS_SHOWN:
            lines.append(f"and {len(clades) - _ROWS_SHOWN:,} more in the file")
        return "\n".join([*lines, *_legend(found)]) + "\n"


def _legend(found: Frequencies) -> list[str]:
    lines = []
    if found.given_networks:
        counts = f"the hybrids of {counted(found.given_networks, 'input network')}"
        lines.append(f"As given: {counts}. For bootstrap replicates, this is the support.")
    if found.networks and found.is_chosen:
        how = "among the compatible placements" if found.by_data else "among ties in shape alone"
        lines.append(f"As chosen: hybrids placed anew, shared {how}. Not bootstrap support.")
    if found.undecided:
        where = counted(found.undecided, "network")
        lines.append(f"In {where} the data chose nothing, so each placement has an equal share.")
    return lines
