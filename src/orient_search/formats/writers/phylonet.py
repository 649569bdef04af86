"""Write a NEXUS file with a NETWORKS block, as PhyloNet takes it.

The rules are those of PhyloNet's grammars PySON and RichNewick, and of its `ContextAnalyser`.
"""

import itertools
from collections.abc import Sequence

from orient_search.formats.newick import writer
from orient_search.formats.numbers import is_number
from orient_search.formats.writers import rooted
from orient_search.graph import Branch, Edge, Graph

#: PhyloNet splits the file at these before it looks for single quotes.
_REFUSED_NAMES = [(r'[;"\[\]{}]', "holds a semicolon, a double quote, a square bracket or a brace")]


def write_all(graphs: Sequence[Graph]) -> str:
    """The networks, named net1, net2 and so on."""
    statements = [
        # Outside quotes, PhyloNet reads a full stop only as part of a number.
        f"Network net{number} = {writer.write(_for_phylonet(graph), also_quoting='.')}\n"
        for number, graph in enumerate(graphs, 1)
    ]
    return "".join(["#NEXUS\n\nBEGIN NETWORKS;\n", *statements, "END;\n"])


def _for_phylonet(graph: Graph) -> Graph:
    """A copy with no inner labels, in which a hybrid's gammas sum to exactly 1 or are absent.

    Supports are left out, as some of PhyloNet's commands read that field as a population size.
    """
    rooted.check_taxon_names(graph, "PhyloNet", _REFUSED_NAMES)
    edges: dict[Edge, Branch] = {}
    for child, parents in rooted.parents_of(graph).items():
        gammas = rooted.gammas_of(graph, child, parents) if len(parents) > 1 else None
        for parent, gamma in itertools.zip_longest(parents, map(rooted.plain, gammas or ())):
            length = graph.edges[parent, child].length
            length = repr(float(length)) if is_number(length) else ""
            edges[parent, child] = Branch(length, gamma=gamma or "")
    # A hybrid known as H0 would keep that tag, but PhyloNet counts from 1. No taxon has a space.
    inner = {vertex: f"{vertex} " for vertex in graph.children()}
    return Graph(edges, directed=True, labels=dict.fromkeys(inner, "")).renamed(inner)
