"""Read and write GraphML, through networkx."""

import re
import warnings
from functools import partial
from typing import Any

import networkx
from networkx.readwrite.graphml import GraphMLReader

from orient_search.errors import UnreadableError, UsageError
from orient_search.formats.entry import Document, Entry
from orient_search.formats.markup.conversion import convert, invalid
from orient_search.formats.networkx_graphs import to_networkx
from orient_search.graph import Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import quoted

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def entries(document: Document) -> list[Entry]:
    text = document.text
    check_graph_size(text.count("<node"), "vertices")
    check_graph_size(text.count("<edge"), "edges")
    if len(re.findall(r"<graph[\s>/]", text)) <= 1:
        return [Entry(partial(_only_graphml, text), len(text))]
    return [Entry(partial(convert, graph), graph.size()) for graph in _read_graphml(text)]


def _only_graphml(text: str) -> Graph:
    return convert(_read_graphml(text)[0])


def _read_graphml(text: str) -> list["networkx.Graph[Any]"]:
    if "<!ENTITY" in text:
        raise UnreadableError("the GraphML declares XML entities, which are not read")
    # The text is decoded already, so the encoding that it declares no longer applies.
    text = re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", text)
    if _NAMESPACE not in text:
        text = text.replace("<graphml", f'<graphml xmlns="{_NAMESPACE}"', 1)
    reader: Any = GraphMLReader
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graphs = list(reader(force_multigraph=True)(string=text))
    except Exception as error:  # networkx raises whatever the malformed part happens to cause.
        raise invalid("GraphML", error) from None
    if not graphs:
        raise UnreadableError("the GraphML holds no graph")
    if any(None in graph or "None" in graph for graph in graphs) and not re.search(
        r"""=\s*["']None["']""", text
    ):
        raise UnreadableError("the GraphML has a node without an id, or an edge without an end")
    return graphs


def write(graph: Graph) -> str:
    for name in graph.vertices():
        if _NOT_XML.search(name):
            raise UsageError(f"XML cannot hold the name {quoted(name)}; choose another format")
    lines = networkx.generate_graphml(to_networkx(graph), named_key_ids=True)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"
