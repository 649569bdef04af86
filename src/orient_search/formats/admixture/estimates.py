"""Tell a fitted graph's numbers from the zeros that stand in for them in an unfitted one."""

from orient_search.formats.numbers import remainder
from orient_search.graph import Graph


def drop_placeholders(graph: Graph) -> None:
    """Remove lengths if all are 0, and the gammas of each hybrid whose gammas are all 0."""
    has_lengths = any(float(branch.length or 0) for branch in graph.edges.values())
    fitted = {child for (_, child), branch in graph.edges.items() if float(branch.gamma or 0)}
    graph.edges = {
        edge: branch._replace(
            length=branch.length if has_lengths else "",
            gamma=branch.gamma if edge[1] in fitted else "",
        )
        for edge, branch in graph.edges.items()
    }


def complete_gammas(graph: Graph) -> None:
    """Where just one edge into a hybrid lacks its gamma, give it what the others leave."""
    parents: dict[str, list[str]] = {child: [] for (_, child), b in graph.edges.items() if b.gamma}
    for parent, child in graph.edges:
        parents.get(child, []).append(parent)
    for child, above in parents.items():
        gammas = [graph.edges[parent, child].gamma for parent in above]
        if gammas.count("") == 1:
            edge = above[gammas.index("")], child
            graph.edges[edge] = graph.edges[edge]._replace(gamma=remainder(filter(None, gammas)))
