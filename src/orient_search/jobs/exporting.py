"""Write the best placement, or all the ranked or compatible ones, for the next program."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal, get_args

from orient_search.advice import Hint, advise, spelt
from orient_search.errors import LimitError, UsageError
from orient_search.formats import files
from orient_search.formats.writing import OutputFormat
from orient_search.graph import Graph
from orient_search.phrases import counted, not_one_of
from orient_search.search.listing import Listing
from orient_search.search.options import ADD_DATA, SearchOptions
from orient_search.search.solution import Scored

#: "fitting" is a released spelling of "compatible".
Placements = Literal["best", "ranked", "compatible", "fitting"]
#: For one network. They are written in order to be fitted, each by a run of another program.
MAX_WRITTEN = 1_000


def check_placements(which: Placements, options: SearchOptions) -> None:
    """Refuse to write placements that a search with these options does not give."""
    if which not in get_args(Placements):
        raise UsageError(not_one_of(spelt("--write"), which, get_args(Placements)))
    asked = spelt("--write", which)
    if which in ("compatible", "fitting") and not options.data:
        raise UsageError(f"{asked} needs a search with data{advise(ADD_DATA)}")
    if which == "ranked" and not options.top:
        raise UsageError(f"{asked} needs a ranking" + advise(Hint("add", "--top", "K")))
    if which == "ranked" and (options.top or 0) > MAX_WRITTEN:
        fewer = advise(Hint("lower", "--top"))
        raise UsageError(f"{asked} writes at most {MAX_WRITTEN:,} placements{fewer}")


def compatible(listing: Listing) -> list[Scored]:
    """The placements with the fewest conflicts, best first, unless they are too many to write."""
    found = listing.solution.compatible
    if found and found.count and found.count > MAX_WRITTEN:
        raise LimitError(
            f"{counted(found.count, 'placement')} are compatible with the data, and at most "
            f"{MAX_WRITTEN:,} are written. Take the first few with {spelt('--top', 'K')} and "
            f"{spelt('--write', 'ranked')}; or narrow the search with {spelt('--outgroup')} or "
            + spelt("--hybrid")
        )
    return listing.compatible_by_rank()


def write_each(
    path: Path, format: OutputFormat, graphs: Sequence[Graph], inputs: Iterable[str]
) -> list[Path]:
    """Write `NAME-1.EXT`, `NAME-2.EXT` and so on, or nothing if one of them is refused."""
    paths = [files.numbered(path, number) for number in range(1, len(graphs) + 1)]
    texts, inputs = list(map(format.text, graphs)), list(inputs)
    for each in paths:
        files.check_destination(each, inputs)
    for each, text in zip(paths, texts, strict=True):
        files.write_text(each, text)
    return paths
