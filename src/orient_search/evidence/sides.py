"""The sides of each block: its vertices from which taxa hang, each with those taxa."""

from collections.abc import Set

from orient_search.blocks.decomposition import Skeleton


def sides_of_blocks(skeleton: Skeleton, taxa: Set[int]) -> list[dict[int, list[int]]]:
    """For each cycle and tangle, the taxa of each side. Sides and taxa are in name order."""
    found: list[dict[int, list[int]]] = [{} for _ in skeleton.blocks]

    def block(number: int, pieces: list[list[int]]) -> list[int]:
        below = [taxon for piece in pieces for taxon in piece]
        hung = zip(skeleton.blocks[number], [list(taxa - set(below)), *pieces], strict=True)
        found[number] = {vertex: sorted(piece) for vertex, piece in sorted(hung) if piece}
        return below

    skeleton.hanging.fold(
        lambda vertex: [vertex] if vertex in taxa else [],
        lambda _, piece: piece,
        block,
        block,
        lambda _, one, other: one + other,
    )
    return found
