"""Read and write edge lists, and read adjacency matrices, as people save them."""

import re
from collections.abc import Iterator
from functools import partial

from orient_search.errors import NotCactusError, UnreadableError
from orient_search.formats.entry import Document, Entry
from orient_search.formats.newick.syntax import looks_like_support
from orient_search.formats.numbers import edge_number, is_whole
from orient_search.formats.spreadsheet import inert
from orient_search.formats.tables import columns as edgelist_columns
from orient_search.formats.tables import matrix, table
from orient_search.formats.tables.columns import Columns
from orient_search.formats.tables.table import Table
from orient_search.graph import NO_DATA, Branch, Graph
from orient_search.phrases import quoted

_NEWICK = re.compile(r"\(.*\);$")
_NEEDS_QUOTES = re.compile(r"""[\s,;"'#{}()\[\]<>=]|^--$""")


def entries(document: Document, shape: str | None = None) -> list[Entry]:
    text = document.text
    return [Entry(partial(parse, text, directed=document.directed, shape=shape), len(text))]


def parse(text: str, *, directed: bool, shape: str | None = None) -> Graph:
    """`shape` is "edgelist" or "matrix" to rule the other out."""
    cells = table.split(text)
    if not cells.rows:
        raise UnreadableError("the file has no edges")
    if shape != "edgelist" and (graph := matrix.read(cells, directed=directed)):
        return graph
    if shape == "matrix":
        raise UnreadableError("the file is not a square matrix of 0 and 1")
    try:
        body, columns = edgelist_columns.find(cells)
        _check_split_names(body, columns)
        graph = Graph.from_edges(_edges(body, columns), directed=directed)
    except (UnreadableError, NotCactusError) as error:
        raise (shape != "edgelist" and matrix.near_miss(cells)) or error from None
    graph.notes += cells.notes
    if ');"' in text and any(_NEWICK.match(name) for edge in graph.edges for name in edge):
        graph.notes.append("a quoted Newick string is read as one name; save it without quotes")
    return graph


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


def _edges(body: Table, columns: Columns) -> Iterator[tuple[str, str, Branch]]:
    tail_at, head_at = columns.tail, columns.head
    needed = max(tail_at, head_at) + 1
    for row, cells in enumerate(body.rows):
        if len(cells) < needed or not (tail := cells[tail_at]) or not (head := cells[head_at]):
            found = quoted(" ".join(cells).strip())
            raise body.error(row, f"an edge needs two names, but the line has just {found}")
        if tail == head:
            raise body.error(row, f"{quoted(tail)} has an edge to itself")
        yield tail, head, NO_DATA if len(cells) == 2 else _branch(body, row, columns)


def _branch(body: Table, row: int, columns: Columns) -> Branch:
    cells = body.rows[row]
    last_name = max(columns.tail, columns.head)
    for position in range(last_name + 1, len(cells)):
        if cells[position].startswith("#"):
            cells = cells[:position]
            break
    if len(cells) > columns.width:
        raise body.error(
            row,
            f"{len(cells)} fields, where at most {columns.width} are expected. Quote names that "
            "hold the separator; name every column in a header (source, target, ...)",
        )
    numbers = []
    for column in (columns.length, columns.support, columns.gamma):
        cell = cells[column] if column is not None and column < len(cells) else ""
        is_label = column == columns.support and looks_like_support(cell)
        number = cell if is_label else edge_number(cell.replace(",", "."))
        if number is None:
            raise body.error(
                row, f"{quoted(cell)} should be a number. Quote names that hold the separator"
            )
        numbers.append(number)
    return Branch(numbers[0], numbers[1], numbers[2])


def write(graph: Graph, *, separator: str = "\t", for_spreadsheet: bool = False) -> str:
    """A line for each edge: parent, child, and whatever numbers the edges have."""

    def cell(name: str) -> str:
        if for_spreadsheet or name.startswith("'"):
            name = inert(name)
        return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name

    rows = [
        [cell(tail), cell(head), branch.length, branch.support, branch.gamma]
        for (tail, head), branch in graph.edges.items()
    ]
    width = max((n + 1 for n in (2, 3, 4) if any(row[n] for row in rows)), default=2)
    # Names alone need no header, and are then what other tools expect.
    if width > 2 or for_spreadsheet:
        header = ["parent", "child", "length", "support", "gamma"]
        ends = set(header[:2])
        if width == 2 and any(ends.intersection(edge) for edge in graph.edges):
            width = 3
        rows.insert(0, header)
    return "".join(separator.join(row[:width]) + "\n" for row in rows)
