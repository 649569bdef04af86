"""Write the graph file that qpGraph takes.

The rules are those of `qreadit`, `addedge` and `loadgraph` in AdmixTools's qpgsubs.c.
"""

from orient_search.errors import UsageError
from orient_search.formats.writers import rooted
from orient_search.formats.writers.admixture_graph import admixture_graph, polytomy_error
from orient_search.graph import Graph
from orient_search.phrases import quoted

#: qpGraph keeps vertices in an array of this size, and does not check for its end.
_MOST_VERTICES = 200
_MOST_HYBRID_CHILDREN = 100
#: It reads 127 bytes of a line, and a `label` line has the name twice.
_LONGEST_TAXON = 59
_REFUSED_NAMES = (("^#", "starts with #"), ("^NULL$", "stands for no population"))


def write(graph: Graph) -> str:
    """The lines `root`, `label`, `edge` and `admix`. Such a file has no place for lengths."""
    rooted.check_taxon_names(graph, "qpGraph", _REFUSED_NAMES)
    graph = admixture_graph(graph)
    parents = graph.parents()
    _check_limits(graph, parents)
    # Each leaf is named for its taxon, as ADMIXTOOLS 2 reads the two names in the other order.
    labels = [f"label {taxon} {taxon}" for taxon in _outgroup_first(graph)]
    edges: list[str] = []
    admixtures = []
    for child, above in parents.items():
        if len(above) == 1:
            edges.append(f"edge e{len(edges) + 1} {above[0]} {child}")
        else:
            weights = filter(None, (graph.edges[parent, child].gamma for parent in above))
            admixtures.append(" ".join(["admix", child, *above, *weights]))
    return "\n".join([f"root {graph.roots()[0]}", *labels, *edges, *admixtures, ""])


def _outgroup_first(graph: Graph) -> list[str]:
    """The taxa, with those on the root's smaller side first: the first is qpGraph's `outpop`."""
    children, taxa, sides = graph.children(), rooted.taxa_of(graph), []
    for top in children[graph.roots()[0]]:
        below, newest = set[str](), {top}
        while newest:
            below |= newest
            newest = {child for vertex in newest for child in children.get(vertex, ())} - below
        sides.append(sorted(below.intersection(taxa)))
    ingroup = max(sides, key=lambda side: (len(side), side))
    return sorted(taxa, key=ingroup.__contains__)


def _check_limits(graph: Graph, parents: dict[str, list[str]]) -> None:
    if (vertices := len(parents) + 1) > _MOST_VERTICES:
        raise UsageError(
            f"qpGraph takes at most {_MOST_VERTICES} vertices, and this network has {vertices:,}"
        )
    for taxon in rooted.taxa_of(graph):
        if len(taxon.encode(errors="replace")) > _LONGEST_TAXON:
            raise UsageError(
                f"qpGraph cannot read the taxon {quoted(taxon)}, whose name is longer than "
                f"{_LONGEST_TAXON} bytes. Rename it, in the network and in the data"
            )
    for vertex, children in graph.children().items():
        hybrids = sum(len(parents[child]) > 1 for child in children)
        if len(children) - hybrids > 2 or hybrids > _MOST_HYBRID_CHILDREN:
            rule = f"qpGraph allows a vertex two children, besides {_MOST_HYBRID_CHILDREN} hybrids"
            raise polytomy_error(graph, vertex, rule)
