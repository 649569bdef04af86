"""What one run of either method looks for."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from orient_search.placements.space import Space
from orient_search.search.ties import Codes

if TYPE_CHECKING:
    from orient_search.search.compatible.counting import Compatible


@dataclass(frozen=True)
class Goal:
    """Every best placement of a space, and the best `keep` in order."""

    space: Space
    codes: Codes
    keep: int = 1
    #: With data, fewer conflicts come before a greater tau.
    compatible: "Compatible | None" = None
