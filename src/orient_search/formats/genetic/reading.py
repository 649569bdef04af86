"""From the files that the user names to the data that a search asks for support."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import UnreadableError
from orient_search.evidence.data import Data, DataKind
from orient_search.evidence.support.names import Origin
from orient_search.evidence.support.trees import GeneTrees
from orient_search.formats.genetic.detection import (
    CONTENTS,
    NETWORK_AS_DATA,
    is_fasta,
    is_nexus,
    kind_of,
    may_be_phylip,
)
from orient_search.formats.genetic.gene_trees import TreeCollector
from orient_search.formats.genetic.samples import SampleMap, name_of, parse_samples
from orient_search.formats.genetic.streams import Advance, Progress, Reader, bad_line, naming
from orient_search.formats.names import composed
from orient_search.formats.text.decoding import tidied
from orient_search.phrases import quoted

PathLike = str | os.PathLike[str]
Samples = PathLike | Mapping[str, str] | None

#: How much of a file is looked at to tell its kind, at first and at most.
_HEAD_BYTES = (2**16, 2**22)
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
    outgroup: str | None = None,
    genes: int | None = None,
    block_size: int | None = None,
    collapse_length: float | None = None,
    collapse_support: float | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
    deadline: Deadline = NO_DEADLINE,
) -> Data:
    """The data in some files or folders, which must all be of one kind.

    The options are those of `DataOptions`. Gene trees and tables are read now. Sites are read, and
    `progress` is told of them, each time that they are asked about, unless they are `shared`.
    """
    files, notes = _without_repeats(data_files(paths, samples))
    taxon_of = _taxa_of_samples(samples, outgroup, encoding)
    scout = Reader(files, encoding, None, deadline)
    kind = _common_kind(files, scout)
    notes += _unused(kind, genes, block_size, (collapse_length, collapse_support))
    place = files[0] + f" and {len(files) - 1:,} more" * (len(files) > 1)
    origin, reader = _origin(place, samples), Reader(files, encoding, progress, deadline)

    def read_into(add: Callable[[str, Advance], None]) -> None:
        for path in files:
            with naming(path):
                add(reader.text(path), partial(reader.advance, path))
            reader.advance(path, 1)
        notes.extend(reader.notes)

    if kind == "trees":
        trees = TreeCollector(collapse_length, collapse_support)
        read_into(trees.add)
        return _gene_trees(trees, taxon_of, origin, notes)
    if kind == "cf":
        from orient_search.formats.genetic.concordance import TableCollector

        table = TableCollector(genes)
        read_into(table.add)
        names = [name_of(label, taxon_of) for label in table.labels]
        return table.table(names, origin._replace(notes=(*notes, *table.notes())))
    from orient_search.evidence.support.sites import Sites
    from orient_search.formats.genetic.site_files import SiteFiles

    source = SiteFiles(kind, files, taxon_of, block_size, encoding, progress)
    in_headers = source.names(scout)
    return Sites(
        kind, source, origin._replace(notes=(*notes, *scout.notes)), in_headers, block_size
    )


def _unused(
    kind: DataKind, genes: int | None, block_size: int | None, collapse: tuple[float | None, ...]
) -> Iterator[str]:
    """A note for each option that is for another kind of data."""
    if genes is not None and kind != "cf":
        yield "the number of genes was not used: it is for a table of concordance factors"
    if block_size is not None and kind in ("trees", "cf"):
        yield "the block size was not used: it is for sites"
    if set(collapse) != {None} and kind != "trees":
        yield "no branches were collapsed: that is for gene trees"


def _without_repeats(files: Sequence[str]) -> tuple[list[str], list[str]]:
    """Each file once, since loci that count twice would inflate z, and a note if any was twice."""
    by_real_path: dict[str, str] = {}
    notes = []
    for path in files:
        if (real := os.path.realpath(path)) in by_real_path:
            notes = [f"{path} was given as data more than once, and was read once"]
        by_real_path.setdefault(real, path)
    if not files:
        raise UnreadableError("no file of data was given")
    return list(by_real_path.values()), notes


def _common_kind(files: Sequence[str], reader: Reader) -> DataKind:
    first = None
    for path in files:
        with naming(path):
            kind = _kind(path, reader)
            if kind != (first := first or kind):
                raise UnreadableError(
                    f"this file has {CONTENTS[kind]}, but {files[0]} has {CONTENTS[first]}. "
                    "All the data must be of one kind"
                )
    return kind


def _kind(path: str, reader: Reader) -> DataKind:
    if path == "-" or (Path(path).exists() and not Path(path).is_file()):
        raise UnreadableError("data must be in a file, not a pipe, as they are read more than once")
    for size in _HEAD_BYTES:
        head = reader.head(path, size)
        kind = "alignment" if is_fasta(head) or may_be_phylip(head) else kind_of(head)
        if kind:
            return kind
    if not head.strip():
        raise UnreadableError("the file is empty")
    if is_nexus(head) or head.lstrip().startswith("("):
        return "trees"
    line = head.count("\n", 0, len(head) - len(head.lstrip())) + 1
    raise bad_line(
        line,
        f"a file that starts with {quoted(head.lstrip().partition(chr(10))[0])} is not gene trees, "
        f"concordance factors, an alignment of DNA, a VCF or allele counts. {NETWORK_AS_DATA}",
    )


def from_newick(
    strings: Iterable[str],
    *,
    samples: Samples = None,
    outgroup: str | None = None,
    genes: int | None = None,
    block_size: int | None = None,
    collapse_length: float | None = None,
    collapse_support: float | None = None,
    encoding: str | None = None,
    deadline: Deadline = NO_DEADLINE,
) -> Data:
    """Gene trees from Newick strings, each of one tree or more. `encoding` is that of `samples`."""
    taxon_of = _taxa_of_samples(samples, outgroup, encoding)
    trees = TreeCollector(collapse_length, collapse_support)
    with naming("the gene trees"):
        trees.add("\n".join(tidied(text).strip() for text in strings), lambda _: deadline.check())
    notes = list(_unused("trees", genes, block_size, (collapse_length, collapse_support)))
    return _gene_trees(trees, taxon_of, _origin("the gene trees", samples), notes)


def _gene_trees(
    trees: TreeCollector, taxon_of: SampleMap, origin: Origin, notes: Sequence[str]
) -> GeneTrees:
    names = [name_of(label, taxon_of) for label in trees.labels]
    return GeneTrees(trees.forest(), names, origin._replace(notes=(*notes, *trees.notes())))


def _origin(place: str, samples: Samples) -> Origin:
    is_file = isinstance(samples, str | os.PathLike)
    return Origin(place, samples=str(samples) if is_file else None)


@contextmanager
def shared(
    data: Data, folder: PathLike | None = None, deadline: Deadline = NO_DEADLINE
) -> Iterator[Data]:
    """The same data, to be used for many networks or sent to other processes within the block.

    Sites are read once, into a temporary file in `folder`, which the other processes must see.
    """
    from orient_search.evidence.support.sites import Sites
    from orient_search.formats.genetic.site_files import SiteFiles
    from orient_search.formats.genetic.spool import spooled

    if isinstance(data, Sites) and isinstance(data.source, SiteFiles):
        stretches = data.source.stretches(None, deadline)
        with spooled(stretches, None if folder is None else str(folder)) as spool:
            yield replace(data, source=spool)
    else:
        yield data


def _taxa_of_samples(samples: Samples, outgroup: str | None, encoding: str | None) -> SampleMap:
    if isinstance(samples, str | os.PathLike):
        with naming(path := os.fspath(samples)):
            samples = parse_samples(Reader([path], encoding, None, NO_DEADLINE).text(path))
    taxon_of = {composed(str(key)): composed(str(taxon)) for key, taxon in (samples or {}).items()}
    # Dsuite has a keyword in place of the outgroup's name.
    aliases = {"Outgroup": (outgroup,)} if outgroup else {}
    return {sample: (taxon, *aliases.get(taxon, ())) for sample, taxon in taxon_of.items()}
