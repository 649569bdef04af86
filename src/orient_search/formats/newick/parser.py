"""Parse one extended Newick network, without recursion."""

import re
from collections.abc import Callable

from orient_search import limits
from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.newick import bpp, marks
from orient_search.formats.newick.nodes import Node, NodeError, to_graph
from orient_search.formats.newick.syntax import (
    BEFORE_SPECIES,
    COMMENT_IN_NETWORK,
    GENUS_IN_NAME,
    QUOTED,
    unquoted,
)
from orient_search.formats.numbers import edge_number, is_whole, looks_like_support
from orient_search.graph import Graph
from orient_search.phrases import counted, listing, quoted

_IN_WORD = rf"(?>(?:[^(),:;\[\]]++|{GENUS_IN_NAME})*)"
#: Most nodes are just a name and a length, which are taken with the mark before them.
_PLAIN_NODE = (
    r"(?:([\w.|-]*+)(?::([0-9]{1,99}+(?:\.[0-9]{1,99}+)?(?:[eE]-?[0-9]{1,3})?))?(?=[,);]))?"
)
_TOKEN = re.compile(
    rf"\s*+(?:(?P<mark>[(),]){_PLAIN_NODE}|(?P<stop>[:;])|(?P<quoted>{QUOTED})"
    rf"""|(?P<word>(?:[^(),:;\[\]'"]|{BEFORE_SPECIES}){_IN_WORD})"""
    rf"|(?P<comment>{COMMENT_IN_NETWORK})|(?P<stray>.))"
)
_GAMMA = re.compile(r"[&,:]\s*+(?:gamma|phi)\s*+=\s*+([^\s,:\]]+)", re.IGNORECASE)
_OWN_SUPPORT = re.compile(r"\[&support=(\[[^\]]*+\]|[^\]]+)")
_SUPPORT = re.compile(r"[&,:](?:posterior|prob|bootstrap|support|B)=([^,:\]]+)")
_BRANCH_MARK = re.compile(r"'[#$] ?[\d.]++'$|\$ ?\d++$|\{\w++\}$")
_TOUCHING_COMMENT = re.compile(r"\[[^\W\d][^\[\]=]*+\](?=\w)|(?<=\w)\[[^\W\d][^\[\]=]*+\]")
_LINE_BREAK = re.compile(r"\n\s*")
_STRAYS = {"[": "a comment is never closed", "]": "a ']' closes no comment"}
_MOST_FIELDS = 3


def parse(
    text: str,
    line: int = 1,
    translation: Callable[[str], str] | None = None,
    *,
    is_bpp: bool = False,
    is_tree: bool = False,
) -> Graph:
    """The network in `text`, which starts on `line`. `translation` renames leaves.

    With `is_tree`, the program is known to write neither hybrids nor marks into its names.
    """
    _check_size(text)
    notes: list[str] = []
    try:
        nodes = _nodes(text.rstrip())
        if is_tree:
            _tags_to_names(nodes)
        else:
            nodes = _in_standard_form(nodes, text, notes, is_bpp=is_bpp)
        graph = to_graph(nodes, translation)
    except NodeError as error:
        cause, position = error.args
        line += text.count("\n", 0, position)
        near = quoted(text[max(0, position - 15) : position + 15].strip())
        raise UnreadableError(f"line {line}, near {near}: {cause}") from None
    graph.notes[:0] = notes
    if "[" in text:
        _note_square_brackets(graph, nodes, text)
    if _has_decimal_commas(nodes):
        graph.notes.append("if the lengths have decimal commas, their decimals were read as taxa")
    if broken := next((node.label for node in nodes if node.spans_lines), None):
        graph.notes.append(f"a label that runs over two lines is read as {quoted(broken)}")
    if not text.endswith(";"):
        graph.notes.append(f"the network on line {line} does not end with a semicolon")
    return graph


def _tags_to_names(nodes: list[Node]) -> None:
    """Put each '#' back into its leaf's name, unless the tag is also on an inner vertex."""
    hybrids = {node.tag for node in nodes if node.is_inner}
    for node in nodes:
        if node.tag and node.tag not in hybrids:
            node.label, node.tag = f"{node.label}#{node.tag}", ""


def _in_standard_form(
    nodes: list[Node], text: str, notes: list[str], *, is_bpp: bool
) -> list[Node]:
    """Turn the dialects of BPP, PAML, HyPhy and RAxML into plain extended Newick."""
    is_bpp = is_bpp or bpp.has_attributes(text)
    if "#" in text or "$" in text or "{" in text:
        is_bpp |= marks.resolve(nodes, notes, is_bpp=is_bpp)
    bpp.tag_hybrids(nodes, notes, is_bpp=is_bpp)
    if "height_95%_HPD" in text:
        nodes = bpp.without_ghosts(nodes, notes, is_bpp=is_bpp)
    if is_bpp:
        bpp.ages_to_lengths(nodes, notes)
    # RAxML puts a support in brackets after the length. If leaves have them, they number edges.
    if "[" in text and not any(node.bracketed and not node.is_inner for node in nodes):
        for node in nodes:
            node.label_support = node.label_support or node.bracketed
    return nodes


