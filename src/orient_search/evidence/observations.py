"""What the data show of some taxa, before any threshold: the values that a model is fitted to.

Taxa are numbered in name order, and the number after the last stands for a name that is no taxon.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from orient_search.evidence.support.trees import Forest

DataKind = Literal["trees", "cf", "alignment", "vcf", "genotypes", "counts"]


class Amount(NamedTuple):
    """How much was read. What does not apply to this kind of data is None."""

    kind: DataKind
    #: Gene trees, alignments, or runs of sites.
    loci: int | None = None
    sites: int | None = None
    #: The names in gene trees or a table; with sites, the samples of the network's taxa.
    samples: int | None = None
    #: The length of a run: in bases if `is_by_position`, and otherwise in sites.
    block_size: int | None = None
    is_by_position: bool = False


class QuartetCounts(NamedTuple):
    """The rows of a table of concordance factors. A taxon with several samples can recur in one."""

    #: taxa[row, 4]
    taxa: "NDArray[np.int32]"
    #: genes[row, 3]: how many show 12|34, 13|24 and 14|23.
    genes: "NDArray[np.float64]"


class Distances(NamedTuple):
    """f2 between each two taxa, by runs of sites that are taken as independent."""

    #: f2[run, a, b], summed over the sites at which both taxa have data, variable or not.
    f2: "NDArray[np.float64]"
    #: sites[run, a, b]: how many those are.
    sites: "NDArray[np.float64]"


class Observations(NamedTuple):
    amount: Amount
    #: The leaves of a forest are the numbers of their taxa.
    values: "Forest | QuartetCounts | Distances"
    #: What the user should know, such as the taxa that have no data.
    notes: list[str]
    #: What may make a model's margins wrong.
    warnings: list[str]
