"""Describe inner vertices by taxa, for records, tables and constraints.

A description depends only on the undirected graph and the names of its leaves. So it is the same
for every orientation, and after saving. Groups of taxa are the smaller sides, as seen from the
middle of the network:

    at:A+B          the vertex of a cycle or tangle from which just A and B hang
    at:all-but:A+B  that from which all the other taxa hang
    fork:A+B        the vertex where the lineages of A and B part
    edge:A+B        a vertex in the middle of the edge that splits A and B off
    near:A+B+C      a vertex of a tangle from which nothing hangs, by the taxa nearest to it
    between:A+B     a vertex in the middle of an edge of a cycle or tangle

Such groups are nested or apart, so the first taxon and the size tell one from any other, and a
large one is written `A+B+7more`. Vertices that would share a description get `#2`, `#3` and so on.

>>> from orient_search.blocks.decomposition import decompose
>>> from orient_search.graph import NO_DATA, Graph
>>> edges = ["uv", "vw", "wu", "uA", "vB", "wx", "xC", "xD"]
>>> graph = Graph({(one, other): NO_DATA for one, other in edges})
>>> [Descriptions(decompose(graph)).of_any(vertex) for vertex in "uwx"]
['at:A', 'at:C+D', 'fork:C+D']
"""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE, Hanging
from orient_search.phrases import Unabridged, printable

KINDS = ("at:all-but:", "at:", "fork:", "edge:", "near:", "between:")
#: A larger group is written as its first two taxa and a count.
_MOST_TAXA = 3


class Descriptions:
    """The descriptions of one network's vertices. They are found together, when first needed."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton = skeleton

    def __call__(self, name: str) -> str:
        """A vertex's own name, or its description if the input gave it no name."""
        return self.of_any(name) if name in self._skeleton.graph.labels else name

    def each(self, names: Iterable[str]) -> list[str]:
        return list(map(self, names))

    def of_any(self, name: str) -> str:
        """Describe a vertex whether or not the input names it. A leaf's description is its name."""
        text = self._table.texts.get(self._skeleton.number.get(name, NONE))
        return Unabridged(text) if text else name

    def of_unnamed(self) -> dict[str, str]:
        """The description of each vertex whose name was made up, by that name."""
        names, made_up = self._skeleton.names, self._skeleton.graph.labels
        texts = self._table.texts.items() if made_up else ()
        return {name: text for vertex, text in texts if (name := names[vertex]) in made_up}

    def repeated(self) -> set[int]:
        """The vertices whose description needs a number, as another vertex has the same taxa."""
        return self._table.repeated

    def every(self) -> Iterable[str]:
        return self._table.texts.values()

    def vertex(self, text: str) -> int | None:
        """The vertex that a text describes. A group may also be listed in full, in any order."""
        table, text = self._table, unicodedata.normalize("NFC", text)
        if text in table.vertices:
            return table.vertices[text]
        if "\\" in text:
            return next((v for v, each in table.texts.items() if printable(each) == text), None)
        kind = next((kind for kind in KINDS if text.startswith(kind)), "")
        taxa = sorted(self._skeleton.number.get(n, NONE) for n in text[len(kind) :].split("+"))
        vertex = table.vertices.get(kind + table.group(taxa[:_MOST_TAXA], len(taxa)))
        return vertex if vertex is not None and table.taxa_at(vertex) == taxa else None

    def bridge(self, text: str) -> tuple[int, int] | None:
        """The edge that `edge:...` describes, though there is no vertex on it."""
        table = self._table
        for vertex in table.hanging.order[:0:-1]:
            group = table.group(table.first[vertex], table.count[vertex])
            if table.hanging.block_of[vertex] == NONE and text == f"edge:{group}":
                return vertex, table.hanging.parent[vertex]
        return None

    @property
    def _table(self) -> "_Table":
        # Cached on the skeleton, which many of these objects share.
        kept = vars(self._skeleton)
        table: _Table = kept.get("table") or kept.setdefault("table", _Table(self._skeleton))
        return table


