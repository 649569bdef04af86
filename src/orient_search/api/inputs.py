"""Read what a caller gives as a network or as data: a graph, Newick text, a path or a stream."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TextIO

import networkx

from orient_search.advice import Hint, advise
from orient_search.api.adapter import Adapter
from orient_search.deadline import Deadline
from orient_search.errors import OrientSearchError, UsageError
from orient_search.evidence.data import Data
from orient_search.formats.entry import Entry
from orient_search.formats.networkx_graphs import to_annotated_networkx
from orient_search.formats.reading import read_entries, text_entries
from orient_search.jobs import reading
from orient_search.jobs.datasets import Dataset, check_has_data
from orient_search.jobs.reading import ReadOptions
from orient_search.search.options import DataOptions

PathLike = str | os.PathLike[str]
_TEXT = "<text>"


def entries_of(
    given: PathLike | TextIO, how: ReadOptions
) -> tuple[str, Iterator[tuple[int, Entry]]]:
    """The name of the source, and its networks with their positions."""
    if isinstance(given, str) and _is_newick(given):
        source, entries = _TEXT, text_entries(given, how.format, directed=how.directed)
    elif isinstance(given, str | bytes | os.PathLike):
        source = os.fsdecode(given)
        entries = read_entries(source, how.format, directed=how.directed, encoding=how.encoding)
    elif hasattr(given, "read") and isinstance(text := given.read(), str):
        source = str(getattr(given, "name", _TEXT))
        entries = text_entries(text, how.format, directed=how.directed)
    else:
        raise UsageError(
            "read_networks takes a path, a Newick string, or a stream that was opened as text"
        )
    return source, reading.chosen(entries, how.network)


def adapter_for(given: "networkx.Graph[Any] | PathLike", how: ReadOptions) -> Adapter:
    """Read the one network that a function was given."""
    if isinstance(given, networkx.Graph):
        return Adapter(given)
    if not isinstance(given, str | os.PathLike):
        raise UsageError(
            f"expected a networkx graph, a Newick string or a path, not this {type(given).__name__}"
        )
    source, entries = entries_of(given, how)
    index, entry = next(entries)
    if next(entries, None):
        what = "the string" if source == _TEXT else source
        ways = advise(
            Hint("choose one with", "--network"), "take each in turn from `read_networks`"
        )
        raise UsageError(f"{what} holds several networks{ways}")
    try:
        graph = entry.load()
    except OrientSearchError as error:
        raise error.at(source) from None
    adapter = Adapter(to_annotated_networkx(graph, source=source, index=index))
    if source == _TEXT:
        adapter.graph.notes[:0] = graph.notes
    else:
        # As it was read, so that the result is that of the command line to the last digit.
        adapter.graph, adapter.source = graph, source
        adapter.files += map(_absolute, reading.with_partners([source]))
    return adapter


def data_fields(data: object, samples: object) -> dict[str, Any]:
    """The arguments `data` and `samples`, as `DataOptions` has them."""
    is_one = isinstance(data, str | bytes | Mapping)
    several = data if isinstance(data, Iterable) and not is_one else [data]
    given: list[Any] = [] if data is None else list(several)
    # A pattern that matches no file must not pass for a search by tau alone.
    if data is not None and not given:
        raise UsageError("`data` is empty. To do without data, leave it out or give None")
    for each in given:
        if not isinstance(each, str | os.PathLike):
            kind = type(each).__name__
            raise UsageError(f"`data` takes paths, or gene trees as Newick strings, not {kind}")
    if not isinstance(samples, str | os.PathLike | Mapping | None):
        raise UsageError(f"`samples` takes a path or a dict, not {type(samples).__name__}")
    if isinstance(samples, os.PathLike):
        samples = os.fspath(samples)
    return {"data": tuple(map(os.fspath, given)), "samples": samples}


def data_of(
    options: DataOptions, encoding: str | None, adapter: Adapter, deadline: Deadline
) -> Data | None:
    """Read the data, from paths or Newick strings, and tell the adapter which files to guard."""
    check_has_data(options)
    are_trees = set(map(_is_newick, options.data))
    if len(are_trees) > 1:
        raise UsageError("`data` takes either paths or gene trees as Newick strings, not both")
    if not (dataset := Dataset.of(options, encoding, is_newick=True in are_trees)):
        return None
    data = dataset.read(deadline=deadline)
    adapter.files += map(_absolute, dataset.files)
    return data


def _absolute(path: str) -> str:
    return str(Path(path).absolute())


def _is_newick(text: str) -> bool:
    """Whether a text is meant as Newick, however broken, and not as the name of a file."""
    bare = text.strip()
    looks_so = "(" in bare and (bare.endswith(";") or (bare[0] == "(" and bare.endswith(")")))
    return looks_so and not os.path.lexists(text)
