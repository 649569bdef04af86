"""Read GraphML and GML, and write GraphML, through networkx."""

import re
import warnings
from functools import partial
from typing import Any

import networkx
from networkx.readwrite.graphml import GraphMLReader

from orient_search.errors import UnreadableError, UsageError
from orient_search.formats.entry import Entry
from orient_search.formats.networkx_graphs import by_label, from_networkx, node_names, to_networkx
from orient_search.graph import Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import clipped, quoted

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
#: networkx would read 5e-05 as 5, and wants NaN in capitals. Strings are matched to be passed over.
_GML_NUMBER = re.compile(
    r'"[^"]*"|(?<![\w.])(?P<whole>\d+)(?=[eE][-+]?\d)|(?P<word>\b(?:NaN|Inf)\b)'
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml_entries(text: str) -> list[Entry]:
    check_graph_size(text.count("<node"), "vertices")
    check_graph_size(text.count("<edge"), "edges")
    if len(re.findall(r"<graph[\s>/]", text)) <= 1:
        return [Entry(partial(_only_graphml, text), len(text))]
    return [Entry(partial(_convert, graph), graph.size()) for graph in _read_graphml(text)]


def _only_graphml(text: str) -> Graph:
    return _convert(_read_graphml(text)[0])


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
        raise _invalid("GraphML", error) from None
    if not graphs:
        raise UnreadableError("the GraphML holds no graph")
    if any(None in graph or "None" in graph for graph in graphs) and not re.search(
        r"""=\s*["']None["']""", text
    ):
        raise UnreadableError("the GraphML has a node without an id, or an edge without an end")
    return graphs


def parse_gml(text: str) -> Graph:
    check_graph_size(len(re.findall(r"\b(?:node|edge)\s*\[", text)) // 2, "vertices")
    # networkx refuses a repeated edge unless the file admits to being a multigraph.
    if not re.search(r"\bmultigraph\s+\d", text):
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    text = _GML_NUMBER.sub(
        lambda m: f"{m[0]}.0" if m["whole"] else m[0].upper() if m["word"] else m[0], text
    )
    try:
        graph = networkx.parse_gml(text, label="id")
    except Exception as error:  # As for GraphML.
        raise _invalid("GML", error) from None
    return _convert(graph)


def _invalid(format_name: str, error: Exception) -> UnreadableError:
    cause = "it nests too deeply" if isinstance(error, RecursionError) else str(error)
    return UnreadableError(f"not valid {format_name}: {clipped(cause, 200)}")


def _convert(graph: "networkx.Graph[Any]") -> Graph:
    labels = {
        node: str(data.get("name", data.get("label", ""))) for node, data in graph.nodes(data=True)
    }
    return from_networkx(graph, by_label(node_names(graph), labels))


def write_graphml(graph: Graph) -> str:
    for name in graph.vertices():
        if _NOT_XML.search(name):
            raise UsageError(f"XML cannot hold the name {quoted(name)}; choose another format")
    lines = networkx.generate_graphml(to_networkx(graph), named_key_ids=True)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"
