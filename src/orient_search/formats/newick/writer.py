"""Write a rooted network as extended Newick, without recursion."""

import itertools
import re
from collections.abc import Iterable
from decimal import Decimal

from orient_search.formats.numbers import is_number, is_whole, looks_like_support, remainder
from orient_search.graph import Branch, Edge, Graph

_NEEDS_QUOTES = re.compile(r"""[\s()\[\]{},:;'"#=\\]|\$\d+$""")
_USUAL_TAG = re.compile(r"H\d+", re.ASCII)


def write_all(graphs: Iterable[Graph]) -> str:
    """A line for each network."""
    return "".join(write(graph) + "\n" for graph in graphs)


def write(graph: Graph, *, also_quoting: str = "") -> str:
    """The network on one line. A name is quoted if Newick needs it, or it holds `also_quoting`.

    >>> edges = [("r", "a"), ("r", "h"), ("a", "A"), ("a", "h"), ("h", "B")]
    >>> write(Graph(dict.fromkeys(edges, Branch()), directed=True))
    '((A,(B)h#H1)a,h#H1)r;'
    """
    children, edges = graph.children(), dict(graph.edges)
    first_parent: dict[str, str] = {}
    arcs_into: dict[str, list[Edge]] = {}
    for parent, child in edges:
        if (first := first_parent.setdefault(child, parent)) != parent:
            arcs_into.setdefault(child, [(first, child)]).append((parent, child))
    major: set[Edge] = set()
    for arcs in arcs_into.values():
        _complete_gamma(edges, arcs)
        major.update(_major(edges, arcs))
    root = next(vertex for vertex in children if vertex not in first_parent)
    labels = _labels(graph, children, [root, *first_parent], also_quoting)
    tags = _Tags(hybrid for hybrid in arcs_into if hybrid in graph.labels)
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
        if vertex in arcs_into:
            text += tags.of(vertex)
            if vertex in defined or item not in major:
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


def _labels(
    graph: Graph, children: dict[str, list[str]], vertices: list[str], also_quoting: str
) -> dict[str, str]:
    """The text that stands for each vertex, in quotes where a reader would mistake it."""
    # The reader takes a bare number on an inner vertex for a name only if all of them have names.
    all_named = not any(vertex in children for vertex in graph.labels)
    like_hybrids = (
        _like_bpp_hybrids(graph, children, vertices) if any(graph.labels.values()) else ()
    )
    labels: dict[str, str] = {}
    for vertex in vertices:
        # Most names are plain words, which need none of these tests.
        if vertex.isidentifier() and vertex not in graph.labels:
            labels[vertex] = vertex
            continue
        is_inner = vertex in children
        text = graph.labels.get(vertex, vertex) if is_inner else vertex
        like_support = is_inner and text and looks_like_support(text)
        if (
            _NEEDS_QUOTES.search(text)
            or (also_quoting and also_quoting in text)
            or vertex in like_hybrids
            or (like_support and not (all_named and is_whole(text)))
        ):
            text = _in_quotes(text)
        labels[vertex] = text
    return labels


def _like_bpp_hybrids(
    graph: Graph, children: dict[str, list[str]], vertices: list[str]
) -> set[str]:
    """The inner vertices that a reader would take for hybrids, unless their labels are quoted.

    BPP writes a hybrid as one label twice: over an only child, and bare like a leaf.
    """
    labels = {vertex: label for vertex, label in graph.labels.items() if vertex in children}
    shared = {vertex for vertex in vertices if vertex not in children}.intersection(labels.values())
    over = {(label, child) for vertex, label in labels.items() for child in children[vertex]}
    return {
        vertex
        for vertex, label in labels.items()
        for child in children[vertex]
        if (label and len(children[vertex]) == 1 and not shared.isdisjoint((label, child)))
        or (child != label and (child, label) in over)
    }


def _in_quotes(label: str) -> str:
    return "'" + label.replace("'", "''") + "'"


class _Tags:
    """Gives hybrids the tags #H1, #H2 and so on. One named for its tag in the input keeps it."""

    def __init__(self, made_up_names: Iterable[str]) -> None:
        self._tags = {name: name for name in made_up_names if _USUAL_TAG.fullmatch(name)}
        old = set(self._tags)
        self._fresh = (tag for number in itertools.count(1) if (tag := f"H{number}") not in old)

    def of(self, hybrid: str) -> str:
        if hybrid not in self._tags:
            self._tags[hybrid] = next(self._fresh)
        return "#" + self._tags[hybrid]


def _complete_gamma(edges: dict[Edge, Branch], arcs: list[Edge]) -> None:
    """Spell out a gamma that is only implied, as strict readers want all of a hybrid's."""
    implied = [arc for arc in arcs if not edges[arc].gamma]
    if len(implied) == 1:
        rest = remainder(edges[arc].gamma for arc in arcs if arc != implied[0])
        edges[implied[0]] = edges[implied[0]]._replace(gamma=rest)


def _major(edges: dict[Edge, Branch], arcs: list[Edge]) -> list[Edge]:
    """The arcs that may carry the hybrid's children: those with the greatest gamma, if known."""
    if not all(edges[arc].gamma for arc in arcs):
        return arcs
    greatest = max(Decimal(edges[arc].gamma) for arc in arcs)
    return [arc for arc in arcs if Decimal(edges[arc].gamma) == greatest]


def _fields(branch: Branch, *, may_label: bool) -> str:
    """An edge's `:length:support:gamma`. A support that was read from a label goes back there."""
    label, support = "", branch.support
    if support and branch.support_is_label and may_label:
        label, support = _in_quotes(support) if "[" in support else support, ""
    elif support and not is_number(support):
        label, support = f"[&support={support}]", ""
    return label + f":{branch.length}:{support}:{branch.gamma}".rstrip(":")
