"""Random cacti with an exact number of taxa and cycles."""

import random
from dataclasses import dataclass

from orient_search.blocks.decomposition import decompose
from orient_search.blocks.orientation import Hybrid, Orientation
from orient_search.errors import UsageError
from orient_search.graph import NO_DATA, Graph
from orient_search.limits import check_graph_size
from orient_search.phrases import counted

_FORK = 0


@dataclass(frozen=True)
class Shape:
    """What to generate. The defaults give a binary level-1 network."""

    taxa: int
    cycles: int = 0
    min_cycle_length: int = 3
    #: By default, 3 more than the least.
    max_cycle_length: int | None = None
    #: The chance that a fork is merged into the vertex that it would hang from.
    multifurcation: float = 0.0
    #: The chance that a cycle shares a vertex with an earlier one.
    shared: float = 0.0
    #: Whether to direct the cactus, uniformly among the orientations that keep its leaves.
    oriented: bool = False

    @property
    def longest_cycle(self) -> int:
        return self.min_cycle_length + 3 if self.max_cycle_length is None else self.max_cycle_length

    def __post_init__(self) -> None:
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


class _Dice(random.Random):
    """Draws made from `random()` alone, the one method that Python keeps stable for a seed."""

    def below(self, bound: int) -> int:
        return int(self.random() * bound)

    def take(self, items: list[int]) -> int:
        position = self.below(len(items))
        items[position], items[-1] = items[-1], items[position]
        return items.pop()


def generate(shape: Shape, seed: int) -> Graph:
    """Grow a cactus by replacing a random leaf with a fork or a cycle until none is left."""
    if seed < 0:
        raise UsageError("the seed cannot be negative")
    dice = _Dice(seed)
    blocks = _blocks(shape, dice)
    edges: list[tuple[int, int]] = []
    inner = 0
    # Each leaf is listed as the vertex that it hangs from.
    on_forks: list[int] = []
    on_cycles: list[int] = []
    while blocks:
        length = dice.take(blocks)
        joins = dice.random() < (shape.multifurcation if length == _FORK else shape.shared)
        if not inner:
            first, inner = 0, 1
            (on_forks if length == _FORK else on_cycles).append(first)
        elif joins and length != _FORK and on_cycles:
            first = dice.take(on_cycles)
        else:
            from_fork = dice.below(len(on_forks) + len(on_cycles)) < len(on_forks)
            first = dice.take(on_forks if from_fork else on_cycles)
            if not (joins and length == _FORK):
                edges.append((first, inner))
                first, inner = inner, inner + 1
        if length == _FORK:
            on_forks += [first, first]
        else:
            others = list(range(inner, inner + length - 1))
            inner += len(others)
            edges += zip([first, *others], [*others, first], strict=True)
            on_cycles += others

    # Padding makes name order agree with number order.
    names = [f"v{number + 1:0{len(str(inner))}}" for number in range(inner)]
    graph = Graph({(names[tail], names[head]): NO_DATA for tail, head in edges})
    leaves = on_forks + on_cycles
    for number in range(1, shape.taxa + 1):
        graph.edges[names[dice.take(leaves)], f"t{number:0{len(str(shape.taxa))}}"] = NO_DATA
    return _oriented(graph, names[dice.below(inner)], dice) if shape.oriented else graph


def _blocks(shape: Shape, dice: _Dice) -> list[int]:
    """The cycle lengths and the forks. A cycle adds its length less 2 taxa, and a fork adds 1."""
    least = shape.min_cycle_length
    spare = shape.taxa - 2 - shape.cycles * (least - 2)
    lengths = []
    for _ in range(shape.cycles):
        extra = dice.below(min(shape.longest_cycle - least, spare) + 1)
        spare -= extra
        lengths.append(least + extra)
    return lengths + [_FORK] * spare


def _oriented(graph: Graph, root_name: str, dice: _Dice) -> Graph:
    skeleton = decompose(graph)
    root = skeleton.number[root_name]
    cycles = skeleton.hanging.rehung(root).blocks
    hybrids = [Hybrid.on_cycle(cycle, 1 + dice.below(len(cycle) - 1)) for cycle in cycles]
    return Orientation(skeleton, root, tuple(sorted(hybrids))).to_graph()
