"""Find room for small labels among the edges, the marks and each other."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

_CELL = 16.0
#: In points: the least room round a label, and how far from a rival edge one would rather be.
_CLEARANCE, _APART = 0.7, 4.0
_STRIDE, _MOST_STRIDES = 1.5, 80
#: In points: how far a label may lie from its mark, at the end of a leader.
_LEADERS, _LEADER_WAYS = (7, 11, 16, 22, 30, 40), 16
#: A leader would rather be so much longer than cross an edge.
_LEADER_CROSSING = 12
_DIRECTIONS = (1 - 1j, 1 + 1j, -1 - 1j, -1 + 1j, 1 + 0j, -1 + 0j, -1j, 1j)


class Box(NamedTuple):
    centre: complex
    #: Half the width and half the height.
    half: complex

    def grown(self, by: float) -> "Box":
        return Box(self.centre, self.half + complex(by, by))

    def corners(self) -> list[complex]:
        return [
            self.centre + side * h for side in (1, -1) for h in (self.half, self.half.conjugate())
        ]

    def distance(self, point: complex) -> float:
        apart, half = point - self.centre, self.half
        return math.hypot(max(0, abs(apart.real) - half.real), max(0, abs(apart.imag) - half.imag))

    def overlaps(self, other: "Box") -> bool:
        apart, reach = self.centre - other.centre, self.half + other.half
        return abs(apart.real) < reach.real and abs(apart.imag) < reach.imag

    def meets(self, start: complex, end: complex) -> bool:
        along = (end - start) / 2
        if not self.overlaps(_box_around(start, end)):
            return False
        off_line = ((self.centre - start) * along.conjugate()).imag
        return abs(off_line) <= self.half.real * abs(along.imag) + self.half.imag * abs(along.real)

    def cells(self) -> Iterator[tuple[int, int]]:
        first, last = (self.centre - self.half) / _CELL, (self.centre + self.half) / _CELL
        return product(
            range(math.floor(first.real), math.floor(last.real) + 1),
            range(math.floor(first.imag), math.floor(last.imag) + 1),
        )


def _box_around(start: complex, end: complex) -> Box:
    along = (end - start) / 2
    return Box(start + along, complex(abs(along.real), abs(along.imag)))


def _cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    def parts(start: complex, end: complex, one: complex, other: complex) -> bool:
        along = (end - start).conjugate()
        return ((one - start) * along).imag * ((other - start) * along).imag < 0

    return parts(a, b, c, d) and parts(c, d, a, b)


class Room:
    """What is on the page so far, filed by the squares of a grid."""

    def __init__(self, holds: Callable[[complex], bool]) -> None:
        self._holds = holds
        self._boxes: dict[tuple[int, int], list[Box]] = defaultdict(list)
        self._marks: dict[tuple[int, int], list[complex]] = defaultdict(list)
        #: The ends of each segment, and its edge if a gamma nearby could be mistaken for its own.
        self._segments: dict[tuple[int, int], list[tuple[complex, complex, object]]]
        self._segments = defaultdict(list)

    def add_line(self, line: list[complex], rival: object = None) -> None:
        for start, end in pairwise(line):
            for cell in _box_around(start, end).cells():
                self._segments[cell].append((start, end, rival))

    def add_mark(self, point: complex, radius: float) -> None:
        self.add_box(box := Box(point, complex(radius, radius)))
        for cell in box.cells():
            self._marks[cell].append(point)

    def add_box(self, box: Box) -> None:
        for cell in box.cells():
            self._boxes[cell].append(box)

    def beside_point(
        self, point: complex, radius: float, half: complex, *, left_first: bool
    ) -> complex | None:
        """Take a place for a label by a mark, and give its centre; None if there is no room."""
        ways = (-1 + 0j, *_DIRECTIONS) if left_first else _DIRECTIONS
        gaps = (radius + 1.01 * _CLEARANCE + more for more in (0, 1.5, 3))
        boxes = (
            Box(point + complex(way.real * (half.real + dx), way.imag * (half.imag + dy)), half)
            for gap in gaps
            for way in ways
            for dx, dy in ((gap, 1.3), (gap, gap), (1.3, gap))
        )
        free = filter(self._is_free, boxes)
        return self._take(
            box
            for box in free
            if not self._is_cut_off(point, box.centre) and not self._is_nearer_another(point, box)
        )

    def with_leader(
        self, point: complex, radius: float, half: complex
    ) -> tuple[complex, list[complex]] | None:
        """Take a place further off, and give its centre and a leader that crosses few edges."""
        found = []
        for length, turn in product(_LEADERS, range(_LEADER_WAYS)):
            way = cmath.rect(1, math.tau * turn / _LEADER_WAYS)
            start, end = point + way * radius, point + way * (radius + length)
            # The leader points at the label's centre, and stops short of its border.
            to_border = 1 / max(abs(way.real) / half.real, abs(way.imag) / half.imag)
            box = Box(end + way * (to_border + 2 * _CLEARANCE), half)
            if not self._is_free(box):
                continue
            cells = list(_box_around(start, end).cells())
            passed = (other for cell in cells for other in self._boxes[cell])
            if not any(other.centre != point and other.meets(start, end) for other in passed):
                edges = {(a, b) for cell in cells for a, b, _ in self._segments[cell]}
                crossings = sum(_cross(start, end, *edge) for edge in edges)
                found.append((length + _LEADER_CROSSING * crossings, box, [start, end]))
        if not found:
            return None
        _, box, leader = min(found, key=lambda each: each[0])
        self._take([box])
        self.add_line(leader)
        return box.centre, leader

    def beside_line(self, line: list[complex], owner: object, half: complex) -> complex | None:
        """Take a place for a label near a line's end, if possible far from lines like it."""
        free = []
        for point, box in _boxes_along(line, half):
            if not self._is_free(box) or self._is_cut_off(point, box.centre):
                continue
            if not any(rival not in (None, owner) for rival in self._lines_in(box.grown(_APART))):
                return self._take([box])
            free.append(box)
        return self._take(free)

    def _take(self, boxes: Iterable[Box]) -> complex | None:
        for box in boxes:
            self.add_box(box.grown(_CLEARANCE))
            return box.centre
        return None

    def _lines_in(self, box: Box) -> Iterator[object]:
        for cell in box.cells():
            yield from (of for start, end, of in self._segments[cell] if box.meets(start, end))

    def _is_nearer_another(self, mark: complex, label: Box) -> bool:
        reach = label.distance(mark)
        others = (other for cell in label.grown(reach).cells() for other in self._marks[cell])
        return any(label.distance(other) < reach for other in others)

    def _is_cut_off(self, mark: complex, label: complex) -> bool:
        """Whether an edge that is not the mark's own runs between them."""
        return any(
            _cross(mark, label, start, end) and not Box(mark, 1 + 1j).meets(start, end)
            for cell in _box_around(mark, label).cells()
            for start, end, _ in self._segments[cell]
        )

    def _is_free(self, box: Box) -> bool:
        box = box.grown(_CLEARANCE)
        return (
            not any(box.overlaps(other) for cell in box.cells() for other in self._boxes[cell])
            and not any(True for _ in self._lines_in(box))
            and all(map(self._holds, box.corners()))
        )


def _boxes_along(line: list[complex], half: complex) -> Iterator[tuple[complex, Box]]:
    """Points of a line, from its end backward, with the places on both sides of each."""
    strides, ahead = 0, 0.0
    for end, start in pairwise(reversed(line)):
        length = abs(start - end)
        while ahead < length and strides < _MOST_STRIDES:
            back = (start - end) / length
            reach = half.real * abs(back.imag) + half.imag * abs(back.real) + 2 * _CLEARANCE
            for side in (1j, -1j):
                yield end + back * ahead, Box(end + back * (ahead + side * reach), half)
            strides, ahead = strides + 1, ahead + _STRIDE
        ahead -= length
