"""Check the files to be written. None may replace a network, as after `--all *.nwk`."""

import glob
import itertools
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from orient_search.errors import OrientSearchError, UsageError
from orient_search.formats import files, writing
from orient_search.formats.reading import read_entries
from orient_search.graph import Graph
from orient_search.options import declared
from orient_search.report.pictures import figures
from orient_search.report.pictures.plots import PlotStyle

#: How our tables and pictures begin. They may be replaced without a closer look.
_OUR_STARTS = (
    b"root,hybrids,",
    b"clade,taxa,share,",
    b"source,index,",
    b"a,b,c,d,",
    b"%PDF",
    b"\x89PNG",
)


def check_distinct(paths: Mapping[str, Path]) -> None:
    """`paths` has the file that each flag names."""
    ordinary = [(flag, path) for flag, path in paths.items() if not files.is_stream(path)]
    for (flag, path), (other_flag, other) in itertools.combinations(ordinary, 2):
        if files.is_same_destination(path, other):
            raise UsageError(f"{flag} and {other_flag} must name different files")


def check_pictures(pictures: Mapping[str, Path | None], style: PlotStyle) -> None:
    """Refuse a picture that cannot be saved, or a switch that has no picture to change."""
    for flag, path in pictures.items():
        if path:
            figures.check_name(path)
            check_holds_no_network(flag, path)
    for each in () if any(pictures.values()) else declared(PlotStyle):
        if (value := getattr(style, each.name)) != each.default:
            flag = f"--no-{each.name}" if value is False and not each.is_switch else each.flags[0]
            raise UsageError(f"{flag} changes a picture; add --plot FILE to draw one")


def check_holds_no_network(option: str, path: Path) -> None:
    """For an option that writes something other than a network."""
    if _network_in(path) is not None:
        raise UsageError(
            f"{path} holds a network, which {option} would overwrite. The word after {option} "
            "names the file to write"
        )


def check_not_from_wildcard(path: Path, sources: Sequence[str], words: Sequence[str]) -> None:
    """Refuse `-o a.nwk b.nwk c.nwk` where it is just what a shell makes of `-o *.nwk`."""
    after = itertools.dropwhile(lambda word: Path(word) != path, words)
    following = list(itertools.takewhile(set(sources).__contains__, list(after)[1:]))
    names = [str(path), *(str(Path(name)) for name in following if name.endswith(path.suffix))]
    if len(names) < 2:
        return
    start = os.path.commonprefix(names)  # noqa: RUF071
    matches = glob.glob(f"{glob.escape(start)}*{glob.escape(path.suffix)}")  # noqa: PTH207
    is_pair = sorted(matches) == sorted(names) and names[0].casefold() <= names[1].casefold()
    is_doubtful = is_pair or len(sources) > 1
    if is_doubtful and (graph := _network_in(path)) is not None and not _is_ours(path, graph):
        raise UsageError(
            f"{path} holds a network, and a wildcard may have put it after --output. Name a new "
            f"file there; or, to overwrite it, put {following[0]} first"
        )


def _network_in(path: Path) -> Graph | None:
    """The first network that can be read from the file."""
    with suppress(OSError):
        if not path.is_file() or files.is_stream(path):
            return None
        with path.open("rb") as stream:
            if stream.read(32).removeprefix(b"\xef\xbb\xbf").startswith(_OUR_STARTS):
                return None
        for entry in read_entries(str(path.absolute()), directed=True):
            with suppress(OrientSearchError):
                # Any two words pass for an edge.
                if len((graph := entry.load()).edges) > 1:
                    return graph
    return None


def _is_ours(path: Path, graph: Graph) -> bool:
    """Whether the file begins as we would write its network, like the output of an earlier run."""
    with suppress(OrientSearchError):
        written = writing.format_for(path).text(graph).encode(errors="backslashreplace")
        return path.read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(written)
    return False
