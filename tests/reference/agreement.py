"""Random searches on which the two methods must agree, for the tests and for scripts/verify.py."""

import random
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from unittest.mock import patch

from orient_search import InfeasibleError
from orient_search.deadline import NO_DEADLINE
from orient_search.formats.networkx_graphs import from_networkx, node_names
from orient_search.parallel import Workers
from orient_search.report.tables import records
from orient_search.search.fronts import frontier, ring
from orient_search.search.options import SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve
from tests.reference.cacti import random_cactus, randomly_oriented

MOST_PLACEMENTS = 20_000
#: Under a class or an ancestry rule, placements are scored one by one.
MOST_ONE_BY_ONE = 100


def posed(graph, options):
    return pose(from_networkx(graph, node_names(graph)), options, NO_DEADLINE)


def random_case(seed):
    """A feasible search that is small enough to enumerate: (problem, options)."""
    rng = random.Random(seed)
    while True:
        graph = random_cactus(
            rng,
            rng.randint(1, 14),
            cycle_chance=rng.choice([0.3, 0.5, 0.9]),
            leaf_chance=rng.choice([0, 0.5, 0.9, 1, 1]),
            longest=rng.choice([4, 6, 9]),
        )
        options = random_options(graph, rng)
        if rng.random() < 0.2 and not options.taxa and max(d for _, d in graph.degree) > 2:
            graph = randomly_oriented(graph, rng)
        try:
            problem = posed(graph, options)
        except InfeasibleError:
            continue
        most = MOST_PLACEMENTS if problem.space.is_plain_cactus else MOST_ONE_BY_ONE
        if problem.size.placements <= most:
            return problem, options


def random_options(graph, rng):
    vertices = sorted(graph)
    leaves = [v for v in vertices if graph.degree(v) == 1]
    shared = [v for v in vertices if graph.degree(v) > 3]

    def some(pool, chance):
        return tuple(rng.sample(pool, min(len(pool), rng.randint(1, 2)))) * (rng.random() < chance)

    outgroup = some(leaves, 0.2)
    return SearchOptions(
        leaves=rng.choice(["auto", "keep", "free"]),
        outgroup=outgroup,
        root=rng.choice(vertices) if not outgroup and rng.random() < 0.15 else None,
        hybrid=some(rng.choice([vertices, shared]), 0.4),
        not_hybrid=some(vertices, 0.25),
        taxa=some(vertices, 0.15),
        top=rng.choice([None, None, 2, 3, 7, 30]),
        network_class=rng.choice(["tree-child", "stack-free", *[None] * 10]),
        admixed=some(leaves, 0.1),
        unadmixed=some(leaves, 0.1),
    )


@contextmanager
def eager_shortcuts():
    """Make any cycle a ring, screen every closing, and put a phantom below every arm."""
    screens = {"_FEW_CLOSINGS": 0, "_CLOSINGS_BEFORE_FLOATS": 0}
    phantoms = {"_FEW_ARMS": 1, "_CROWD": 1, "_SHARED_BITS": 6}
    rings = {"_LEAST_RING": 3, "_LEAST_PLAIN_RING": 3}
    with patch.multiple(frontier, **rings), patch.multiple(ring, **screens, **phantoms):
        yield


def record(problem, options, method):
    solution = solve(problem, replace(options, method=method), NO_DEADLINE, Workers(1))
    return records.of_solution(solution)


def differing_fields(problem, options, expected=None):
    """The fields of the JSON record on which frontier search differs from exhaustive search."""
    expected = expected or record(problem, options, "exhaustive")
    found = record(problem, options, "frontier")
    return [key for key in expected if key != "method" and expected[key] != found[key]]


@cache
def _enumerated_case(seed):
    problem, options = random_case(seed)
    return problem, options, record(problem, options, "exhaustive")


def disagreements(seeds):
    """The seeds on which the methods differ. Each is enumerated once, however often it is tried."""
    return (seed for seed in seeds if differing_fields(*_enumerated_case(seed)))
