"""From the files that the user names to the data that a search asks for support."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.evidence.data import Data, DataKind
from orient_search.evidence.support.names import Origin
from orient_search.formats.genetic.concordance import TableCollector
from orient_search.formats.genetic.detection import is_nexus
from orient_search.formats.genetic.faults import MAX_ALIGNMENT_BYTES, naming
from orient_search.formats.genetic.gathering import PathLike, Samples, gathered
from orient_search.formats.genetic.gathering import data_files as data_files
from orient_search.formats.genetic.gene_trees import TreeCollector
from orient_search.formats.genetic.samples import SampleMap, name_of, parse_samples, phylonet_map
from orient_search.formats.genetic.streams import Progress, Reader
from orient_search.formats.names import composed
from orient_search.formats.text.decoding import tidied


@dataclass(frozen=True)
class _Options:
    """How to read data. `DataOptions` describes the fields."""

    samples: Samples = None
    outgroup: str | None = None
    genes: int | None = None
    block_size: int | None = None
    collapse_length: float | None = None
    collapse_support: float | None = None
    encoding: str | None = None

    def taxa_of_samples(self) -> SampleMap:
        samples = self.samples or {}
        if isinstance(samples, str | os.PathLike):
            with naming(path := os.fspath(samples)):
                samples = parse_samples(Reader([path], self.encoding, None, NO_DEADLINE).text(path))
        taxon_of = {composed(str(key)): composed(str(taxon)) for key, taxon in samples.items()}
        # Dsuite has a keyword in place of the outgroup's name.
        aliases = {"Outgroup": (self.outgroup,)} if self.outgroup else {}
        return {sample: (taxon, *aliases.get(taxon, ())) for sample, taxon in taxon_of.items()}

    def origin(self, place: str, kind: DataKind, notes: Iterable[str] = ()) -> Origin:
        """With these notes, and one for each option that is for another kind of data."""
        notes = list(notes)
        if self.genes is not None and kind != "cf":
            notes += ["the number of genes was not used: it is for a table of concordance factors"]
        if self.block_size is not None and kind in ("trees", "cf"):
            notes += ["the block size was not used: it is for sites"]
        if {self.collapse_length, self.collapse_support} != {None} and kind != "trees":
            notes += ["no branches were collapsed: that is for gene trees"]
        is_file = isinstance(self.samples, str | os.PathLike)
        return Origin(place, tuple(notes), str(self.samples) if is_file else None)


def read_data(
    paths: Iterable[PathLike],
    *,
    progress: Progress | None = None,
    deadline: Deadline = NO_DEADLINE,
    **keywords: Any,
) -> Data:
    """The data in some files or folders, which must all be of one kind.

    The keywords are those of `_Options`. Gene trees and tables are read now. Sites are read, and
    `progress` is told of them, each time that they are asked about, unless they are `shared`.
    """
    options = _Options(**keywords)
    scout, taxon_of = Reader([], options.encoding, None, deadline), options.taxa_of_samples()
    kind, files, notes = gathered(paths, options.samples, scout)
    if options.samples is None and kind in ("trees", "alignment"):
        taxon_of = _taxa_for_phylonet(files, scout)
    place = files[0] + f" and {len(files) - 1:,} more" * (len(files) > 1)
    origin = options.origin(place, kind, notes)
    if kind not in ("trees", "cf"):
        # Loaded late, as a small search with gene trees needs no reader of sites.
        from orient_search.evidence.support.sites import Sites
        from orient_search.formats.genetic.site_files import SiteFiles

        source = SiteFiles(kind, files, taxon_of, options.block_size, options.encoding, progress)
        in_headers = source.names(scout)
        return Sites(kind, source, origin.noting(scout.notes), in_headers, options.block_size)
    collapse = options.collapse_length, options.collapse_support
    collector = TableCollector(options.genes) if kind == "cf" else TreeCollector(*collapse)
    reader = Reader(files, options.encoding, progress, deadline)
    for path in files:
        with naming(path):
            collector.add(reader.text(path), partial(reader.advance, path))
        reader.advance(path, 1)
    names = [name_of(label, taxon_of) for label in collector.labels]
    return collector.data(names, origin.noting(reader.notes))


def from_newick(
    strings: Iterable[str], *, deadline: Deadline = NO_DEADLINE, **keywords: Any
) -> Data:
    """Gene trees from Newick strings, each of one tree or more. The keywords are `read_data`'s."""
    options = _Options(**keywords)
    taxon_of = options.taxa_of_samples()
    trees = TreeCollector(options.collapse_length, options.collapse_support)
    with naming("the gene trees"):
        trees.add("\n".join(tidied(text).strip() for text in strings), lambda _: deadline.check())
    names = [name_of(label, taxon_of) for label in trees.labels]
    return trees.data(names, options.origin("the gene trees", "trees"))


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
        with spooled(source.stretches(None, deadline), str(folder) if folder else None) as spool:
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
