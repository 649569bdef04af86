"""Tell hybrid tags from the other things that programs put after a vertex.

PAML marks branches with #1 and $1, and HyPhy with {Test}. BPP writes a population size as #0.003.
hybrid-Lambda writes a hybrid as h1#0.7, where the number is a gamma.
"""

import re
from collections import Counter
from collections.abc import Iterable

from orient_search.formats.newick.nodes import Node
from orient_search.formats.numbers import is_number, remainder
from orient_search.graph import grouped
from orient_search.phrases import listing

_WHOLE = re.compile(r"-?\d+")
_MARK = re.compile(r"(?:\$ ?\d++|\{\w++\})$")


def resolve(nodes: list[Node], notes: list[str], *, is_bpp: bool) -> bool:
    """Remove branch marks and population sizes from the nodes. True if there were such sizes."""
    numbered = [node for node in nodes if node.tag and is_number(node.tag)]
    if not (numbered or any(n.mark or "$" in n.label or "{" in n.label for n in nodes)):
        return False
    if not is_bpp:
        _read_hybrid_lambda(node for node in numbered if not _WHOLE.fullmatch(node.tag))
    marked = _not_hybrids([node for node in numbered if is_number(node.tag)])
    suffixed = {node: suffix for node in nodes if (suffix := _suffix(node))}
    bare = {node: node.label.removesuffix(suffix).rstrip() for node, suffix in suffixed.items()}
    after = [node.mark for node in nodes if node.mark]
    is_clear = (
        is_bpp
        or bool(after)
        or any(node.is_inner for node in marked)
        or any(node.is_inner and not label for node, label in bare.items())
    )
    if not is_clear:
        # On leaves alone, they may well be part of the names.
        stand_apart = any(node.is_tag_apart for node in marked) or any(
            suffix[0] == "{" or bare[node] + suffix != node.label
            for node, suffix in suffixed.items()
        )
        uses = Counter(bare.get(node, node.label) for node in nodes if not node.is_inner)
        if not stand_apart or any(uses[bare.get(n, n.label)] > 1 for n in [*marked, *bare]):
            return False
    marks = [*after, *suffixed.values(), *(f"#{n.tag}" for n in marked if _WHOLE.fullmatch(n.tag))]
    sizes = [node.tag for node in marked if not _WHOLE.fullmatch(node.tag)]
    if marks:
        shown = listing(sorted(set(marks)))
        notes.append(f"branch marks, as PAML and HyPhy use them, are left out: {shown}")
    if sizes:
        notes.append(f"numbers such as #{sizes[0]} are taken for BPP's thetas, and left out")
    for node in marked:
        node.tag = ""
    for node, label in bare.items():
        node.label = label
    return bool(sizes)


def _suffix(node: Node) -> str:
    if node.is_quoted or not ("$" in node.label or "{" in node.label):
        return ""
    found = _MARK.search(node.label)
    return found[0] if found and (node.is_inner or found.start()) else ""


def _read_hybrid_lambda(candidates: Iterable[Node]) -> None:
    """Read h1#0.7 as the hybrid h1 if each such name comes twice. 0.7 is its first gamma."""
    by_label = grouped((node.label, node) for node in candidates if node.label)
    if not all(len(pair) == 2 and not pair[0].is_tag_apart for pair in by_label.values()):
        return
    for label, pair in by_label.items():
        first, second = pair
        other = second.tag if float(second.tag) != float(first.tag) else remainder([first.tag])
        if remainder([first.tag]):
            first.commented_gamma, second.commented_gamma = first.tag, other
        first.tag = second.tag = label + "#"


def _not_hybrids(numbered: list[Node]) -> list[Node]:
    """Of the nodes with a number after '#', those on which it is a branch mark or a size."""
    by_tag = grouped((node.tag, node) for node in numbered)
    hybrids = {tag for tag, mentions in by_tag.items() if _is_hybrid(tag, mentions)}
    # Where whole numbers do tag hybrids, one that does not is more likely a mistake than a mark.
    is_numbering = any(map(_WHOLE.fullmatch, hybrids))
    return [
        node
        for node in numbered
        if node.tag not in hybrids and not (is_numbering and _WHOLE.fullmatch(node.tag))
    ]


def _is_hybrid(tag: str, mentions: list[Node]) -> bool:
    if any(not (node.is_inner or node.label) for node in mentions):
        return True
    if not _WHOLE.fullmatch(tag):
        return False
    labels = {node.label for node in mentions}
    is_one_name = len(mentions) > 1 and len(labels) == 1 and "" not in labels
    return is_one_name or (len(labels - {""}) <= 1 and any(n.child_count == 1 for n in mentions))
