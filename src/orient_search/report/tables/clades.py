"""How often each clade is a hybrid's, over networks on the same taxa.

A hybrid's *clade* is the set of taxa below it. The best placements of one network may direct a
cycle or tangle in several ways. Each of those ways gets an equal share of that network, and gives
it to the clade of each of its hybrids. So a clade counts 1 where every way has it, and never more.
"""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from gmpy2 import mpz

from orient_search.formats.files import replacing_text
from orient_search.formats.spreadsheet import csv_encoding, fitted, names_cell
from orient_search.phrases import aligned, counted, listing
from orient_search.report.tables.records import Record
from orient_search.search.options import SearchOptions

#: The best placements of a network with a tangle are listed to find its ways.
MOST_TIES = 10_000
#: Each vertex holds a bit for each taxon.
MOST_TAXA = 20_000
_ROWS_SHOWN = 10

Clade = tuple[str, ...]
#: The parents of each hybrid of one block.
_Way = dict[str, list[str]]


def options_to_list_ties(record: Record, options: SearchOptions) -> SearchOptions | None:
    """Those of a second search, if the record does not tell all the ways of its tangles."""
    if _obstacle(record) or _lists_its_ties(record):
        return None
    top = int(record["tied_placements"])
    return replace(options, top=top, explain=False, spectrum=False)


def _lists_its_ties(record: Record) -> bool:
    is_cactus = record.get("level", 1) <= 1
    return bool(is_cactus or mpz(record["tied_placements"]) <= len(record.get("ranking", [record])))


def _obstacle(record: Record) -> str | None:
    if "error" in record:
        return "no result"
    if not record.get("proven", True):
        return "an unproven result"
    if record["taxa"] > MOST_TAXA:
        return f"more than {MOST_TAXA:,} taxa"
    if not _lists_its_ties(record) and mpz(record["tied_placements"]) > MOST_TIES:
        return f"a tangle and more than {MOST_TIES:,} best placements, which constraints may narrow"
    return None


class Tally:
    def __init__(self) -> None:
        self._networks = 0
        self._weights: dict[Clade, Fraction] = {}
        self._whole: Counter[Clade] = Counter()
        self._shared: Counter[Clade] = Counter()
        self._left_out: Counter[str] = Counter()
        self._taxa: list[str] | None = None
        self._taxa_differ = False

    def add(self, record: Record) -> None:
        if obstacle := _obstacle(record):
            self._left_out[obstacle] += 1
            return
        network = _Network(record)
        self._networks += 1
        self._taxa = self._taxa or network.taxa
        self._taxa_differ |= network.taxa != self._taxa
        for clade, share in network.shares().items():
            self._weights[clade] = self._weights.get(clade, 0) + share
            (self._whole if share == 1 else self._shared)[clade] += 1

    def notes(self) -> list[str]:
        notes = [
            f"the count of clades leaves out {counted(count, 'network')} with {obstacle}"
            for obstacle, count in sorted(self._left_out.items())
        ]
        differ = "the networks' taxa differ, so one clade may be counted under several sets of taxa"
        return notes + [differ] * self._taxa_differ

    def write(self, path: Path) -> None:
        is_ascii = all(name.isascii() for clade in self._weights for name in clade)
        with replacing_text(path, csv_encoding(is_ascii=is_ascii)) as stream:
            table = csv.writer(stream)
            table.writerow(["clade", "taxa", "share", "weight", "always", "tied", "networks"])
            for clade, weight in self._in_order():
                shares = float(weight / self._networks), float(weight)
                counts = self._whole[clade], self._shared[clade], self._networks
                table.writerow([fitted(names_cell(clade)), len(clade), *shares, *counts])

    def text(self) -> str:
        networks, ordered = counted(self._networks, "network"), self._in_order()
        if not ordered:
            return f"No clade is a hybrid's in {networks}.\n"
        rows = [("share", "always", "tied", "taxa below the hybrid")]
        for clade, weight in ordered[:_ROWS_SHOWN]:
            counts = f"{self._whole[clade]:,}", f"{self._shared[clade]:,}"
            rows.append((f"{float(weight / self._networks):.1%}", *counts, listing(clade, 5)))
        lines = [f"Hybrid clades in {networks}, with ties shared equally:", *aligned(rows)]
        if len(ordered) > _ROWS_SHOWN:
            lines.append(f"and {len(ordered) - _ROWS_SHOWN:,} more in the file")
        return "\n".join(lines) + "\n"

    def _in_order(self) -> list[tuple[Clade, Fraction]]:
        return sorted(self._weights.items(), key=lambda item: (-item[1], item[0]))


