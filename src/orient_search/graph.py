"""The plain graph that readers produce and writers consume.

Importing networkx and building its graphs would cost more than most searches do, so networkx
appears only at the public API and in the formats that it reads.
"""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple, TypeVar

from orient_search.errors import NotCactusError
from orient_search.limits import check_graph_size
from orient_search.phrases import counted, quoted

Edge = tuple[str, str]
Key = TypeVar("Key")
Value = TypeVar("Value")


class Branch(NamedTuple):
    """What an edge carries. Numbers stay as the input spelt them, and "" is a missing one."""

    length: str = ""
    support: str = ""
    gamma: str = ""
    support_is_label: bool = False


NO_DATA = Branch()


@dataclass
class Graph:
    """A simple graph on named vertices. In a directed one, each edge is (parent, child)."""

    edges: dict[Edge, Branch]
    directed: bool = False
    #: Vertices that the input declares, whether or not they have an edge.
    declared: list[str] = field(default_factory=list)
    #: The input's own label for each vertex that had to be given a name; "" if it had none.
    labels: dict[str, str] = field(default_factory=dict)
    #: An edge that a directed input lists in both directions.
    two_way: Edge | None = None
    notes: list[str] = field(default_factory=list)
    #: Why a name that the user knows may be missing here; told only when one is not found.
    name_hints: list[str] = field(default_factory=list)
    #: What the network is to the program that wrote it, such as "the network that SNaQ chose".
    role: str = field(default="", compare=False)

    @classmethod
    def from_edges(cls, edges: Iterable[tuple[str, str, Branch]], *, directed: bool) -> "Graph":
        """A graph in which repeated edges count once, with a note."""
        graph = cls({}, directed)
        kept = graph.edges
        repeats = 0
        for tail, head, branch in edges:
            if tail == head:
                raise NotCactusError(f"{quoted(tail)} has an edge to itself")
            if (head, tail) not in kept and (tail, head) not in kept:
                kept[tail, head] = branch
                continue
            if directed and (head, tail) in kept:
                graph.two_way = graph.two_way or (head, tail)
            repeats += 1
            example = f"{quoted(tail)} and {quoted(head)}"
        check_graph_size(len(kept), "edges")
        if repeats:
            graph.notes.append(
                f"{counted(repeats, 'repeated edge')} counted once, such as that between {example}"
            )
        return graph

    def _mentions(self) -> Iterable[str]:
        return chain(chain.from_iterable(self.edges), self.declared)

    def names(self) -> set[str]:
        return set(self._mentions())

    def vertices(self) -> list[str]:
        """Every name, in code-point order."""
        # A file's own order is often half sorted, and a set's never.
        return sorted(dict.fromkeys(self._mentions()))

    def children(self) -> dict[str, list[str]]:
        """The children of each vertex that has any, in the order of the edges."""
        return grouped(self.edges)

    def parents(self) -> dict[str, list[str]]:
        """The parents of each vertex that has any, in the order of the edges."""
        return grouped((child, parent) for parent, child in self.edges)

    def roots(self) -> list[str]:
        """The vertices that have a child and no parent. A rooted network has one."""
        return sorted({parent for parent, _ in self.edges} - {child for _, child in self.edges})

    def is_unnamed(self, name: str) -> bool:
        return self.labels.get(name) == ""

    def with_edges(self, edges: dict[Edge, Branch]) -> "Graph":
        """A copy with other edges. A vertex that had no edge stays, to be reported as such."""
        joined = set(chain.from_iterable(self.edges)) if self.declared else set()
        return replace(
            self,
            edges=edges,
            declared=[name for name in self.declared if name not in joined],
            labels=dict(self.labels),
            notes=list(self.notes),
            name_hints=list(self.name_hints),
        )

    def renamed(self, names: Mapping[str, str]) -> "Graph":
        """A copy in which these vertices have new names, which must leave all distinct."""
        new = names.get
        copy = self.with_edges(
            {(new(tail, tail), new(head, head)): data for (tail, head), data in self.edges.items()}
        )
        copy.declared = [new(name, name) for name in self.declared]
        copy.labels = {new(name, name): label for name, label in self.labels.items()}
        if self.two_way:
            tail, head = self.two_way
            copy.two_way = (new(tail, tail), new(head, head))
        return copy


def unused_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, with underscores added until it is not among `taken`."""
    while wanted in taken:
        wanted += "_"
    return wanted


def grouped(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, list[Value]]:
    """The values that come with each key, in their order."""
    groups: dict[Key, list[Value]] = {}
    for key, value in pairs:
        if key in groups:
            groups[key].append(value)
        else:
            groups[key] = [value]
    return groups
