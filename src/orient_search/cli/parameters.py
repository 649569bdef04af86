"""The options that only the command line has, and that several commands share."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

from orient_search.cli import console
from orient_search.errors import OrientSearchError
from orient_search.formats.text.sources import read_bytes
from orient_search.formats.writing import FORMATS
from orient_search.jobs.reading import decode_typed
from orient_search.options import Option
from orient_search.parallel import Workers
from orient_search.search.options import SearchOptions

if TYPE_CHECKING:
    _OutputFormat = str
else:
    _OutputFormat = Literal[*FORMATS]

_Options = TypeVar("_Options", bound=SearchOptions)
#: Every command that writes takes all three spellings. Advice uses the first.
FILE_FLAGS, FOLDER_FLAGS = ("--output", "--out", "-o"), ("--out", "--output", "-o")

To = Annotated[
    _OutputFormat | None,
    Option(
        f"The format, whatever the file's name: {', '.join(FORMATS)}. PhyloNet's is nexus.",
        "FORMAT",
    ),
]
NetworkPlot = Annotated[Path | None, Option("Draw the network: .svg, .pdf or .png.", "FILE")]
Json = Annotated[bool, Option("Print a line of JSON per network, unabbreviated.")]
Quiet = Annotated[bool, Option("Show no notes and no progress.", flags=("--quiet", "-q"))]


@dataclass(frozen=True)
class WorkOptions:
    """Where the work runs."""

    jobs: Annotated[
        int | None,
        Option("Worker processes. By default all cores, for long work.", "N", ("--jobs", "-j")),
    ] = None
    scheduler: Annotated[
        str | None,
        Option(
            "Run on the dask cluster at tcp://HOST:PORT (extra: cluster).",
            "ADDRESS",
            only="search run",
        ),
    ] = None

    def workers(self) -> Workers:
        return Workers(self.jobs, self.scheduler)


def with_taxa_read(options: _Options, encoding: str | None, *, quiet: bool) -> _Options:
    """The options with the names that the files of `--taxa` list, in place of those files."""
    names: list[str] = []
    for source in options.taxa:
        try:
            text, notes = decode_typed(read_bytes(source), encoding)
        except OrientSearchError as error:
            raise error.at(source) from None
        lines = (line.strip() for line in text.split("\n"))
        names += (listed := [line for line in lines if line and not line.startswith("# ")])
        empty = [] if listed else ["the file has no names, so --taxa changes nothing"]
        console.notes(notes + empty, quiet=quiet, place=source)
    return replace(options, taxa=tuple(names))
