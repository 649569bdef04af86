"""Under --leaves free, prune between members that have different numbers of taxa.

One more taxon is worth a factor of 2 ** (1 / tau) in p. So if tau is known to lie in a narrow
range, such members can be compared. docs/method.md has the proof.
"""

from collections import defaultdict
from operator import le

from orient_search.placements.rules import Boundary
from orient_search.search.fronts.pruning import Front, Measure, Point

#: The rates are integers, in units of one over this.
_UNIT = 2**24
#: Beyond this many taxa, their number is too small a share of p for the rates to show it.
_MANY_TAXA = 64


class TaxonTradeoff:
    """Pruning that loses no optimum whose tau lies between `least_tau` and `most_tau`."""

    def __init__(self, least_tau: float, most_tau: float, fewest_taxa: int) -> None:
        taxa = max(1, min(fewest_taxa, _MANY_TAXA))
        # tau is of p + n, which is at most this many times p.
        excess = 2**taxa / (2**taxa - taxa)
        self._least_rate = int(2 ** (1 / most_tau) * _UNIT) - 1
        self._most_rate = int(2 ** (1 / least_tau) * excess * _UNIT) + 2

    def pruned(self, front: Front, measure: Measure) -> Front:
        counts = [member.taxa for member in front]
        # A lost leaf alone only doubles a front, which costs less than this pruning does.
        if not front or (most := max(counts)) - min(counts) <= 1:
            return front
        points = [measure(member.value, most) for member in front]
        rivals: dict[tuple[int, Boundary], list[Point]] = defaultdict(list)
        for point, member in zip(points, front, strict=True):
            rivals[member.taxa, member.boundary].append(point)
        return [
            member
            for point, member in zip(points, front, strict=True)
            if not any(
                self._is_beaten(point, theirs, taxa - member.taxa)
                for (taxa, boundary), theirs in rivals.items()
                if taxa != member.taxa and boundary >= member.boundary
            )
        ]

    def _is_beaten(self, point: Point, rivals: list[Point], more_taxa: int) -> bool:
        if more_taxa > 0:
            worth, unit = self._least_rate**more_taxa, _UNIT**more_taxa
        else:
            worth, unit = _UNIT**-more_taxa, self._most_rate**-more_taxa
        ceiling = [coordinate * worth // unit for coordinate in point]
        return any(all(map(le, rival, ceiling)) for rival in rivals)
