"""Find the edge that splits an outgroup from the other taxa."""

from collections.abc import Set

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.errors import InfeasibleError
from orient_search.phrases import listing
from orient_search.search.posing.constraints import shown


def splitting_edge(skeleton: Skeleton, outgroup: Set[int]) -> tuple[int, int]:
    """The splitting bridge nearest the outgroup, with its outgroup end first."""
    for vertex in sorted(outgroup):
        if skeleton.degree[vertex] != 1:
            name = shown(skeleton, vertex)
            raise InfeasibleError(
                f"--outgroup takes taxa, and {name} is an inner vertex. Use --root {name} to root "
                "there, or list it in --taxa if it was sampled"
            )
    if len(outgroup) == 1:
        return min(outgroup), skeleton.neighbours[min(outgroup)][0]
    others = [leaf for leaf in skeleton.leaves() if leaf not in outgroup]
    if not others:
        raise InfeasibleError("--outgroup names every taxon; leave out at least one")

    hanging = skeleton.hanging.rehung(others[0])
    taxa = [int(degree == 1) for degree in skeleton.degree]
    chosen = [int(vertex in outgroup) for vertex in range(len(taxa))]
    # Each bridge with the whole outgroup on one side: (taxa on that side, near end, far end).
    sides = []
    for vertex in hanging.order[:0:-1]:
        above = hanging.parent[vertex]
        if hanging.block_of[vertex] == NONE:
            if chosen[vertex] == len(outgroup):
                sides.append((taxa[vertex], vertex, above))
            elif not chosen[vertex]:
                sides.append((len(others) + len(outgroup) - taxa[vertex], above, vertex))
        taxa[above] += taxa[vertex]
        chosen[above] += chosen[vertex]
    size, near, far = min(sides, key=lambda side: side[0])
    if size > len(outgroup):
        raise _no_split(skeleton, outgroup, near, far)
    return near, far


def _no_split(skeleton: Skeleton, outgroup: Set[int], near: int, far: int) -> InfeasibleError:
    side, seen = [near], {near, far}
    for vertex in side:
        side += [other for other in skeleton.neighbours[vertex] if other not in seen]
        seen.update(skeleton.neighbours[vertex])
    extra = sorted(v for v in side if skeleton.degree[v] == 1 and v not in outgroup)
    blocks = skeleton.blocks_at(near)
    where = f", which hangs from {skeleton.describe_block(blocks[0])}," if blocks else ""
    return InfeasibleError(
        f"no edge splits --outgroup {listing(skeleton.named(sorted(outgroup)))} from the other "
        f"taxa. The smallest group that holds them{where} also holds "
        f"{listing(skeleton.named(extra))}. "
        "Add those to the outgroup, name just one taxon, or root at a vertex with --root, such as "
        + shown(skeleton, near)
    )
