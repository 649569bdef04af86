"""From what networkx read, or failed to read, to our graphs and errors."""

from typing import Any

import networkx

from orient_search.errors import UnreadableError
from orient_search.formats.networkx_graphs import by_label, from_networkx, node_names
from orient_search.graph import Graph
from orient_search.phrases import clipped


def invalid(format_name: str, error: Exception) -> UnreadableError:
    cause = "it nests too deeply" if isinstance(error, RecursionError) else str(error)
    return UnreadableError(f"not valid {format_name}: {clipped(cause, 200)}")


def convert(graph: "networkx.Graph[Any]") -> Graph:
    labels = {
        node: str(data.get("name", data.get("label", ""))) for node, data in graph.nodes(data=True)
    }
    return from_networkx(graph, by_label(node_names(graph), labels))
