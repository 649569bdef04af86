"""Numbers on edges, kept as the text that spelt them so that no digit is lost."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from orient_search.graph import NO_DATA, Branch, Edge, Graph, grouped

EDGE_NUMBERS = ("length", "support", "gamma")

#: The exponent is short enough that decimal arithmetic on these cannot overflow.
_NUMBER = re.compile(
    r"[+-]?(?:\d{1,500}+(?:\.\d{0,500}+)?|\.\d{1,500}+)(?:[eE][+-]?\d{1,3})?", re.ASCII
)
_MISSING = frozenset({"", "na", "n/a", "nan", "none", "null"})
_NO_SUPPORT = frozenset({"", "-", "*", "NA"})
_ANNOTATION = re.compile(r"\[\w+=[-+\w.;=/]*\]", re.ASCII)


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100


def edge_number(text: str) -> str | None:
    """The number that a field holds: "" if it is marked missing, None if it is no number."""
    if is_number(text) or text.lower() in ("inf", "infinity"):
        return text
    return "" if text.lower() in _MISSING else None


def looks_like_support(label: str) -> bool:
    """Whether a label is a number, several as in 95/100 and /85, or ASTRAL's [q1=0.6;q2=0.3]."""
    if label.isidentifier():
        return False
    parts = [part.removesuffix("%") for part in label.split("/") if part not in _NO_SUPPORT]
    return (bool(parts) and all(map(is_number, parts))) or is_annotation(label)


def is_annotation(label: str) -> bool:
    return _ANNOTATION.fullmatch(label) is not None


def branch_of(data: Mapping[str, object]) -> Branch:
    """The numbers among an edge's attributes."""
    if not data:
        return NO_DATA
    length, support, gamma = (str(data.get(key, "")).strip() for key in EDGE_NUMBERS)
    length = length or str(data.get("weight", "")).strip()
    support = support if support and looks_like_support(support) else ""
    return Branch(edge_number(length) or "", support, edge_number(gamma) or "")


def remainder(shares: Iterable[str]) -> str:
    """What some shares leave of 1; "" if one is missing or they make no sense."""
    texts = list(shares)
    if not all(map(is_number, texts)):
        return ""
    rest = 1 - sum(map(Decimal, texts))
    return str(rest) if 0 <= rest <= 1 else ""


def complete_gammas(edges: dict[Edge, Branch]) -> None:
    """Where just one edge into a hybrid lacks its gamma, give it what the others leave."""
    hybrids = {child for (_, child), branch in edges.items() if branch.gamma}
    for arcs in grouped((arc[1], arc) for arc in edges if arc[1] in hybrids).values():
        gammas = [edges[arc].gamma for arc in arcs]
        if gammas.count("") == 1:
            arc = arcs[gammas.index("")]
            edges[arc] = edges[arc]._replace(gamma=remainder(filter(None, gammas)))


def drop_placeholders(graph: Graph) -> None:
    """Remove the zeros of an unfitted graph: all its lengths, or all the gammas of a hybrid."""
    has_lengths = any(float(branch.length or 0) for branch in graph.edges.values())
    fitted = {child for (_, child), branch in graph.edges.items() if float(branch.gamma or 0)}
    graph.edges = {
        edge: branch._replace(
            length=branch.length if has_lengths else "",
            gamma=branch.gamma if edge[1] in fitted else "",
        )
        for edge, branch in graph.edges.items()
    }
