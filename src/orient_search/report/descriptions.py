"""What a vertex is called: in words for a reader, or by a description such as `at:A+B` for tables.

Constraints accept both.
"""

from orient_search.placements.orientation import Orientation
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.posing.problem import as_searched
from orient_search.search.posing.vertex_names import VertexNames


def namer(orientation: Orientation) -> VertexNames:
    """What reports and figures call each vertex, alike for every orientation of one network."""
    return VertexNames(as_searched(orientation))


def describer(orientation: Orientation) -> Descriptions:
    """What records and tables call each vertex, alike for every orientation of one network."""
    return Descriptions(as_searched(orientation))


def taxa_below(children: dict[str, list[str]], vertex: str) -> list[str]:
    """The leaves that descend from a vertex, sorted, given the children of each vertex."""
    below, stack = {vertex}, [vertex]
    while stack:
        fresh = [child for child in children.get(stack.pop(), ()) if child not in below]
        below.update(fresh)
        stack += fresh
    return sorted(name for name in below if name not in children)
