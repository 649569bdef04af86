"""The public functions."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TextIO

import networkx

from orient_search.api.adapter import Adapter
from orient_search.api.results import BestOrientation, Score
from orient_search.blocks import catalogue
from orient_search.blocks.classes import NetworkClass
from orient_search.blocks.decomposition import decompose
from orient_search.blocks.orientation import Orientation
from orient_search.errors import OrientSearchError, UsageError
from orient_search.formats.detection import Format
from orient_search.formats.networkx_graphs import to_annotated_networkx
from orient_search.formats.reading import check_format, read_entries, text_entries
from orient_search.formats.text.decoding import check_encoding
from orient_search.limits import NO_DEADLINE, Deadline
from orient_search.parallel import Workers
from orient_search.scoring import scorer
from orient_search.search.options import Leaves, Method, SearchOptions
from orient_search.search.problem import pose
from orient_search.search.solution import Scored
from orient_search.search.solver import solve

Nodes = Iterable[Hashable]


def best_orientation(
    graph: "networkx.Graph[Any]",
    *,
    outgroup: Nodes = (),
    root: Hashable | None = None,
    hybrid: Nodes = (),
    not_hybrid: Nodes = (),
    admixed: Nodes = (),
    unadmixed: Nodes = (),
    network_class: NetworkClass | None = None,
    keep_hybrids: bool = False,
    taxa: Nodes = (),
    leaves: Leaves = "auto",
    method: Method = "auto",
    top: int | None = None,
    smooth: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    explain: bool = False,
    best_effort: bool = False,
) -> BestOrientation:
    """The rooted acyclic orientation with the greatest specificity tau.

    The options are those of `orient-search search`. The graph is never modified.

    >>> import networkx
    >>> graph = networkx.cycle_graph([6, 7, 8, 9])
    >>> graph.add_edges_from([(6, 1), (6, 5), (7, 2), (8, 3), (9, 4)])
    >>> best = best_orientation(graph)
    >>> best.p, best.hybrids[0].vertex, best.tied_roots
    (35, 8, [6, 7, 9])
    """
    adapter = Adapter(graph)
    named = _named(
        adapter,
        root,
        outgroup=outgroup,
        hybrid=hybrid,
        not_hybrid=not_hybrid,
        taxa=taxa,
        admixed=admixed,
        unadmixed=unadmixed,
    )
    named.update(network_class=network_class, keep_hybrids=keep_hybrids)
    named.update(explain=explain, best_effort=best_effort)
    options = SearchOptions(method, leaves, top=top, smooth=smooth, time_limit=time_limit, **named)
    deadline = Deadline(time_limit)
    problem = pose(adapter.graph, options, deadline)
    return BestOrientation(solve(problem, options, deadline, Workers(jobs, scheduler)), adapter)


def orientations(
    graph: "networkx.Graph[Any]",
    *,
    outgroup: Nodes = (),
    root: Hashable | None = None,
    hybrid: Nodes = (),
    not_hybrid: Nodes = (),
    admixed: Nodes = (),
    unadmixed: Nodes = (),
    network_class: NetworkClass | None = None,
    keep_hybrids: bool = False,
    taxa: Nodes = (),
    leaves: Leaves = "auto",
) -> Iterator["networkx.DiGraph[Any]"]:
    """Every admissible rooted acyclic orientation, lazily and once each."""
    adapter = Adapter(graph)
    named = _named(
        adapter,
        root,
        outgroup=outgroup,
        hybrid=hybrid,
        not_hybrid=not_hybrid,
        taxa=taxa,
        admixed=admixed,
        unadmixed=unadmixed,
    )
    named.update(network_class=network_class, keep_hybrids=keep_hybrids)
    space = pose(adapter.graph, SearchOptions(leaves=leaves, **named), NO_DEADLINE).space
    return map(adapter.network, catalogue.orientations(space))


def score(network: "networkx.DiGraph[Any]") -> Score:
    """The score of a rooted network, as it is directed."""
    adapter = Adapter(network)
    orientation = Orientation.as_directed(decompose(adapter.graph))
    return Score(Scored(orientation, scorer.specificity(orientation)), adapter)


def read_networks(
    path: str | os.PathLike[str] | TextIO,
    *,
    format: Format = "auto",
    directed: bool = False,
    encoding: str | None = None,
    on_error: Callable[[OrientSearchError], object] | None = None,
) -> Iterator["networkx.Graph[str]"]:
    """Each network in a file, lazily: a DiGraph where the format has directions, else a Graph.

    `path` may also be a stream of text. With `directed`, an edge list is read as parent, child.
    `encoding` is that of a file that is not Unicode. A network that cannot be read raises its
    error, or is skipped and has its error passed to `on_error`.

    >>> import io
    >>> [sorted(tree["r"]) for tree in read_networks(io.StringIO("(A,B)r; (C,D)r;"))]
    [['A', 'B'], ['C', 'D']]
    """
    check_format(format)
    check_encoding(encoding)
    if isinstance(path, str | bytes | os.PathLike):
        source = os.fsdecode(path)
        entries = read_entries(source, format, directed=directed, encoding=encoding)
    elif isinstance(text := path.read(), str):
        source = str(getattr(path, "name", "<text>"))
        entries = text_entries(text, format, directed=directed)
    else:
        raise UsageError("read_networks takes a path, or a stream that was opened as text")
    for index, entry in enumerate(entries, 1):
        try:
            graph = entry.load()
        except OrientSearchError as error:
            if on_error is None:
                raise error.at(source) from None
            on_error(error.at(source))
        else:
            yield to_annotated_networkx(graph, source=source, index=index)


def _named(adapter: Adapter, root: Hashable | None, **groups: Nodes) -> dict[str, Any]:
    names = {option: adapter.names(nodes) for option, nodes in groups.items()}
    return {**names, "root": None if root is None else adapter.name(root)}
