"""Go through the networks of some files, so that one that fails does not stop the rest."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import typer

from orient_search.cli import console
from orient_search.errors import OrientSearchError, UsageError, memory_as_limit
from orient_search.formats import files
from orient_search.formats.detection import Format
from orient_search.formats.entry import Entry
from orient_search.formats.reading import read_entries
from orient_search.formats.text.decoding import check_encoding
from orient_search.jobs import reading
from orient_search.report.tables import records
from orient_search.report.tables.records import Record

SOME_FAILED = 6


@dataclass
class Network:
    entry: Entry
    #: Its schema, source and index.
    heading: Record
    #: How messages refer to it.
    place: str
    #: Its number among all the networks, if there are several.
    number: int | None
    error: OrientSearchError | None = None

    def destination(self, path: Path, inputs: Sequence[str]) -> Path:
        """Its own file, where an option names one file for all."""
        if self.number is None:
            return path
        files.check_destination(path := files.numbered(path, self.number), inputs)
        return path


class Networks:
    def __init__(
        self,
        sources: Sequence[str],
        format: Format,
        *,
        directed: bool,
        encoding: str | None,
        time_limit: float | None,
    ) -> None:
        check_encoding(encoding)
        self._sources, self._time_limit = sources, time_limit
        self._read = partial(read_entries, format=format, directed=directed, encoding=encoding)
        self._exit_code = 0

    def __iter__(self) -> Iterator[Network]:
        numbers = itertools.count(1)
        for source in self._sources:
            size = reading.unpacked_size(source)
            entries = reading.within_limits(self._read(source), self._time_limit, size)
            first = list(itertools.islice(entries, 2))
            is_alone = len(first) == len(self._sources) == 1
            for index, entry in enumerate(itertools.chain(first, entries), 1):
                place = f"{source}, network {index}" if len(first) > 1 else source
                number = None if is_alone else next(numbers)
                yield Network(entry, records.heading(source, index), place, number)

    @contextmanager
    def attempt(self, network: Network) -> Iterator[None]:
        """Report a failure of this network, leave it in `network.error`, and go on."""
        try:
            with memory_as_limit():
                yield
        except UsageError:
            raise
        except OrientSearchError as error:
            network.error = error
            console.error(error.at(network.place))
            self._exit_code = error.exit_code if network.number is None else SOME_FAILED

    def exit(self) -> None:
        raise typer.Exit(self._exit_code)
