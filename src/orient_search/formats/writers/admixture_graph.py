"""Give a rooted network the shape that qpGraph and ADMIXTOOLS 2 expect.

Every edit here keeps the trees that the network displays, taken as unrooted, and so keeps p.
Resolving a polytomy would not, so the writers refuse one that their program cannot take.
"""

import itertools
import re
from collections.abc import Iterator
from decimal import Decimal

from orient_search.errors import UsageError
from orient_search.formats.numbers import is_number
from orient_search.formats.writers import rooted
from orient_search.graph import NO_DATA, Branch, Edge, Graph
from orient_search.phrases import listing, quoted

#: qpGraph takes a parent that starts with no letter for a weight, and "lock" for a keyword.
#: R takes "NA" for a missing value. The length lets three names fit on one of qpGraph's lines.
_INNER_NAME = re.compile(r"(?!NA$|(?i:lock)$)[A-Za-z][\w.-]{0,27}", re.ASCII)


def admixture_graph(graph: Graph) -> Graph:
    """A copy with safe inner names, in which a hybrid has two parents and a taxon has one.

    A hybrid has both its gammas or neither. A root with one child is left out, and one with
    more than two is moved onto one of its edges.
    """
    taken = graph.names()
    fresh = (name for number in itertools.count(1) if (name := f"v{number}") not in taken)
    unsafe = sorted(name for name in graph.children() if not _INNER_NAME.fullmatch(name))
    graph = graph.renamed(dict(zip(unsafe, fresh, strict=False)))
    graph = graph.with_edges(_with_binary_hybrids(graph, fresh))
    return graph.with_edges(_with_binary_root(graph, fresh))


def polytomy_error(graph: Graph, vertex: str, rule: str) -> UsageError:
    """The error for a vertex with too many children. `rule` says what the program allows."""
    children = sorted(graph.children()[vertex])
    return UsageError(
        f"{rule}, but {quoted(vertex)} has {len(children)} children: {listing(children)}. "
        "Resolving them would change the network and its score, so resolve them in the input"
    )


def _with_binary_hybrids(graph: Graph, fresh: Iterator[str]) -> dict[Edge, Branch]:
    """The edges, with each hybrid of k parents made into a chain of k - 1 hybrids."""
    edges: dict[Edge, Branch] = {}
    has_children = graph.children()
    for vertex, parents in rooted.parents_of(graph).items():
        if len(parents) == 1:
            edges[parents[0], vertex] = graph.edges[parents[0], vertex]._replace(gamma="")
            continue
        gammas = rooted.gammas_of(graph, vertex, parents)
        mixture = parents[0]
        for count, parent in enumerate(parents[1:], 1):
            is_last = count == len(parents) - 1
            hybrid = vertex if is_last and vertex in has_children else next(fresh)
            shares = gammas and rooted.summing_to_one(
                [sum(gammas[:count], Decimal()), gammas[count]]
            )
            first, second = map(rooted.plain, shares) if shares else ("", "")
            edges[mixture, hybrid] = Branch(gamma=first)
            edges[parent, hybrid] = Branch(gamma=second)
            mixture = hybrid
        if mixture != vertex:
            edges[mixture, vertex] = NO_DATA
    return edges


def _with_binary_root(graph: Graph, fresh: Iterator[str]) -> dict[Edge, Branch]:
    edges, children, parents = dict(graph.edges), graph.children(), rooted.parents_of(graph)
    root = rooted.root_of(graph)
    while len(children[root]) == 1 and children[root][0] in children:
        del edges[root, children[root][0]]
        root = children[root][0]
    if len(children[root]) <= 2:
        return edges
    # The edge to a taxon is preferred, as a taxon at the root is most often the outgroup.
    apart = min(
        (child for child in children[root] if len(parents[child]) == 1),
        key=lambda child: (child in children, child),
    )
    length = edges.pop((root, apart)).length
    half = Branch(str(Decimal(length) / 2) if is_number(length) else "")
    new_root = next(fresh)
    return {(new_root, apart): half, (new_root, root): half, **edges}
