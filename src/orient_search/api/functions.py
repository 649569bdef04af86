"""The public functions. Their keywords are declared options, and a test holds them to that."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, TextIO, TypeVar

import networkx

from orient_search.api import inputs
from orient_search.api.best import BestOrientation
from orient_search.api.inputs import PathLike
from orient_search.api.messages import for_python, vocabulary
from orient_search.api.results import Score
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import OrientSearchError
from orient_search.formats.detection import Format
from orient_search.formats.networkx_graphs import to_annotated_networkx
from orient_search.jobs.reading import ReadOptions
from orient_search.options import declared
from orient_search.parallel import Workers
from orient_search.placements import catalogue
from orient_search.placements.classes import NetworkClass
from orient_search.search.comparing import assess
from orient_search.search.listing import Listing
from orient_search.search.options import Leaves, Method, ScoreOptions, SearchOptions
from orient_search.search.posing.problem import pose
from orient_search.search.solver import solve

Nodes = Iterable[Hashable]
_Group = TypeVar("_Group")


def best_orientation(
    graph: "networkx.Graph[Any] | PathLike",
    *,
    data: PathLike | Iterable[PathLike] | None = None,
    samples: PathLike | Mapping[str, str] | None = None,
    min_z: float | None = None,
    genes: int | None = None,
    block_size: int | None = None,
    collapse_length: float | None = None,
    collapse_support: float | None = None,
    outgroup: Nodes = (),
    root: Hashable | None = None,
    keep_root: bool = False,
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
    network: int | None = None,
    directed: bool = False,
    format: Format = "auto",
    encoding: str | None = None,
) -> BestOrientation:
    """The rooted acyclic orientation with the fewest conflicts with `data`, then the greatest tau.

    The options are those of `orient-search search`. The graph, which may also be a Newick string
    or a path, is never modified. `data` is paths, or gene trees as Newick strings.

    >>> import networkx
    >>> graph = networkx.cycle_graph([6, 7, 8, 9])
    >>> graph.add_edges_from([(6, 1), (6, 5), (7, 2), (8, 3), (9, 4)])
    >>> best = best_orientation(graph)
    >>> best.p, best.hybrids[0].vertex, best.tied_roots
    (35, 8, [6, 7, 9])
    """
    given = dict(locals())
    with for_python(vocabulary(best_orientation)):
        adapter = inputs.adapter_for(graph, options_of(ReadOptions, given))
        given |= adapter.named_constraints(given) | inputs.data_fields(data, samples)
        options, workers = options_of(SearchOptions, given), Workers(jobs, scheduler)
        deadline = Deadline(time_limit)
        evidence = inputs.data_of(options, encoding, adapter, deadline)
        problem = pose(adapter.graph, options, deadline, evidence)
        solution = solve(problem, options, deadline, workers)
        return BestOrientation(Listing(problem, options, solution, workers), adapter)


def orientations(
    graph: "networkx.Graph[Any] | PathLike",
    *,
    outgroup: Nodes = (),
    root: Hashable | None = None,
    keep_root: bool = False,
    hybrid: Nodes = (),
    not_hybrid: Nodes = (),
    admixed: Nodes = (),
    unadmixed: Nodes = (),
    network_class: NetworkClass | None = None,
    keep_hybrids: bool = False,
    taxa: Nodes = (),
    leaves: Leaves = "auto",
    network: int | None = None,
    directed: bool = False,
    format: Format = "auto",
    encoding: str | None = None,
) -> Iterator["networkx.DiGraph[Any]"]:
    """Every admissible rooted acyclic orientation, lazily and once each."""
    given = dict(locals())
    with for_python(vocabulary(orientations)):
        adapter = inputs.adapter_for(graph, options_of(ReadOptions, given))
        options = options_of(SearchOptions, given | adapter.named_constraints(given))
        found = catalogue.orientations(pose(adapter.graph, options, NO_DEADLINE).space)

    def following() -> "networkx.DiGraph[Any] | None":
        with for_python(vocabulary(orientations)):
            return next(map(adapter.network, found), None)

    def networks() -> Iterator["networkx.DiGraph[Any]"]:
        while (each := following()) is not None:
            yield each

    return networks()


def score(
    network: "networkx.DiGraph[Any] | PathLike",
    *,
    data: PathLike | Iterable[PathLike] | None = None,
    samples: PathLike | Mapping[str, str] | None = None,
    min_z: float | None = None,
    genes: int | None = None,
    block_size: int | None = None,
    collapse_length: float | None = None,
    collapse_support: float | None = None,
    time_limit: float | None = None,
    format: Format = "auto",
    encoding: str | None = None,
) -> Score:
    """The score of a rooted network as it is directed, and its conflicts with `data`.

    >>> score("((A,(B)#H1),(#H1,C),D);").hybrids[0].vertex
    'H1'
    """
    given = dict(locals())
    with for_python(vocabulary(score)):
        how = ReadOptions(directed=True, format=format, encoding=encoding)
        adapter = inputs.adapter_for(network, how)
        options = options_of(ScoreOptions, given | inputs.data_fields(data, samples))
        deadline = Deadline(time_limit)
        evidence = inputs.data_of(options, encoding, adapter, deadline)
        scored, findings = assess(adapter.graph, evidence, min_z, deadline)
        return Score(scored, adapter, findings)


def read_networks(
    path: PathLike | TextIO,
    *,
    network: int | None = None,
    directed: bool = False,
    format: Format = "auto",
    encoding: str | None = None,
    on_error: Callable[[OrientSearchError], object] | None = None,
) -> Iterator["networkx.Graph[str]"]:
    """Each network in a file, lazily: a DiGraph where the format has directions, else a Graph.

    `path` may also be a Newick string, or a stream of text. `network` takes only the one at that
    position, from 1. With `directed`, an edge list is read as parent, child. `encoding` is that of
    a file that is not Unicode. A network that cannot be read raises its error, or is skipped and
    has its error passed to `on_error`.

    >>> [sorted(tree["r"]) for tree in read_networks("(A,B)r; (C,D)r;")]
    [['A', 'B'], ['C', 'D']]
    """
    given = dict(locals())
    with for_python(vocabulary(read_networks)):
        source, entries = inputs.entries_of(path, options_of(ReadOptions, given))
    while True:
        try:
            with for_python(vocabulary(read_networks)):
                if (found := next(entries, None)) is None:
                    return
                index, entry = found
                graph = to_annotated_networkx(entry.load(), source=source, index=index)
        except OrientSearchError as error:
            if on_error is None:
                raise error.at(source) from None
            on_error(error.at(source))
        else:
            yield graph


def options_of(group: Callable[..., _Group], given: Mapping[str, Any]) -> _Group:
    """The dataclass of options, from those of a function's arguments that it declares."""
    return group(**{each.name: given[each.name] for each in declared(group) if each.name in given})
