"""Write a rooted network as extended Newick, without recursion."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal
from operator import itemgetter

from orient_search.formats.numbers import (
    complete_gammas,
    is_number,
    is_whole,
    looks_like_support,
)
from orient_search.graph import Branch, Edge, Graph, grouped

_NEEDS_QUOTES = re.compile(r"""[\s()\[\]{},:;'"#=\\]|\$\d+$""")
_USUAL_TAG = re.compile(r"H\d+", re.ASCII)


def write_all(graphs: Iterable[Graph]) -> str:
    """A line for each network."""
    return "".join(write(graph) + "\n" for graph in graphs)


def write(graph: Graph) -> str:
    """The network on one line. A name is quoted if Newick needs it.

    >>> edges = [("r", "a"), ("r", "h"), ("a", "A"), ("a", "h"), ("h", "B")]
    >>> write(Graph(dict.fromkeys(edges, Branch()), directed=True))
    '((A,(B)h#H1)a,h#H1)r;'
    """
    children, edges = graph.children(), dict(graph.edges)
    parent_counts = Counter(map(itemgetter(1), edges))
    hybrids = {vertex for vertex, count in parent_counts.items() if count > 1}
    if has_data := any(map(any, edges.values())):
        # Strict readers want all of a hybrid's gammas.
        complete_gammas(edges)
    minor = _minor_arcs(edges, hybrids) if has_data else set()
    root = next(vertex for vertex in children if vertex not in parent_counts)
    label_of = _labels(graph, children, [root, *parent_counts]).get
    tags = _tags(hybrids.intersection(graph.labels))

    written: list[str] = []
    # What is yet to be written, last first, with None where a vertex's children end.
    pending: list[str | None] = [root]
    # The vertices whose brackets are open, and the text that follows each bracket.
    path, after = [""], list[str]()
    while pending:
        if (vertex := pending.pop()) is None:
            path.pop()
            written[-1] = ")"
            written += after.pop(), ","
            continue
        text = label_of(vertex, vertex)
        if vertex in hybrids:
            text += "#" + tags[vertex]
        if has_data and (path[-1], vertex) in edges:
            text += _fields(edges[path[-1], vertex], may_label=not text)
        if vertex in children and not (minor and (path[-1], vertex) in minor):
            # A hybrid's children are written once.
            below = children.pop(vertex)
            below.sort(reverse=True)
            pending.append(None)
            pending += below
            path.append(vertex)
            after.append(text)
            written.append("(")
        else:
            written += text, ","
    written[-1] = ";"
    return "".join(written)


def _labels(graph: Graph, children: dict[str, list[str]], vertices: list[str]) -> dict[str, str]:
    """The text for each vertex whose name is not a plain word, in quotes where it must be."""
    # The reader takes a bare number on an inner vertex for a name only if all of them have names.
    all_named = not any(vertex in children for vertex in graph.labels)
    like_hybrids = (
        _like_bpp_hybrids(graph, children, vertices) if any(graph.labels.values()) else ()
    )
    labels: dict[str, str] = {}
    for vertex in itertools.chain(itertools.filterfalse(str.isidentifier, vertices), graph.labels):
        is_inner = vertex in children
        text = graph.labels.get(vertex, vertex) if is_inner else vertex
        like_support = is_inner and text and looks_like_support(text)
        if (
            _NEEDS_QUOTES.search(text)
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


def _tags(made_up_names: Iterable[str]) -> dict[str, str]:
    """Gives H1, H2 and so on to hybrids as they are looked up. One named for its tag keeps it."""
    kept = {name: name for name in made_up_names if _USUAL_TAG.fullmatch(name)}
    fresh = (tag for number in itertools.count(1) if (tag := f"H{number}") not in kept)
    return defaultdict(lambda: next(fresh), kept)


def _minor_arcs(edges: dict[Edge, Branch], hybrids: set[str]) -> set[Edge]:
    """The arcs with less than their hybrid's greatest gamma. Its children go under another."""
    minor: set[Edge] = set()
    for arcs in grouped((arc[1], arc) for arc in edges if arc[1] in hybrids).values():
        if all(edges[arc].gamma for arc in arcs):
            greatest = max(Decimal(edges[arc].gamma) for arc in arcs)
            minor.update(arc for arc in arcs if Decimal(edges[arc].gamma) < greatest)
    return minor


def _fields(branch: Branch, *, may_label: bool) -> str:
    """An edge's `:length:support:gamma`. A support that was read from a label goes back there."""
    label, support = "", branch.support
    if support and branch.support_is_label and may_label:
        label, support = _in_quotes(support) if "[" in support else support, ""
    elif support and not is_number(support):
        label, support = f"[&support={support}]", ""
    return label + f":{branch.length}:{support}:{branch.gamma}".rstrip(":")
