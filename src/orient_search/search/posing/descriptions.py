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
from collections.abc import Iterable

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.phrases import Unabridged, printable
from orient_search.search.posing.describing import MOST_TAXA, DescriptionTable

KINDS = ("at:all-but:", "at:", "fork:", "edge:", "near:", "between:")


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
        vertex = table.vertices.get(kind + table.group(taxa[:MOST_TAXA], len(taxa)))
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
    def _table(self) -> DescriptionTable:
        # Cached on the skeleton, which many of these objects share.
        kept = vars(self._skeleton)
        table: DescriptionTable = kept.get("table") or kept.setdefault(
            "table", DescriptionTable(self._skeleton)
        )
        return table
