"""The files that `--data` and `--samples` name. The readers are imported late: they bring numpy."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from orient_search.advice import advise, spelt
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import UnreadableError, UsageError
from orient_search.evidence.data import Data
from orient_search.formats.text.sources import digest
from orient_search.jobs.reading import before, matches
from orient_search.options import declared
from orient_search.search.options import ADD_DATA, DataOptions

#: Told how many bytes have been read, and how many there are.
Progress = Callable[[int, int], None]


def check_has_data(options: DataOptions) -> None:
    """Refuse an option that would do nothing, for lack of data."""
    for each in () if options.data else declared(DataOptions):
        if each.name != "data" and getattr(options, each.name) is not None:
            raise UsageError(f"{spelt(each.flags[0])} does nothing without data{advise(ADD_DATA)}")


def one_for_each_set(names: Sequence[str], base: Path = Path()) -> list[str]:
    """Without the files of SNPs and of samples that belong to genotypes among them."""
    from orient_search.formats.genetic import companions

    others = {each for name in names for each in companions.of(str(base / name))}
    return [name for name in names if str(base / name) not in others]


@dataclass(frozen=True)
class Dataset:
    """All that decides how data are read. Searches with equal datasets share one reading."""

    #: With the paths as they are opened, and without what only matters after reading.
    options: DataOptions
    encoding: str | None
    #: The taxon that Dsuite's word `Outgroup` stands for in a map of samples.
    outgroup: str | None = None
    #: Whether `options.data` are gene trees themselves, and not paths.
    is_newick: bool = False

    @classmethod
    def of(
        cls,
        options: DataOptions,
        encoding: str | None,
        base: Path = Path(),
        *,
        is_newick: bool = False,
    ) -> "Dataset | None":
        """None without data. Paths are relative to `base`, and may have wildcards."""
        if not options.data:
            return None
        own = {each.name: getattr(options, each.name) for each in declared(DataOptions)}
        if not is_newick:
            names = (name for pattern in options.data for name in matches(pattern, base))
            own["data"] = tuple(str(base / name) for name in names)
        if isinstance(options.samples, str):
            own["samples"] = str(base / options.samples)
        own["min_z"] = None
        outgroup: Sequence[str] = getattr(options, "outgroup", ()) if options.samples else ()
        only = outgroup[0] if len(outgroup) == 1 else None
        return cls(DataOptions(**own), encoding, only, is_newick)

    @cached_property
    def files(self) -> list[str]:
        """Each file that is read: none may be overwritten, or taken for a network."""
        from orient_search.formats.genetic.reading import data_files

        files, samples = [] if self.is_newick else list(self.options.data), self.options.samples
        # Reading will report it.
        with suppress(UnreadableError):
            files = data_files(files, samples)
        return files + ([samples] if isinstance(samples, str) else [])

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

    def read(self, progress: Progress | None = None, deadline: Deadline = NO_DEADLINE) -> Data:
        from orient_search.formats.genetic.reading import from_newick, read_data

        options = self.options
        how: dict[str, Any] = {
            "samples": options.samples,
            "outgroup": self.outgroup,
            "collapse_length": options.collapse_length,
            "collapse_support": options.collapse_support,
            "genes": options.genes,
            "block_size": options.block_size,
            "encoding": self.encoding,
            "deadline": deadline,
        }
        read = from_newick if self.is_newick else partial(read_data, progress=progress)
        return before(deadline, lambda: read(options.data, **how))

    @contextmanager
    def shared(
        self,
        progress: Progress | None,
        folder: Path | None = None,
        deadline: Deadline = NO_DEADLINE,
    ) -> Iterator[Data]:
        """The data, for any number of networks and worker processes, with each file read once.

        Sites are kept meanwhile in a temporary file, in `folder` if one is given.
        """
        from orient_search.formats.genetic.reading import shared

        with shared(self.read(progress, deadline), folder, deadline) as data:
            yield data
