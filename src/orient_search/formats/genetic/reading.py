"""From the files that the user names to the data that a search asks for support."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.evidence.data import Data, DataKind
from orient_search.evidence.support.names import Origin
from orient_search.evidence.support.trees import GeneTrees
from orient_search.formats.genetic.detection import is_nexus
from orient_search.formats.genetic.gathering import PathLike, Samples, gathered
from orient_search.formats.genetic.gathering import data_files as data_files
from orient_search.formats.genetic.gene_trees import TreeCollector
from orient_search.formats.genetic.samples import SampleMap, name_of, parse_samples, phylonet_map
from orient_search.formats.genetic.sizes import MAX_ALIGNMENT_BYTES
from orient_search.formats.genetic.streams import Advance, Progress, Reader, naming
from orient_search.formats.names import composed
from orient_search.formats.text.decoding import tidied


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
    scout = Reader([], encoding, None, deadline)
    taxon_of = _taxa_of_samples(samples, outgroup, encoding)
    kind, files, notes = gathered(paths, samples, scout)
    if samples is None and kind in ("trees", "alignment"):
        taxon_of = _taxa_for_phylonet(files, scout)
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
    forest = trees.forest()
    origin = origin._replace(notes=(*notes, *trees.notes()), doubts=tuple(trees.doubts()))
    return GeneTrees(forest, names, origin)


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

    source = data.source if isinstance(data, Sites) else None
    if isinstance(data, Sites) and isinstance(source, SiteFiles) and source.is_worth_copying():
        stretches = source.stretches(None, deadline)
        with spooled(stretches, None if folder is None else str(folder)) as spool:
            yield replace(data, source=spool)
    else:
        yield data


def _taxa_for_phylonet(files: Sequence[str], reader: Reader) -> SampleMap:
    """The map in a PhyloNet file. A sample whose taxon the network lacks stands for itself."""
    with naming(files[0]):
        if len(files) > 1 or not is_nexus(reader.head(files[0], 2**16)):
            return {}
        taxon_of = phylonet_map(reader.text(files[0], MAX_ALIGNMENT_BYTES))
    return {composed(key): (composed(taxon), composed(key)) for key, taxon in taxon_of.items()}


def _taxa_of_samples(samples: Samples, outgroup: str | None, encoding: str | None) -> SampleMap:
    if isinstance(samples, str | os.PathLike):
        with naming(path := os.fspath(samples)):
            samples = parse_samples(Reader([path], encoding, None, NO_DEADLINE).text(path))
    taxon_of = {composed(str(key)): composed(str(taxon)) for key, taxon in (samples or {}).items()}
    # Dsuite has a keyword in place of the outgroup's name.
    aliases = {"Outgroup": (outgroup,)} if outgroup else {}
    return {sample: (taxon, *aliases.get(taxon, ())) for sample, taxon in taxon_of.items()}
