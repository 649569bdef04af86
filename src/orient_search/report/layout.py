"""Where each vertex of a rooted cactus goes, so that no edges cross.

The root is at the left and the taxa are in one column at the right. Each cycle takes three bands
of rows: one arm with all that hangs from it, then the hybrid, then the other arm. What hangs from
an arm goes on its outer side, which leaves the inside of the cycle empty.
"""

from dataclasses import dataclass
from typing import NamedTuple

from orient_search.blocks.cactus import no_tangle
from orient_search.blocks.orientation import Orientation

Point = tuple[float, float]


class Link(NamedTuple):
    """An edge, drawn as an elbow or, from the end of an arm to its hybrid, as a straight line."""

    child: int
    is_straight: bool = False


@dataclass(frozen=True)
class Layout:
    column: list[int]
    row: list[float]
    #: The edges that leave each vertex, from the top down.
    links: list[list[Link]]
    rows: int

    def path(self, parent: int, link: Link) -> list[Point]:
        start, end = ((self.column[v], self.row[v]) for v in (parent, link.child))
        return [start, end] if link.is_straight else [start, (start[0], end[1]), end]


class _Piece(NamedTuple):
    #: Columns from the vertex that this hangs from to the taxa.
    width: int
    tips: int
    first_name: int
    #: For each bridge or cycle that hangs there: how it sorts, and the vertex atop each band.
    parts: list[tuple[tuple[int, int], list[int]]]


def lay_out(orientation: Orientation) -> Layout:
    size = len(orientation.skeleton.names)
    width = [0] * size
    bands: list[list[int]] = [[] for _ in range(size)]
    #: For the last vertex of an arm: its hybrid, and whether that lies below it on the page.
    arm_ends: dict[int, tuple[int, bool]] = {}
    #: Hybrids that an edge joins straight to their entry.
    direct: set[int] = set()

    def settle(vertex: int, piece: _Piece) -> None:
        width[vertex] = piece.width
        bands[vertex] = [top for _, tops in sorted(piece.parts) for top in tops]

    def hanging_as(tops: list[int], pieces: list[_Piece]) -> _Piece:
        key = (sum(piece.tips for piece in pieces), min(piece.first_name for piece in pieces))
        return _Piece(max(width[top] for top in tops) + 1, *key, [(key, tops)])

    def bridge(vertex: int, piece: _Piece) -> _Piece:
        settle(vertex, piece)
        return hanging_as([vertex], [piece])

    def cycle(number: int, pieces: list[_Piece]) -> _Piece:
        hybrid = orientation.hybrids_in[number][0].vertex
        piece_at = dict(zip(orientation.hanging.blocks[number][1:], pieces, strict=True))
        for vertex, piece in piece_at.items():
            settle(vertex, piece)
        upper, lower = sorted(
            orientation.arms(number), key=lambda arm: (not arm, sum(piece_at[v].tips for v in arm))
        )
        # The arms end one column before the hybrid, where a straight line meets nothing.
        meeting = max(width[hybrid] + 1, *(width[arm[-1]] for arm in (upper, lower) if arm))
        width[hybrid] = meeting - 1
        for arm in filter(None, (upper, lower)):
            width[arm[-1]], arm_ends[arm[-1]] = meeting, (hybrid, arm is upper)
            for vertex, following in zip(arm[-2::-1], arm[:0:-1], strict=True):
                width[vertex] = max(width[vertex], width[following] + 1)
                bands[vertex].insert(len(bands[vertex]) if arm is upper else 0, following)
        if not lower:
            direct.add(hybrid)
        return hanging_as([upper[0], hybrid, *lower[:1]], pieces)

    def merge(_: int, one: _Piece, other: _Piece) -> _Piece:
        one.parts.extend(other.parts)
        first_name = min(one.first_name, other.first_name)
        return _Piece(max(one.width, other.width), one.tips + other.tips, first_name, one.parts)

    root = orientation.root
    settle(
        root,
        orientation.hanging.fold(lambda v: _Piece(0, 1, v, []), bridge, cycle, no_tangle, merge),
    )

    indirect = dict(orientation.hybrids).keys() - direct
    links = [[Link(top) for top in tops if top not in indirect] for tops in bands]
    for end, (hybrid, is_below) in arm_ends.items():
        links[end].insert(len(links[end]) if is_below else 0, Link(hybrid, is_straight=True))
    row, rows = _rows(root, bands, arm_ends)
    return Layout([width[root] - each for each in width], row, links, rows)


def _rows(
    root: int, bands: list[list[int]], arm_ends: dict[int, tuple[int, bool]]
) -> tuple[list[float], int]:
    order, stack = [], [root]
    while stack:
        order.append(vertex := stack.pop())
        stack += reversed(bands[vertex])
    row = [0.0] * len(bands)
    tips = [vertex for vertex in order if not bands[vertex]]
    for position, vertex in enumerate(tips):
        row[vertex] = position
    for vertex in reversed(order):
        if bands[vertex]:
            top, bottom = row[bands[vertex][0]], row[bands[vertex][-1]]
            if vertex in arm_ends:
                row[vertex] = bottom if arm_ends[vertex][1] else top
            else:
                row[vertex] = (top + bottom) / 2
    return row, len(tips)
