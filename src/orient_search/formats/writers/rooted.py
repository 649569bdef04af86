"""What the writers for fitting programs share: checking the taxa, and making hybrids binary."""

import itertools
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from orient_search.errors import UsageError
from orient_search.formats.numbers import is_number, remainder
from orient_search.graph import Branch, Edge, Graph
from orient_search.phrases import quoted

_GAMMA_STEP = Decimal("1e-10")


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


def fresh_names(graph: Graph) -> Iterator[str]:
    taken = graph.names()
    return (name for number in itertools.count(1) if (name := f"v{number}") not in taken)


def without_stem(graph: Graph) -> Graph:
    """A copy that starts at the first vertex with two children."""
    edges, children, root = dict(graph.edges), graph.children(), graph.roots()[0]
    while len(children[root]) == 1 and children[root][0] in children:
        del edges[root, children[root][0]]
        root = children[root][0]
    return graph.with_edges(edges)


def with_binary_hybrids(graph: Graph, fresh: Iterator[str], new_length: str) -> Graph:
    """A copy in which a hybrid has two parents, one child, and both its gammas or neither.

    A hybrid with k parents becomes a chain of k - 1 hybrids, which gives each parent its old share.
    """
    edges: dict[Edge, Branch] = {}
    children = graph.children()
    for vertex, parents in graph.parents().items():
        mixture, length = parents[0], graph.edges[parents[0], vertex].length
        gammas = _gammas_of(graph, vertex, parents) if len(parents) > 1 else None
        for count, parent in enumerate(parents[1:], 1):
            is_last = count == len(parents) - 1
            hybrid = vertex if is_last and len(children.get(vertex, ())) == 1 else next(fresh)
            first = second = ""
            if gammas:
                shares = _summing_to_one([sum(gammas[:count], Decimal()), gammas[count]])
                # Where neither parent gives anything, any shares will do.
                first, second = map(_plain, shares) if shares else ("0.5", "0.5")
            edges[mixture, hybrid] = Branch(length, gamma=first)
            edges[parent, hybrid] = Branch(graph.edges[parent, vertex].length, gamma=second)
            mixture, length = hybrid, new_length
        if mixture != vertex:
            edges[mixture, vertex] = Branch(length)
    return graph.with_edges(edges)


def _gammas_of(graph: Graph, hybrid: str, parents: list[str]) -> list[Decimal] | None:
    """The share from each parent, scaled to sum to exactly 1. None unless all are known."""
    texts = [graph.edges[parent, hybrid].gamma for parent in parents]
    if texts.count("") == 1:
        texts[texts.index("")] = remainder(filter(None, texts))
    if not all(map(is_number, texts)):
        return None
    return _summing_to_one([Decimal(text) for text in texts])


def _summing_to_one(weights: list[Decimal]) -> list[Decimal] | None:
    """Shares of at most ten decimals in these proportions. None if the weights give none."""
    if min(weights) < 0 or not (total := sum(weights)):
        return None
    shares = [(weight / total).quantize(_GAMMA_STEP) for weight in weights]
    shares[shares.index(max(shares))] += 1 - sum(shares)
    return shares


def _plain(share: Decimal) -> str:
    """A share without an exponent or trailing zeros."""
    return f"{abs(share).normalize():f}"
