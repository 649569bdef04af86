"""Under --leaves free, prune between members that have different numbers of taxa.

One more taxon is worth a factor of 2 ** (1 / tau) in p. So if tau is known to lie in a narrow
range, such members can be compared. docs/method.md has the proof.
"""

from orient_search.search.fronts.pruning import Front, Measure, Point

#: The rates are integers, in units of one over this.
_UNIT = 2**24
#: Beyond this many taxa, their number is too small a share of p for the rates to show it.
_MANY_TAXA = 64


class TaxonTradeoff:
    """Keeps a best placement of any set whose best tau is from `least_tau` to `most_tau`."""

    def __init__(self, least_tau: float, most_tau: float, fewest_taxa: int) -> None:
        taxa = max(1, min(fewest_taxa, _MANY_TAXA))
        # tau is of p + n, which is at most this many times p.
        excess = 2**taxa / (2**taxa - taxa)
        self._least_rate = int(2 ** (1 / most_tau) * _UNIT) - 1
        self._most_rate = int(2 ** (1 / least_tau) * excess * _UNIT) + 2

    def pruned(self, front: Front, measure: Measure) -> Front:
        counts = [member.taxa for member in front]
        if not front or (most := max(counts)) == min(counts):
            return front
        measured = [(measure(member.value, most), member) for member in front]
        return [
            member
            for point, member in measured
            if not any(
                rival.taxa != member.taxa
                and rival.boundary >= member.boundary
                and self._beats(rival_point, point, rival.taxa - member.taxa)
                for rival_point, rival in measured
            )
        ]

    def _beats(self, rival: Point, point: Point, more_taxa: int) -> bool:
        if more_taxa > 0:
            mine, theirs = _UNIT**more_taxa, self._least_rate**more_taxa
        else:
            mine, theirs = self._most_rate**-more_taxa, _UNIT**-more_taxa
        return all(one * mine <= other * theirs for one, other in zip(rival, point, strict=True))
