"""Derivatives by central differences."""

from collections import defaultdict

STEP = 1e-5


def slope(function, at):
    return (function(at + STEP) - function(at - STEP)) / (2 * STEP)


def by_shares(network, score):
    """For each arc into a hybrid but the last, whose share is of what those before it leave."""
    arcs_into, slopes = defaultdict(list), {}
    for arc in network.hybrid_arcs:
        arcs_into[network.heads[arc]].append(arc)
    for arcs in arcs_into.values():
        for place, arc in enumerate(arcs[:-1]):
            left = sum(network.gammas[each] for each in arcs[place:])

            def with_share(share, arc=arc, left=left, later=arcs[place + 1 :]):
                gammas = list(network.gammas)
                for each in later:
                    gammas[each] *= (1 - share) * left / (left - gammas[arc])
                gammas[arc] = share * left
                return score(network._replace(gammas=gammas))

            slopes[arc] = slope(with_share, network.gammas[arc] / left)
    return slopes
