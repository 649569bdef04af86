"""Keep an option's file from replacing a network, as it would after `--all *.nwk`."""

import glob
import itertools
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from orient_search.errors import OrientSearchError, UsageError
from orient_search.formats import files
from orient_search.formats.reading import read_entries
from orient_search.graph import Graph

#: How our tables and pictures begin. They may be replaced without a closer look.
_OUR_STARTS = (b"root,hybrids,", b"clade,taxa,share,", b"%PDF", b"\x89PNG")


def check_distinct(paths: Iterable[Path]) -> None:
    ordinary = [path for path in paths if not files.is_stream(path)]
    if any(itertools.starmap(files.is_same_destination, itertools.combinations(ordinary, 2))):
        raise UsageError(
            "--output, --plot, --plot-costs, --all and --clades must name different files"
        )


def check_holds_no_network(option: str, path: Path) -> None:
    """For an option that writes something other than a network."""
    if _network_in(path) is not None:
        raise UsageError(
            f"{path} holds a network, which {option} would overwrite. The word after {option} "
            "names the file to write; to search several files, use `orient-search batch`"
        )


def check_not_from_wildcard(path: Path, source: str, words: Sequence[str]) -> None:
    """Refuse `-o a.nwk b.nwk` where it is just what a shell makes of `-o *.nwk`."""
    if (path, Path(source)) not in itertools.pairwise(map(Path, words)):
        return
    names = [str(path), str(Path(source))]
    start = os.path.commonprefix(names)  # noqa: RUF071
    matches = glob.glob(f"{glob.escape(start)}*{glob.escape(path.suffix)}")  # noqa: PTH207
    if sorted(matches) != sorted(names) or names[0].casefold() > names[1].casefold():
        return
    if (graph := _network_in(path)) is not None and not _is_our_writing(path, graph):
        raise UsageError(
            f"{path} holds a network, and a wildcard may have put it after --output. To search "
            f"several files, use `orient-search batch`; to overwrite it, put {source} first"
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


def _is_our_writing(path: Path, graph: Graph) -> bool:
    """Whether the file begins as we would write its network, like the output of an earlier run."""
    from orient_search.formats import writing

    with suppress(OrientSearchError):
        written = writing.writer_for(path)(graph).encode(errors="backslashreplace")
        return path.read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(written)
    return False
