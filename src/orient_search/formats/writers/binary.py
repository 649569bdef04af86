"""Edits that bring a rooted network nearer to binary, and keep what its numbers mean."""

import itertools
from collections.abc import Iterator
from decimal import Decimal

from orient_search.formats.writers import rooted
from orient_search.graph import Branch, Edge, Graph


def fresh_names(graph: Graph) -> Iterator[str]:
    taken = graph.names()
    return (name for number in itertools.count(1) if (name := f"v{number}") not in taken)


def without_stem(graph: Graph) -> Graph:
    """A copy that starts at the first vertex with two children."""
    edges, children, root = dict(graph.edges), graph.children(), rooted.root_of(graph)
    while len(children[root]) == 1 and children[root][0] in children:
        del edges[root, children[root][0]]
        root = children[root][0]
    return graph.with_edges(edges)


def with_binary_hybrids(graph: Graph, fresh: Iterator[str], new_length: str) -> Graph:
    """A copy in which a hybrid has two parents, one child, and both its gammas or neither.

    One of k parents becomes a chain of k - 1 hybrids, which gives each parent its old share.
    """
    edges: dict[Edge, Branch] = {}
    children = graph.children()
    for vertex, parents in rooted.parents_of(graph).items():
        mixture, length = parents[0], graph.edges[parents[0], vertex].length
        gammas = rooted.gammas_of(graph, vertex, parents) if len(parents) > 1 else None
        for count, parent in enumerate(parents[1:], 1):
            is_last = count == len(parents) - 1
            hybrid = vertex if is_last and len(children.get(vertex, ())) == 1 else next(fresh)
            first = second = ""
            if gammas:
                shares = rooted.summing_to_one([sum(gammas[:count], Decimal()), gammas[count]])
                # Where neither parent gives anything, any shares will do.
                first, second = map(rooted.plain, shares) if shares else ("0.5", "0.5")
            edges[mixture, hybrid] = Branch(length, gamma=first)
            edges[parent, hybrid] = Branch(graph.edges[parent, vertex].length, gamma=second)
            mixture, length = hybrid, new_length
        if mixture != vertex:
            edges[mixture, vertex] = Branch(length)
    return graph.with_edges(edges)
