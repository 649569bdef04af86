"""The public functions that fit a model. Their keywords are declared options."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import networkx

from orient_search.api import inputs
from orient_search.api.fitted import FittedNetwork
from orient_search.api.functions import Nodes, options_of
from orient_search.api.inputs import PathLike
from orient_search.api.messages import for_python, vocabulary
from orient_search.deadline import Deadline
from orient_search.fitting.options import ModelOptions, require_data
from orient_search.formats.detection import Format
from orient_search.jobs import modelling
from orient_search.jobs.reading import ReadOptions
from orient_search.parallel import Workers
from orient_search.placements.classes import NetworkClass
from orient_search.search.options import Leaves


def fit(
    graph: "networkx.Graph[Any] | PathLike",
    *,
    data: PathLike | Iterable[PathLike],
    samples: PathLike | Mapping[str, str] | None = None,
    min_z: float | None = None,
    genes: int | None = None,
    block_size: int | None = None,
    collapse_length: float | None = None,
    collapse_support: float | None = None,
    snaq: bool = False,
    outgroup: Nodes = (),
    keep_root: bool = False,
    admixed: Nodes = (),
    unadmixed: Nodes = (),
    network_class: NetworkClass | None = None,
    root: Hashable | None = None,
    hybrid: Nodes = (),
    not_hybrid: Nodes = (),
    keep_hybrids: bool = False,
    taxa: Nodes = (),
    leaves: Leaves = "auto",
    top: int | None = None,
    smooth: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    network: int | None = None,
    directed: bool = False,
    format: Format = "auto",
    encoding: str | None = None,
) -> FittedNetwork:
    """The placement of hybrids that a model of `data` fits best, with its gammas and margins.

    The options are those of `orient-search fit`. The graph is never modified.
    """
    return _estimated(fit, dict(locals()))


def refine(
    graph: "networkx.Graph[Any] | PathLike | None" = None,
    *,
    data: PathLike | Iterable[PathLike],
    samples: PathLike | Mapping[str, str] | None = None,
    min_z: float | None = None,
    genes: int | None = None,
    block_size: int | None = None,
    collapse_length: float | None = None,
    collapse_support: float | None = None,
    snaq: bool = False,
    outgroup: Nodes = (),
    keep_root: bool = False,
    admixed: Nodes = (),
    unadmixed: Nodes = (),
    network_class: NetworkClass | None = None,
    hybrids: int | None = None,
    max_level: int | None = None,
    top: int | None = None,
    smooth: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    network: int | None = None,
    directed: bool = False,
    format: Format = "auto",
    encoding: str | None = None,
) -> FittedNetwork:
    """The best network that a heuristic finds by mending the graph, or from `data` alone.

    The options are those of `orient-search refine`. At `time_limit` or Ctrl-C it returns the best
    so far, whose `finished` is False.
    """
    return _estimated(refine, dict(locals()))


def _estimated(function: Callable[..., FittedNetwork], given: dict[str, Any]) -> FittedNetwork:
    task, encoding = function.__name__, given["encoding"]
    with for_python(vocabulary(function)):
        is_alone = task == "refine" and given["graph"] is None
        start = networkx.Graph() if is_alone else given["graph"]
        adapter = inputs.adapter_for(start, options_of(ReadOptions, given))
        given |= adapter.named_constraints(given)
        options = options_of(
            ModelOptions, given | inputs.data_fields(given["data"], given["samples"])
        )
        require_data(options, task)
        deadline, jobs = Deadline(options.time_limit), Workers(given["jobs"]).jobs
        models = modelling.models_of(inputs.data_of(options, encoding, adapter, deadline), options)
        graph = None if is_alone else adapter.graph
        estimate = modelling.estimated(task, graph, options, models, deadline, jobs)
        return FittedNetwork(estimate, adapter, options)
