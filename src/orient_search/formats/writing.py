"""Choose a writer by a format's name or a file's extension."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from orient_search.errors import UsageError
from orient_search.formats.newick import writer
from orient_search.formats.tables import edgelist
from orient_search.graph import Graph
from orient_search.phrases import not_one_of

Writer = Callable[[Graph], str]


def newick(graph: Graph) -> str:
    return writer.write(graph) + "\n"


def _graphml(graph: Graph) -> str:
    from orient_search.formats.markup import graphml

    return graphml.write(graph)


def _dot(graph: Graph) -> str:
    from orient_search.formats.markup import dot

    return dot.write(graph)


BY_NAME: dict[str, Writer] = {
    "newick": newick,
    "edgelist": edgelist.write,
    "csv": partial(edgelist.write, separator=",", for_spreadsheet=True),
    "tsv": partial(edgelist.write, for_spreadsheet=True),
    "graphml": _graphml,
    "dot": _dot,
}
WRITERS: dict[str, Writer] = {
    **dict.fromkeys([".nwk", ".newick", ".enewick", ".enwk", ".tre", ".tree", ".net"], newick),
    **dict.fromkeys([".edgelist", ".el", ".edges", ".txt"], edgelist.write),
    **{f".{name}": BY_NAME[name] for name in ("csv", "tsv", "graphml", "dot")},
    ".gv": _dot,
}


def text_of(graph: Graph, format: str) -> str:
    """What a file in the named format would hold."""
    if format not in BY_NAME:
        raise UsageError(not_one_of("format", format, list(BY_NAME)))
    return BY_NAME[format](graph)


def writer_for(path: Path) -> Writer:
    if path.suffix.lower() not in WRITERS:
        raise UsageError(
            f"cannot tell a format from the name {path}. End it in .nwk (extended Newick), "
            ".edgelist, .csv, .tsv, .graphml or .dot"
        )
    return WRITERS[path.suffix.lower()]
