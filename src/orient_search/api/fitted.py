"""What `fit` and `refine` return. Its attributes are public, but not its constructor."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import networkx

from orient_search import advice
from orient_search.api import pictures
from orient_search.api.adapter import Adapter
from orient_search.fitting.results import Estimate
from orient_search.formats import files, writing
from orient_search.report.tables import estimates as tables
from orient_search.report.tables import records
from orient_search.report.text import estimates as reports
from orient_search.report.text.layout import Screen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]


class FittedNetwork:
    """A rooted network with the numbers that a model gave it."""

    def __init__(self, estimate: Estimate, adapter: Adapter, top: int | None) -> None:
        self._estimate, self._adapter, self._top = estimate, adapter, top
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
        return self._adapter.fitted(self._estimate.best.graph)

    def to_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        heading = records.heading(self._adapter.source, self._adapter.index)
        with self._adapter.addressing():
            return advice.addressed_record(heading | tables.record(self._estimate))

    def text(self, format: str = "newick") -> str:
        """The network in one of the formats of `--to`."""
        with self._adapter.addressing():
            return writing.text_of(self._estimate.best.graph_to_write, format)

    def write(self, path: _Path, format: str | None = None) -> None:
        """Write the network, in the format that the name's extension tells unless one is given."""
        with self._writing(path) as target:
            files.write_text(target, self.text(writing.format_for(target, format).name))

    def write_table(self, path: _Path) -> None:
        """A CSV file with a row for each hybrid."""
        source, index = self._adapter.source, self._adapter.index
        with self._writing(path) as target:
            tables.write_hybrids(target, tables.hybrid_rows(source, index, self._estimate))

    def write_residuals(self, path: _Path) -> None:
        """A CSV file with a row for each quartet or f4."""
        with self._writing(path) as target:
            tables.write_residuals(target, self._estimate)

    def plot(self, path: _Path | None = None, *, rank: int = 1, **style: Any) -> "Figure | None":
        """Save the picture as .svg, .pdf or .png; or, with no path, return a matplotlib figure."""
        with self._adapter.addressing() if path is None else self._writing(path) as target:
            return pictures.plot(self._estimate, target, False, rank, style)

    @contextmanager
    def _writing(self, path: _Path) -> Iterator[Path]:
        with self._adapter.addressing(name := os.fspath(path)):
            files.check_destination(Path(name), self._adapter.files)
            yield Path(name)

    def _report(self, *, drawing: bool) -> str:
        with self._adapter.addressing():
            source = self._adapter.source
            return reports.report(source, self._estimate, Screen(), self._top, drawing=drawing)

    def __str__(self) -> str:
        """The report that the command line prints."""
        return self._report(drawing=True).removesuffix("\n")

    def _repr_html_(self) -> str:
        with self._adapter.addressing():
            picture = pictures.svg(self._estimate)
        return pictures.html(self._report(drawing=False), self.notes, picture)

    def __repr__(self) -> str:
        stopped = " UNFINISHED" * (not self.finished)
        return f"<FittedNetwork score={self.score:.1f} hybrids={len(self.hybrids)}{stopped}>"
