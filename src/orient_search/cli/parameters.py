"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Context, Option

from orient_search.formats import detection
from orient_search.formats.reading import read_names
from orient_search.search import options
from orient_search.search.options import SearchOptions

Method = Annotated[
    options.Method,
    Option(help="Enumerate placements, or prune them with fronts. The answer is the same."),
]
Leaves = Annotated[
    options.Leaves,
    Option(
        help="keep: the leaves are the taxa. free: the root may take a leaf away, and a hybrid "
        "may make one. auto: keep, unless no orientation can."
    ),
]
Outgroup = Annotated[
    list[str] | None,
    Option(metavar="TAXON", help="Root on the edge that splits these taxa off. Repeatable."),
]
Root = Annotated[
    str | None, Option(metavar="VERTEX", help="Root at this vertex. A taxon acts as --outgroup.")
]
Hybrid = Annotated[
    list[str] | None,
    Option(
        metavar="VERTEX",
        help="Must be a hybrid. A taxon stands for the vertex it hangs from. Repeatable.",
    ),
]
NotHybrid = Annotated[
    list[str] | None, Option(metavar="VERTEX", help="Must not be a hybrid. Repeatable.")
]
Taxa = Annotated[
    str | None,
    Option(metavar="FILE", help="Sampled inner vertices, one a line. Each gets a leaf of its own."),
]
Top = Annotated[int | None, Option(metavar="K", help="Also list the K best placements of hybrids.")]
Spectrum = Annotated[
    bool, Option("--spectrum", help="Also count the convex partitions by their number of blocks.")
]
Smooth = Annotated[
    bool,
    Option("--smooth", help="Write networks without vertices that have one parent and one child."),
]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Give up on a network after this long.")
]
Format = Annotated[
    detection.Format, Option(help="The input's format, where its content is not enough to tell.")
]
Jobs = Annotated[
    int | None,
    Option(
        "--jobs", "-j", metavar="N", help="Worker processes. By default all cores, for long work."
    ),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run on the dask cluster at tcp://HOST:PORT (extra: cluster)."),
]
NetworkPlot = Annotated[
    Path | None, Option(metavar="FILE", help="Draw the network: .svg, .pdf or .png.")
]
Json = Annotated[bool, Option("--json", help="Print a line of JSON per network, unabbreviated.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no notes and no progress.")]


def search_options(context: Context) -> SearchOptions:
    """The search options among a command's parameters."""
    given = context.params
    return SearchOptions(
        **{name: given[name] for name in ("method", "leaves", "root", "top", "spectrum", "smooth")},
        outgroup=tuple(given["outgroup"] or ()),
        hybrid=tuple(given["hybrid"] or ()),
        not_hybrid=tuple(given["not_hybrid"] or ()),
        taxa=read_names(given["taxa"]) if given["taxa"] else (),
        time_limit=given["time_limit"],
    )
