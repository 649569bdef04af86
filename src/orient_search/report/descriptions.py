"""What reports and pictures call a vertex: its own name, or else the taxa around it.

`search/posing/descriptions.py` has the forms, such as `at:A+B`. Constraints accept each of them.
"""

from orient_search.placements.orientation import Orientation
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.posing.problem import as_searched


def describer(orientation: Orientation) -> Descriptions:
    """Call it with a vertex's name. It is the same for every orientation of one network."""
    return Descriptions(as_searched(orientation))


def taxa_below(children: dict[str, list[str]], vertex: str) -> list[str]:
    """In name order. `children` is that of a directed graph."""
    below, stack = {vertex}, [vertex]
    while stack:
        fresh = [child for child in children.get(stack.pop(), ()) if child not in below]
        below.update(fresh)
        stack += fresh
    return sorted(name for name in below if name not in children)
