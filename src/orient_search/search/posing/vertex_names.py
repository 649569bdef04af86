"""What reports and figures call a vertex. Constraints accept each of these names back.

A vertex keeps the name or the hybrid tag that the input gave it. Any other is called after its
description (see `descriptions.py`), so that its name does not depend on the root:

    A+B, all but A+B   on a cycle or tangle: the taxa that it would make a hybrid clade of
    fork of A+B        where the lineages of A and B part
    branch to A+B      in the middle of the edge that splits A and B off
    node 3             one that no group of taxa singles out

>>> from orient_search.blocks.decomposition import decompose
>>> from orient_search.graph import NO_DATA, Graph
>>> edges = ["uv", "vw", "wu", "uA", "vB", "wx", "xC", "xD"]
>>> graph = Graph({(a, b): NO_DATA for a, b in edges}, labels=dict.fromkeys("uvwx", ""))
>>> [VertexNames(decompose(graph))(vertex) for vertex in "uwx"]
['A', 'C+D', 'fork of C+D']
"""

import itertools
import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property

from orient_search.blocks.decomposition import Skeleton, numbered
from orient_search.graph import Graph
from orient_search.phrases import Unabridged, clipped, listing, printable
from orient_search.search.posing.descriptions import KINDS, Descriptions

#: The tag of a hybrid in extended Newick, which is the user's own name for it.
_TAG = re.compile(r"(H|R|LGT)\d+")
_WORDS = {"at:all-but:": "all but ", "at:": "", "fork:": "fork of ", "edge:": "branch to "}


