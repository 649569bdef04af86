"""Whether an answer runs against the dates that the input's branch lengths give.

An input is *dated* if its lengths give each vertex one depth by every path, and either all taxa
have the same depth or a hybrid confirms the depths. Lengths are rounded, so depths need only
nearly agree.
"""

from orient_search.graph import Edge
from orient_search.placements.orientation import Orientation

#: As a share of the greatest depth.
_TOLERANCE = 0.002


def arcs_back_in_time(own: Orientation, answer: Orientation) -> list[Edge]:
    """The answer's arcs from a younger vertex to an older one. Empty if `own` is not dated."""
    skeleton = own.skeleton
    if answer is own or not any(branch.length for branch in skeleton.graph.edges.values()):
        return []
    if (depth := _depths(own)) is None:
        return []
    slack, names = _TOLERANCE * max(depth), skeleton.names
    return [
        (names[parent], names[child])
        for child, parents in enumerate(answer.parents())
        for parent in parents
        if depth[parent] > depth[child] + slack
    ]


def _depths(own: Orientation) -> list[float] | None:
    """Each vertex's distance from the root, or None if the lengths are not dates."""
    skeleton, parents = own.skeleton, own.parents()
    names, graph = skeleton.names, skeleton.graph
    depth, waiting = [0.0] * len(names), list(map(len, parents))
    order, disagreements, lengths = [own.root], [], set()
    for vertex in order:
        by_each_parent = []
        for parent in parents[vertex]:
            length = graph.edges[names[parent], names[vertex]].length
            # The leaf that keeps a sampled vertex a taxon has no length of its own.
            if length or names[parent] == f"{names[vertex]}_node":
                by_each_parent.append(depth[parent] + float(length or 0))
                # A root that was added has halved a length.
                if parent == own.root or skeleton.degree[parent] > 2:
                    lengths.update([length] * (skeleton.degree[vertex] != 2))
        if by_each_parent:
            depth[vertex] = max(by_each_parent)
            disagreements += [depth[vertex] - each for each in sorted(by_each_parent)[:-1]]
        elif parents[vertex]:
            return None
        for child in skeleton.neighbours[vertex]:
            if vertex in parents[child]:
                waiting[child] -= 1
                order += [] if waiting[child] else [child]
    slack, tips = _TOLERANCE * max(depth), [depth[leaf] for leaf in skeleton.leaves()]
    # Lengths that are all the same stand in for unknown ones.
    if len(lengths) < 2 or max(disagreements, default=0) > slack:
        return None
    return depth if disagreements or max(tips) - min(tips) <= slack else None
