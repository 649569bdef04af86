"""The hybrid clades of one network, read from its record. A hybrid's clade is the taxa below it.

The *chosen* placements are the compatible ones or, without data, those that tie as the best.
They may direct a cycle or tangle in several *ways*. Each way gets an equal share of the network,
and gives it to the clade of each of its hybrids. So a clade counts 1 where every way has it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction

from gmpy2 import mpz

from orient_search.report.tables.records import Record

#: Taxa in name order.
Clade = tuple[str, ...]
#: The parents of each hybrid.
_Parents = dict[str, list[str]]


def count_chosen(record: Record) -> int:
    """How many placements a proven record has chosen."""
    evidence = record.get("evidence")
    return int(mpz(evidence["fitting"] if evidence else record["tied_placements"]))


class RecordedNetwork:
    """A network rebuilt from its JSON record. Here a set of taxa is an int with a bit for each."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._neighbours: dict[str, list[str]] = {}
        self._children: dict[str, list[str]] = {}
        for parent, child in record["arcs"]:
            self._children.setdefault(parent, []).append(child)
            self._neighbours.setdefault(parent, []).append(child)
            self._neighbours.setdefault(child, []).append(parent)
        self.taxa = sorted(name for name, others in self._neighbours.items() if len(others) == 1)
        self._bits = {taxon: 1 << bit for bit, taxon in enumerate(self.taxa)}

    def given(self) -> set[Clade]:
        """The hybrid clades of a rooted input, as it was directed."""
        hybrids = self._record["input_hybrids"]
        below = self._taxa_below(self._directed_below(hybrids))
        return {self._named(below[hybrid]) for hybrid in hybrids if below.get(hybrid)}

    def chosen(self) -> dict[Clade, Fraction]:
        """The share of each clade that is a hybrid's in some chosen placement."""
        shares: dict[int, Fraction] = {}
        below = self._taxa_below(self._children)
        for block, candidates in self._blocks().items():
            hung = self._hung(block, below)
            edges = sum(other in hung for v in block[1:] for other in self._neighbours[v])
            edges += sum(block[0] in self._neighbours[vertex] for vertex in block[1:])
            is_cycle = edges == 2 * len(block)
            if is_cycle:
                ways = [{hung[vertex]} for vertex in candidates]
            else:
                ways = [{self._clade(v, way, hung) for v in way} for way in self._ways(hung)]
            for clade, count in Counter(clade for way in ways for clade in way if clade).items():
                shares[clade] = max(shares.get(clade, Fraction()), Fraction(count, len(ways)))
        return {self._named(clade): share for clade, share in shares.items()}

    def _blocks(self) -> dict[tuple[str, ...], list[str]]:
        """The vertices of each cycle and tangle, with those of them that may be its hybrids."""
        hybrids, evidence = self._record["hybrids"], self._record.get("evidence")
        if not evidence:
            return {tuple(hybrid["cycle"]): hybrid["tied"] for hybrid in hybrids}
        possible_with: dict[str, list[list[str]]] = {}
        for block in evidence["blocks"]:
            for vertex in block["possible"]:
                possible_with.setdefault(vertex, []).append(block["possible"])
        # A vertex that two blocks share may be possible in both.
        return {
            tuple(hybrid["cycle"]): possible
            for hybrid in hybrids
            for possible in possible_with[hybrid["vertex"]]
            if set(possible).issubset(hybrid["cycle"])
        }

    def _directed_below(self, hybrids: _Parents) -> dict[str, list[str]]:
        """The children of the hybrids and of their descendants."""
        parents, children, reached = dict(hybrids), {}, list(hybrids)
        for vertex in reached:
            children[vertex] = [v for v in self._neighbours[vertex] if v not in parents[vertex]]
            for child in children[vertex]:
                if child not in parents:
                    parents[child] = [vertex]
                    reached.append(child)
        return children

    def _taxa_below(self, children: dict[str, list[str]]) -> dict[str, int]:
        waiting = Counter(child for each in children.values() for child in each)
        order, below = [vertex for vertex in children if not waiting[vertex]], dict(self._bits)
        for vertex in order:
            for child in children.get(vertex, ()):
                waiting[child] -= 1
                order += [] if waiting[child] else [child]
        for vertex in reversed(order):
            for child in children.get(vertex, ()):
                below[vertex] = below.get(vertex, 0) | below.get(child, 0)
        return below

    def _hung(self, block: tuple[str, ...], below: dict[str, int]) -> dict[str, int]:
        """The taxa that hang from each vertex of a block, whose first is nearest the root."""
        hung, rest = dict.fromkeys(block, 0), (1 << len(self.taxa)) - 1
        for vertex in block[1:]:
            for child in self._children.get(vertex, ()):
                hung[vertex] |= 0 if child in hung else below.get(child, 0)
            rest &= ~hung[vertex]
        return hung | {block[0]: rest}

    def _ways(self, block: dict[str, int]) -> Iterator[_Parents]:
        record, count = self._record, count_chosen(self._record)
        placements: Iterable[_Parents]
        if count == 1:
            placements = [{hybrid["vertex"]: hybrid["parents"] for hybrid in record["hybrids"]}]
        else:
            placements = (entry["parents"] for entry in record["ranking"][:count])
        seen = set()
        for parents in placements:
            way = {v: above for v, above in parents.items() if v in block and above[0] in block}
            if (key := frozenset((v, *above) for v, above in way.items())) not in seen:
                seen.add(key)
                yield way

    def _clade(self, hybrid: str, way: _Parents, hung: dict[str, int]) -> int:
        """The taxa below a hybrid of a tangle. Every edge leads down, but those from parents."""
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
