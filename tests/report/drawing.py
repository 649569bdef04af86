"""Networks to draw, and exact geometry to check drawings with."""

import random
from fractions import Fraction
from itertools import pairwise

from orient_search.blocks.decomposition import decompose
from orient_search.deadline import NO_DEADLINE
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.parallel import Workers
from orient_search.placements.orientation import Orientation
from orient_search.search.options import SearchOptions
from orient_search.search.solver import solve
from tests.reference import tangles
from tests.reference.agreement import posed


def solved(graph, **options):
    options = SearchOptions(**options)
    return solve(posed(graph, options), options, NO_DEADLINE, Workers(1))


def oriented(network):
    return Orientation.as_directed(decompose(from_networkx(network, node_names(network))))


def tangled(seed, most_level=5):
    """A directed network whose hybrids may have many parents, be stacked, or be leaves."""
    rng = random.Random(seed)
    levels = [rng.randint(2, most_level), *rng.choices([0, 0, 1, 2], k=rng.randrange(4))]
    graph = tangles.random_network(rng, levels, leaf_chance=rng.random(), longest=6)
    return tangles.randomly_directed(graph, rng)


def side(p, q, r):
    return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])


def common_points(one, other):
    """The ends of what two segments share, exactly."""
    for axis in (0, 1):
        mine, theirs = (sorted(point[axis] for point in segment) for segment in (one, other))
        if mine[1] < theirs[0] or theirs[1] < mine[0]:
            return set()
    (a, b), (c, d) = ([tuple(map(Fraction, point)) for point in s] for s in (one, other))
    if side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0:
        return {("a crossing", None)}
    ends = ((a, c, d), (b, c, d), (c, a, b), (d, a, b))
    return {p for p, q, r in ends if side(q, r, p) == 0 and min(q, r) <= p <= max(q, r)}


def shared_points(path, other):
    return {p for s in pairwise(path) for t in pairwise(other) for p in common_points(s, t)}
