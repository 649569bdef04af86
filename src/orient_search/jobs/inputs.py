"""The inputs of a run: files or generated networks, each with the options to search it under."""

import glob
import hashlib
import json
import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from orient_search import limits
from orient_search.cactus.generator import Shape, generate
from orient_search.errors import UnreadableError
from orient_search.formats.detection import Format
from orient_search.formats.entry import Entry
from orient_search.formats.reading import read_entries
from orient_search.phrases import listing
from orient_search.report.records import Record
from orient_search.search.options import SearchOptions

MANIFEST, RESULTS = "run.json", "results.jsonl"


@dataclass(frozen=True, slots=True)
class File:
    path: str
    format: Format
    #: None if the file cannot be read.
    sha256: str | None

    @classmethod
    def at(cls, path: str, format: Format) -> "File":
        try:
            found = (file := Path(path)).stat()
            if found.st_size > limits.MAX_INPUT_BYTES or not stat.S_ISREG(found.st_mode):
                return cls(path, format, None)
            with file.open("rb") as stream:
                return cls(path, format, hashlib.file_digest(stream, "sha256").hexdigest())
        except OSError:
            return cls(path, format, None)

    def networks(self) -> Iterator[tuple[Entry, Record]]:
        return ((entry, {}) for entry in read_entries(self.path, self.format))

    def identity(self) -> Record:
        return {"sha256": self.sha256}


@dataclass(frozen=True, slots=True)
class Generated:
    shape: Shape
    seed: int
    replicates: int

    def networks(self) -> Iterator[tuple[Entry, Record]]:
        # A network's seed depends on nothing else in the grid, so growing the grid keeps it.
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


def find_files(patterns: Iterable[str], output: Path, base: Path = Path()) -> list[str]:
    """The files that paths, folders and globs name, relative to `base`, each once and in order.

    A path that matches nothing is kept, to get an error record of its own.
    """
    inside_output = os.path.realpath(output) + os.sep
    found: dict[str, str] = {}
    patterns = list(patterns)
    for pattern in patterns:
        is_literal = os.path.lexists(base / pattern)
        matches = [] if is_literal else sorted(glob.glob(pattern, root_dir=base, recursive=True))  # noqa: PTH207
        for match in matches or [pattern]:
            for name in _files_under(base, match):
                real = os.path.realpath(base / name)
                if not real.startswith(inside_output):
                    found.setdefault(real, os.path.normpath(name))
    if not any(map(os.path.exists, found)):
        raise UnreadableError(
            f"no input file was found in {listing(patterns)}, outside the output folder {output}"
        )
    return list(found.values())


def _files_under(base: Path, name: str) -> Iterator[str]:
    """The file itself, or all that a folder holds but hidden files and result folders."""
    if not os.path.isdir(base / name):  # noqa: PTH112 (pathlib raises on a name that is too long)
        yield name
        return
    unreadable: list[OSError] = []
    for folder, folders, files in os.walk(base / name, onerror=unreadable.append):
        is_result_folder = MANIFEST in files and RESULTS in files
        folders[:] = [] if is_result_folder else sorted(f for f in folders if f[0] != ".")
        here, shown = Path(folder), name / Path(folder).relative_to(base / name)
        for file in [] if is_result_folder else sorted(files):
            # A broken link gets an error record; a pipe or a socket is passed over.
            if file[0] != "." and ((here / file).is_file() or not (here / file).exists()):
                yield f"{shown}{os.sep}{file}"
    yield from (str(name / Path(error.filename).relative_to(base / name)) for error in unreadable)
