"""From the files that the user names to the data that a search asks for support."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import UnreadableError
from orient_search.evidence.data import Data
from orient_search.evidence.support.names import Origin
from orient_search.evidence.support.trees import GeneTrees
from orient_search.formats.genetic.gene_trees import TreeCollector
from orient_search.formats.genetic.samples import name_of, parse_samples
from orient_search.formats.genetic.streams import Progress, Reader, naming
from orient_search.formats.text.decoding import tidied

PathLike = str | os.PathLike[str]
Samples = PathLike | Mapping[str, str] | None

_INDEX_SUFFIXES = (".tbi", ".csi", ".fai", ".gzi", ".idx")


def data_files(paths: Iterable[PathLike], samples: Samples = None) -> list[str]:
    """The files of data that `read_data` reads, in order. None is opened.

    A folder stands for its files in name order, but for hidden ones, indexes and `samples`.
    """
    files = []
    for path in [os.fspath(path) for path in paths]:
        with naming(path):
            files += _files_in(Path(path), samples) if Path(path).is_dir() else [path]
    return files


def _files_in(folder: Path, samples: Samples) -> list[str]:
    skipped = Path(samples).resolve() if isinstance(samples, str | os.PathLike) else None
    files = sorted(
        str(path)
        for path in folder.iterdir()
        if not (path.name.startswith(".") or path.suffix in _INDEX_SUFFIXES or path.is_dir())
        and path.name not in ("Thumbs.db", "desktop.ini")
        and not (skipped and path.name == skipped.name and path.resolve() == skipped)
    )
    if not files:
        raise UnreadableError("the folder has no files")
    return files


def read_data(
    paths: Iterable[PathLike],
    *,
    samples: Samples = None,
    genes: int | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
    deadline: Deadline = NO_DEADLINE,
) -> Data:
    """The data in some files or folders, all of one kind."""
    files = data_files(paths, samples)
    taxon_of = _taxa_of_samples(samples, encoding)
    reader, trees = Reader(files, encoding, progress, deadline), TreeCollector(deadline)
    for path in files:
        with naming(path):
            trees.add_newick(reader.text(path))
    names = [name_of(label, taxon_of) for label in trees.labels]
    return GeneTrees(trees.forest(), names, Origin(_place(files), tuple(reader.notes)))


def from_newick(
    strings: Iterable[str], *, samples: Samples = None, encoding: str | None = None
) -> Data:
    """Gene trees from Newick strings, each of one tree or more. `encoding` is that of `samples`."""
    taxon_of, trees = _taxa_of_samples(samples, encoding), TreeCollector(NO_DEADLINE)
    with naming("the gene trees"):
        trees.add_newick("\n".join(tidied(text).strip() for text in strings))
    names = [name_of(label, taxon_of) for label in trees.labels]
    return GeneTrees(trees.forest(), names, Origin("the gene trees"))


@contextmanager
def shared(
    data: Data, folder: PathLike | None = None, deadline: Deadline = NO_DEADLINE
) -> Iterator[Data]:
    """The same data, for many networks or processes, with no file read twice."""
    yield data


def _taxa_of_samples(samples: Samples, encoding: str | None) -> dict[str, str]:
    if samples is None or isinstance(samples, Mapping):
        return {str(sample): str(taxon) for sample, taxon in (samples or {}).items()}
    with naming(path := os.fspath(samples)):
        return parse_samples(Reader([path], encoding, None, NO_DEADLINE).text(path))


def _place(files: Sequence[str]) -> str:
    return files[0] + f" and {len(files) - 1:,} more" * (len(files) > 1)
