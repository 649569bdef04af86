"""Choose a writer by a file's extension."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from orient_search.errors import UsageError
from orient_search.formats.newick import writer
from orient_search.formats.tables import edgelist
from orient_search.graph import Graph

Writer = Callable[[Graph], str]


def newick(graph: Graph) -> str:
    return writer.write(graph) + "\n"


def _graphml(graph: Graph) -> str:
    from orient_search.formats.markup import graphml

    return graphml.write(graph)


def _dot(graph: Graph) -> str:
    from orient_search.formats.markup import dot

    return dot.write(graph)


WRITERS: dict[str, Writer] = {
    **dict.fromkeys([".nwk", ".newick", ".enewick", ".enwk", ".tre", ".tree", ".net"], newick),
    **dict.fromkeys([".edgelist", ".el", ".edges", ".txt"], edgelist.write),
    ".csv": partial(edgelist.write, separator=",", for_spreadsheet=True),
    ".tsv": partial(edgelist.write, for_spreadsheet=True),
    ".graphml": _graphml,
    **dict.fromkeys([".dot", ".gv"], _dot),
}


def writer_for(path: Path) -> Writer:
    if path.suffix.lower() not in WRITERS:
        raise UsageError(
            f"cannot tell a format from the name {path}. End it in .nwk (extended Newick), "
            ".edgelist, .csv, .tsv, .graphml or .dot"
        )
    return WRITERS[path.suffix.lower()]
