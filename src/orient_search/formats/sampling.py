"""Make taxa of the samples that a program places on vertices."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from orient_search.errors import UnreadableError
from orient_search.graph import NO_DATA, Graph, unused_name
from orient_search.phrases import listing, quoted


def with_samples(graph: Graph, samples: Mapping[str, Sequence[str]]) -> Graph:
    """Name each sampled leaf for its sample, and give every other sample a leaf of its own.

    `samples` lists those of each vertex. An inner vertex that has a sample's name is renamed.
    """
    uses = Counter(taxon for taxa in samples.values() for taxon in taxa)
    if twice := [taxon for taxon, count in uses.items() if count > 1]:
        raise UnreadableError(f"the taxon {quoted(twice[0])} is placed more than once")
    leaves = leaves_of(graph)
    vertices = graph.vertices()
    taken = {*vertices, *uses}
    labels = dict(graph.labels)
    names: dict[str, str] = {}
    hung = []
    for vertex in vertices:
        taxa, name = samples.get(vertex, ()), vertex
        if vertex in leaves and len(taxa) == 1:
            names[vertex] = taxa[0]
            labels.pop(vertex, None)
            continue
        if vertex in uses:
            taken.add(name := unused_name(f"{vertex}_node", taken))
            labels.pop(vertex, None)
            labels[name] = ""
        if vertex in leaves and not taxa:
            labels.pop(name, None)
        names[vertex] = name
        hung += [(name, taxon) for taxon in taxa]
    sampled = graph.renamed(names)
    sampled.edges |= dict.fromkeys(hung, NO_DATA)
    sampled.declared, sampled.labels = list(names.values()), labels
    if hung:
        sampled.notes.append(
            "to be a taxon, each of these samples is a leaf that hangs from its vertex: "
            + listing([taxon for _, taxon in hung])
        )
    if samples and (bare := sorted(names[leaf] for leaf in leaves if not samples.get(leaf))):
        sampled.notes.append(f"leaves with no sample count as taxa: {listing(bare)}")
    return sampled


def leaves_of(graph: Graph) -> set[str]:
    """The vertices with no child or, where there are no directions, with one neighbour."""
    if graph.directed:
        return {head for _, head in graph.edges} - {tail for tail, _ in graph.edges}
    return ends_of(graph.edges)


def ends_of(edges: Iterable[tuple[str, str]]) -> set[str]:
    degree = Counter(vertex for edge in edges for vertex in edge)
    return {vertex for vertex, count in degree.items() if count == 1}
