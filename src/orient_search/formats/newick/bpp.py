"""BPP's dialect, in which a hybrid is a label that comes twice and `:x` may be an age."""

import re
from collections import Counter
from decimal import Decimal

from orient_search.formats.newick.nodes import Node, NodeError
from orient_search.formats.numbers import is_number, looks_like_support
from orient_search.phrases import listing, quoted

_ATTRIBUTE = re.compile(r"[&,]\s*+(?:phi|tau-parent|theta)\s*+=")
_GHOST = "ghost_"


def has_attributes(text: str) -> bool:
    return "=" in text and _ATTRIBUTE.search(text) is not None


def tag_hybrids(nodes: list[Node], notes: list[str], *, is_bpp: bool) -> None:
    """Tag each label that is once on an inner vertex and once bare.

    In a string that is not known to be BPP's, the inner vertex must have one child, as a
    hybrid has, and must not lie above the bare label.
    """
    if not is_bpp and any(node.tag for node in nodes):
        return
    inner = {node.label: node for node in nodes if node.is_inner and node.label}
    if not inner or not (bare := [n for n in nodes if not n.is_inner and n.label in inner]):
        return
    uses = Counter(node.label for node in nodes)
    unfit = {node.label for node in nodes if node.tag or (node.is_quoted and not is_bpp)}
    twice = {
        label
        for label in inner
        if uses[label] == 2 and label not in unfit and (is_bpp or not looks_like_support(label))
    }
    bare = [node for node in bare if node.label in twice]
    _refuse_bidirectional(nodes, bare, twice)
    rank = {node: rank for rank, node in enumerate(nodes)}
    last_below = dict(rank)
    for node in reversed(nodes):
        if node.parent:
            last_below[node.parent] = max(last_below[node.parent], last_below[node])
    hybrids = []
    for node in bare:
        hybrid = inner[node.label]
        is_below = rank[hybrid] < rank[node] <= last_below[hybrid]
        has_phi = is_bpp and (node.commented_gamma or hybrid.commented_gamma)
        if not is_below and (hybrid.child_count == 1 or has_phi):
            node.tag = hybrid.tag = node.label
            hybrids.append(node.label)
    if hybrids and not is_bpp:
        notes.append(
            "a label that is both on a leaf and over an only child is read as a hybrid, as BPP "
            f"writes it: {listing(hybrids)}. Quote the label to keep two vertices"
        )


def _refuse_bidirectional(nodes: list[Node], bare: list[Node], twice: set[str]) -> None:
    arcs = {(node.parent.label, node.label) for node in nodes if node.parent}
    to_bare = {(node.parent.label, node.label) for node in bare if node.parent}
    for node in bare:
        if node.parent is None or (other := node.parent.label) == node.label or other not in twice:
            continue
        if (node.label, other) in (arcs if node.parent.child_count == 1 else to_bare):
            raise NodeError(
                f"{quoted(node.label)} and {quoted(other)} are parents of each other. This is "
                "BPP's bidirectional introgression, which is no rooted network; write it as two "
                "one-way events",
                node.position,
            )


def without_ghosts(nodes: list[Node], notes: list[str], *, is_bpp: bool) -> list[Node]:
    """FakeTree.tre draws a hybrid's second edge as a tip, which is no taxon."""
    ghosts = [node for node in nodes if not node.is_inner and node.label.startswith(_GHOST)]
    is_fake = is_bpp or any(node.child_count == 1 for node in nodes)
    if not ghosts or not is_fake or any(node.tag for node in nodes):
        return nodes
    inner = {node.label: node for node in nodes if node.is_inner and node.label}
    dropped = set()
    for ghost in ghosts:
        if hybrid := inner.get(ghost.label.removeprefix(_GHOST)):
            ghost.label = ghost.tag = hybrid.tag = hybrid.label
        elif ghost.parent and ghost.parent.child_count > 1:
            ghost.parent.child_count -= 1
            dropped.add(ghost)
    notes.append(
        "the ghost_ tips of BPP's FakeTree are no taxa, and are "
        + ("left out; its result file has the network" if dropped else "read as hybrid edges")
    )
    return [node for node in nodes if node not in dropped]


def ages_to_lengths(nodes: list[Node], notes: list[str]) -> None:
    """Where no taxon has a length, the numbers after the colons are ages."""
    ages = {node: node.fields[0] or "" for node in nodes if node.fields}
    taxa = [node for node in nodes if not (node.is_inner or node.tag)]
    if not ages or any(not is_number(ages.get(n, "0")) or float(ages.get(n, 0)) for n in taxa):
        return
    ages.update(dict.fromkeys(taxa, "0"))
    of_hybrid = {node.tag: ages.get(node, "") for node in nodes if node.tag and node.is_inner}
    for node in nodes:
        above = ages.get(node.parent, "") if node.parent else ""
        own = of_hybrid.get(node.tag) or ages.get(node, "")
        is_known = is_number(above) and is_number(own)
        node.fields[:1] = [format(Decimal(above) - Decimal(own), "g") if is_known else ""]
    notes.append("the numbers after ':' are taken for BPP's ages, and turned into lengths")
