"""The register of output formats. A new format is one module, and one line of `FORMATS`."""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from orient_search.errors import UsageError
from orient_search.graph import Graph
from orient_search.phrases import not_one_of


@dataclass(frozen=True)
class OutputFormat:
    """A format and its writer, which raises UsageError for a network that it cannot hold."""

    name: str
    #: A module under `formats`, imported on first use. It has `write(graph)` or, if the format
    #: holds several networks, `write_all(graphs)`.
    module: str
    extensions: Sequence[str] = ()
    holds_several: bool = False
    rooted_only: bool = False
    #: Keyword arguments for the module's function.
    settings: Mapping[str, object] = field(default_factory=dict)

    def text(self, graph: Graph) -> str:
        """What a file of this one network holds."""
        return self.text_of_all([graph]) if self.holds_several else self._call("write", graph)

    def text_of_all(self, graphs: Sequence[Graph]) -> str:
        """What a file of all these networks holds. Only for a format that `holds_several`."""
        return self._call("write_all", graphs)

    def _call(self, function: str, content: object) -> str:
        module = importlib.import_module(f"orient_search.formats.{self.module}")
        text: str = getattr(module, function)(content, **self.settings)
        return text


_NEWICK = (".nwk", ".newick", ".enewick", ".enwk", ".tre", ".tree", ".net")
_NEXUS = (".nex", ".nexus")
_TSV = {"for_spreadsheet": True}

FORMATS = {
    format.name: format
    for format in (
        OutputFormat("newick", "newick.writer", _NEWICK, holds_several=True, rooted_only=True),
        OutputFormat("edgelist", "tables.edgelist", (".edgelist", ".el", ".edges", ".txt")),
        OutputFormat("csv", "tables.edgelist", (".csv",), settings={**_TSV, "separator": ","}),
        OutputFormat("tsv", "tables.edgelist", (".tsv",), settings=_TSV),
        OutputFormat("graphml", "markup.graphml", (".graphml",)),
        OutputFormat("dot", "markup.dot", (".dot", ".gv")),
        OutputFormat("qpgraph", "writers.qpgraph", (".graph",), rooted_only=True),
        OutputFormat("nexus", "writers.phylonet", _NEXUS, holds_several=True, rooted_only=True),
        OutputFormat("admixtools", "writers.admixtools", rooted_only=True),
    )
}


def format_named(name: str) -> OutputFormat:
    if name not in FORMATS:
        raise UsageError(not_one_of("format", name, list(FORMATS)))
    return FORMATS[name]


def format_for(path: Path, name: str | None = None) -> OutputFormat:
    """The format of that name or, without one, the format that the path's extension stands for."""
    if name:
        return format_named(name)
    for format in FORMATS.values():
        if path.suffix.lower() in format.extensions:
            return format
    *others, last = (format.extensions[0] for format in FORMATS.values() if format.extensions)
    raise UsageError(
        f"cannot tell a format from the name {path}. End it in {', '.join(others)} or {last}"
    )


def text_of(graph: Graph, format: str) -> str:
    """What a file in the named format would hold."""
    return format_named(format).text(graph)
