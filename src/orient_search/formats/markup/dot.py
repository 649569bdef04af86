"""Read Graphviz DOT through pydot, and write it."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from orient_search.errors import UnreadableError
from orient_search.formats.entry import Document, Entry
from orient_search.formats.networkx_graphs import EDGE_NUMBERS, branch_of, by_label
from orient_search.graph import Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import counted, quoted

_STRING = re.compile(r'"((?>(?:[^"\\]++|\\.)*))"', re.DOTALL)
_ESCAPES = {'\\"': '"', "\\\\": "\\", "\\n": "\n", "\\\n": ""}
#: Attributes that clash with the parameters of pydot's classes. Strings are passed over.
_RESERVED = re.compile(rf"{_STRING.pattern}|\b(?P<key>name|src|dst|obj_dict)(?=\s*=)", re.DOTALL)
_DEFAULTS = ("node", "edge", "graph")


def entries(document: Document) -> list[Entry]:
    text = document.text
    check_graph_size(text.count("->") + text.count("--"), "edges")
    if len(re.findall(r"\b(?:di)?graph\b[^{\[]{0,200}\{", text, re.IGNORECASE)) <= 1:
        return [Entry(partial(_only_graph, text), len(text))]
    return [Entry(partial(_convert, graph), len(text)) for graph in _read(text)]


def _only_graph(text: str) -> Graph:
    return _convert(_read(text)[0])


def _read(text: str) -> list[dict[str, Any]]:
    import pyparsing
    from pydot.dot_parser import GraphParser

    text = _RESERVED.sub(lambda match: "_" + match["key"] if match["key"] else match[0], text)
    # pydot's own entry point prints a syntax error and returns None.
    try:
        return [graph.obj_dict for graph in GraphParser.parser.parse_string(text, parse_all=True)]
    except pyparsing.ParseBaseException as error:
        near = quoted(error.line[error.column - 1 :])
        raise UnreadableError(f"line {error.lineno}: not valid DOT, near {near}") from None
    except RecursionError:
        raise UnreadableError("not valid DOT: it nests too deeply") from None
    except Exception as error:  # pydot raises whatever an unusual statement happens to cause.
        raise UnreadableError(f"pydot cannot read this DOT: {error}") from None


def _convert(parsed: Mapping[str, Any]) -> Graph:
    edges, invisible = [], 0
    labels: dict[str, str] = {}
    for part in _parts(parsed):
        for name, statements in part["nodes"].items():
            if name.lower() not in _DEFAULTS:
                data = {key: text for each in statements for key, text in _data(each).items()}
                labels[_text(name)] = data.get(
                    "_name", data.get("label", labels.get(_text(name), ""))
                )
        for (tails, heads), statements in part["edges"].items():
            for data in map(_data, statements):
                if "invis" in data.get("style", ""):
                    invisible += 1
                    continue
                # In DOT, weight is a hint for the layout.
                branch = branch_of({key: data[key] for key in EDGE_NUMBERS if key in data})
                edges += [(tail, head, branch) for tail in _ends(tails) for head in _ends(heads)]
    ids = {name: name for name in (*labels, *(end for edge in edges for end in edge[:2]))}
    if "" in ids:
        raise UnreadableError("a vertex has an empty name")
    names = by_label(ids, labels)
    named_edges = ((names[tail], names[head], branch) for tail, head, branch in edges)
    graph = Graph.from_edges(named_edges, directed=parsed["type"] == "digraph")
    graph.declared = list(names.values())
    if invisible:
        graph.notes.append(f"{counted(invisible, 'invisible edge')} left out")
    return graph


def _data(statement: Mapping[str, Any]) -> dict[str, str]:
    return {key: _text(value) for key, value in statement["attributes"].items() if value}


def _parts(graph: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """A graph and all its subgraphs, those that are the end of an edge included."""
    stack = [graph]
    while stack:
        yield (part := stack.pop())
        stack += [each for same_name in part["subgraphs"].values() for each in same_name]
        stack += [end for ends in part["edges"] for end in ends if not isinstance(end, str)]


def _declared(part: Mapping[str, Any]) -> list[str]:
    return [_text(name) for name in part["nodes"] if name.lower() not in _DEFAULTS]


def _ends(end: str | Mapping[str, Any]) -> list[str]:
    """One vertex, or all those of a subgraph as in `a -> {b c}`."""
    if isinstance(end, str):
        return [_text(end)]
    names = []
    for part in _parts(end):
        names += _declared(part)
        names += [_text(name) for ends in part["edges"] for name in ends if isinstance(name, str)]
    return list(dict.fromkeys(names))


def _text(identifier: str) -> str:
    """An identifier without its quotes or its port."""
    if string := _STRING.match(identifier):
        return re.sub(r"(?s)\\.", lambda escape: _ESCAPES.get(escape[0], escape[0]), string[1])
    return identifier if identifier.startswith("<") else identifier.partition(":")[0]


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
