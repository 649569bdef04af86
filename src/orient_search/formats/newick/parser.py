"""Parse one extended Newick network, without recursion."""

import re
from collections.abc import Mapping

from orient_search.errors import UnreadableError
from orient_search.formats.newick.nodes import Node, NodeError, to_graph
from orient_search.formats.newick.syntax import (
    COMMENT_IN_NETWORK,
    QUOTED,
    looks_like_support,
    unquoted,
)
from orient_search.formats.numbers import edge_number, is_whole
from orient_search.graph import Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import counted, quoted

_TOKEN = re.compile(
    rf"\s*+(?:(?P<mark>[(),:;])|(?P<comment>{COMMENT_IN_NETWORK})|(?P<quoted>{QUOTED})"
    r"""|(?P<word>[^(),:;\[\]'"][^(),:;\[\]]*+)|(?P<stray>.))"""
)
_GAMMA = re.compile(r"[&,:]\s*gamma\s*=\s*([^\s,:\]]+)", re.IGNORECASE)
_SUPPORT = re.compile(r"\[&support=([^\]]+)")
_LINE_BREAK = re.compile(r"\n\s*")
_STRAYS = {"[": "a comment is never closed", "]": "a ']' closes no comment"}
_MOST_FIELDS = 3


def parse(text: str, line: int = 1, translation: Mapping[str, str] | None = None) -> Graph:
    """The network in `text`, which starts on `line`. `translation` renames leaves."""
    check_graph_size(text.count("(") + text.count(",") - _commas_in_comments(text), "vertices")
    try:
        graph = to_graph(nodes := _nodes(text.rstrip()), translation or {})
    except NodeError as error:
        cause, position = error.args
        line += text.count("\n", 0, position)
        near = quoted(text[max(0, position - 15) : position + 15].strip())
        raise UnreadableError(f"line {line}, near {near}: {cause}") from None
    if _has_decimal_commas(nodes):
        graph.notes.append("if the lengths have decimal commas, their decimals were read as taxa")
    if broken := next((node.label for node in nodes if node.spans_lines), None):
        graph.notes.append(f"a label that runs over two lines is read as {quoted(broken)}")
    if not text.endswith(";"):
        graph.notes.append(f"the network on line {line} does not end with a semicolon")
    return graph


def _has_decimal_commas(nodes: list[Node]) -> bool:
    lengths = [node.fields[0] or "" for node in nodes if node.fields]
    if not lengths or not all(map(is_whole, lengths)):
        return False
    return any(not (node.is_inner or node.fields) and is_whole(node.label) for node in nodes)


def _commas_in_comments(text: str) -> int:
    return sum(comment[0].count(",") for comment in re.finditer(r"\[[^\[\]]*+\]", text))


def _nodes(text: str) -> list[Node]:
    """Every node as written, parents first. A hybrid is several of them."""
    node = Node(parent=None, position=0)
    nodes = [node]
    depth = 0
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup or ""
        value, position = token[kind], token.start(kind)
        if kind == "word":
            if "\n" in (value := value.strip()):
                value, node.spans_lines = _LINE_BREAK.sub("", value), not node.fields
            _take_word(node, value, position)
        elif kind == "mark":
            if value == "(":
                if node.is_inner or node.has_text or node.fields:
                    raise NodeError("a comma is missing before '('", position)
                node.is_inner, depth = True, depth + 1
                nodes.append(node := Node(node, position))
            elif value == ":":
                if len(node.fields) == _MOST_FIELDS:
                    raise NodeError("an edge has more than :length:support:gamma", position)
                node.fields.append(None)
            elif value == ";":
                break
            elif (parent := node.parent) is None:
                raise NodeError(f"this '{value}' is outside every '('", position)
            elif value == ",":
                nodes.append(node := Node(parent, position))
            else:
                node, depth = parent, depth - 1
                node.position = position
        elif kind == "quoted":
            if node.has_text or node.fields:
                raise NodeError("a comma is missing before a quoted label", position)
            node.label, node.is_quoted = unquoted(value), True
        elif kind == "comment":
            if gamma := _GAMMA.search(value):
                node.commented_gamma = edge_number(gamma[1]) or ""
            if (support := _SUPPORT.match(value)) and looks_like_support(support[1]):
                node.label_support = support[1]
        else:
            raise NodeError(_STRAYS.get(value, "a quotation mark is never closed"), position)
    if depth:
        raise NodeError(f"the network ends with {counted(depth, 'bracket')} still open", len(text))
    return nodes


def _take_word(node: Node, word: str, position: int) -> None:
    if node.fields:
        number = edge_number(word)
        if number is None or node.fields[-1] is not None:
            raise NodeError(f"expected a number after ':', not {quoted(word)}", position)
        node.fields[-1] = number
        return
    label, mark, tag = word.rpartition("#")
    if not (mark and tag):
        label, tag = word, ""
    if node.tag or (label and node.has_text):
        raise NodeError(f"a comma is missing before {quoted(word)}", position)
    node.label, node.tag = node.label or label.rstrip(), tag
