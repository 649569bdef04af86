"""Number the compatible placements, from the shortlists that counting them has left."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from orient_search.deadline import Deadline
from orient_search.placements.catalogue import Catalogue, _Term
from orient_search.placements.counting import Ways
from orient_search.placements.orientation import Hybrid
from orient_search.placements.space import Space
from orient_search.search.compatible import counting

if TYPE_CHECKING:
    from orient_search.placements.tangle_placements import TanglePlacements


class CompatibleCatalogue(Catalogue):
    """It repeats their count with terms in place of integers, and searches no tangle again."""

    def __init__(self, space: Space, compatible: counting.Compatible, deadline: Deadline) -> None:
        class Terms(counting._HybridBits):
            def weight(self, hybrid: Hybrid | int, conflicts: int) -> counting._Fewest:
                term: Ways = _Term.of(hybrid)
                return counting._Fewest(conflicts, term)

        class Recount(counting._CompatibleSum):
            def _shortlists(self, number: int, *_: object) -> Iterable["TanglePlacements"]:
                return compatible.shortlists[number]

        total = Recount(space, compatible.evidence, Terms(space), 1, deadline, False).total()
        self._whole = _Term.lifted(counting._lifted(total).count)
        self.size = self._whole.size
