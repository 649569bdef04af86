"""Read the table that PopART exports: a vertex, a number of mutations and a vertex in each row.

It has no header. A sampled vertex goes by its sample's name, and an inferred one by its position
in PopART's list of vertices, where the sampled ones come first.
"""

from itertools import takewhile

from orient_search.formats.numbers import edge_number, is_number, is_whole
from orient_search.formats.sampling import ends_of, with_samples
from orient_search.formats.tables.columns import (
    MOST_TITLE_ROWS,
    header_columns,
    is_connected,
    is_numbered,
)
from orient_search.formats.tables.table import Table
from orient_search.graph import Branch, Graph

_HEADERS = "Head the columns source,weight,target or source,target,weight to say which"


def read(table: Table) -> Graph | None:
    """The graph, or None if this is another kind of table."""
    titles = list(takewhile(lambda row: not _is_link(row), table.rows[:MOST_TITLE_ROWS]))
    rows = table.rows[len(titles) :]
    if len(rows) < 2 or not all(map(_is_link, rows)) or any(map(header_columns, titles)):
        return None
    pairs = [(row[0], row[2]) for row in rows]
    if not is_connected(pairs):
        return None
    names = {name for pair in pairs for name in pair}
    inferred = _inferred(names, ends_of(pairs))
    samples = names - inferred
    if any(names.intersection(title) for title in titles):
        return None
    has_numbers = any(edge_number(name) is not None for name in samples)
    if has_numbers and (titles or not _is_only_reading(table)):
        return None
    edges = ((tail, head, Branch(mutations)) for tail, mutations, head in rows)
    graph = Graph.from_edges(edges, directed=False)
    graph.labels = dict.fromkeys(sorted(inferred), "")
    graph.notes.append("the file is read as PopART's table: vertex, mutations, vertex")
    return with_samples(graph, {name: [name] for name in sorted(samples)})


def _is_link(row: list[str]) -> bool:
    return len(row) == 3 and all(row) and is_number(row[1])


def _inferred(names: set[str], leaves: set[str]) -> set[str]:
    """The inner vertices whose numbers come after those of the sampled ones."""
    numbers = set(filter(is_whole, names))
    if (
        leaves
        and numbers.isdisjoint(leaves)
        and all(int(n) >= len(names) - len(numbers) for n in numbers)
    ):
        return numbers
    # Some samples have numbers for names, so count down from the end of the list.
    inferred: set[str] = set()
    if str(len(names)) not in names:
        while (name := str(len(names) - len(inferred) - 1)) in names and name not in leaves:
            inferred.add(name)
    return inferred


def _is_only_reading(table: Table) -> bool:
    """Where samples have numbers for names, whether the table cannot be a usual edge list."""
    rows = table.rows
    if table.separator not in ("\t", ",") or table.has_networkx_data:
        return False
    if len({frozenset(row[::2]) for row in rows}) < len(rows):
        return False
    if is_numbered(table) and is_connected([row[1:] for row in rows]):
        return False
    if any(edge_number(row[2]) is None for row in rows):
        return True
    # Numbers of mutations repeat more than vertices do.
    seconds, thirds = ({row[column] for row in rows} for column in (1, 2))
    is_varied = len(seconds) > len(thirds) and 2 * len(seconds) >= len(rows)
    if is_varied or not all(map(is_whole, thirds)):
        return False
    if not is_connected([row[:2] for row in rows]):
        return True
    doubt = "the second column could be vertices, or the mutations of PopART's table"
    # Counts that are taken for vertices merge many vertices into a few.
    if len({n for row in rows for n in row[::2]}) > len({n for row in rows for n in row[:2]}):
        raise table.error(0, f"{doubt}. {_HEADERS}")
    table.notes.append(f"{doubt}, and is read as vertices. {_HEADERS}")
    return False
