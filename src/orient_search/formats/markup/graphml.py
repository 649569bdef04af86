"""Read GraphML as networkx, igraph, Gephi, Cytoscape and yEd write it, and write it."""

import re
from collections.abc import Mapping
from functools import partial
from xml.etree.ElementTree import Element, ParseError, fromstring

from orient_search.errors import OrientSearchError, UnreadableError, UsageError
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry
from orient_search.formats.markup.naming import labelled, with_directions
from orient_search.formats.names import composed
from orient_search.formats.numbers import branch_of, is_number
from orient_search.graph import Graph
from orient_search.phrases import counted, quoted

_NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"


def recognises(document: Document) -> bool:
    return document.head.startswith("<") and bool(re.search(r"<(?:\w+:)?graphml", document.head))


def entries(document: Document) -> list[Entry]:
    text = document.text
    size.check_tokens(text)
    size.check(_elements(text, "node"), "vertices")
    size.check(_elements(text, "edge"), "edges")
    size.check(text.count("<") - text.count("</"), "XML elements", size.MAX_TOKENS // 4)
    size.check(openings := _elements(text, "graph"), "graphs", size.MAX_STATEMENTS)
    if openings <= 1:
        return [Entry(partial(_only_graph, text), len(text))]
    keys, graphs = _read(text)
    found = []
    for element in graphs:
        # Converted here, as a deep tree of elements cannot be sent to a worker.
        try:
            graph = _convert(element, keys)
        except OrientSearchError as error:
            found.append(Entry.failing(error))
        else:
            found.append(Entry(partial(graph.renamed, {}), 20 * len(graph.edges)))
    return found


def _elements(text: str, name: str) -> int:
    """How often an element opens, with or without the prefix of a namespace."""
    return len(re.findall(rf"<(?:[\w.-]++:)?{name}[\s>/]()", text))


def _only_graph(text: str) -> Graph:
    keys, graphs = _read(text)
    return _convert(graphs[0], keys)


def _read(text: str) -> tuple[dict[str, str], list[Element]]:
    """The name of each key, and the outermost graphs."""
    if "<!ENTITY" in text:
        raise UnreadableError("the GraphML declares XML entities, which are not read")
    # The text is decoded already, so the encoding that it declares no longer applies.
    text = re.sub(r"^(\s*+)<\?xml[^>]*>", r"\1", text)
    try:
        root = fromstring(text)
    except (ParseError, ValueError) as error:
        raise UnreadableError(f"not valid GraphML: {error}") from None
    if not (graphs := root.findall("{*}graph")):
        raise UnreadableError("the GraphML holds no graph")
    keys = {key.get("id", ""): key.get("attr.name", "") for key in root.iterfind("{*}key")}
    return keys, graphs


def _kind(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _data(element: Element, keys: Mapping[str, str]) -> dict[str, str]:
    """An element's attributes. Gephi uses keys that it does not declare, and yEd has its own."""
    data: dict[str, str] = {}
    for child in element:
        if _kind(child) != "data":
            continue
        if len(child):
            drawn = (part.text or "" for part in child.iter() if _kind(part) == "NodeLabel")
            data.setdefault("drawn", next(filter(None, map(str.strip, drawn)), ""))
        elif child.text and child.text.strip():
            key = child.get("key", "")
            data.setdefault((keys.get(key) or key).lower(), child.text)
    return data


def _identifier(element: Element, attribute: str) -> str:
    if not (value := element.get(attribute)):
        raise UnreadableError("the GraphML has a node without an id, or an edge without an end")
    return composed(value)


def _convert(outermost: Element, keys: Mapping[str, str]) -> Graph:
    labels: dict[str, str] = {}
    edges, kinds, groups = [], set(), set()
    graphs = [outermost]
    for each in graphs:
        default = "true" if each.get("edgedefault") == "directed" else "false"
        for element in each:
            if (kind := _kind(element)) == "hyperedge":
                raise UnreadableError("the GraphML has a hyperedge, which no network has")
            if kind not in ("node", "edge"):
                continue
            data = _data(element, keys)
            graphs += (nested := [child for child in element if _kind(child) == "graph"])
            if kind == "edge":
                tail, head = _identifier(element, "source"), _identifier(element, "target")
                edges.append((tail, head, branch_of(data)))
                kinds.add(element.get("directed", default) in ("true", "1"))
                continue
            key = _identifier(element, "id")
            labels[key] = next((data[k] for k in ("name", "label", "drawn") if data.get(k)), "")
            if nested:
                groups.add(key)
    graph = with_directions(edges, kinds)
    graph.declared = [key for key in labels if key not in groups]
    if len(graphs) > 1:
        graph.notes.append(f"{counted(len(graphs) - 1, 'nested graph')} read as part of the whole")
    return labelled(graph, labels)


def write(graph: Graph) -> str:
    import networkx

    from orient_search.formats.networkx_graphs import to_networkx

    for name in graph.vertices():
        if re.search(_NOT_XML, name):
            raise UsageError(f"XML cannot hold the name {quoted(name)}; choose another format")
    converted = to_networkx(graph)
    supports = {edge: branch.support for edge, branch in graph.edges.items() if branch.support}
    if not all(map(is_number, supports.values())):
        # A key has one type.
        networkx.set_edge_attributes(converted, supports, "support")
    lines = networkx.generate_graphml(converted, named_key_ids=True)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"
