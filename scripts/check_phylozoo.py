"""Check that phylozoo reads our Newick with the same leaves and hybrids. Needs phylozoo.

    python scripts/check_phylozoo.py FILE...

Each binary network with a cycle is searched with its first taxon as the outgroup, and with none.
"""

import sys
from collections.abc import Iterator

import networkx as nx
from phylozoo import DirectedPhyNetwork

from orient_search import BestOrientation, OrientSearchError, best_orientation, read_networks


def results(path: str) -> Iterator[BestOrientation]:
    for graph in read_networks(path, on_error=lambda _: None):
        degrees = dict(graph.degree)
        if max(degrees.values()) > 3 or graph.size() < len(graph):
            continue
        taxon = min(vertex for vertex in graph if degrees[vertex] == 1)
        # phylozoo refuses a vertex with one parent and one child, and we keep those with a name.
        smooth = any(
            degrees[vertex] == 2 and label != ""
            for vertex, label in graph.nodes(data="newick_label")
        )
        try:
            yield best_orientation(graph, smooth=smooth)
            yield best_orientation(graph, outgroup=[taxon], smooth=smooth)
        except OrientSearchError:
            continue


def clusters(network: nx.DiGraph, label: dict) -> tuple[list, list]:
    """The taxa, and the taxa below each hybrid."""
    taxa = {vertex for vertex, degree in network.out_degree if degree == 0}
    hybrids = [vertex for vertex, degree in network.in_degree if degree > 1]
    below = [sorted(label[v] for v in nx.descendants(network, hybrid) & taxa) for hybrid in hybrids]
    return sorted(label[taxon] for taxon in taxa), sorted(below)


def main(paths: list[str]) -> int:
    checked = wrong = 0
    for path in paths:
        for best in results(path):
            theirs = DirectedPhyNetwork.from_string(best.newick)
            labels = {leaf: theirs.get_label(leaf) for leaf in theirs.leaves}
            found = clusters(nx.DiGraph(edge[:2] for edge in theirs.edges), labels)
            checked += 1
            if found != clusters(best.network, {vertex: vertex for vertex in best.network}):
                wrong += 1
                print(f"{path}: {best.newick}")
    print(f"{checked} networks, {wrong} read differently")
    return 1 if wrong or not checked else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
