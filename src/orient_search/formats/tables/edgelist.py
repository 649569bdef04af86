"""Read and write edge lists, and read adjacency matrices, as people save them."""

import re
from functools import partial

from orient_search.errors import NotCactusError, OrientSearchError, UnreadableError
from orient_search.formats.entry import Document, Entry
from orient_search.formats.misplaced import misplaced_data
from orient_search.formats.numbers import is_whole
from orient_search.formats.spreadsheet import SHEET_ERRORS, inert, restored
from orient_search.formats.tables import matrix, popart, programs, table
from orient_search.formats.tables.columns import Columns, edges_of, find_columns
from orient_search.formats.tables.table import Table
from orient_search.graph import Graph
from orient_search.phrases import quoted

#: The header of a rooted network as we write it, as far as it has such numbers.
_OWN_HEADER = ("parent", "child", "length", "support", "gamma")
_NEWICK = re.compile(r"\(.*;$", re.DOTALL)
_NESTED = re.compile(r"\(\(|,\(|\)\)")
_NEEDS_QUOTES = re.compile(r"""[\s,;"'#{}()\[\]<>=]|^--$""")


def recognises(document: Document) -> bool:
    """Whatever is in no other format is tried as a table."""
    return True


def entries(document: Document) -> list[Entry]:
    text, shape = document.text, document.format
    return [Entry(partial(parse, text, directed=document.directed, shape=shape), len(text))]


def parse(text: str, *, directed: bool, shape: str | None = None) -> Graph:
    """The graph in a table of any kind. A `shape` of "edgelist" or "matrix" rules out the other."""
    try:
        return _parse(text, directed=directed, shape=shape)
    except OrientSearchError as error:
        raise misplaced_data(text[:65_536]) or error from None


def _parse(text: str, *, directed: bool, shape: str | None) -> Graph:
    cells = table.split(text)
    if not cells.rows:
        raise UnreadableError("the file has no edges")
    if shape != "edgelist" and (graph := matrix.read(cells, directed=directed)):
        return graph
    if shape == "matrix":
        raise UnreadableError("the file is not a square matrix of 0 and 1")
    try:
        graph = programs.read_pegas(cells) or (popart.read(cells) if shape != "edgelist" else None)
        if graph is None:
            body, columns = find_columns(programs.with_ends_apart(cells))
            graph = _graph(body, columns, directed=directed)
    except (UnreadableError, NotCactusError) as error:
        if _NESTED.search(text):
            error = type(error)(f"{error}. If this is Newick, end each network with a semicolon")
        raise (shape != "edgelist" and matrix.near_miss(cells)) or error from None
    graph.notes += cells.notes
    if "#" in text and (errors := SHEET_ERRORS & graph.names()):
        graph.notes.append(f"{min(errors)} is read as a name, but looks like a spreadsheet's error")
    if ');"' in text and any(_NEWICK.match(name) for edge in graph.edges for name in edge):
        graph.notes.append("a quoted Newick string is read as one name; save it without quotes")
    return graph


def _graph(body: Table, columns: Columns, *, directed: bool) -> Graph:
    _check_split_names(body, columns)
    if len(columns.words) > 1:
        for read in (programs.read_tidytree, programs.read_admixtools):
            if graph := read(body, columns):
                return graph
        directed = _is_own(columns) or (directed and not _says_undirected(body, columns))
    return Graph.from_edges(edges_of(body, columns), directed=directed)


def _check_split_names(body: Table, columns: Columns) -> None:
    """With spaces between names, "n1 Taxon 2" would pass for an edge with a weight."""
    if body.separator or body.has_networkx_data or columns != Columns():
        return
    longer = [row for row, cells in enumerate(body.rows) if len(cells) > 2]
    if 0 < len(longer) < len(body.rows) and all(is_whole(body.rows[row][2]) for row in longer):
        raise body.error(
            longer[0],
            f"{quoted(' '.join(body.rows[longer[0]]))} has three fields where other lines have "
            "two. Quote names that hold spaces, or give every edge a weight",
        )


def _is_own(columns: Columns) -> bool:
    """Whether `write` made this header, or it has parent, child and gamma among other columns."""
    words = columns.words
    return words == _OWN_HEADER[: len(words)] or {"parent", "child", "gamma"}.issubset(words)


def _says_undirected(body: Table, columns: Columns) -> bool:
    """Gephi has a column Type, and Cytoscape may have one named directed."""
    types, flags = (set(body.column(columns.headed(word))) for word in ("type", "directed"))
    return "undirected" in map(str.lower, types) or "false" in map(str.lower, flags)


def write(graph: Graph, *, separator: str = "\t", for_spreadsheet: bool = False) -> str:
    """A line for each edge: parent, child, and whatever numbers the edges have."""

    def cell(name: str) -> str:
        return _in_quotes(inert(name) if for_spreadsheet or restored(name) != name else name)

    rows = [
        [cell(tail), cell(head), branch.length, _in_quotes(branch.support), branch.gamma]
        for (tail, head), branch in graph.edges.items()
    ]
    width = max((n + 1 for n in (2, 3, 4) if any(row[n] for row in rows)), default=2)
    # Names alone need no header, and are then what other tools expect.
    if width > 2 or for_spreadsheet or any(map(_may_pass_for_newick, graph.names())):
        header = [*(_OWN_HEADER[:2] if graph.directed else ("source", "target")), *_OWN_HEADER[2:]]
        ends = set(header[:2])
        if width == 2 and any(ends.intersection(edge) for edge in graph.edges):
            width = 3
        rows.insert(0, header)
    return "".join(separator.join(row[:width]) + "\n" for row in rows)


def _in_quotes(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def _may_pass_for_newick(name: str) -> bool:
    return "(" in name and (";" in name or name.lstrip().startswith("("))
