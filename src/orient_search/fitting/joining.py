"""The neighbour-joining tree (Saitou and Nei 1987), where a search from the data alone starts."""

from collections.abc import Sequence

import numpy as np

from orient_search.evidence.support.quartets import Floats
from orient_search.fitting.numbering import USUAL_LENGTH
from orient_search.models.network import NO_GAMMA, Network


def neighbour_joining(distances: Floats, outgroup: Sequence[int] = ()) -> Network:
    """A binary tree without a root, in which an edge splits the outgroup from the other taxa."""
    count = len(distances)
    is_out = np.isin(np.arange(count), outgroup)
    apart = distances + 4 * count * np.abs(distances).max() * (is_out[:, None] != is_out)
    tops, tails, heads = list(range(count)), list[int](), list[int]()
    for fork in range(count, 2 * count - 3):
        totals = apart.sum(1)
        costs = (len(tops) - 2) * apart - totals - totals[:, None]
        np.fill_diagonal(costs, np.inf)
        one, other = sorted(divmod(int(costs.argmin()), len(tops)))
        apart[one] = apart[:, one] = (apart[one] + apart[other] - apart[one, other]) / 2
        apart = np.delete(np.delete(apart, other, 0), other, 1)
        tails += [fork, fork]
        heads += [tops[one], tops.pop(other)]
        tops[one] = fork
    tails, heads = tails + [2 * count - 3] * 3, heads + tops
    return Network(tails, heads, [USUAL_LENGTH] * len(tails), [NO_GAMMA] * len(tails))
