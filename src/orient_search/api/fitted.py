"""What `fit` and `refine` return. Its attributes are public, but not its constructor."""

from functools import cached_property
from typing import Any

import networkx

from orient_search.api.adapter import Adapter
from orient_search.api.inputs import PathLike
from orient_search.api.network import RootedNetwork
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import Estimate
from orient_search.report.tables import estimates as tables
from orient_search.report.tables import records
from orient_search.report.text import estimates as reports
from orient_search.report.text.layout import Screen


class FittedNetwork(RootedNetwork):
    """A rooted network with the numbers that a model gave it."""

    _result: Estimate

    def __init__(self, estimate: Estimate, adapter: Adapter, options: ModelOptions) -> None:
        self._result, self._best = estimate, estimate.best
        self._adapter, self._options = adapter, options
        record = self.to_dict()
        #: Lower is better.
        self.score: float = estimate.best.score
        self.newick: str = record["newick"]
        #: False if `refine` was stopped, so that this is only the best so far.
        self.finished: bool = record.get("finished", True)
        self.notes: list[str] = record["notes"]
        self.warnings: list[str] = record["warnings"]
        #: As in the JSON, but with the caller's nodes.
        self.hybrids: list[dict[str, Any]] = record["hybrids"]
        for hybrid in self.hybrids:
            hybrid |= {key: adapter.nodes(hybrid[key]) for key in ("parents", "taxa")}
            hybrid["vertex"] = adapter.node(hybrid["vertex"])
            hybrid["donors"] = list(map(adapter.nodes, hybrid["donors"]))

    @cached_property
    def network(self) -> "networkx.DiGraph[Any]":
        """A new graph, whose edges have the fitted `length` and `gamma`."""
        return self._adapter.fitted(self._result.best.graph)

    def to_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        heading = records.heading(self._adapter.source, self._adapter.index)
        return heading | tables.record(self._result)

    def write_table(self, path: PathLike) -> None:
        """A CSV file with a row for each hybrid."""
        with self._writing(path) as target:
            tables.write_hybrids(
                target, [(self._adapter.source, self._adapter.index, self._result)]
            )

    def write_residuals(self, path: PathLike) -> None:
        """A CSV file with a row for each quartet or f4."""
        with self._writing(path) as target:
            tables.write_residuals(target, self._result)

    def _report(self, *, drawing: bool) -> str:
        source = self._adapter.source
        return reports.report(source, self._result, Screen(), self._options, drawing=drawing)

    def _repr_html_(self) -> str:
        return self._html(self.notes)

    def __repr__(self) -> str:
        stopped = " UNFINISHED" * (not self.finished)
        return f"<FittedNetwork score={self.score:.1f} hybrids={len(self.hybrids)}{stopped}>"
