"""What the writers for fitting programs ask of a rooted network: its root, taxa and gammas."""

import re
from collections.abc import Iterable
from decimal import Decimal

from orient_search.errors import UsageError
from orient_search.formats.numbers import is_number, remainder
from orient_search.graph import Graph
from orient_search.phrases import quoted

_GAMMA_STEP = Decimal("1e-10")


def parents_of(graph: Graph) -> dict[str, list[str]]:
    """The parents of each vertex but the root, in the order of the edges."""
    parents: dict[str, list[str]] = {}
    for parent, child in graph.edges:
        parents.setdefault(child, []).append(parent)
    return parents


def root_of(graph: Graph) -> str:
    children = {child for _, child in graph.edges}
    return next(parent for parent, _ in graph.edges if parent not in children)


def taxa_of(graph: Graph) -> list[str]:
    return sorted(graph.names().difference(graph.children()))


def check_taxon_names(graph: Graph, program: str, refused: Iterable[tuple[str, str]]) -> None:
    """Raise UsageError for a taxon that matches one of these pairs of a pattern and its meaning.

    Taxa are never renamed, since the program has to find them in the user's data.
    """
    taxa = taxa_of(graph)
    for pattern, meaning in (*refused, (r"[\s\x00-\x1f]", "holds a space or a control character")):
        if taxon := next(filter(re.compile(pattern).search, taxa), None):
            raise UsageError(
                f"{program} cannot read the taxon {quoted(taxon)}, whose name {meaning}. "
                "Rename it, in the network and in the data"
            )


def gammas_of(graph: Graph, hybrid: str, parents: list[str]) -> list[Decimal] | None:
    """The share from each parent, scaled to sum to exactly 1. None unless all are known."""
    texts = [graph.edges[parent, hybrid].gamma for parent in parents]
    if texts.count("") == 1:
        texts[texts.index("")] = remainder(filter(None, texts))
    if not all(map(is_number, texts)):
        return None
    return summing_to_one([Decimal(text) for text in texts])


def summing_to_one(weights: list[Decimal]) -> list[Decimal] | None:
    """Shares of at most ten decimals in these proportions. None if the weights give none."""
    if min(weights) < 0 or not (total := sum(weights)):
        return None
    shares = [(weight / total).quantize(_GAMMA_STEP) for weight in weights]
    shares[shares.index(max(shares))] += 1 - sum(shares)
    return shares


def plain(share: Decimal) -> str:
    """A share without an exponent or trailing zeros."""
    return f"{abs(share).normalize():f}"
