"""Random networks with an exact number of taxa and cycles."""

from dataclasses import dataclass, field
from typing import Any

from orient_search.blocks.decomposition import decompose
from orient_search.errors import UsageError
from orient_search.generation.random_directions import draw_directions, junction_weights
from orient_search.generation.random_tangle import Arc, cycle_arcs, grow_tangle
from orient_search.generation.stable_random import StableRandom
from orient_search.graph import NO_DATA, Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import counted
from orient_search.placements.orientation import Hybrid, Orientation

#: Above this level a network keeps the directions that it grew with, as weighing a tangle's roots
#: costs nine times more for each level. Changing it changes what seeds give.
MAX_UNIFORM_LEVEL = 6


@dataclass(frozen=True)
class Shape:
    """What to generate. The defaults give a binary level-1 network."""

    taxa: int
    #: Edges - vertices + 1.
    cycles: int = 0
    #: A tangle is a cycle and a path for each level more, and each of those has such a length.
    min_cycle_length: int = 3
    #: By default, 3 more than the least.
    max_cycle_length: int | None = None
    #: The chance that a fork is merged into the vertex that it would hang from.
    multifurcation: float = 0.0
    #: The chance that a cycle or tangle shares a vertex with an earlier one.
    shared: float = 0.0
    #: Whether to direct the network, uniformly among the orientations that keep its leaves.
    oriented: bool = False
    #: The most cycles in one block. One block has that many, or else all of them.
    level: int = 1
    #: Whether to grow a tree-child network. `oriented` then keeps the directions that it grew with.
    tree_child: bool = False

    @classmethod
    def asked_for(cls, **given: Any) -> "Shape":
        """The shape for a user's options, where a level with no `cycles` means one such block."""
        return cls(**{"cycles": given.get("level", 0)} | given)

    @property
    def longest_cycle(self) -> int:
        return self.min_cycle_length + 3 if self.max_cycle_length is None else self.max_cycle_length

    def __post_init__(self) -> None:
        if self.level < 0:
            raise UsageError("the level cannot be negative")
        if self.level == 0 < self.cycles:
            raise UsageError("a network of level 0 is a tree, so it cannot have cycles")
        if self.cycles < 0:
            raise UsageError("the number of cycles cannot be negative")
        if not 3 <= self.min_cycle_length <= self.longest_cycle:
            raise UsageError("cycle lengths need 3 <= least length <= greatest length")
        if not (0 <= self.multifurcation <= 1 and 0 <= self.shared <= 1):
            raise UsageError("multifurcation and shared are chances, from 0 to 1")
        if self.taxa < 3:
            raise UsageError(f"a network needs at least 3 taxa to have a fork, not {self.taxa}")
        needed = 2 + self.cycles * (self.min_cycle_length - 2)
        if self.taxa < needed:
            raise UsageError(
                f"a network with {counted(self.cycles, 'cycle')} of length "
                f"{self.min_cycle_length} or more needs at least {needed:,} taxa, not {self.taxa:,}"
            )
        check_graph_size(2 * self.taxa + 3 * self.cycles, "edges")


@dataclass
class _Grown:
    """The inner vertices of a network, numbered from 0 in the order of their growth."""

    size: int = 0
    edges: list[Arc] = field(default_factory=list)
    #: For each cycle and tangle: its vertices, the entry first, and where its edges are.
    blocks: list[tuple[list[int], slice]] = field(default_factory=list)
    #: The bridge above each vertex that has one.
    bridge_to: dict[int, int] = field(default_factory=dict)
    #: Each leaf is listed as the vertex that it hangs from.
    leaves: list[int] = field(default_factory=list)


def generate(shape: Shape, seed: int) -> Graph:
    """A random network of this shape. A seed gives the same one in every release."""
    if seed < 0:
        raise UsageError("the seed cannot be negative")
    rng = StableRandom(seed)
    grown = _grow(shape, rng)
    # Padding makes name order agree with number order.
    names = [f"v{number + 1:0{len(str(grown.size))}}" for number in range(grown.size)]
    to_leaves = {
        (names[rng.take(grown.leaves)], f"t{number:0{len(str(shape.taxa))}}"): NO_DATA
        for number in range(1, shape.taxa + 1)
    }

    def graph_of(edges: list[Arc], directed: bool) -> Graph:
        named = {(names[tail], names[head]): NO_DATA for tail, head in edges}
        return Graph(named | to_leaves, directed)

    level = min(shape.level, shape.cycles)
    if not shape.oriented:
        return graph_of(grown.edges, False)
    if shape.tree_child or level > MAX_UNIFORM_LEVEL:
        return graph_of(_as_grown(grown, rng), True)
    if level > 1:
        return graph_of(_uniform_arcs(grown, rng), True)
    return _oriented_cactus(graph_of(grown.edges, False), names[rng.below(grown.size)], rng)


