"""Write the table of edges that ADMIXTOOLS 2 takes, in a shape that passes its `is_valid`."""

from orient_search.formats.numbers import is_number
from orient_search.formats.writers import rooted
from orient_search.formats.writers.admixture_graph import admixture_graph, polytomy_error
from orient_search.graph import Graph

_REFUSED_NAMES = (
    ("^(NA|NaN)$", "is R's missing value"),
    ('[",;]', "holds a double quote, a comma or a semicolon"),
    (r"^'*[=+\-@]|^#", "starts like a formula or a comment"),
)


def write(graph: Graph) -> str:
    """The columns from, to and type, between tabs, and weight if any edge has one."""
    rooted.check_taxon_names(graph, "ADMIXTOOLS 2", _REFUSED_NAMES)
    graph = admixture_graph(graph)
    for vertex, children in graph.children().items():
        if len(children) > 2:
            raise polytomy_error(graph, vertex, "ADMIXTOOLS 2 allows a vertex two children")
    parents, root = graph.parents(), graph.roots()[0]
    rows = []
    # The root comes first, as in the program's own tables.
    for parent, child in sorted(graph.edges, key=lambda edge: edge[0] != root):
        branch = graph.edges[parent, child]
        is_admixed = len(parents[child]) > 1
        kind, weight = ("admix", branch.gamma) if is_admixed else ("edge", branch.length)
        rows.append((parent, child, kind, weight if is_number(weight) else "NA"))
    width = 3 if all(row[3] == "NA" for row in rows) else 4
    header = ("from", "to", "type", "weight")
    return "".join("\t".join(row[:width]) + "\n" for row in (header, *rows))
