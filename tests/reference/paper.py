"""The recursion of Alexeev and Alekseyev (2016), from their theorems on trees and on networks.

Polynomials are evaluated at an integer x. The work is exponential in the nesting of cycles.
"""

from itertools import pairwise
from math import prod


def functions(network, x=1):
    """(F, G, H) at the root of a networkx DiGraph."""
    children = {v: tuple(network.successors(v)) for v in network}
    (root,) = (v for v in network if network.in_degree(v) == 0)
    taxa = {v for v in network if not children[v]}
    return _at(root, children, taxa, x)


def p(network):
    f, _, h = functions(network)
    return f + h


def coefficients(network):
    """The coefficients of x**1 to x**n in F, G and H."""
    taxa = sum(degree == 0 for _, degree in network.out_degree)
    # More than there are pairs of a partition and a block.
    x = (taxa + 1) ** (taxa + 1)
    return [[value // x**k % x for k in range(1, taxa + 1)] for value in functions(network, x)]


def _at(vertex, children, taxa, x):
    if not children[vertex]:
        return (x, 0, 0) if vertex in taxa else (0, 0, 1)
    if branches := _branching_path(vertex, children):
        return _at_source(branches, children, taxa, x)
    below = [_at(child, children, taxa, x) for child in children[vertex]]
    h = prod(f + h for f, _, h in below)
    g = sum((f + g) * (h // (f + own_h)) for f, g, own_h in below)
    f = x * prod(f + h + (f + g) // x for f, g, h in below) - x * h - g
    return f, g, h


def _at_source(branches, children, taxa, x):
    left, right = branches
    source, sink = left[0], left[-1]

    def without(*edges):
        return children | {
            tail: tuple(child for child in children[tail] if (tail, child) not in edges)
            for tail, _ in edges
        }

    left_edge, right_edge = (left[-2], sink), (right[-2], sink)
    f_l, g_l, h_l = _at(source, without(left_edge), taxa, x)
    f_r, g_r, h_r = _at(source, without(right_edge), taxa, x)
    f_s, g_s, h_s = _at(source, without(left_edge, right_edge), taxa, x)
    f_t, g_t, h_t = _at(sink, children, taxa, x)
    apart = without(*(edge for path in branches for edge in pairwise(path)))
    pieces = [_at(v, apart, taxa, x) for v in {*left[:-1], *right[:-1]}]
    uncoloured = prod(h for _, _, h in pieces)
    reserved = prod((f + g) // x + h for f, g, h in pieces)
    return (
        f_l + f_r - f_s * (f_t + h_t) - (f_t + g_t) * (reserved - uncoloured),
        g_l + g_r - g_s * (f_t + h_t) - (f_t + g_t) * uncoloured,
        h_l + h_r - h_s * (f_t + h_t),
    )


def _branching_path(source, children):
    """Two paths from the source that meet only at their ends, if there are any."""
    if len(children[source]) < 2:
        return None
    path_to = {}
    stack = [(source, child) for child in children[source]]
    while stack:
        path = stack.pop()
        if (earlier := path_to.setdefault(path[-1], path)) is path:
            stack += [(*path, child) for child in children[path[-1]]]
        elif earlier[1] != path[1]:
            return earlier, path
    return None
