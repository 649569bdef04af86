"""Make an admixture graph of the DOT that qpGraph and ADMIXTOOLS 2 draw."""

import re
from collections.abc import Mapping
from decimal import Decimal

from orient_search.formats import numbers
from orient_search.formats.admixture.estimates import complete_gammas, drop_placeholders
from orient_search.formats.markup.dot_parser import Drawing, shown
from orient_search.formats.numbers import is_number
from orient_search.formats.sampling import leaves_of, with_samples
from orient_search.graph import Branch, Graph

#: Both programs set this page size, which is all that marks a graph with no admixture.
_PAGE = "7.5,10"
#: The start of a line that declares a vertex, and a line's two ends of an edge.
_DECLARED = re.compile(
    r'^([ \t]*+)(?=\w*+[^\w\s])([^\s"\[#/]++)(?=[ \t]++\[ *+label)', re.MULTILINE
)
_JOINED = re.compile(r'^([^\s"{#/:]++) -> ([^\s"{:\[;]++)(?= \[)', re.MULTILINE)
#: qpGraph may put a population size after the drift.
_DRIFT = re.compile(r"[:_]\d++$")


def with_names_quoted(text: str) -> str:
    """qpGraph leaves names such as Han.DG and non-Afr bare, which is not valid DOT."""
    if f'size = "{_PAGE}"' not in text[:1000]:
        return text
    return _JOINED.sub(r'"\1" -> "\2"', _DECLARED.sub(r'\1"\2"', text))


def merge_respelt(drawing: Drawing) -> None:
    """Give a declaration such as that of Han.DG to the Han_DG or HanDG that the edges have."""
    joined = {end for edge in drawing.edges for end in edge[:2]}
    for name in sorted(drawing.declared - joined):
        spellings = (re.sub(r"[-.:]", "_", name), re.sub("[-:]", "_", name).replace(".", ""))
        if respelt := next((each for each in spellings if each in joined), None):
            drawing.vertices[respelt] = drawing.vertices[respelt] | drawing.vertices.pop(name)
            drawing.declared.remove(name)
            drawing.declared.add(respelt)


def keep_estimates(graph: Graph) -> None:
    """ADMIXTOOLS 2 draws an unfitted graph with zeros, and qpGraph leaves out a share of 0."""
    drop_placeholders(graph)
    complete_gammas(graph)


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
    return is_page and all(_drift(label) or label.strip() in ("", "NA", "NA%") for label in labels)


def _share(label: str) -> str:
    figure, sign, rest = label.partition("%")
    is_share = sign and not rest.strip() and is_number(figure.strip())
    return str(Decimal(figure.strip()) / 100) if is_share else ""


def _drift(label: str) -> str:
    figure = _DRIFT.sub("", label.strip())
    return str(Decimal(figure) / 1000) if is_number(figure) else ""


def branch_of(data: Mapping[str, str]) -> Branch:
    """An arc's label is its share in per cent, or else its drift times 1000."""
    label = data.get("label", "").strip()
    given = numbers.branch_of(data)
    return given._replace(length=given.length or _drift(label), gamma=given.gamma or _share(label))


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
            "the drawing does not show whether the root is sampled, so it is no taxon. "
            "Name it in --taxa if it is one"
        )
    return with_samples(graph, samples)


def _letters(name: str) -> str:
    """What is left of a name however the program respelt it for DOT."""
    return re.sub(r"[\W_]", "", name)
