"""The numbers in the DOT that AdmixtureBayes draws."""

from orient_search.formats.admixture.estimates import complete_gammas
from orient_search.formats.markup.dot_parser import Drawing
from orient_search.formats.numbers import is_number
from orient_search.graph import Branch, Graph


def is_its_drawing(drawing: Drawing) -> bool:
    return drawing.directed and drawing.vertices.get("r", {}).get("shape") == "egg"


def add_numbers(graph: Graph, drawing: Drawing) -> None:
    """An edge's label is its length. A hybrid's label is the gamma of its dashed edge."""
    for tail, head, data in drawing.edges:
        length = data.get("label", "")
        gamma = drawing.vertices[head].get("label", "") if data.get("style") == "dashed" else ""
        if (tail, head) in graph.edges and is_number(length):
            graph.edges[tail, head] = Branch(length, gamma=gamma if is_number(gamma) else "")
    complete_gammas(graph)
