"""Make an admixture graph of the DOT that qpGraph and ADMIXTOOLS 2 draw."""

import re
from collections.abc import Mapping
from decimal import Decimal

from orient_search.formats import numbers
from orient_search.formats.markup.dot_parser import Drawing, shown
from orient_search.formats.numbers import is_number
from orient_search.formats.sampling import leaves_of, with_samples
from orient_search.graph import Branch, Graph

#: Both programs set this page size, which is all that marks a graph with no admixture.
_PAGE = "7.5,10"


def is_admixture_graph(drawing: Drawing) -> bool:
    if not drawing.directed:
        return False
    labels = [data["label"] for _, _, data in drawing.edges if "label" in data]
    if any(map(_share, labels)):
        return any(
            _share(data.get("label", "")) and re.search("dotted|dashed", data.get("style", ""))
            for _, _, data in drawing.edges
        )
    is_page = drawing.attributes.get("size", "").replace(" ", "") == _PAGE
    return is_page and all(is_number(label.strip() or "0") for label in labels)


def _share(label: str) -> str:
    figure, sign, rest = label.partition("%")
    is_share = sign and not rest.strip() and is_number(figure.strip())
    return str(Decimal(figure.strip()) / 100) if is_share else ""


def branch_of(data: Mapping[str, str]) -> Branch:
    """An arc's label is its share in per cent, or else its drift times 1000."""
    label = data.get("label", "").strip()
    given = numbers.branch_of(data)
    drift = str(Decimal(label) / 1000) if is_number(label) else ""
    return given._replace(length=given.length or drift, gamma=given.gamma or _share(label))


def with_populations(graph: Graph, drawing: Drawing) -> Graph:
    """Name the leaves by their labels, and give a leaf to each inner vertex that is sampled."""
    leaves, vertices = leaves_of(graph), graph.names()
    labels = {
        vertex: label
        for vertex, data in drawing.vertices.items()
        if vertex in vertices and data.get("shape") != "point" and data.get("label") != "\\N"
        if (label := shown(data.get("label", ""), vertex).strip())
    }
    # Older releases label the sampled vertices alone. Newer ones label all, most by their id.
    labels_only_samples = bool(leaves & labels.keys()) and len(drawing.declared) < len(vertices)
    samples = {leaf: [leaf] for leaf in sorted(leaves)}
    for vertex, label in labels.items():
        if vertex in leaves or labels_only_samples or _letters(label) != _letters(vertex):
            samples[vertex] = [label]
    roots = vertices - {child for _, child in graph.edges}
    children = graph.children()
    if any(len(children.get(root, ())) == 1 for root in roots & labels.keys() - samples.keys()):
        graph.notes.append(
            "the drawing does not show whether the root is sampled, so it is no taxon; "
            "name it in --taxa if it is one"
        )
    return with_samples(graph, samples)


def _letters(name: str) -> str:
    """What is left of a name however the program respelt it for DOT."""
    return re.sub(r"[\W_]", "", name)