def _grow(shape: Shape, rng: StableRandom) -> _Grown:
    """Replace a random leaf with a fork, a cycle or a tangle until none is left."""
    pieces, grown = _pieces(shape, rng), _Grown()
    on_forks: list[int] = []
    on_blocks: list[int] = []
    while pieces:
        lengths = rng.take(pieces)
        joins = rng.random() < (shape.shared if lengths else shape.multifurcation)
        if not grown.size:
            first, grown.size = 0, 1
            (on_blocks if lengths else on_forks).append(first)
        elif joins and lengths and on_blocks:
            first = rng.take(on_blocks)
        else:
            from_fork = rng.below(len(on_forks) + len(on_blocks)) < len(on_forks)
            first = rng.take(on_forks if from_fork else on_blocks)
            if lengths or not joins:
                grown.bridge_to[grown.size] = len(grown.edges)
                grown.edges.append((first, grown.size))
                first, grown.size = grown.size, grown.size + 1
        if lengths:
            on_blocks += _add_block(grown, first, lengths, shape.tree_child, rng)
        else:
            on_forks += [first, first]
    grown.leaves = on_forks + on_blocks
    return grown


def _pieces(shape: Shape, rng: StableRandom) -> list[list[int]]:
    """The cycle lengths of each block, and none for each fork.

    A cycle adds its length less 2 taxa, and a fork adds 1.
    """
    least = shape.min_cycle_length
    spare = shape.taxa - 2 - shape.cycles * (least - 2)
    lengths = []
    for _ in range(shape.cycles):
        extra = rng.below(min(shape.longest_cycle - least, spare) + 1)
        spare -= extra
        lengths.append(least + extra)
    blocks, used = [], 0
    while used < shape.cycles:
        level = min(shape.level, shape.cycles - used)
        if used and level > 1:
            level = 1 + rng.below(level)
        blocks.append(lengths[used : used + level])
        used += level
    return blocks + [[]] * spare


def _add_block(
    grown: _Grown, entry: int, lengths: list[int], tree_child: bool, rng: StableRandom
) -> list[int]:
    """Grow a cycle or tangle from `entry`, and return its vertices that gain a leaf."""
    vertices = [entry, *range(grown.size, grown.size + sum(lengths) - 1)]
    grown.size += len(vertices) - 1
    start = len(grown.edges)
    if len(lengths) == 1:
        grown.edges += zip(vertices, [*vertices[1:], entry], strict=True)
        with_leaves = vertices[1:]
    else:
        arcs, loaded = grow_tangle(lengths, tree_child, rng)
        grown.edges += [(vertices[tail], vertices[head]) for tail, head in arcs]
        with_leaves = [vertices[place] for place in loaded]
    grown.blocks.append((vertices, slice(start, len(grown.edges))))
    return with_leaves


def _as_grown(grown: _Grown, rng: StableRandom) -> list[Arc]:
    """The directions that bridges and tangles grew with, and a random hybrid on each cycle."""
    arcs = list(grown.edges)
    for vertices, span in grown.blocks:
        if len(arcs[span]) == len(vertices):
            arcs[span] = cycle_arcs(vertices, rng)
    return arcs


def _uniform_arcs(grown: _Grown, rng: StableRandom) -> list[Arc]:
    """Draw a root in proportion to its orientations, then direct each block away from it."""
    arcs, weights = list(grown.edges), [1.0] * grown.size
    for _, span in grown.blocks:
        for junction, weight in junction_weights(arcs[span]).items():
            weights[junction] = weight
    block_of = {v: number for number, (block, _) in enumerate(grown.blocks) for v in block[1:]}
    sources = [block[0] for block, _ in grown.blocks]
    vertex = rng.weighted(weights)
    while vertex:
        if vertex in block_of:
            number = block_of[vertex]
            sources[number], vertex = vertex, sources[number]
        else:
            bridge = grown.bridge_to[vertex]
            above = arcs[bridge][0]
            arcs[bridge], vertex = (vertex, above), above
    for (_, span), source in zip(grown.blocks, sources, strict=True):
        arcs[span] = draw_directions(arcs[span], source, rng)
    return arcs


def _oriented_cactus(graph: Graph, root_name: str, rng: StableRandom) -> Graph:
    skeleton = decompose(graph)
    root = skeleton.number[root_name]
    cycles = skeleton.hanging.rehung(root).blocks
    hybrids = [Hybrid.on_cycle(cycle, 1 + rng.below(len(cycle) - 1)) for cycle in cycles]
    return Orientation(skeleton, root, tuple(sorted(hybrids))).to_graph()
