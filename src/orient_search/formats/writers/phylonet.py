"""Write a NEXUS file with a NETWORKS block, as PhyloNet takes it.

The rules are those of PhyloNet's grammars PySON and RichNewick, and of its `ContextAnalyser`.
It loads a network that is not binary, but then gives wrong likelihoods or crashes.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from orient_search.formats.newick import writer
from orient_search.formats.numbers import is_number
from orient_search.formats.writers import rooted
from orient_search.graph import Branch, Graph

_REFUSED_NAMES = (
    # PhyloNet splits the file at these before it looks for single quotes.
    (r'[;"\[\]{}]', "holds a semicolon, a double quote, a square bracket or a brace"),
    (r"[.*|/+']", "holds one of . * | / + '"),
)


def write_all(graphs: Sequence[Graph]) -> str:
    """The networks, named net1, net2 and so on."""
    statements = [
        f"Network net{number} = {writer.write(_for_phylonet(graph))}\n"
        for number, graph in enumerate(graphs, 1)
    ]
    return "".join(["#NEXUS\n\nBEGIN NETWORKS;\n", *statements, "END;\n"])


def _for_phylonet(graph: Graph) -> Graph:
    """A binary copy with no inner labels. A hybrid's gammas sum to exactly 1 or are absent.

    Supports are left out, as some of PhyloNet's commands read that field as a population size.
    """
    rooted.check_taxon_names(graph, "PhyloNet", _REFUSED_NAMES)
    fresh = rooted.fresh_names(graph)
    graph = rooted.with_binary_hybrids(rooted.without_stem(graph), fresh, "0")
    graph = _smoothed(_without_polytomies(graph, fresh))
    edges = {
        edge: branch._replace(length=repr(float(branch.length)) if is_number(branch.length) else "")
        for edge, branch in graph.edges.items()
    }
    # A hybrid known as H0 would keep that tag, but PhyloNet counts from 1. No taxon has a space.
    inner = {vertex: f"{vertex} " for vertex in graph.children()}
    return Graph(edges, directed=True, labels=dict.fromkeys(inner, "")).renamed(inner)


def _smoothed(graph: Graph) -> Graph:
    """A copy without vertices of one parent and one child, except where an edge would double."""
    edges, children, parents = dict(graph.edges), graph.children(), graph.parents()
    for vertex, above in parents.items():
        if len(above) != 1 or len(below := children.get(vertex, [])) != 1:
            continue
        if (joined := (above[0], below[0])) not in edges:
            upper, lower = edges.pop((above[0], vertex)), edges.pop((vertex, below[0]))
            lengths = upper.length, lower.length
            length = str(sum(map(Decimal, lengths))) if all(map(is_number, lengths)) else ""
            edges[joined] = lower._replace(length=length)
            for links, new in ((children[above[0]], below[0]), (parents[below[0]], above[0])):
                links[links.index(vertex)] = new
    return graph.with_edges(edges)


def _without_polytomies(graph: Graph, fresh: Iterator[str]) -> Graph:
    """A copy in which children branch off in turn, taxa first, along edges of length 0."""
    edges, children = dict(graph.edges), graph.children()
    for vertex, below in children.items():
        fork, in_turn = vertex, sorted(below, key=lambda child: (child in children, child))
        for count, child in enumerate(in_turn):
            if 0 < count < len(below) - 1:
                edges[fork, (lower := next(fresh))] = Branch("0")
                fork = lower
            edges[fork, child] = edges.pop((vertex, child))
    return graph.with_edges(edges)