class _Table:
    """All descriptions, found in one pass: `texts` by vertex, and `vertices` by description.

    The network is hung from its middle, so the taxa that hang from a vertex are its smaller side.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton, self._names, self._degree = skeleton, skeleton.names, skeleton.degree
        self.count = [1 if degree == 1 else 0 for degree in skeleton.degree]
        self._taxa = sum(self.count)
        self.hanging = skeleton.hanging.rehung(_middle(skeleton.hanging, list(self.count)))
        #: The first few of the `count` taxa that hang from each vertex.
        self.first: list[list[int]] = [[]] * len(self.count)
        self.texts: dict[int, str] = {}
        self.vertices: dict[str, int] = {}
        self.repeated: set[int] = set()
        self._uses: dict[str, int] = {}
        self._lookalikes = {name for name in skeleton.names if ":" in name}
        #: The vertices that hang from the top in its largest piece, which counts as above it.
        self._above_top: list[int] = []
        if self._taxa:
            bare = self._describe_from_the_leaves()
            pieces = self._pieces_at_top()
            self._describe_top(pieces)
            if bare:
                self._describe_bare(bare, pieces)
        # A reference cycle would keep each network of a batch alive.
        del self._skeleton

    def group(self, first: Sequence[int], count: int) -> str:
        """The text for `count` taxa, of which `first` are the first in name order."""
        names = self._names
        if count > _MOST_TAXA:
            return f"{names[first[0]]}+{names[first[1]]}+{count - 2}more"
        return "+".join([names[taxon] for taxon in first])

    def taxa_at(self, vertex: int) -> list[int]:
        """All the taxa that a vertex's description stands for."""
        below, parent = {vertex}, self.hanging.parent
        for other in self.hanging.order:
            if parent[other] in below and other not in self._above_top:
                below.add(other)
        return sorted(other for other in below if self._degree[other] == 1)

    def _give(self, vertex: int, text: str) -> None:
        """Record a description, with a number added if another vertex has it or is named so."""
        wanted, vertices = text, self.vertices
        while text in self._lookalikes or vertices.setdefault(text, vertex) != vertex:
            self._uses[wanted] = self._uses.get(wanted, 1) + 1
            text = f"{wanted}#{self._uses[wanted]}"
            self.repeated.add(vertex)
        self.texts[vertex] = text

    def _describe_from_the_leaves(self) -> list[int]:
        """Describe the vertices from which taxa hang, and return the others."""
        degree, count, first = self._skeleton.degree, self.count, self.first
        parent, block_of = self.hanging.parent, self.hanging.block_of
        give, group, entries = self._give, self.group, {block[0] for block in self.hanging.blocks}
        bare = []
        for vertex in self.hanging.order[:0:-1]:
            taxa, above, edges = first[vertex], parent[vertex], degree[vertex]
            if edges == 1:
                taxa = first[vertex] = [vertex]
            elif not taxa:
                bare.append(vertex)
                continue
            elif block_of[vertex] != NONE:
                give(vertex, "at:" + group(taxa, count[vertex]))
            elif vertex in entries and self._has_one_block_below(vertex):
                give(vertex, self._at_all_but(taxa, count[vertex]))
            else:
                give(vertex, ("edge:" if edges == 2 else "fork:") + group(taxa, count[vertex]))
            count[above] += count[vertex]
            if others := first[above]:
                taxa = others + taxa
                taxa.sort()
                del taxa[_MOST_TAXA:]
            first[above] = taxa
        return bare

    def _has_one_block_below(self, vertex: int) -> bool:
        parent, block_of = self.hanging.parent, self.hanging.block_of
        below = {block_of[v] for v in self._skeleton.neighbours[vertex] if parent[v] == vertex}
        return len(below) == 1

    def _at_all_but(self, first: Sequence[int], count: int) -> str:
        if count <= _MOST_TAXA and 0 < self._taxa - count <= _MOST_TAXA:
            others = [leaf for leaf in self._few_leaves if leaf not in first]
            return "at:" + self.group(others, len(others))
        return "at:all-but:" + self.group(first, count)

    @cached_property
    def _few_leaves(self) -> list[int]:
        return self._skeleton.leaves()

    def _pieces_at_top(self) -> list[list[int]]:
        """The vertices that hang from the top, by bridge or block, for those that hold taxa."""
        hanging, pieces = self.hanging, {}
        for vertex in self._skeleton.neighbours[hanging.top]:
            block = hanging.block_of[vertex]
            members = [vertex] if block == NONE else hanging.blocks[block][1:]
            pieces[members[0]] = members
        return [piece for piece in pieces.values() if self._held(piece)[1]]

    def _held(self, vertices: Sequence[int]) -> tuple[list[int], int]:
        """The first few of the taxa that hang from some vertices, and how many there are."""
        first = sorted(taxon for vertex in vertices for taxon in self.first[vertex])
        return first[:_MOST_TAXA], sum(self.count[vertex] for vertex in vertices)

    def _describe_top(self, pieces: list[list[int]]) -> None:
        top, block_of = self.hanging.top, self.hanging.block_of
        if len(pieces) < 2:
            return
        *others, self._above_top = sorted(pieces, key=lambda piece: self._held(piece)[::-1])
        held = self._held([vertex for piece in others for vertex in piece])
        if block_of[self._above_top[0]] != NONE:
            self._give(top, "at:" + self.group(*held))
        elif len(others) == 1 and block_of[others[0][0]] != NONE:
            self._give(top, self._at_all_but(*held))
        else:
            self._give(top, "fork:" + self.group(*held))

    def _describe_bare(self, bare: list[int], pieces: list[list[int]]) -> None:
        from orient_search.search.posing.bare_vertices import Landmark, described

        hanging, names, least = self.hanging, self._names, self._skeleton.hanging.top
        # Beyond the entry of a block lies the first taxon, unless the block itself leads to that.
        instead = min({self._held(piece)[0][0] for piece in pieces} - {least}, default=least)
        leading, vertex = set(), least
        while vertex != hanging.top:
            leading.add(hanging.block_of[vertex])
            vertex = hanging.parent[vertex]
        leading.discard(NONE)

        def landmark(vertex: int, seen_from: int) -> Landmark:
            if hanging.parent[seen_from] != vertex:
                taxon = self.first[vertex][0]
            else:
                taxon = instead if hanging.block_of[seen_from] in leading else least
            return Landmark(names[taxon], self.texts.get(vertex, ""))

        for vertex, text in described(self._skeleton, bare, landmark):
            self._give(vertex, text)


def _middle(hanging: Hanging, count: list[int]) -> int:
    """The lowest vertex from which more than half of the taxa hang."""
    half, parent = sum(count) // 2, hanging.parent
    for vertex in hanging.order[:0:-1]:
        if count[vertex] > half:
            return vertex
        count[parent[vertex]] += count[vertex]
    return hanging.top
