"""From the nodes of a Newick string to a graph: merge hybrids, and give every vertex a name."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from gmpy2 import powmod

from orient_search.formats.numbers import is_annotation, is_whole, looks_like_support
from orient_search.graph import NO_DATA, Branch, Graph, grouped, unused_name
from orient_search.phrases import counted, listing, quoted

_MODULUS = 2**61 - 1
_USUAL_TAG = re.compile(r"(?i:[a-z]|lgt|hgt|hyb(?:rid)?|ret)?[-_.\d]*+")


class NodeError(Exception):
    """A fault in a Newick string. Its arguments are the cause and the position."""


@dataclass(slots=True, eq=False)
class Node:
    """One mention of a vertex in the string, with the edge above it."""

    parent: "Node | None"
    position: int
    is_inner: bool = False
    child_count: int = 0
    label: str = ""
    is_quoted: bool = False
    spans_lines: bool = False
    tag: str = ""
    #: Whether a space or a length comes between the label and the tag.
    is_tag_apart: bool = False
    #: A branch mark that cannot be part of the label.
    mark: str = ""
    #: Length, support and gamma, as far as there are colons for them.
    fields: list[str | None] = field(default_factory=list)
    commented_gamma: str = ""
    label_support: str = ""
    #: A number in square brackets.
    bracketed: str = ""

    @property
    def has_text(self) -> bool:
        return bool(self.label or self.tag or self.is_quoted)

    def branch(self) -> Branch:
        if len(self.fields) < 2 and not (self.commented_gamma or self.label_support):
            return Branch(self.fields[0] or "") if self.fields else NO_DATA
        length, support, gamma, *_ = (text or "" for text in (*self.fields, "", "", ""))
        is_label = bool(self.label_support) and not support
        return Branch(
            length, support or self.label_support, gamma or self.commented_gamma, is_label
        )


def to_graph(nodes: list[Node], translation: Callable[[str], str] | None) -> Graph:
    notes: list[str] = []
    _separate_supports(nodes, notes)
    stands_for = _merge_hybrids(nodes, notes)
    children: dict[Node, list[Node]] = {node: [] for node in nodes if node not in stands_for}
    below_root = nodes[1:]
    tails = [node.parent for node in below_root if node.parent]
    heads = list(map(stands_for.get, below_root, below_root))
    for tail, head in zip(tails, heads, strict=True):
        children[tail].append(head)
    downward = _parents_first(nodes[0], children, Counter(stands_for.values()))

    leaves = [node for node in children if not node.is_inner]
    if translation:
        for leaf in leaves:
            leaf.label = translation(leaf.label)
    taken = Counter([node.label for node in children])
    names = _leaf_names(leaves, taken, notes)
    labels = _name_inner_vertices(downward, children, names, taken)
    parents, offspring = (map(names.__getitem__, column) for column in (tails, heads))
    branches = map(Node.branch, below_root)
    graph = Graph.from_edges(zip(parents, offspring, branches, strict=True), directed=True)
    graph.labels, graph.notes = labels, notes + graph.notes
    return graph


def _separate_supports(nodes: list[Node], notes: list[str]) -> None:
    """Take numeric inner labels for supports, unless they look like a numbering of the vertices."""
    inner = [node for node in nodes if node.is_inner]
    numeric = [n for n in inner if n.label and not n.label.isidentifier() and _has_support_label(n)]
    if not numeric:
        return
    labels = {node.label for node in inner}
    if "" not in labels and len(labels) == len(inner) and all(is_whole(n.label) for n in numeric):
        if len(numeric) == len(inner) > 1:
            notes.append(
                "every inner vertex has a different whole number, so these are read as names, "
                "not as support values"
            )
        return
    for node in numeric:
        node.label, node.label_support = "", node.label


def _has_support_label(node: Node) -> bool:
    return is_annotation(node.label) if node.is_quoted else looks_like_support(node.label)


def _merge_hybrids(nodes: list[Node], notes: list[str]) -> dict[Node, Node]:
    """For each further mention of a hybrid, the node that defines it."""
    stands_for = {}
    literal = []
    for tag, mentions in grouped((node.tag, node) for node in nodes if node.tag).items():
        hybrid, last = quoted(f"#{tag}"), mentions[-1].position
        definitions = [node for node in mentions if node.is_inner]
        labels = [node.label for node in mentions if node.label]
        is_name = len(mentions) == 1 and not _USUAL_TAG.fullmatch(tag)
        if not definitions and (is_name or len(set(labels)) == len(mentions)):
            for node in mentions:
                node.label, node.tag = f"{node.label}#{tag}", ""
                literal.append(node.label)
            continue
        if len(mentions) == 1:
            raise NodeError(f"the hybrid {hybrid} appears once, but needs two parents", last)
        if len(definitions) > 1:
            raise NodeError(f"the hybrid {hybrid} is given children twice", last)
        if len(set(labels)) > 1:
            raise NodeError(f"the hybrid {hybrid} has several names: {listing(labels)}", last)
        definition = (definitions or mentions)[0]
        definition.label = labels[0] if labels else ""
        stands_for.update({node: definition for node in mentions if node is not definition})
    if literal:
        notes.append(f"a '#' that marks no hybrid is read as part of the name: {listing(literal)}")
    return stands_for


def _parents_first(
    root: Node, children: dict[Node, list[Node]], waiting: Counter[Node]
) -> list[Node]:
    """The nodes, each after all its parents. `waiting` has each hybrid's parents, less one."""
    order = [] if root in waiting else [root]
    for node in order:
        for child in children[node]:
            if waiting.get(child):
                waiting[child] -= 1
            else:
                order.append(child)
    if len(order) < len(children):
        reached = set(order)
        stuck = next(node for node in children if node not in reached)
        raise NodeError(f"the hybrid {quoted('#' + stuck.tag)} lies below itself", stuck.position)
    return order


