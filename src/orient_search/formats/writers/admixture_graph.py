"""Give a rooted network the shape that qpGraph and ADMIXTOOLS 2 expect.

Every edit here keeps the trees that the network displays, taken as unrooted, and so keeps p.
Resolving a polytomy would not, so the writers refuse one that their program cannot take.
"""

import re
from collections.abc import Iterator
from decimal import Decimal

from orient_search.errors import UsageError
from orient_search.formats.numbers import is_number
from orient_search.formats.writers import rooted
from orient_search.graph import Branch, Edge, Graph
from orient_search.phrases import listing, quoted

#: qpGraph takes a parent that starts with no letter for a weight, and "lock" for a keyword.
#: NA, NaN and NULL stand for missing values. The length lets three names fit on a line.
_INNER_NAME = re.compile(r"(?!(?:NA|NaN|NULL|(?i:lock))$)[A-Za-z][\w.-]{0,27}", re.ASCII)


def admixture_graph(graph: Graph) -> Graph:
    """A copy with safe inner names, binary hybrids, and a root with two children.

    Edges into a hybrid have no length in these programs, so its drift needs a single edge below it.
    """
    fresh = rooted.fresh_names(graph)
    unsafe = sorted(name for name in graph.children() if not _INNER_NAME.fullmatch(name))
    graph = graph.renamed(dict(zip(unsafe, fresh, strict=False)))
    new_length = "0" if any(branch.length for branch in graph.edges.values()) else ""
    graph = rooted.with_binary_hybrids(rooted.without_stem(graph), fresh, new_length)
    return graph.with_edges(_with_binary_root(graph, fresh))


def polytomy_error(graph: Graph, vertex: str, rule: str) -> UsageError:
    """The error for a vertex with too many children. `rule` says what the program allows."""
    children = sorted(graph.children()[vertex])
    return UsageError(
        f"{rule}, but {quoted(vertex)} has {len(children)} children: {listing(children)}. "
        "Resolving them would change the network and its score, so resolve them in the input"
    )


def _with_binary_root(graph: Graph, fresh: Iterator[str]) -> dict[Edge, Branch]:
    edges, children, parents = dict(graph.edges), graph.children(), graph.parents()
    root = graph.roots()[0]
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