def _note_square_brackets(graph: Graph, nodes: list[Node], text: str) -> None:
    if kept := [node.label for node in nodes if "[" in node.label and not node.is_quoted]:
        graph.notes.append(f"square brackets are read as part of these names: {listing(kept)}")
    elif comment := _TOUCHING_COMMENT.search(text):
        graph.name_hints.append(
            f"Text in square brackets, such as {quoted(comment[0])}, is a comment in Newick "
            "unless the name is quoted."
        )


def _has_decimal_commas(nodes: list[Node]) -> bool:
    lengths = (node.fields[0] or "" for node in nodes if node.fields)
    if not is_whole(next(lengths, "")) or not all(map(is_whole, lengths)):
        return False
    return any(not (node.is_inner or node.fields) and is_whole(node.label) for node in nodes)


def _check_size(text: str) -> None:
    if len(text) <= limits.MAX_VERTICES:
        return
    size.check_tokens(text)
    size.check(text.count("["), "comments", 2 * limits.MAX_VERTICES)
    comments = re.findall(r"\[[^\[\]]*+\]", text)
    size.check(text.count("(") + text.count(",") - "".join(comments).count(","), "vertices")


def _nodes(text: str) -> list[Node]:
    """Every node as written, parents first. A hybrid is several of them."""
    node = Node(parent=None, position=0)
    nodes = [node]
    depth = 0
    for token in _TOKEN.finditer(text):
        mark, name, length = token.group(1, 2, 3)
        if mark:
            position = token.start(1)
            if mark == "(":
                if node.is_inner or node.label or node.tag or node.is_quoted or node.fields:
                    raise NodeError("a comma is missing before '('", position)
                node.is_inner, node.child_count, depth = True, 1, depth + 1
                nodes.append(node := Node(node, position))
            elif (parent := node.parent) is None:
                raise NodeError(f"this '{mark}' is outside every '('", position)
            elif mark == ",":
                parent.child_count += 1
                nodes.append(node := Node(parent, position))
            else:
                node, depth = parent, depth - 1
                node.position = position
            if name:
                node.label = name
            if length:
                node.fields.append(length)
            continue
        kind = token.lastgroup or ""
        value, position = token[kind], token.start(kind)
        if kind == "word":
            if "\n" in (value := value.strip()):
                value, node.spans_lines = _LINE_BREAK.sub("", value), not node.fields
            (_take_field if node.fields else _take_label)(node, value, position)
        elif value == ";":
            break
        elif value == ":":
            if len(node.fields) == _MOST_FIELDS:
                raise NodeError("an edge has more than :length:support:gamma", position)
            node.fields.append(None)
        elif kind == "quoted":
            if node.has_text or node.fields:
                raise NodeError("a comma is missing before a quoted label", position)
            node.label, node.is_quoted = unquoted(value), True
        elif kind == "comment":
            _take_comment(node, value)
        else:
            raise NodeError(_STRAYS.get(value, "a quotation mark is never closed"), position)
    if depth:
        raise NodeError(f"the network ends with {counted(depth, 'bracket')} still open", len(text))
    return nodes


def _take_comment(node: Node, comment: str) -> None:
    if gamma := _GAMMA.search(comment):
        node.commented_gamma = edge_number(gamma[1]) or ""
    support = _OWN_SUPPORT.match(comment)
    if node.is_inner and not (support and looks_like_support(support[1])):
        support = _SUPPORT.search(comment)
    if support and looks_like_support(support[1]):
        node.label_support = support[1]
    elif (node.fields or node.is_inner) and looks_like_support(comment[1:-1]):
        node.bracketed = comment[1:-1]


def _take_field(node: Node, word: str, position: int) -> None:
    number = edge_number(word)
    if number is None:
        rest = _without_mark(node, word)
        if "#" in rest and not node.tag:
            rest, _, tag = rest.rpartition("#")
            node.tag, node.is_tag_apart = tag.strip(), True
        if not rest:
            return
        number = edge_number(rest.rstrip())
    if number is None or node.fields[-1] is not None:
        raise NodeError(f"expected a number after ':', not {quoted(word)}", position)
    node.fields[-1] = number


def _take_label(node: Node, word: str, position: int) -> None:
    if node.is_quoted or word[-1] == "'":
        word = _without_mark(node, word)
    label, mark, tag = word.rpartition("#")
    if not (mark and tag):
        label, tag = word, ""
    if node.tag or (label and node.has_text):
        raise NodeError(f"a comma is missing before {quoted(word)}", position)
    node.is_tag_apart = bool(tag) and (node.is_quoted or label[-1:].isspace())
    node.label, node.tag = node.label or label.rstrip(), tag.lstrip()


def _without_mark(node: Node, word: str) -> str:
    """Take off the end of a word a branch mark that cannot be part of a name."""
    if not (mark := _BRANCH_MARK.search(word)):
        return word
    node.mark = mark[0].strip("'")
    return word[: mark.start()].rstrip()
