"""What is asked of the user's data: the quartets that they support, or their observations."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from orient_search.deadline import Deadline
from orient_search.evidence.observations import Amount, Observations
from orient_search.evidence.observations import DataKind as DataKind

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

#: The sides of one block, each as the names of its taxa.
Sides = Sequence[Sequence[str]]
#: Fewer support nothing at the usual threshold, as z is at most the square root of their number.
FEWEST_LOCI = 10


class BlockSupport(NamedTuple):
    """The supported quartets of one block."""

    threshold: float
    #: A row (a, b, c, d) for each quartet ab|cd, as positions among the block's sides.
    quartets: "NDArray[np.intp]"
    #: The z of each row.
    z: "NDArray[np.float64]"


class Support(NamedTuple):
    amount: Amount
    #: In the order in which they were asked for.
    blocks: list[BlockSupport]
    #: What the user should know, such as the taxa that have no data.
    notes: list[str]
    #: What may make z wrong.
    warnings: Sequence[str] = ()


class Data(Protocol):
    def support(
        self, taxa: Sequence[str], blocks: Sequence[Sides], min_z: float | None, deadline: Deadline
    ) -> Support:
        """`taxa` are all those of the network. A block may have fewer than four sides."""

    def observations(self, taxa: Sequence[str], deadline: Deadline) -> Observations:
        """What the data show of these taxa, for a model to be fitted to."""
