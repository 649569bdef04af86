"""Read the tables of ADMIXTOOLS 2, tidytree, pegas and Cytoscape, which their headers give away.

Each `read_` function gives None if the table is not of its program.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from orient_search.advice import Hint, advise
from orient_search.formats.markup.naming import labelled
from orient_search.formats.numbers import drop_placeholders, is_number, is_whole, looks_like_support
from orient_search.formats.tables.columns import MOST_TITLE_ROWS, Columns, edges_of, header_columns
from orient_search.formats.tables.table import Table
from orient_search.graph import Graph
from orient_search.phrases import quoted

_DRIFT = ("edge", "normal")
_SHARE = "admix"
_NONE = ("", "NA")
_ANY_RELATION = re.compile(r"\s\([^()]*+\)\s")
_PEGAS_NOTE = (
    "the file is read as the links of a pegas haploNet. Its loops are there only if the "
    "alter.links were added to the table, and a haplotype on an inner vertex is no taxon"
)


def read_admixtools(body: Table, columns: Columns) -> Graph | None:
    """A row's weight is a length or a gamma, as its type says."""
    types = [cell.lower() for cell in body.column(columns.headed("type"))]
    if _SHARE not in types and not all(each in _DRIFT for each in types):
        return None
    edges = []
    for row, (tail, head, branch) in enumerate(edges_of(body, columns)):
        if types[row] == _SHARE and columns.length == columns.headed("weight"):
            branch = branch._replace(length="", gamma=branch.gamma or branch.length)
        elif types[row] not in (*_DRIFT, _SHARE):
            raise body.error(row, f"the type is edge or admix, not {quoted(types[row])}")
        edges.append((tail, head, branch))
    graph = Graph.from_edges(edges, directed=True)
    drop_placeholders(graph)
    return graph


def read_tidytree(body: Table, columns: Columns) -> Graph | None:
    """tidytree and ggtree have a row for each numbered vertex, with its parent and label."""
    if (columns.words[columns.tail], columns.words[columns.head]) != ("parent", "node"):
        return None
    keys, parents, labels = (body.column(columns.headed(w)) for w in ("node", "parent", "label"))
    keys, parents = list(map(_key, keys)), list(map(_key, parents))
    # The root is its own parent.
    roots = {row for row, key in enumerate(keys) if parents[row] in (key, *_NONE)}
    if not all(map(is_whole, filter(None, keys))) or not (roots or any(labels)):
        return None
    for row, parent in enumerate(parents):
        if not (keys[row] and (is_whole(parent) or row in roots)):
            raise body.error(row, "in a tidytree table, parent and node are whole numbers")
    if len(roots) > 1:
        raise body.error(sorted(roots)[1], "the table has a second root")
    edges = [(_key(up), _key(down), b) for up, down, b in edges_of(body.without(roots), columns)]
    if not edges:
        raise body.error(0, "the table has a root but no edges")
    inner = {parent for parent, _, _ in edges}
    given = {key: label for key, label in zip(keys, labels, strict=True) if label not in _NONE}
    supports = {k: given.pop(k) for k in inner if looks_like_support(given.get(k, ""))}
    for position, (parent, child, branch) in enumerate(edges):
        if child in supports and not branch.support:
            branch = branch._replace(support=supports[child], support_is_label=True)
            edges[position] = (parent, child, branch)
    graph = Graph.from_edges(edges, directed=True)
    graph.declared = [keys[row] for row in roots]
    if given:
        uses = Counter(given.values())
        graph.labels = {k: given.get(k, "") for k in sorted(inner) if uses[given.get(k, "")] != 1}
    return labelled(graph, given)


def _key(cell: str) -> str:
    """A vertex's number, which a column with a gap in it may spell as 7.0."""
    if is_whole(cell) or not is_number(cell) or not float(cell).is_integer():
        return cell
    return str(int(float(cell)))


def read_pegas(table: Table) -> Graph | None:
    """The links of a haploNet, as R writes them: two unnamed columns, step and perhaps Prob."""
    for above, header in _possible_headers(table):
        numbers = 2 if header[-2:] == ["step", "prob"] else int(header[-1] == "step")
        if not numbers or len(header) > numbers + 3:
            continue
        if header_columns(header) and "v1" not in header:
            return None
        body = table.after(above + 1)
        # R may put row numbers first, with or without a cell for them in the header.
        width = max(len(header), *map(len, body.rows))
        step = width - numbers
        if step in (2, 3) and all(is_number(cell.replace(",", ".")) for cell in body.column(step)):
            ends = {*body.column(step - 2), *body.column(step - 1)} - {""}
            edges_above = [title for title in table.rows[:above] if len(title) >= width]
            if any(map(ends.intersection, [table.rows[above], *edges_above])):
                # An edge list that has a vertex named "step".
                return None
            columns = Columns(step - 2, step - 1, step, width=width)
            graph = Graph.from_edges(edges_of(body, columns), directed=False)
            graph.notes.append(_PEGAS_NOTE + advise(Hint("list such haplotypes in", "--taxa")))
            return graph
    return None


def with_ends_apart(table: Table) -> Table:
    """Add a source and a target column if one cell has both, as in Cytoscape's a (pp) b."""
    for above, header in _possible_headers(table):
        if header_columns(header):
            break
        if "name" in header or "shared name" in header:
            return _apart(table.after(above), header) or table
    return table


def _apart(table: Table, header: list[str]) -> Table | None:
    names = [header.index(word) for word in ("shared name", "name") if word in header]
    body = table.after(1)
    relations = body.column(header.index("interaction") if "interaction" in header else None)
    columns = (c for c in map(body.column, names) if 2 in map(len, map(_ends, c, relations)))
    if (cells := next(columns, None)) is None:
        return None
    rows = [["source", "target", *header]]
    for row, (cell, relation) in enumerate(zip(cells, relations, strict=True)):
        if len(ends := _ends(cell, relation)) != 2:
            raise body.error(row, f"Cytoscape names an edge as in a (pp) b, unlike {quoted(cell)}")
        rows.append([*ends, *body.rows[row]])
    return replace(table, rows=rows)


def _ends(cell: str, relation: str) -> list[str]:
    ends = cell.split(f" ({relation}) ")
    return ends if len(ends) == 2 else _ANY_RELATION.split(cell)


def _possible_headers(table: Table) -> Iterator[tuple[int, list[str]]]:
    """The first rows in lower case, each with the number of rows above it."""
    for above, row in enumerate(table.rows[: min(MOST_TITLE_ROWS, len(table.rows) - 1)]):
        yield above, [cell.lower() for cell in row]
