"""Read Cytoscape's SIF: on each line a vertex, a relation, and any number of other vertices."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from orient_search.advice import spelt
from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry
from orient_search.formats.numbers import edge_number
from orient_search.formats.tables import table
from orient_search.formats.tables.columns import MOST_TITLE_ROWS, header_columns, is_connected
from orient_search.graph import NO_DATA, Graph
from orient_search.phrases import listing, quoted

_SAMPLE = 4096
_USUAL_RELATIONS = frozenset({"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with"})


def recognises(document: Document) -> bool:
    """Whether the second column holds relations, which unlike vertices occur in no other one."""
    try:
        sample = document.head[:_SAMPLE]
        rows = table.split(sample.rpartition("\n")[0] or sample).rows
        # "v1 pp v2" is no header, as its middle word comes again.
        middles = Counter(cell for row in rows for cell in row[1:2])
        if any(header_columns(row) and middles[row[1]] == 1 for row in rows[:MOST_TITLE_ROWS]):
            return False
        if document.is_named(".sif") and any(len(row) > 2 for row in rows):
            return True
        return _has_relations(rows) and _is_sif(table.split(document.text).rows)
    except UnreadableError:
        return False


def _has_relations(rows: list[list[str]]) -> bool:
    if any(len(row) == 2 or not all(row) for row in rows):
        return False
    relations = {row[1] for row in rows if len(row) > 1}
    if not relations or any(edge_number(relation) is not None for relation in relations):
        return False
    return all(row[0] not in relations and relations.isdisjoint(row[2:]) for row in rows)


def _is_sif(rows: list[list[str]]) -> bool:
    if not _has_relations(rows):
        return False
    relations = {row[1] for row in rows if len(row) > 1}
    if relations <= _USUAL_RELATIONS:
        return True
    pairs = list(_pairs(rows))
    # A star with weights has its centre in the middle column.
    are_weights = all(edge_number(head.replace(",", ".")) is not None for _, head in pairs)
    is_flat = {tail for tail, _ in pairs}.isdisjoint(head for _, head in pairs)
    if is_flat and (are_weights or 2 * len(relations) > len(pairs)):
        return False
    return is_connected(pairs)


def _pairs(rows: list[list[str]]) -> Iterator[list[str]]:
    size.check(sum(max(len(row) - 2, 0) for row in rows), "edges")
    return ([row[0], head] for row in rows for head in row[2:] if head)


def entries(document: Document) -> list[Entry]:
    is_certain = document.format == "sif" or document.is_named(".sif")
    parse = partial(_parse, document.text, directed=document.directed, is_certain=is_certain)
    return [Entry(parse, len(document.text))]


def _parse(text: str, *, directed: bool, is_certain: bool) -> Graph:
    cells = table.split(text)
    for position, row in enumerate(cells.rows):
        if len(row) == 2 or not row[0]:
            raise cells.error(position, "a line of SIF has a vertex, a relation and other vertices")
        if row[0] in row[2:]:
            raise cells.error(position, f"{quoted(row[0])} has an edge to itself")
    edges = [(tail, head, NO_DATA) for tail, head in _pairs(cells.rows)]
    if not edges:
        raise UnreadableError("the file has no edges")
    graph = Graph.from_edges(edges, directed=directed)
    graph.declared = [row[0] for row in cells.rows if len(row) == 1]
    graph.notes += cells.notes
    if not is_certain:
        relations = listing(sorted({row[1] for row in cells.rows if len(row) > 1}))
        graph.notes.append(
            f"the file is read as SIF, with relations in its second column ({relations}). "
            f"If those are vertices, give {spelt('--format', 'edgelist')}"
        )
    return graph
