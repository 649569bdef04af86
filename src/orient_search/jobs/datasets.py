"""The files that `--data` and `--samples` name. The readers are imported late: they bring numpy."""

import glob
import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from orient_search.errors import UnreadableError, UsageError
from orient_search.evidence.data import Data
from orient_search.formats.text.sources import digest
from orient_search.search.options import DataOptions

#: Told how many bytes have been read, and how many there are.
Progress = Callable[[int, int], None]


def check_has_data(options: DataOptions) -> None:
    """Refuse an option that would do nothing, for lack of data."""
    given = {"--samples": options.samples, "--min-z": options.min_z, "--genes": options.genes}
    for flag, value in given.items():
        if value is not None and not options.data:
            raise UsageError(f"{flag} does nothing without data. Add --data PATH")


def expanded(patterns: Iterable[str], base: Path = Path()) -> tuple[str, ...]:
    """The paths, with wildcards expanded. One that matches nothing is kept, to get its error."""
    paths = []
    for pattern in patterns:
        is_literal = os.path.lexists(base / pattern)
        found = [] if is_literal else glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207
        paths += [str(base / name) for name in sorted(found) or [pattern]]
    return tuple(paths)


@dataclass(frozen=True)
class Dataset:
    """All that decides how data are read. Searches with equal datasets share one reading."""

    paths: tuple[str, ...]
    samples: str | None
    genes: int | None
    encoding: str | None

    @classmethod
    def of(
        cls, options: DataOptions, encoding: str | None, base: Path = Path()
    ) -> "Dataset | None":
        """None without data. Paths are relative to `base`, and may have wildcards."""
        if not options.data:
            return None
        samples = options.samples and str(base / options.samples)
        return cls(expanded(options.data, base), samples, options.genes, encoding)

    @cached_property
    def files(self) -> list[str]:
        """Each file that is read: none may be overwritten, or taken for a network."""
        from orient_search.formats.genetic.reading import data_files

        files = list(self.paths)
        # Reading will report it.
        with suppress(UnreadableError):
            files = data_files(self.paths, self.samples)
        return files + ([self.samples] if self.samples else [])

    @cached_property
    def sha256(self) -> str:
        """One digest of all the files, by which a result folder notices a change."""
        whole = hashlib.sha256()
        for path in map(Path, self.files):
            with suppress(OSError):
                if path.exists() and not path.is_file():
                    cause = "a batch must be able to read its data again, so it takes only files"
                    raise UnreadableError(cause).at(str(path))
                with path.open("rb") as stream:
                    whole.update(digest(stream).encode())
        return whole.hexdigest()

    def read(self, progress: Progress | None = None) -> Data:
        from orient_search.formats.genetic.reading import read_data

        return read_data(
            self.paths,
            samples=self.samples,
            genes=self.genes,
            encoding=self.encoding,
            progress=progress,
        )

    @contextmanager
    def shared(self, progress: Progress | None, folder: Path | None = None) -> Iterator[Data]:
        """The data, for any number of networks and worker processes, with each file read once.

        Sites are kept meanwhile in a temporary file, in `folder` if one is given.
        """
        from orient_search.formats.genetic.reading import shared

        with shared(self.read(progress), folder) as data:
            yield data
