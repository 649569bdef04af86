"""Add TreeMix's migrations to its tree."""

from collections.abc import Iterable
from typing import NamedTuple

from orient_search.errors import UnreadableError
from orient_search.formats.numbers import remainder
from orient_search.graph import Branch, Graph, grouped, unused_name


class Migration(NamedTuple):
    #: The vertex that it leaves.
    source: str
    #: The vertex just above which it arrives.
    target: str
    weight: str
    line: int


def with_migrations(tree: Graph, migrations: Iterable[Migration]) -> Graph:
    """Put one hybrid above each target. Its parent in the tree has the weight that is left."""
    into = grouped((migration.target, migration) for migration in migrations)
    parent = {child: above for above, child in tree.edges}
    edges, taken = dict(tree.edges), tree.names()
    added, hybrids = [], []
    for number, (target, arrivals) in enumerate(into.items(), 1):
        if target not in parent:
            raise UnreadableError(f"line {arrivals[0].line}: a TreeMix migration ends at the root")
        taken.add(hybrid := unused_name(f"H{number}", taken))
        hybrids.append(hybrid)
        branch = edges.pop((parent[target], target))
        rest = remainder(arrival.weight for arrival in arrivals)
        added.append((parent[target], hybrid, branch._replace(gamma=rest)))
        added += [(each.source, hybrid, Branch(gamma=each.weight)) for each in arrivals]
        added.append((hybrid, target, Branch("0" if branch.length else "")))
    graph = Graph.from_edges([*((*edge, b) for edge, b in edges.items()), *added], directed=True)
    graph.labels = tree.labels | dict.fromkeys(hybrids, "")
    graph.declared, graph.notes = tree.declared, [*tree.notes, *graph.notes]
    return graph
