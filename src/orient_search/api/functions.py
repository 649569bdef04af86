"""The public functions."""

import io
import itertools
import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TextIO

import networkx

from orient_search.api.adapter import Adapter
from orient_search.api.messages import for_python
from orient_search.api.results import BestOrientation, Score
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import OrientSearchError, UsageError
from orient_search.formats.detection import Format
from orient_search.formats.networkx_graphs import to_annotated_networkx
from orient_search.formats.reading import check_format, read_entries, text_entries
from orient_search.formats.text.decoding import check_encoding
from orient_search.parallel import Workers
from orient_search.placements import catalogue
from orient_search.placements.classes import NetworkClass
from orient_search.placements.orientation import Orientation
from orient_search.scoring import scorer
from orient_search.search.options import Leaves, Method, SearchOptions
from orient_search.search.posing.descriptions import DescribedSkeleton
from orient_search.search.posing.problem import pose
from orient_search.search.solution import Scored
from orient_search.search.solver import solve

Nodes = Iterable[Hashable]


def best_orientation(
    graph: "networkx.Graph[Any] | str",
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

    The options are those of `orient-search search`. The graph, which may also be a Newick string,
    is never modified.

    >>> import networkx
    >>> graph = networkx.cycle_graph([6, 7, 8, 9])
    >>> graph.add_edges_from([(6, 1), (6, 5), (7, 2), (8, 3), (9, 4)])
    >>> best = best_orientation(graph)
    >>> best.p, best.hybrids[0].vertex, best.tied_roots
    (35, 8, [6, 7, 9])
    """
    adapter = _adapter(graph)
    with adapter.errors(scheduler or ""):
        options = SearchOptions(
            method,
            leaves,
            **_named(adapter, root, outgroup, hybrid, not_hybrid, admixed, unadmixed, taxa),
            network_class=network_class,
            keep_hybrids=keep_hybrids,
            top=top,
            smooth=smooth,
            time_limit=time_limit,
            explain=explain,
            best_effort=best_effort,
        )
        deadline = Deadline(time_limit)
        problem = pose(adapter.graph, options, deadline)
        return BestOrientation(solve(problem, options, deadline, Workers(jobs, scheduler)), adapter)


def orientations(
    graph: "networkx.Graph[Any] | str",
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
    adapter = _adapter(graph)
    with adapter.errors():
        named = _named(adapter, root, outgroup, hybrid, not_hybrid, admixed, unadmixed, taxa)
        options = SearchOptions(
            leaves=leaves, network_class=network_class, keep_hybrids=keep_hybrids, **named
        )
        space = pose(adapter.graph, options, NO_DEADLINE).space

    def networks() -> Iterator["networkx.DiGraph[Any]"]:
        with adapter.errors():
            yield from map(adapter.network, catalogue.orientations(space))

    return networks()


def score(network: "networkx.DiGraph[Any] | str") -> Score:
    """The score of a rooted network, as it is directed.

    >>> score("((A,(B)#H1),(#H1,C),D);").hybrids[0].vertex
    'H1'
    """
    adapter = _adapter(network)
    with adapter.errors():
        orientation = Orientation.as_directed(DescribedSkeleton.decomposed(adapter.graph))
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

    `path` may also be a Newick string, or a stream of text. With `directed`, an edge list is read
    as parent, child. `encoding` is that of a file that is not Unicode. A network that cannot be
    read raises its error, or is skipped and has its error passed to `on_error`.

    >>> [sorted(tree["r"]) for tree in read_networks("(A,B)r; (C,D)r;")]
    [['A', 'B'], ['C', 'D']]
    """
    with for_python():
        check_format(format)
        check_encoding(encoding)
    if isinstance(path, str) and _is_newick(path) and not os.path.lexists(path):
        source, entries = "<text>", text_entries(path, format, directed=directed)
    elif isinstance(path, str | bytes | os.PathLike):
        source = os.fsdecode(path)
        entries = read_entries(source, format, directed=directed, encoding=encoding)
    elif hasattr(path, "read") and isinstance(text := path.read(), str):
        source = str(getattr(path, "name", "<text>"))
        entries = text_entries(text, format, directed=directed)
    else:
        raise UsageError(
            "read_networks takes a path, a Newick string, or a stream that was opened as text"
        )
    for index in itertools.count(1):
        try:
            with for_python([source]):
                if (entry := next(entries, None)) is None:
                    return
                graph = to_annotated_networkx(entry.load(), source=source, index=index)
        except OrientSearchError as error:
            if on_error is None:
                raise error.at(source) from None
            on_error(error.at(source))
        else:
            yield graph


def _is_newick(text: str) -> bool:
    """Whether a text is meant as Newick, however broken, and not as the name of a file."""
    text = text.strip()
    return "(" in text and (text.endswith(";") or (text[0] == "(" and text.endswith(")")))


def _adapter(graph: "networkx.Graph[Any] | str") -> Adapter:
    notes = []
    if isinstance(graph, str) and _is_newick(graph):
        graph, *others = read_networks(io.StringIO(graph))
        if others:
            raise UsageError("the string holds several networks; read_networks gives each in turn")
        notes = graph.graph["notes"]
    with for_python():
        adapter = Adapter(graph)
    adapter.graph.notes[:0] = notes
    return adapter


def _named(adapter: Adapter, root: Hashable | None, *groups: Nodes) -> dict[str, Any]:
    options = ("outgroup", "hybrid", "not_hybrid", "admixed", "unadmixed", "taxa")
    names = dict(zip(options, map(adapter.names, groups), strict=True))
    return {**names, "root": None if root is None else adapter.name(root)}
