"""What a picture is asked to show."""

from typing import TYPE_CHECKING, NamedTuple

from orient_search.fitting.results import Estimate
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.report.tables.clades import Frequencies


class Request(NamedTuple):
    result: Solution | Scored | Estimate
    #: Which placement of a solution's ranking, from 1.
    rank: int = 1
    #: Whether candidate hybrids are coloured by the costs in the solution's explanation.
    costs: bool = False
    clades: "Frequencies | None" = None