class VertexNames:
    """Turns a vertex's name in the graph into printable words for a reader."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton, self._descriptions = skeleton, Descriptions(skeleton)
        #: The numbered nodes that were named so far, each with the taxa nearest to it.
        self.nodes_used: dict[int, str] = {}

    def __call__(self, name: str) -> str:
        """The short name, as in a figure."""
        if self.is_own(name):
            return clipped(name)
        if words := self._by_taxa(name):
            return Unabridged(clipped(Unabridged(words)))
        self.nodes_used[self._numbers[name]] = printable(self._parts(name)[1])
        return f"node {self._numbers[name]}"

    def is_own(self, name: str) -> bool:
        """Whether the input itself calls the vertex so."""
        return name not in self._skeleton.graph.labels or bool(_TAG.fullmatch(name))

    def is_numbered(self, name: str) -> bool:
        """Whether it is called "node 3" or the like, which only a label in a figure can locate."""
        return not (self.is_own(name) or self._by_taxa(name))

    def clade(self, name: str) -> str:
        """The taxa that hang from an unnamed or merely tagged vertex of a block; else nothing."""
        if name not in self._skeleton.graph.labels or not self._parts(name)[0].startswith("at:"):
            return ""
        return Unabridged(clipped(Unabridged(self._by_taxa(name) or "")))

    def is_clade(self, name: str) -> bool:
        """Whether the vertex is called after the taxa that hang from it, as in "A+B"."""
        return not self.is_own(name) and bool(self.clade(name))

    def in_order(self, names: Iterable[str]) -> list[str]:
        """Vertices with the shortest descriptions first, for a list that may be cut short."""
        texts = {name: self._descriptions(name) for name in names}
        return sorted(texts, key=lambda name: (len(texts[name]), texts[name]))

    def with_taxa(self, name: str) -> str:
        """The short name, and after a name from the input, the taxa that hang from the vertex."""
        kind, taxa = self._parts(name)
        if self.is_own(name) and kind.startswith("at:"):
            return Unabridged(f"{self(name)} ({printable(_WORDS[kind] + taxa)})")
        return self(name)

    def as_hybrid(self, name: str) -> str:
        """For a list of hybrids: the short name, with its taxa if it is a mere tag such as H1."""
        return self.with_taxa(name) if _TAG.fullmatch(name) else self(name)

    def as_place(self, name: str) -> str:
        """For a root or a parent, where the bare name of a clade would mislead."""
        if clade := self.clade(name):
            return Unabridged(f"the lineage of {clade}")
        has_words = not self.is_own(name) and self._by_taxa(name)
        return Unabridged(f"the {self(name)}") if has_words else self(name)

    def vertex(self, text: str) -> int | None:
        """The vertex that a report calls so. A large clade may also be listed in full."""
        number, text = self._skeleton.number, unicodedata.normalize("NFC", text)
        if text.startswith("node "):
            found = [name for name, n in self._numbers.items() if text == f"node {n}"]
            if found:
                return number[found[0]]
        taxa = re.sub(r"(\+\d+) more$", r"\1more", text)
        described = (kind + taxa[len(w) :] for kind, w in _WORDS.items() if taxa.startswith(w))
        return next((v for v in map(self._descriptions.vertex, described) if v is not None), None)

    def every(self) -> Iterable[str]:
        """The names of the vertices that the input did not name."""
        return map(self, self._descriptions.of_unnamed())

    def _parts(self, name: str) -> tuple[str, str]:
        """The kind of a vertex's description, and its taxa. A leaf has no kind."""
        text = self._descriptions.of_any(name)
        if text == name:
            return "", name
        if self._skeleton.number[name] in self._descriptions.repeated():
            text = text.rpartition("#")[0]
        kind = next(kind for kind in KINDS if text.startswith(kind))
        return kind, re.sub(r"(\+\d+)more$", r"\1 more", text[len(kind) :])

    def _by_taxa(self, name: str) -> str | None:
        """A name made of taxa, unless it would also stand for another vertex."""
        skeleton, (kind, taxa) = self._skeleton, self._parts(name)
        if not kind:
            return name
        vertex = skeleton.number[name]
        if kind not in _WORDS or vertex in self._descriptions.repeated():
            return None
        words = _WORDS[kind] + taxa
        if (namesake := skeleton.number.get(words)) is None:
            return words
        # In a constraint, a taxon stands for the vertex that it hangs from.
        hangs_from = skeleton.straight_on(namesake, skeleton.neighbours[namesake][0])[-1]
        return words if skeleton.degree[namesake] == 1 and hangs_from == vertex else None

    @cached_property
    def _numbers(self) -> dict[str, int]:
        """The number in each "node 3". Degree 2 comes last, as rooting adds and drops those."""
        skeleton = self._skeleton
        order = sorted(
            (skeleton.degree[skeleton.number[name]] == 2, text, name)
            for name, text in self._descriptions.of_unnamed().items()
            if self.is_numbered(name)
        )
        unused = (n for n in itertools.count(1) if f"node {n}" not in skeleton.number)
        return {name: next(unused) for *_, name in order}


class DescribedSkeleton(Skeleton):
    """A skeleton whose messages call vertices what reports do, and not by made-up names."""

    @classmethod
    def of(cls, graph: Graph) -> "DescribedSkeleton":
        plain = numbered(graph)
        return cls(graph, plain.names, plain.number, plain.neighbours, plain.degree)

    @classmethod
    def decomposed(cls, graph: Graph) -> "DescribedSkeleton":
        """With its blocks found, or else an error that shows why it is not connected."""
        skeleton = cls.of(graph)
        _ = skeleton.hanging
        return skeleton

    def describe(self, vertices: list[int]) -> str:
        return f"({listing(self._as_reported(vertices), most=12)})"

    def describe_block(self, block: int) -> str:
        if (level := self.hanging.levels[block]) == 1:
            return super().describe_block(block)
        members = sorted(self._as_reported(self.blocks[block]))
        return f"the tangle of level {level:,} ({listing(members, most=6)})"

    def _as_reported(self, vertices: Iterable[int]) -> list[str]:
        return list(map(VertexNames(self), self.named(vertices)))
