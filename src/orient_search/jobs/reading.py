"""Read the networks of a file. A lack of time or memory fails one network, not the run."""

import glob
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, NoReturn, TypeVar

from orient_search import advice
from orient_search.deadline import Deadline, time_is_up
from orient_search.errors import (
    CrashError,
    LimitError,
    OrientSearchError,
    OutOfMemoryError,
    UnreadableError,
    memory_as_limit,
)
from orient_search.formats.detection import Format
from orient_search.formats.entry import Entry
from orient_search.formats.reading import partner_of
from orient_search.formats.text.decoding import check_encoding, decode
from orient_search.formats.text.sources import STANDARD_INPUT
from orient_search.graph import Graph
from orient_search.limits import MAX_INPUT_BYTES
from orient_search.options import Option, check_choices, check_count
from orient_search.parallel import Crashed, alarm
from orient_search.phrases import counted

Result = TypeVar("Result")

#: A file may hold any number of networks, so a short limit on each must not keep it from opening.
_LEAST_SECONDS_TO_OPEN, _BYTES_OPENED_A_SECOND = 1.0, 20e6
_WORKBOOK_PACKING = 10
#: Stands in where `refine` starts from data alone, and is never loaded.
NO_NETWORK = Entry(partial(Graph, {}))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Reading networks."""

    network: Annotated[int | None, Option("Take only the K-th network of a file.", "K")] = None
    directed: Annotated[
        bool, Option("Read a table or an edge list as parent, child. score always does.")
    ] = False
    format: Annotated[
        Format, Option("The input's format, where its content is not enough to tell.")
    ] = "auto"
    encoding: Annotated[
        str | None, Option("The encoding of files that are not Unicode, such as cp1251.", "NAME")
    ] = None

    def __post_init__(self) -> None:
        check_choices(self)
        check_count("--network", self.network)
        check_encoding(self.encoding)


def chosen(entries: Iterator[Entry], network: int | None) -> Iterator[tuple[int, Entry]]:
    """The entries of a file with their positions from 1; or only the one at `network`."""
    if network is None:
        yield from enumerate(entries, 1)
        return
    if network == 1:
        # The note on SNaQ's output would advise just this.
        advice.withdraw("--network")
    ((count, last),) = deque(zip(range(1, network + 1), entries, strict=False), maxlen=1)
    if count < network:
        last = replace(last, parse=partial(_too_few, last.parse, count, network))
    yield network, last


def _too_few(parse_last: Callable[[], Graph], count: int, network: int) -> NoReturn:
    # If the file cannot be read at all, that is the cause to tell.
    parse_last()
    raise UnreadableError(
        f"the file holds {counted(count, 'network')}, so there is none for "
        + advice.spelt("--network", network)
    )


def within_limits(
    entries: Iterator[Entry], time_limit: float | None, size: int = 0
) -> Iterator[Entry]:
    """The entries of a file of `size` bytes. At a limit, one last entry stands for the rest."""
    if time_limit is not None:
        time_limit = max(time_limit, _LEAST_SECONDS_TO_OPEN, size // _BYTES_OPENED_A_SECOND)
    following = partial(next, entries, None)
    while True:
        try:
            with memory_as_limit():
                entry = before(Deadline(time_limit), following)
        except LimitError as error:
            yield rest_of_file(error)
            return
        if entry is None:
            return
        yield entry


def matches(pattern: str, base: Path = Path()) -> list[str]:
    """The paths under `base` that wildcards match. With none, the pattern, to get its error."""
    is_literal = os.path.lexists(base / pattern)
    found = [] if is_literal else glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207
    return sorted(found) or [pattern]


def with_partners(sources: Iterable[str]) -> list[str]:
    """The files, with the other file of each TreeMix pair."""
    return [str(each) for source in sources for each in (source, partner_of(Path(source))) if each]


def decode_typed(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Decode a config or a list of names. It may be UTF-8, though the networks have `encoding`."""
    with suppress(UnicodeDecodeError):
        if "\0" not in data.decode():
            encoding = None
    return decode(data, encoding)


def unpacked_size(source: str) -> int:
    """Roughly a file's size once unpacked, without unpacking it. 0 for a pipe."""
    with suppress(OSError):
        if source != STANDARD_INPUT and (path := Path(source)).is_file():
            with path.open("rb") as stream:
                magic = stream.read(2)
                size = stream.seek(-4, os.SEEK_END) + 4
                if magic == b"\x1f\x8b":
                    size = max(size, int.from_bytes(stream.read(4), "little"))
                return min(size * (_WORKBOOK_PACKING if magic == b"PK" else 1), MAX_INPUT_BYTES)
    return 0


def cause_of(crash: Crashed) -> OrientSearchError:
    if crash.is_out_of_memory:
        return OutOfMemoryError()
    return CrashError("the worker process died, perhaps for lack of memory")


def rest_of_file(error: OrientSearchError) -> Entry:
    """One failing entry, in place of the networks of a file that could not be reached."""
    # A copy, which holds no frames and so none of the file.
    return replace(Entry.failing(type(error)(str(error))), is_unavailable=True)


def before(deadline: Deadline, read: Callable[[], Result]) -> Result:
    """Read something, and interrupt the reader at the deadline."""
    try:
        return alarm.call_within(deadline.seconds_left(), read)
    except alarm.Expired:
        raise time_is_up(deadline.seconds or 0, "while the input was being read") from None
