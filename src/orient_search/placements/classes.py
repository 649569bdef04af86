"""Whether a placement is tree-child or stack-free, and from which roots.

A network is *tree-child* if every inner vertex has a child that is not a hybrid, and *stack-free*
if no hybrid has a hybrid for a child. Vertices with one parent and one child are passed over.
"""

from collections.abc import Collection
from typing import Literal

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.placements.orientation import Hybrid, Orientation

NetworkClass = Literal["tree-child", "stack-free"]


def is_tree_child(orientation: Orientation) -> bool:
    root = orientation.root
    return bool(roots_in_class(orientation.skeleton, orientation.hybrids, [root], "tree-child"))


def roots_in_class(
    skeleton: Skeleton, hybrids: Collection[Hybrid], roots: list[int], wanted: NetworkClass
) -> list[int]:
    """Those of `roots` from which the network with these hybrids is of the wanted class."""
    degree, parents = skeleton.degree, dict(hybrids)
    # For each vertex with a hybrid for a child: the vertices passed over on the way to each.
    paths: dict[int, list[list[int]]] = {}
    for vertex, above in hybrids:
        for parent in above:
            near, passed = vertex, []
            while degree[parent] == 2 and parent not in parents:
                passed.append(parent)
                near, parent = parent, sum(skeleton.neighbours[parent]) - near
            # A path with a hybrid at both ends must hold the root.
            is_between = near in parents.get(parent, ())
            paths.setdefault(NONE if is_between else parent, []).append(passed)
    if wanted == "stack-free":
        return roots if parents.keys().isdisjoint(paths) else []
    if NONE in paths:
        return []
    for vertex, leading in paths.items():
        others = degree[vertex] - len(leading) - len(parents.get(vertex, ()))
        if not others:
            return []
        if others == 1 and vertex not in parents:
            # Its one other edge must lead to a child, so the root lies on this side of that edge.
            allowed = {vertex}.union(*leading)
            roots = [root for root in roots if root in allowed]
    return roots
