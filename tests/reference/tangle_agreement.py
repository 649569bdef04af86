"""Random searches on networks with tangles, too large for every direction but not to enumerate."""

import random

from orient_search import InfeasibleError
from orient_search.search.options import SearchOptions
from tests.reference import tangles
from tests.reference.agreement import differing_fields, posed

_SHAPES = [[3], [4], [5], [2, 2], [3, 2, 0], [2, 1, 2], [2, 0, 2, 0], [1, 3, 1]]


def random_case(seed, most_placements=600):
    """A feasible search with a choice to make: (problem, options)."""
    rng = random.Random(seed)
    while True:
        graph = tangles.random_network(
            rng,
            rng.choice(_SHAPES),
            leaf_chance=rng.choice([0.8, 1, 1.5]),
            longest=rng.randint(3, 7),
        )
        taxa = sorted(vertex for vertex, degree in graph.degree if degree == 1)

        def some(pool, chance):
            return tuple(rng.sample(pool, min(len(pool), int(rng.random() < chance))))

        options = SearchOptions(
            leaves=rng.choice(["auto", "auto", "keep", "free"]),
            outgroup=some(taxa, 0.3),
            hybrid=some(sorted(graph), 0.2),
            not_hybrid=some(sorted(graph), 0.2),
            taxa=some(sorted(graph), 0.15),
            admixed=some(taxa, 0.15),
            unadmixed=some(taxa, 0.15),
            network_class=rng.choice([None, None, None, "tree-child", "stack-free"]),
            top=rng.choice([None, None, 2, 7]),
        )
        if rng.random() < 0.2:
            graph = tangles.randomly_directed(graph, rng)
        try:
            problem = posed(graph, options)
        except InfeasibleError:
            continue
        if 10 <= problem.size.placements <= most_placements:
            return problem, options


def disagreements(seeds):
    return (seed for seed in seeds if differing_fields(*random_case(seed)))
