"""The inputs of a run: files or generated networks, each with the options to search it under."""

import hashlib
import json
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from orient_search import limits, parallel
from orient_search.errors import UnreadableError
from orient_search.fitting.options import TaskOptions
from orient_search.formats.entry import Entry
from orient_search.formats.reading import partner_of, read_entries
from orient_search.formats.text.sources import digest
from orient_search.generation.generator import Shape, generate
from orient_search.jobs import reading
from orient_search.jobs.datasets import Dataset
from orient_search.jobs.reading import NO_NETWORK, ReadOptions
from orient_search.parallel import Crashed, Workers
from orient_search.report.tables.records import Record

#: A file that unpacks to more is first opened in a child process, in case that is fatal.
_SAFE_BYTES = 16 * 2**20


@dataclass(frozen=True, slots=True)
class File:
    path: str
    how: ReadOptions
    #: None if the file cannot be read.
    sha256: str | None
    #: Its bytes once unpacked, as far as that can be told without unpacking it.
    size: int = 0
    #: The other file of a pair that holds one network.
    partner: "File | None" = None

    @classmethod
    def at(cls, path: Path, how: ReadOptions) -> "File":
        # Absolute, so that a file named - is not taken for standard input.
        name = str(path.absolute())
        with suppress(OSError):
            found = path.stat()
            if found.st_size <= limits.MAX_INPUT_BYTES and stat.S_ISREG(found.st_mode):
                with path.open("rb") as stream:
                    return cls(name, how, digest(stream), reading.unpacked_size(name))
        return cls(name, how, None)

    def networks(self, time_limit: float | None) -> Iterator[tuple[Entry, Record]]:
        if self.sha256 is None and _is_stream(self.path):
            cause = "a batch must be able to read its inputs again, so it takes no pipe or device"
            yield Entry.failing(UnreadableError(cause)), {}
            return
        if self.size > _SAFE_BYTES:
            ((_, opened),) = parallel.run(self._opens, [time_limit], Workers(1))
            if isinstance(opened, Crashed):
                yield reading.rest_of_file(reading.cause_of(opened)), {}
                return
        for _, entry in reading.chosen(self._entries(time_limit), self.how.network):
            yield entry, {}

    def _entries(self, time_limit: float | None) -> Iterator[Entry]:
        how = self.how
        entries = read_entries(
            self.path, how.format, directed=how.directed, sha256=self.sha256, encoding=how.encoding
        )
        return reading.within_limits(entries, time_limit, self.size)

    def _opens(self, time_limit: float | None) -> None:
        next(self._entries(time_limit))

    def identity(self) -> Record:
        partner = {"partner_sha256": self.partner.sha256} if self.partner else {}
        return {"sha256": self.sha256, **partner}

    def paths(self) -> list[str]:
        return [self.path, self.partner.path] if self.partner else [self.path]


def files_at(
    names: Iterable[str], how: ReadOptions, base: Path = Path()
) -> Iterator[tuple[str, File]]:
    """Each file with its name. A pair of files is one input, under the name that comes first."""
    paired: set[str] = set()
    for name in names:
        file = File.at(base / name, how)
        if partner := partner_of(Path(file.path)):
            if file.path in paired:
                continue
            file = replace(file, partner=File.at(partner, how))
            paired.add(str(partner))
        yield name, file


@dataclass(frozen=True, slots=True)
class Generated:
    shape: Shape
    seed: int
    replicates: int

    def networks(self, time_limit: float | None) -> Iterator[tuple[Entry, Record]]:
        # A network's seed depends on nothing else in the grid, so configs can share networks.
        stem = f"{self.seed} {self.shape.taxa} {self.shape.cycles}"
        for replicate in range(1, self.replicates + 1):
            seed = int.from_bytes(hashlib.sha256(f"{stem} {replicate}".encode()).digest()[:6])
            yield Entry(partial(generate, self.shape, seed), 20 * self.shape.taxa), {"seed": seed}

    def identity(self) -> Record:
        return {"shape": asdict(self.shape), "seed": self.seed, "replicates": self.replicates}


class DataAlone:
    """No network: `refine` grows one from the input's data."""

    def networks(self, time_limit: float | None) -> Iterator[tuple[Entry, Record]]:
        yield NO_NETWORK, {}

    def identity(self) -> Record:
        return {}


@dataclass(frozen=True, slots=True)
class Input:
    source: str
    content: File | Generated | DataAlone
    options: TaskOptions
    #: Its place in an experiment's grid.
    parameters: Mapping[str, Any] = field(default_factory=dict)
    dataset: Dataset | None = None

    @classmethod
    def of_data(
        cls, options: TaskOptions, encoding: str | None, base: Path, parameters: Mapping[str, Any]
    ) -> "Input":
        """An input of data alone, named after its first file. A cluster needs the paths in full."""
        dataset = Dataset.of(options, encoding, base.absolute())
        return cls(options.data[0], DataAlone(), options, parameters, dataset)

    @property
    def first_index(self) -> int:
        """The position in its file of the first network that `content` gives."""
        return (self.content.how.network if isinstance(self.content, File) else None) or 1

    def description(self) -> Record:
        """Its entry in run.json. Records are good for as long as this is unchanged."""
        parameters = {"parameters": dict(self.parameters)} if self.parameters else {}
        data = {"data_sha256": self.dataset.sha256} if self.dataset else {}
        return {"source": self.source, **parameters, **self.content.identity(), **data}


def key_of(described: Record) -> str:
    """The key by which a record, or an entry of run.json, is matched with its input."""
    source: str = described["source"]
    parameters = described.get("parameters")
    return f"{source}\0{json.dumps(parameters, sort_keys=True)}" if parameters else source


def _is_stream(path: str) -> bool:
    try:
        mode = Path(path).stat().st_mode
    except OSError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))
