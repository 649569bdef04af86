"""Tell whether two networks have one undirected graph, by working inwards from their taxa."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from itertools import count

from orient_search.deadline import Deadline

_Neighbours = dict[int, set[int]]
_Colours = dict[int, int]


class UnrootedShape:
    """An undirected graph, without the names of its inner vertices.

    Each taxon has a colour of its own, and each other vertex is coloured by its neighbours.
    That nearly always tells all vertices apart, and then the coloured edges say everything.
    """

    def __init__(
        self, edges: Iterable[tuple[str, str]], taxa: Set[str], deadline: Deadline
    ) -> None:
        self._taxa = sorted(taxa)
        self._neighbours = _unrooted(edges, self._taxa)
        # The leaves have the negative numbers.
        self._colours = self._refined({v: min(v, 0) for v in self._neighbours}, deadline)

    def is_same(self, other: "UnrootedShape", deadline: Deadline) -> bool:
        if self._taxa != other._taxa:
            return False
        # Where several vertices keep one colour, one of ours is tried as each of theirs.
        trials: list[tuple[_Colours, Iterator[_Colours]]] = [
            (self._colours, iter([other._colours]))
        ]
        while trials:
            ours, candidates = trials[-1]
            edges = self._edges(ours)
            if (theirs := next((c for c in candidates if other._edges(c) == edges), None)) is None:
                trials.pop()
                continue
            colour, vertices = max(
                Counter(ours.values()).items(), key=lambda e: e[1], default=(0, 1)
            )
            if vertices == 1:
                return True
            singled = next(self._singled_out(ours, colour, deadline))
            trials.append((singled, other._singled_out(theirs, colour, deadline)))
        return False

    def _edges(self, colours: _Colours) -> Counter[tuple[int, int]]:
        neighbours = self._neighbours.items()
        return Counter((colours[v], colours[end]) for v, ends in neighbours for end in ends)

    def _singled_out(
        self, colours: _Colours, colour: int, deadline: Deadline
    ) -> Iterator[_Colours]:
        """For each vertex of this colour, the colours that follow if it has one of its own."""
        new = max(colours.values()) + 1
        return (
            self._refined(colours | {v: new}, deadline) for v in colours if colours[v] == colour
        )

    def _refined(self, colours: _Colours, deadline: Deadline) -> _Colours:
        """Split the colours until vertices of one colour have neighbours of the same colours."""
        new, alike = count(max(colours.values(), default=0) + 1), list(colours)
        while True:
            deadline.check()
            sizes = Counter(map(colours.__getitem__, alike))
            alike = [v for v in alike if sizes[colours[v]] > 1]
            views = [(colours[v], *sorted(colours[n] for n in self._neighbours[v])) for v in alike]
            numbers = dict(zip(sorted(set(views)), new, strict=False))
            if len(numbers) == sum(size > 1 for size in sizes.values()):
                return colours
            colours.update(zip(alike, map(numbers.__getitem__, views), strict=True))


def _unrooted(edges: Iterable[tuple[str, str]], taxa: list[str]) -> _Neighbours:
    """With a leaf -1, -2... on each taxon, and with no stem or vertex that only divides an edge."""
    numbers = {taxon: number for number, taxon in enumerate(taxa)}
    pairs = [[numbers.setdefault(end, len(numbers)) for end in edge] for edge in edges]
    neighbours: _Neighbours = {}
    for one, other in [*pairs, *([taxon, ~taxon] for taxon in range(len(taxa)))]:
        neighbours.setdefault(one, set()).add(other)
        neighbours.setdefault(other, set()).add(one)
    waiting = list(neighbours)
    while waiting:
        if (vertex := waiting.pop()) >= 0 and vertex in neighbours and len(neighbours[vertex]) <= 2:
            ends = neighbours.pop(vertex)
            for end in ends:
                neighbours[end].remove(vertex)
                neighbours[end] |= ends - {end}
            waiting += ends
    return neighbours
