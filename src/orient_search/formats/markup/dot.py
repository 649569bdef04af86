"""Read and write Graphviz DOT."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from orient_search.errors import OrientSearchError, UnreadableError
from orient_search.formats import size
from orient_search.formats.admixture import drawing as admixture
from orient_search.formats.entry import Document, Entry
from orient_search.formats.markup.dot_parser import Drawing, drawings, shown
from orient_search.formats.markup.naming import are_numbering, labelled
from orient_search.formats.numbers import (
    EDGE_NUMBERS,
    branch_of,
    complete_gammas,
    drop_placeholders,
)
from orient_search.graph import Edge, Graph, unused_name
from orient_search.phrases import counted, listing, quoted

_BLANK = size.any_number_of(r"\s++|//.*+|\#.*+|/\*(?s:.*?)\*/")
_OPENING = re.compile(
    rf"{_BLANK}(?:strict\b{_BLANK})?(?:di)?graph\b{_BLANK}"
    rf'(?:"(?>(?:[^"\\]++|\\.)*)"|<[^>]*+>|[-\w.]++)?{_BLANK}\{{(?!\}}[ \t]*+\n\s*+\S)',
    re.IGNORECASE,
)
_MAY_OPEN = re.compile(r"graph\b(?<!subgraph)(?!\s*+\[)")


def recognises(document: Document) -> bool:
    return _OPENING.match(document.text) is not None


def entries(document: Document) -> Iterator[Entry]:
    text = document.text
    size.check(text.count("->") + text.count("--"), "edges")
    size.check(text.count("{"), "graphs and subgraphs", size.MAX_STATEMENTS)
    size.check_tokens(text)
    if len(_MAY_OPEN.findall(text.lower())) <= 1:
        yield Entry(partial(_only_graph, text), len(text))
        return
    try:
        for drawing in drawings(admixture.with_names_quoted(text)):
            yield Entry(partial(_convert, drawing), 20 * len(drawing.edges))
    except OrientSearchError as error:
        yield Entry.failing(error)


def _only_graph(text: str) -> Graph:
    (drawing,) = drawings(admixture.with_names_quoted(text))
    return _convert(drawing)


def _convert(drawing: Drawing) -> Graph:
    if "" in drawing.vertices:
        raise UnreadableError("a vertex has an empty name")
    visible = [edge for edge in drawing.edges if not (edge[2] and _is_invisible(edge[2]))]
    is_admixture = admixture.is_admixture_graph(drawing)
    if is_admixture:
        admixture.merge_respelt(drawing)
    numbers = admixture.branch_of if is_admixture else branch_of
    edges = ((tail, head, numbers(data)) for tail, head, data in visible)
    graph = Graph.from_edges(edges, directed=drawing.directed)
    graph.declared = sorted(v for v in drawing.declared if not _is_invisible(drawing.vertices[v]))
    if is_admixture:
        # ADMIXTOOLS 2 draws an unfitted graph with zeros, and qpGraph leaves out a share of 0.
        drop_placeholders(graph)
        complete_gammas(graph.edges)
    elif admixture.is_admixturebayes(drawing):
        admixture.add_admixturebayes_numbers(graph, drawing)
    turned = [edge for edge in visible if "dir" in edge[2]] if drawing.directed else []
    if hidden := len(drawing.edges) - len(visible):
        graph.notes.append(f"{counted(hidden, 'invisible edge')} left out")
    if any(data["dir"] == "back" for _, _, data in turned):
        graph.notes.append("an edge with dir=back is read from its first name to its second")
    if drawing.irregular:
        graph.notes.append(
            "names that Graphviz would split or refuse without quotes are read whole: "
            + listing(sorted(set(drawing.irregular)))
        )
    if arrowless := [edge[:2] for edge in turned if edge[2]["dir"] in ("none", "both")]:
        _root_beside_outgroup(graph, arrowless)
    if is_admixture and not are_numbering(drawing.vertices):
        return admixture.with_populations(graph, drawing)

    # Backslashes are read as they are drawn, unless that would make two vertices one.
    spelt = {vertex: shown(vertex) for vertex in drawing.vertices if "\\" in vertex}
    uses = Counter(spelt.get(vertex, vertex) for vertex in drawing.vertices if spelt)
    respelt = {old: new for old, new in spelt.items() if new not in drawing.vertices}
    respelt = {old: new for old, new in respelt.items() if uses[new] == 1}
    labels = {
        respelt.get(vertex, vertex): shown(data.get("name") or data.get("label", ""), vertex)
        for vertex, data in drawing.vertices.items()
        if data
    }
    return labelled(graph.renamed(respelt) if respelt else graph, labels)


def _root_beside_outgroup(graph: Graph, arrowless: list[Edge]) -> None:
    """If the top edge has no direction, its end is a taxon and no stem: root on that edge."""
    children = graph.children()
    top_edges = [(top, child) for top in graph.roots() for child in children[top]]
    if len(top_edges) != 1 or top_edges[0] not in arrowless:
        return
    ((outgroup, ingroup),) = top_edges
    root = unused_name("n0" if are_numbering(graph.names()) else "root", graph.names())
    branch = graph.edges.pop((outgroup, ingroup))
    half = branch._replace(length=branch.length and str(Decimal(branch.length) / 2))
    graph.edges[root, outgroup] = graph.edges[root, ingroup] = half
    graph.labels[root] = ""
    graph.notes.append(
        f"the edge from {quoted(outgroup)} has no arrow, so that is read as an outgroup, with the "
        "root on its edge"
    )


def _is_invisible(data: dict[str, str]) -> bool:
    return "invis" in data.get("style", "")


def write(graph: Graph) -> str:
    def string(text: str) -> str:
        return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'

    keyword, arrow = ("digraph", "->") if graph.directed else ("graph", "--")
    lines = [f"{keyword} network {{", "  rankdir=LR;"]
    for (tail, head), branch in graph.edges.items():
        texts = zip(EDGE_NUMBERS, branch[:3], strict=True)
        data = ", ".join(f"{key}={string(text)}" for key, text in texts if text)
        lines.append(f"  {string(tail)} {arrow} {string(head)}{f' [{data}]' if data else ''};")
    return "\n".join([*lines, "}", ""])
