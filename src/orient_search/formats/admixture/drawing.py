"""The conventions of the DOT that qpGraph, ADMIXTOOLS 2 and AdmixtureBayes draw."""

import re
from collections.abc import Mapping
from decimal import Decimal

from orient_search.advice import Hint, advise
from orient_search.formats import numbers
from orient_search.formats.markup.dot_parser import Drawing, shown
from orient_search.formats.numbers import complete_gammas, is_number
from orient_search.formats.sampling import leaves_of, with_samples
from orient_search.graph import Branch, Graph

#: qpGraph and ADMIXTOOLS 2 set this page size, which is all that marks a graph with no admixture.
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
    """Make one vertex of a name that is declared as Han.DG, but is Han_DG or HanDG on edges."""
    joined = {end for edge in drawing.edges for end in edge[:2]}
    for name in sorted(drawing.declared - joined):
        spellings = (re.sub(r"[-.:]", "_", name), re.sub("[-:]", "_", name).replace(".", ""))
        if respelt := next((each for each in spellings if each in joined), None):
            drawing.vertices[respelt] = drawing.vertices[respelt] | drawing.vertices.pop(name)
            drawing.declared.remove(name)
            drawing.declared.add(respelt)


def is_admixturebayes(drawing: Drawing) -> bool:
    return drawing.directed and drawing.vertices.get("r", {}).get("shape") == "egg"


def is_admixture_graph(drawing: Drawing) -> bool:
    """Whether qpGraph or ADMIXTOOLS 2 drew this."""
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
    children, unsampled = graph.children(), labels.keys() - samples.keys()
    if any(root in unsampled and len(children[root]) == 1 for root in graph.roots()):
        graph.notes.append(
            "the drawing does not show whether the root is sampled, so it is no taxon"
            + advise(Hint("name it in", "--taxa", after=" if it is one"))
        )
    return with_samples(graph, samples)


def _letters(name: str) -> str:
    """What is left of a name however the program respelt it for DOT."""
    return re.sub(r"[\W_]", "", name)


def add_admixturebayes_numbers(graph: Graph, drawing: Drawing) -> None:
    """An edge's label is its length. A hybrid's label is the gamma of its dashed edge."""
    for tail, head, data in drawing.edges:
        length = data.get("label", "")
        gamma = drawing.vertices[head].get("label", "") if data.get("style") == "dashed" else ""
        if (tail, head) in graph.edges and is_number(length):
            graph.edges[tail, head] = Branch(length, gamma=gamma if is_number(gamma) else "")
    complete_gammas(graph.edges)
