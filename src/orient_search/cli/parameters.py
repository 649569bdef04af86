"""The options that several commands share."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option

from orient_search.cli import console
from orient_search.errors import OrientSearchError
from orient_search.formats import detection
from orient_search.formats.text.decoding import check_encoding
from orient_search.formats.text.sources import read_bytes
from orient_search.jobs.reading import decode_typed
from orient_search.placements import classes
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
        help="Must be a hybrid. Give a name, a description from a report such as at:A+B, or a "
        "taxon for the vertex it hangs from. Repeatable.",
    ),
]
NotHybrid = Annotated[
    list[str] | None, Option(metavar="VERTEX", help="Must not be a hybrid. Repeatable.")
]
Admixed = Annotated[
    list[str] | None,
    Option(metavar="TAXON", help="Must have a hybrid among its ancestors. Repeatable."),
]
Unadmixed = Annotated[
    list[str] | None,
    Option(metavar="TAXON", help="Must have no hybrid among its ancestors. Repeatable."),
]
NetworkClass = Annotated[
    classes.NetworkClass | None,
    Option(
        "--class",
        help="tree-child: every inner vertex has a child that is no hybrid. stack-free: no hybrid "
        "has a hybrid for a child.",
    ),
]
KeepHybrids = Annotated[
    bool, Option("--keep-hybrids", help="Keep a rooted input's hybrids, and choose only the root.")
]
Explain = Annotated[
    bool,
    Option(
        "--explain",
        help="Also give what each other hybrid and the constraints cost, and the input's rank.",
    ),
]
BestEffort = Annotated[
    bool,
    Option(
        "--best-effort",
        help="At a limit, give the best placement found, marked as unproven, with a bound on p.",
    ),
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
Encoding = Annotated[
    str | None,
    Option(metavar="NAME", help="The encoding of files that are not Unicode, such as cp1251."),
]
#: Every command that writes takes all three spellings.
OUTPUT_FLAGS = ("--output", "--out", "-o")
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
Clades = Annotated[
    Path | None,
    Option(metavar="FILE.csv", help="Count how often each clade is a hybrid's, over the networks."),
]
Json = Annotated[bool, Option("--json", help="Print a line of JSON per network, unabbreviated.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no notes and no progress.")]


def search_options(context: Context) -> SearchOptions:
    """The search options among a command's parameters, which have the names of its fields."""
    given = context.params
    check_encoding(given["encoding"])
    chosen: dict[str, Any] = {
        field.name: tuple(value) if isinstance(value, list) else value
        for field in fields(SearchOptions)
        if (value := given.get(field.name)) is not None
    }
    if source := chosen.pop("taxa", None):
        chosen["taxa"] = _sampled_names(source, given["encoding"], quiet=given["quiet"])
    if given.get("plot_costs"):
        chosen["explain"] = True
    return SearchOptions(**chosen)


def _sampled_names(source: str, encoding: str | None, *, quiet: bool) -> tuple[str, ...]:
    try:
        text, notes = decode_typed(read_bytes(source), encoding)
    except OrientSearchError as error:
        raise error.at(source) from None
    lines = (line.strip() for line in text.split("\n"))
    names = tuple(line for line in lines if line and not line.startswith("# "))
    empty = [] if names else ["the file has no names, so --taxa changes nothing"]
    console.notes(notes + empty, quiet=quiet, place=source)
    return names
