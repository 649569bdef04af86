"""Work out the description of every inner vertex in one pass. `descriptions.py` has the forms."""

from collections.abc import Sequence
from functools import cached_property

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE, Hanging

#: A larger group is written as its first two taxa and a count.
MOST_TAXA = 3


class DescriptionTable:
    """`texts` has each inner vertex's description, and `vertices` is its inverse.

    The network is hung from its middle, so the taxa that hang from a vertex are its smaller side.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton, self._names, self._degree = skeleton, skeleton.names, skeleton.degree
        self.count = [1 if degree == 1 else 0 for degree in skeleton.degree]
        self._taxa = sum(self.count)
        self.hanging = skeleton.hanging.rehung(_middle(skeleton.hanging, list(self.count)))
        #: The first few of the `count` taxa that hang from each vertex.
        self.first: list[list[int]] = [[]] * len(self.count)
        self.texts: dict[int, str] = {}
        self.vertices: dict[str, int] = {}
        self.repeated: set[int] = set()
        self._uses: dict[str, int] = {}
        self._lookalikes = {name for name in skeleton.names if ":" in name}
        #: The vertices that hang from the top in its largest piece, which counts as above it.
        self._above_top: list[int] = []
        if self._taxa:
            bare = self._describe_from_the_leaves()
            pieces = self._pieces_at_top()
            self._describe_top(pieces)
            if bare:
                self._describe_bare(bare, pieces)
        # A reference cycle would keep each network of a batch alive.
        del self._skeleton

    def group(self, first: Sequence[int], count: int) -> str:
        """The text for `count` taxa, of which `first` are the first in name order."""
        names = self._names
        if count > MOST_TAXA:
            return f"{names[first[0]]}+{names[first[1]]}+{count - 2}more"
        return "+".join([names[taxon] for taxon in first])

    def taxa_at(self, vertex: int) -> list[int]:
        """All the taxa that a vertex's description stands for."""
        below, parent = {vertex}, self.hanging.parent
        for other in self.hanging.order:
            if parent[other] in below and other not in self._above_top:
                below.add(other)
        return sorted(other for other in below if self._degree[other] == 1)

    def _give(self, vertex: int, text: str) -> None:
        """Record a description, with a number added if another vertex has it or is named so."""
        wanted, vertices = text, self.vertices
        while text in self._lookalikes or vertices.setdefault(text, vertex) != vertex:
            self._uses[wanted] = self._uses.get(wanted, 1) + 1
            text = f"{wanted}#{self._uses[wanted]}"
            self.repeated.add(vertex)
        self.texts[vertex] = text

    def _describe_from_the_leaves(self) -> list[int]:
        """Describe the vertices from which taxa hang, and return the others."""
        degree, count, first = self._skeleton.degree, self.count, self.first
        parent, block_of = self.hanging.parent, self.hanging.block_of
        give, group, entries = self._give, self.group, {block[0] for block in self.hanging.blocks}
        bare = []
        for vertex in self.hanging.order[:0:-1]:
            taxa, above, edges = first[vertex], parent[vertex], degree[vertex]
            if edges == 1:
                taxa = first[vertex] = [vertex]
            elif not taxa:
                bare.append(vertex)
                continue
            elif block_of[vertex] != NONE:
                give(vertex, "at:" + group(taxa, count[vertex]))
            elif vertex in entries and self._has_one_block_below(vertex):
                give(vertex, self._at_all_but(taxa, count[vertex]))
            else:
                give(vertex, ("edge:" if edges == 2 else "fork:") + group(taxa, count[vertex]))
            count[above] += count[vertex]
            if others := first[above]:
                taxa = others + taxa
                taxa.sort()
                del taxa[MOST_TAXA:]
            first[above] = taxa
        return bare

    def _has_one_block_below(self, vertex: int) -> bool:
        parent, block_of = self.hanging.parent, self.hanging.block_of
        below = {block_of[v] for v in self._skeleton.neighbours[vertex] if parent[v] == vertex}
        return len(below) == 1

    def _at_all_but(self, first: Sequence[int], count: int) -> str:
        if count <= MOST_TAXA and 0 < self._taxa - count <= MOST_TAXA:
            others = [leaf for leaf in self._few_leaves if leaf not in first]
            return "at:" + self.group(others, len(others))
        return "at:all-but:" + self.group(first, count)

    @cached_property
    def _few_leaves(self) -> list[int]:
        return self._skeleton.leaves()

    def _pieces_at_top(self) -> list[list[int]]:
        """The vertices that hang from the top, by bridge or block, for those that hold taxa."""
        hanging, pieces = self.hanging, {}
        for vertex in self._skeleton.neighbours[hanging.top]:
            block = hanging.block_of[vertex]
            members = [vertex] if block == NONE else hanging.blocks[block][1:]
            pieces[members[0]] = members
        return [piece for piece in pieces.values() if self._held(piece)[1]]

    def _held(self, vertices: Sequence[int]) -> tuple[list[int], int]:
        """The first few of the taxa that hang from some vertices, and how many there are."""
        first = sorted(taxon for vertex in vertices for taxon in self.first[vertex])
        return first[:MOST_TAXA], sum(self.count[vertex] for vertex in vertices)

    def _describe_top(self, pieces: list[list[int]]) -> None:
        top, block_of = self.hanging.top, self.hanging.block_of
        if len(pieces) < 2:
            return
        *others, self._above_top = sorted(pieces, key=lambda piece: self._held(piece)[::-1])
        held = self._held([vertex for piece in others for vertex in piece])
        if block_of[self._above_top[0]] != NONE:
            self._give(top, "at:" + self.group(*held))
        elif len(others) == 1 and block_of[others[0][0]] != NONE:
            self._give(top, self._at_all_but(*held))
        else:
            self._give(top, "fork:" + self.group(*held))

    def _describe_bare(self, bare: list[int], pieces: list[list[int]]) -> None:
        from orient_search.search.posing.bare_vertices import Landmark, described

        hanging, names, least = self.hanging, self._names, self._skeleton.hanging.top
        # Beyond the entry of a block lies the first taxon, unless the block itself leads to that.
        instead = min({self._held(piece)[0][0] for piece in pieces} - {least}, default=least)
        leading, vertex = set(), least
        while vertex != hanging.top:
            leading.add(hanging.block_of[vertex])
            vertex = hanging.parent[vertex]
        leading.discard(NONE)

        def landmark(vertex: int, seen_from: int) -> Landmark:
            if hanging.parent[seen_from] != vertex:
                taxon = self.first[vertex][0]
            else:
                taxon = instead if hanging.block_of[seen_from] in leading else least
            return Landmark(names[taxon], self.texts.get(vertex, ""))

        for vertex, text in described(self._skeleton, bare, landmark):
            self._give(vertex, text)


def _middle(hanging: Hanging, count: list[int]) -> int:
    """The lowest vertex from which more than half of the taxa hang."""
    half, parent = sum(count) // 2, hanging.parent
    for vertex in hanging.order[:0:-1]:
        if count[vertex] > half:
            return vertex
        count[parent[vertex]] += count[vertex]
    return hanging.top
