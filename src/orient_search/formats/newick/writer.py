"""Write a rooted network as extended Newick, without recursion."""

import itertools
import re
from collections.abc import Iterable
from decimal import Decimal

from orient_search.formats.newick.syntax import looks_like_support
from orient_search.formats.numbers import is_number, is_whole
from orient_search.graph import Branch, Edge, Graph

_NEEDS_QUOTES = re.compile(r"""[\s()\[\]{},:;'"#=\\]""")
_USUAL_TAG = re.compile(r"H\d+", re.ASCII)


def write(graph: Graph) -> str:
    """The network on one line.

    >>> edges = [("r", "a"), ("r", "h"), ("a", "A"), ("a", "h"), ("h", "B")]
    >>> write(Graph(dict.fromkeys(edges, Branch()), directed=True))
    '((A,(B)h#H1)a,h#H1)r;'
    """
    children, edges = graph.children(), dict(graph.edges)
    first_parent: dict[str, str] = {}
    parents: dict[str, tuple[str, str]] = {}
    for parent, child in edges:
        if child in first_parent:
            parents[child] = (first_parent[child], parent)
            _complete_gamma(edges, (parent, child), (first_parent[child], child))
        first_parent[child] = parent
    root = next(vertex for vertex in children if vertex not in first_parent)
    labels = _labels(graph, children, [root, *first_parent])
    tags = _Tags(hybrid for hybrid in parents if hybrid in graph.labels)
    has_data = any(map(any, edges.values()))

    written: list[str] = []
    defined: set[str] = set()
    stack: list[str | Edge] = [";", ("", root)]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            written.append(item)
            continue
        parent, vertex = item
        below, text = children.get(vertex), labels[vertex]
        if vertex in parents:
            text += tags.of(vertex)
            rival = next(other for other in parents[vertex] if other != parent)
            if vertex in defined or _is_minor(edges[item], edges[rival, vertex]):
                below = None
            else:
                defined.add(vertex)
        if has_data and item in edges:
            text += _fields(edges[item], may_label=not text)
        if below is None:
            written.append(text)
            continue
        written.append("(")
        stack.append(")" + text)
        for child in sorted(below, reverse=True):
            stack += ((vertex, child), ",")
        stack.pop()
    return "".join(written)


def _labels(graph: Graph, children: dict[str, list[str]], vertices: list[str]) -> dict[str, str]:
    # The reader takes a bare number on an inner vertex for a name only if all of them have names.
    all_named = not any(vertex in children for vertex in graph.labels)
    labels = {}
    for vertex in vertices:
        is_inner = vertex in children
        text = graph.labels.get(vertex, vertex) if is_inner else vertex
        if _NEEDS_QUOTES.search(text) or (
            is_inner
            and text[:1] in "+-.0123456789"
            and looks_like_support(text)
            and not (all_named and is_whole(text))
        ):
            text = "'" + text.replace("'", "''") + "'"
        labels[vertex] = text
    return labels


class _Tags:
    """Tags in order of appearance. A hybrid that is known by its old tag keeps it."""

    def __init__(self, made_up_names: Iterable[str]) -> None:
        self._tags = {name: name for name in made_up_names if _USUAL_TAG.fullmatch(name)}
        old = set(self._tags)
        self._fresh = (tag for number in itertools.count(1) if (tag := f"H{number}") not in old)

    def of(self, hybrid: str) -> str:
        if hybrid not in self._tags:
            self._tags[hybrid] = next(self._fresh)
        return "#" + self._tags[hybrid]


def _complete_gamma(edges: dict[Edge, Branch], one: Edge, other: Edge) -> None:
    """Spell out a gamma that is only implied, as strict readers want both of a hybrid's."""
    for given, implied in ((one, other), (other, one)):
        if (gamma := edges[given].gamma) and not edges[implied].gamma and 0 <= float(gamma) <= 1:
            edges[implied] = edges[implied]._replace(gamma=str(1 - Decimal(gamma)))


def _is_minor(branch: Branch, rival: Branch) -> bool:
    return bool(branch.gamma and rival.gamma) and Decimal(branch.gamma) < Decimal(rival.gamma)


def _fields(branch: Branch, *, may_label: bool) -> str:
    label, support = "", branch.support
    if support and branch.support_is_label and may_label:
        label, support = support, ""
    elif support and not is_number(support):
        label, support = f"[&support={support}]", ""
    return label + f":{branch.length}:{support}:{branch.gamma}".rstrip(":")