def _leaf_names(leaves: list[Node], taken: Counter[str], notes: list[str]) -> dict[Node, str]:
    names = {leaf: leaf.label for leaf in leaves}
    if all(names.values()) and len(set(names.values())) == len(names):
        return names
    seen: Counter[str] = Counter()
    renamed = []
    for leaf in leaves:
        name = leaf.label
        seen[name] += 1
        if not name or seen[name] > 1:
            name = unused_name(f"{name}_{seen[name]}" if name else f"leaf{seen[name]}", taken)
            taken[name] += 1
            renamed.append(name)
            names[leaf] = name
    notes.append(
        f"{counted(len(renamed), 'leaf')} with a repeated or missing label kept distinct, "
        f"as {listing(renamed)}"
    )
    return names


def _name_inner_vertices(
    downward: list[Node],
    children: dict[Node, list[Node]],
    names: dict[Node, str],
    taken: Counter[str],
) -> dict[str, str]:
    """Complete `names`, and return the label of each vertex whose name is made up."""
    nameless = set()
    for node in downward:
        if node.is_inner and node.label and taken[node.label] == 1:
            names[node] = node.label
        elif node.is_inner:
            nameless.add(node)
    labels = {}
    count = 0
    for node in _canonical_order(downward, children, names) if nameless else ():
        if node in nameless:
            if node.tag:
                wanted = node.tag if re.match(r"[A-Za-z]", node.tag) else f"H{node.tag}"
            else:
                wanted = f"n{(count := count + 1)}"
            name = names[node] = unused_name(wanted, taken)
            taken[name] += 1
            labels[name] = node.label
    return labels


def _canonical_order(
    downward: list[Node], children: dict[Node, list[Node]], names: dict[Node, str]
) -> list[Node]:
    """A depth-first order that does not depend on how the string orders children.

    Children are sorted by the first taxon below them. The two arms of a cycle can share that
    taxon, and are then told apart by a digest of all that lies below.
    """
    leaves = sorted((node for node in downward if not node.is_inner), key=names.__getitem__)
    key = {leaf: (rank, int(powmod(rank + 2, 65537, _MODULUS))) for rank, leaf in enumerate(leaves)}
    for node in reversed(downward):
        if node.is_inner:
            below = children[node]
            below.sort(key=key.__getitem__, reverse=True)
            digest = sum([key[child][1] for child in below]) + 1
            key[node] = (key[below[-1]][0], digest**3 % _MODULUS)
    order: dict[Node, None] = {}
    stack = [downward[0]]
    while stack:
        if (node := stack.pop()) not in order:
            order[node] = None
            stack += children[node]
    return list(order)
