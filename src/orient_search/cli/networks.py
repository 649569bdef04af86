"""Go through the networks of some files, so that one that fails does not stop the rest."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import typer

from orient_search.cli import arguments, console
from orient_search.deadline import Deadline
from orient_search.errors import OrientSearchError, UsageError, memory_as_limit
from orient_search.evidence.data import Data
from orient_search.formats import files
from orient_search.formats.entry import Entry
from orient_search.formats.misplaced import TreeFiles
from orient_search.formats.reading import read_entries, without_place
from orient_search.graph import Graph
from orient_search.jobs import reading
from orient_search.jobs.datasets import Dataset, check_has_data
from orient_search.jobs.reading import ReadOptions
from orient_search.phrases import counted, listing
from orient_search.report.tables import records
from orient_search.report.tables.records import Record
from orient_search.search.options import ScoreOptions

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
        """The file to write for this network: `path`, numbered if there are several networks."""
        if self.number is None:
            return path
        files.check_destination(path := files.numbered(path, self.number), inputs)
        return path


class Networks(ExitStack):
    """The networks in a command's files, and their data, which are closed when the block ends."""

    def __init__(
        self, sources: Sequence[str], how: ReadOptions, options: ScoreOptions, *, quiet: bool
    ) -> None:
        super().__init__()
        self.sources, self._how, self._quiet = arguments.input_files(sources), how, quiet
        arguments.check_not_config(self.sources)
        check_has_data(options)
        self._time_limit = options.time_limit
        self._dataset = Dataset.of(options, how.encoding)
        self._data: Data | OrientSearchError | None = None
        self._tree_files = TreeFiles()
        self._exit_code = 0
        #: The indexes of the networks that failed, by their file and the cause.
        self._failed: dict[tuple[str, str], list[str]] = {}

    def files(self) -> list[str]:
        """The files of the networks and of the data, which no output may replace."""
        return reading.with_partners(self.sources) + (self._dataset.files if self._dataset else [])

    def __iter__(self) -> Iterator[Network]:
        numbers, how = itertools.count(1), self._how
        for source in self.sources:
            found = read_entries(source, how.format, directed=how.directed, encoding=how.encoding)
            found = reading.within_limits(found, self._time_limit, reading.unpacked_size(source))
            entries = reading.chosen(found, how.network)
            first = list(itertools.islice(entries, 2))
            is_alone = len(first) == len(self.sources) == 1
            for index, entry in itertools.chain(first, entries):
                place = f"{source}, network {index}" if len(first) > 1 or index > 1 else source
                number = None if is_alone else next(numbers)
                yield Network(entry, records.heading(source, index), place, number)

    def graph(self, network: Network, deadline: Deadline) -> Graph:
        graph = reading.before(deadline, network.entry.load)
        if network.number is not None:
            is_tree = len(graph.edges) < len(graph.names())
            self._tree_files.add(network.heading["source"], is_tree=is_tree)
        return graph

    def data(self, network: Network, deadline: Deadline) -> Data | None:
        """The data, which are read within the time of the first network that needs them."""
        if self._dataset and self._data is None:
            progress = console.ReadingProgress(quiet=self._quiet)
            self.callback(progress.close)
            try:
                if network.number is None:
                    self._data = self._dataset.read(progress, deadline)
                else:
                    self._data = self.enter_context(self._dataset.shared(progress, None, deadline))
            except OrientSearchError as error:
                progress.close()
                console.error(error)
                self._data = error
        if isinstance(self._data, OrientSearchError):
            raise self._data.with_traceback(None)
        return self._data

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
            # Data that cannot be read fail every network, and have been reported once.
            if error is not self._data:
                self._report(network, error)
            is_whole = network.number is None or error is self._data
            self._exit_code = error.exit_code if is_whole else SOME_FAILED

    def _report(self, network: Network, error: OrientSearchError) -> None:
        """Say each cause once for a file. The other networks that it fails are named at the end."""
        source, cause = network.heading["source"], without_place(str(error))
        failed = self._failed.setdefault((source, cause), [])
        failed.append(str(network.heading["index"]))
        if len(failed) == 1:
            console.error(error.at(network.place))

    def exit(self) -> NoReturn:
        for (source, _), (first, *others) in self._failed.items():
            if others:
                console.error(
                    f"{source}: {counted(len(others), 'more network')} failed for the same reason "
                    f"as network {first}: {listing(others)}"
                )
        console.notes(self._tree_files.notes(), quiet=self._quiet)
        raise typer.Exit(self._exit_code)