class _Network:
    """The network of a record. A set of taxa is an int, with a bit for each."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._neighbours: dict[str, list[str]] = {}
        self._children: dict[str, list[str]] = {}
        for parent, child in record["arcs"]:
            self._children.setdefault(parent, []).append(child)
            self._neighbours.setdefault(parent, []).append(child)
            self._neighbours.setdefault(child, []).append(parent)
        self.taxa = sorted(name for name, others in self._neighbours.items() if len(others) == 1)
        self._below = {taxon: 1 << bit for bit, taxon in enumerate(self.taxa)}
        waiting, order = Counter(child for _, child in record["arcs"]), [record["root"]]
        for vertex in order:
            for child in self._children.get(vertex, ()):
                waiting[child] -= 1
                order += [] if waiting[child] else [child]
        for vertex in reversed(order):
            for child in self._children.get(vertex, ()):
                self._below[vertex] = self._below.get(vertex, 0) | self._below.get(child, 0)

    def shares(self) -> dict[Clade, Fraction]:
        shares: dict[int, Fraction] = {}
        for block, tied in {tuple(h["cycle"]): h["tied"] for h in self._record["hybrids"]}.items():
            hung = self._hung(block)
            ends = sum(other in hung for v in block[1:] for other in self._neighbours[v])
            entry_ends = sum(block[0] in self._neighbours[vertex] for vertex in block[1:])
            if ends + entry_ends == 2 * len(block):
                ways = [{hung[vertex]} for vertex in tied]
            else:
                ways = [{self._clade(v, way, hung) for v in way} for way in self._ways(hung)]
            for clade, count in Counter(clade for way in ways for clade in way if clade).items():
                shares[clade] = max(shares.get(clade, Fraction()), Fraction(count, len(ways)))
        return {self._named(clade): share for clade, share in shares.items()}

    def _hung(self, block: tuple[str, ...]) -> dict[str, int]:
        """The taxa that hang from each vertex of a block, whose first is nearest the root."""
        hung, rest = dict.fromkeys(block, 0), (1 << len(self.taxa)) - 1
        for vertex in block[1:]:
            for child in self._children.get(vertex, ()):
                hung[vertex] |= 0 if child in hung else self._below.get(child, 0)
            rest &= ~hung[vertex]
        return hung | {block[0]: rest}

    def _ways(self, block: dict[str, int]) -> Iterator[_Way]:
        record, tied = self._record, int(self._record["tied_placements"])
        if tied == 1:
            placements = [{hybrid["vertex"]: hybrid["parents"] for hybrid in record["hybrids"]}]
        else:
            placements = [entry["parents"] for entry in record["ranking"][:tied]]
        seen = set()
        for parents in placements:
            way = {v: above for v, above in parents.items() if v in block and above[0] in block}
            if (key := frozenset((v, *above) for v, above in way.items())) not in seen:
                seen.add(key)
                yield way

    def _clade(self, hybrid: str, way: _Way, hung: dict[str, int]) -> int:
        """Every edge of a vertex leads down, but those from its parents."""
        taxa, parents, below = 0, {hybrid: way[hybrid]}, [hybrid]
        for vertex in below:
            taxa |= hung[vertex]
            for other in self._neighbours[vertex]:
                if other in hung and other not in parents and other not in parents[vertex]:
                    parents[other] = way.get(other, [vertex])
                    below.append(other)
        return taxa

    def _named(self, taxa: int) -> Clade:
        names = []
        while taxa:
            names.append(self.taxa[bit := taxa.bit_length() - 1])
            taxa ^= 1 << bit
        return tuple(reversed(names))
