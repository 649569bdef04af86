"""The inputs of a run: files or generated networks, each with the options to search it under."""

import hashlib
import json
import stat
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from orient_search import limits
from orient_search.blocks.generator import Shape, generate
from orient_search.errors import UnreadableError
from orient_search.formats.detection import Format
from orient_search.formats.entry import Entry
from orient_search.formats.reading import read_entries
from orient_search.formats.text.sources import digest
from orient_search.report.records import Record
from orient_search.search.options import SearchOptions


@dataclass(frozen=True, slots=True)
class File:
    path: str
    format: Format
    #: None if the file cannot be read.
    sha256: str | None

    @classmethod
    def at(cls, path: Path, format: Format) -> "File":
        # Absolute, so that a file named - is not taken for standard input.
        name = str(path.absolute())
        with suppress(OSError):
            found = path.stat()
            if found.st_size <= limits.MAX_INPUT_BYTES and stat.S_ISREG(found.st_mode):
                with path.open("rb") as stream:
                    return cls(name, format, digest(stream))
        return cls(name, format, None)

    def networks(self) -> Iterator[tuple[Entry, Record]]:
        if self.sha256 is None and _is_stream(self.path):
            cause = "a batch must be able to read its inputs again, so it takes no pipe or device"
            yield Entry.failing(UnreadableError(cause)), {}
        else:
            yield from ((e, {}) for e in read_entries(self.path, self.format, sha256=self.sha256))

    def identity(self) -> Record:
        return {"sha256": self.sha256}


@dataclass(frozen=True, slots=True)
class Generated:
    shape: Shape
    seed: int
    replicates: int

    def networks(self) -> Iterator[tuple[Entry, Record]]:
        # A network's seed depends on nothing else in the grid, so configs can share networks.
        stem = f"{self.seed} {self.shape.taxa} {self.shape.cycles}"
        for replicate in range(1, self.replicates + 1):
            seed = int.from_bytes(hashlib.sha256(f"{stem} {replicate}".encode()).digest()[:6])
            yield Entry(partial(generate, self.shape, seed), 20 * self.shape.taxa), {"seed": seed}

    def identity(self) -> Record:
        return {"shape": asdict(self.shape), "seed": self.seed, "replicates": self.replicates}


@dataclass(frozen=True, slots=True)
class Input:
    source: str
    content: File | Generated
    options: SearchOptions
    #: Its place in an experiment's grid.
    parameters: Mapping[str, Any] = field(default_factory=dict)

    def description(self) -> Record:
        """Its entry in run.json. Records are good for as long as this is unchanged."""
        parameters = {"parameters": dict(self.parameters)} if self.parameters else {}
        return {"source": self.source, **parameters, **self.content.identity()}


def key_of(described: Record) -> str:
    """What ties a record, or an entry of run.json, to its input."""
    source: str = described["source"]
    parameters = described.get("parameters")
    return f"{source}\0{json.dumps(parameters, sort_keys=True)}" if parameters else source


def _is_stream(path: str) -> bool:
    try:
        mode = Path(path).stat().st_mode
    except OSError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))
