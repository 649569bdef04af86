"""The options of a search: one declaration for the command line, configs and the API."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Literal

from orient_search.advice import Hint, advise, spelt
from orient_search.errors import UsageError
from orient_search.limits import MAX_TOP
from orient_search.options import Option, check_choices, check_count
from orient_search.placements.classes import NetworkClass

Method = Literal["auto", "exhaustive", "frontier"]
Leaves = Literal["auto", "keep", "free"]
Names = tuple[str, ...]
#: A constraint on inner vertices makes no sense to `refine`, which replaces them.
_FIXED_EDGES = "search fit"
ADD_DATA = Hint("add", "--data", "PATH")


@dataclass(frozen=True, kw_only=True)
class DataOptions:
    """Data to orient by."""

    data: Annotated[
        Names,
        Option(
            "Gene trees, concordance factors, alignments, genotypes or allele counts. Repeatable; "
            "a folder stands for its files.",
            "PATH",
        ),
    ] = ()
    samples: Annotated[
        str | None, Option("Which taxon each sample of the data belongs to.", "FILE")
    ] = None
    min_z: Annotated[
        float | None,
        Option(
            "The z above which a quartet, or a residual, counts. By default 3, or more among many.",
            "Z",
        ),
    ] = None
    genes: Annotated[
        int | None,
        Option(
            "The genes behind concordance factors, if their table does not say. For a model, this "
            "overrides the table.",
            "N",
        ),
    ] = None
    block_size: Annotated[
        int | None,
        Option(
            "The length of a run of linked sites, in bases (by default 5,000,000), or in sites "
            "where the data have no positions.",
            "N",
        ),
    ] = None
    collapse_length: Annotated[
        float | None, Option("In gene trees, a branch this short or shorter is unresolved.", "X")
    ] = None
    collapse_support: Annotated[
        float | None, Option("In gene trees, a branch this weak or weaker is unresolved.", "X")
    ] = None

    def __post_init__(self) -> None:
        check_choices(self)
        if "" in (*self.data, self.samples):
            both = f"{spelt('--data')} and {spelt('--samples')}"
            raise UsageError(f"{both} take paths, and one of these is empty")
        check_count("--genes", self.genes)
        check_count("--block-size", self.block_size)
        thresholds = {
            "--min-z": self.min_z,
            "--collapse-length": self.collapse_length,
            "--collapse-support": self.collapse_support,
        }
        for flag, value in thresholds.items():
            if not (value is None or (isinstance(value, Real) and 0 <= value < math.inf)):
                raise UsageError(f"{spelt(flag)} must be a number, 0 or more, not {value!r}")


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Constraints."""

    outgroup: Annotated[
        Names, Option("Root on the edge that splits these taxa off. Repeatable.", "TAXON")
    ] = ()
    root: Annotated[
        str | None,
        Option("Root at this vertex. A taxon acts as --outgroup.", "VERTEX", only=_FIXED_EDGES),
    ] = None
    keep_root: Annotated[bool, Option("Root where a rooted input has its root.")] = False
    hybrid: Annotated[
        Names,
        Option(
            "Must be a hybrid. Give its name, what a report calls it (such as A+B), or a "
            "taxon for the vertex it hangs from. Repeatable.",
            "VERTEX",
            only=_FIXED_EDGES,
        ),
    ] = ()
    not_hybrid: Annotated[
        Names, Option("Must not be a hybrid. Repeatable.", "VERTEX", only=_FIXED_EDGES)
    ] = ()
    admixed: Annotated[
        Names, Option("Must have a hybrid among its ancestors. Repeatable.", "TAXON")
    ] = ()
    unadmixed: Annotated[
        Names, Option("Must have no hybrid among its ancestors. Repeatable.", "TAXON")
    ] = ()
    network_class: Annotated[
        NetworkClass | None,
        Option(
            "tree-child: every inner vertex has a child that is no hybrid. stack-free: no hybrid "
            "has a hybrid for a child.",
            flags=("--class",),
        ),
    ] = None
    keep_hybrids: Annotated[
        bool, Option("Keep a rooted input's hybrids, and choose only the root.", only=_FIXED_EDGES)
    ] = False
    #: Names. The command line takes files of them, and reads those before it searches.
    taxa: Annotated[
        Names,
        Option(
            "Sampled inner vertices, one a line. Each gets a leaf of its own.",
            "FILE",
            only=_FIXED_EDGES,
        ),
    ] = ()
    leaves: Annotated[
        Leaves,
        Option(
            "keep: the leaves are the taxa. free: the root may take a leaf away, and a hybrid "
            "may make one. auto: keep, unless no orientation can.",
            only=_FIXED_EDGES,
        ),
    ] = "auto"


@dataclass(frozen=True, kw_only=True)
class ScoreOptions(DataOptions):
    """Scoring."""

    spectrum: Annotated[
        bool,
        Option("Also count the convex partitions by their number of blocks.", only="search score"),
    ] = False
    time_limit: Annotated[
        float | None, Option("Stop work on a network after this long.", "SECONDS")
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"the time limit must be more than 0 seconds, not {self.time_limit}")


@dataclass(frozen=True, kw_only=True)
class SearchOptions(ScoreOptions, Constraints):
    """Searching."""

    top: Annotated[int | None, Option("List the K best placements or networks.", "K")] = None
    explain: Annotated[
        bool,
        Option(
            "Also give what each other hybrid and the constraints cost, and the input's rank.",
            only="search",
        ),
    ] = False
    best_effort: Annotated[
        bool,
        Option(
            "At a limit, give the best placement found, marked as unproven, with a bound.",
            only="search",
        ),
    ] = False
    method: Annotated[
        Method,
        Option(
            "Enumerate placements, or prune them with fronts. The answer is the same.",
            only="search",
        ),
    ] = "auto"
    smooth: Annotated[
        bool, Option("Write networks without vertices that have one parent and one child.")
    ] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("--top", self.top)
        if self.top is not None and self.top > MAX_TOP:
            every = advise(Hint("to write every placement, use", "--all"))
            raise UsageError(f"{spelt('--top')} is at most {MAX_TOP:,}{every}")
        rooting = {
            "--keep-root": self.keep_root,
            "--outgroup": self.outgroup,
            "--root": self.root is not None,
        }
        if len(given := [spelt(flag) for flag, is_given in rooting.items() if is_given]) > 1:
            raise UsageError(f"{' and '.join(given)} each fix the root; give one of them")
        if self.data and self.leaves == "free":
            raise UsageError(
                f"{spelt('--data')} needs {spelt('--leaves', 'keep')}, since data name the taxa "
                f"and {spelt('--leaves', 'free')} lets them change"
            )

    @property
    def fixes_root(self) -> bool:
        return bool(self.outgroup or self.root is not None or self.keep_root)
