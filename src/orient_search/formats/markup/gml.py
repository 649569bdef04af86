"""Read GML as networkx, igraph, Gephi, Cytoscape, yEd, TCS and fastHaN write it."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry, LineCounter
from orient_search.formats.markup.naming import labelled, with_directions
from orient_search.formats.names import composed
from orient_search.formats.numbers import branch_of, is_number, is_whole
from orient_search.formats.sampling import with_samples
from orient_search.graph import Graph
from orient_search.phrases import quoted

_PREAMBLE = size.any_number_of(r"\s++|\#.*+|(?:Creator|Version)\s++\S.*+")
_COMMENTS = size.any_number_of(r"\#.*+\s*+")
_OPENING = re.compile(rf"{_PREAMBLE}graph\s*+\[", re.IGNORECASE)
_VALUE = r'(?:[-+.\d][^\s\[\]"]*+|(?i:nan|inf|infinity|true|false)(?![^\s\]]))'
_WORD = r'[^\s\[\]"#][^\s\[\]"]*+'
#: Gephi puts spaces in keys. A bare word is a value only after a key that must have one.
_ITEM = (
    rf"\s*+(?>(?!\#)|{_COMMENTS})(?:(?P<close>\])|\Z"
    rf'|(?P<named>id|label|source|target)[ \t]++(?P<word>{_WORD})(?![ \t]*+["\[\d-])'
    rf"|(?P<key>{_WORD}(?>(?:[ \t]++(?!{_VALUE}){_WORD})*))\s*+"
    rf'(?:(?P<open>\[)|"(?P<string>[^"]*+)"|(?P<value>{_VALUE}))?'
    r'|"[^"]*+"|(?P<stray>.))'
)
_ENTITY = re.compile(r"&(?:\w{1,30}|#\d{1,8}|#x[\da-fA-F]{1,6});")
#: What TCS and fastHaN keep in lists within a node. It becomes a value such as "vgj.group".
_KEPT_LISTS = {"data": "frequency", "vgj": "group", "graphics": "height"}
_LISTED = re.compile(r"\s*+frequency\s*+=\s*+(\S++)(.*)", re.IGNORECASE | re.DOTALL)


@dataclass(slots=True)
class _List:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    #: For a graph, its nodes and edges.
    parts: list["_List"] = field(default_factory=list)

    def error(self, cause: str) -> UnreadableError:
        return UnreadableError(f"line {self.line}: not valid GML: {cause}")


def recognises(document: Document) -> bool:
    return _OPENING.match(document.text) is not None


def entries(document: Document) -> list[Entry]:
    text = document.text
    size.check_tokens(text)
    size.check(text.count("["), "GML lists", size.MAX_TOKENS // 4)
    openings = Counter(re.findall(r"\b(graph|node|edge)\s*+\[", text.lower()))
    size.check(openings["node"], "vertices")
    size.check(openings["edge"], "edges")
    size.check(openings["graph"], "graphs", size.MAX_STATEMENTS)
    if openings["graph"] <= 1:
        return [Entry(partial(_only_graph, text), len(text))]
    return [Entry(partial(_convert, graph), 20 * len(graph.parts)) for graph in _graphs(text)]


def _only_graph(text: str) -> Graph:
    return _convert(_graphs(text)[0])


def _graphs(text: str) -> list[_List]:
    lines = LineCounter(text)
    stack = [top := _List("", 1)]
    for item in re.finditer(_ITEM, text):
        kind, inside = item.lastgroup, stack[-1]
        if kind in ("string", "value", "word"):
            inside.values.setdefault((item["key"] or item["named"]).lower(), item[kind])
        elif kind == "open":
            key = item["key"].split()[-1].lower()
            stack.append(opened := _List(key, lines.at(item.start("key"))))
            if key in (("graph",) if inside is top else ("node", "edge")):
                inside.parts.append(opened)
        elif kind == "close" and inside is not top:
            stack.pop()
            if (name := _KEPT_LISTS.get(inside.key)) in inside.values:
                stack[-1].values[f"{inside.key}.{name}"] = inside.values[name]
        elif kind in ("close", "stray"):
            cause = "is never closed" if item[kind] == '"' else "is out of place"
            raise _List("", lines.at(item.start(kind))).error(f"a {quoted(item[kind])} {cause}")
    if len(stack) > 1:
        raise stack[-1].error("a '[' is never closed")
    if not top.parts:
        raise UnreadableError("the GML holds no graph")
    return top.parts


def _text(value: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value) if "&" in value else value


def _ids(part: _List, *keys: str) -> Iterator[str]:
    for key in keys:
        if not (value := part.values.get(key)):
            raise part.error(f"this {part.key} has no {key}")
        yield str(int(value)) if is_whole(value) else composed(_text(value))


def _convert(parsed: _List) -> Graph:
    nodes: dict[str, dict[str, str]] = {}
    for node in (part for part in parsed.parts if part.key == "node"):
        (key,) = _ids(node, "id")
        if key in nodes:
            raise node.error(f"two nodes have the id {quoted(key)}")
        nodes[key] = node.values
    edges, kinds = [], set()
    default = parsed.values.get("directed", "0")
    for edge in (part for part in parsed.parts if part.key == "edge"):
        tail, head = _ids(edge, "source", "target")
        for end in (tail, head):
            if end not in nodes:
                raise edge.error(f"no node has the id {quoted(end)}")
        edges.append((tail, head, branch_of(edge.values)))
        kinds.add(edge.values.get("directed", default).lower() in ("1", "true"))
    graph = with_directions(edges, kinds)
    # yEd marks a node that only groups others, and TCS names it in each member.
    groups = {node.get("vgj.group") for node in nodes.values()}
    graph.declared = [k for k, n in nodes.items() if k not in groups and n.get("isgroup") != "1"]
    if any(_LISTED.match(node.get("data.frequency", "")) for node in nodes.values()):
        names = {key: f"v{key}" for key in graph.vertices()}
        graph.labels = dict.fromkeys(names, "")
        return with_samples(graph.renamed(names), {v: _samples(nodes[k]) for k, v in names.items()})
    labels = {key: _text(node.get("name") or node.get("label", "")) for key, node in nodes.items()}
    return labelled(graph, labels)


def _samples(node: dict[str, str]) -> list[str]:
    """The samples of a haplotype, which TCS and fastHaN list in its node's `Frequency`."""
    label, listed = node.get("label"), _LISTED.match(node.get("data.frequency", ""))
    # TCS gives an inferred haplotype a blank label or, on request, a number in a low box.
    is_box = re.fullmatch(r"In\d+", label or "") and node.get("graphics.height") == "18.0"
    if is_box or (label is not None and not label.strip()):
        return []
    if not listed:
        return [label] if label else []
    count, names = listed.groups()
    # fastHaN gives an inferred haplotype half a sample.
    if is_number(count) and float(count) < 1:
        return []
    found = names.split("\n") if names.lstrip(" \t").startswith("\n") else names.split()
    return [name.strip() for name in found if name.strip()] or ([label] if label else [])
