"""Draw one network in its frame."""

from collections import defaultdict
from itertools import pairwise

from matplotlib.axes import Axes

from orient_search.report.pictures.figures import BLUE, VERMILION
from orient_search.report.pictures.layout.geometry import Arc, Layout
from orient_search.report.pictures.plots import pen, text
from orient_search.report.pictures.plots.frames import Frame
from orient_search.report.pictures.plots.keys import Shades
from orient_search.report.pictures.plots.labels import Room
from orient_search.report.pictures.plots.marks import MARKS, STROKES, arrowhead
from orient_search.report.pictures.plots.subjects import Subject

#: The size of inner labels, in that of the names of taxa.
INNER_SIZE = 0.78
#: Below a row and a column of so many points, marks and lines shrink.
_FULL_ROW, _FULL_COLUMN, _LEAST_SCALE = 11, 7, 0.3
_BEND = 3.5
_GAMMA_COLOUR = "#A34700"


class Panel:
    def __init__(self, subject: Subject, layout: Layout, frame: Frame, font: float) -> None:
        """A font of 0 leaves out all labels."""
        self._subject, self._layout, self._frame, self._font = subject, layout, frame, font
        column = _FULL_COLUMN if subject.lengths else frame.unit
        fit = min(frame.row / _FULL_ROW, column / _FULL_COLUMN) ** 0.75
        self._scale = max(_LEAST_SCALE, min(fit, max(1, font / 8)))
        self._hybrids = dict(subject.orientation.hybrids)
        self._lines = {arc: frame.trace(path) for arc, path in layout.paths.items()}
        for arc in layout.lanes:
            self._lines[arc] = _rounded(self._lines[arc], _BEND * self._scale)
        self._radius: dict[int, float] = defaultdict(float)
        for kind, vertices in subject.marked.items():
            look = MARKS[kind]
            radius = (look.size * (1.4 if look.marker == "D" else 1) + look.edge_width) / 2
            for vertex in vertices:
                self._radius[vertex] = max(self._radius[vertex], radius * self._scale_of(kind))
        self._heads = [
            arrowhead(line, 0.9 * self._radius[child], self._scale)
            for (_, child), line in self._lines.items()
            if child in self._hybrids
        ]
        self._leaders = [
            frame.trace([(layout.x[v], layout.y[v]), (frame.tips, layout.y[v])])
            for v in layout.taxa
            if font and (frame.tips - layout.x[v]) * frame.unit > font / 2
        ]

    def _scale_of(self, kind: str) -> float:
        if kind != "root":
            return self._scale
        hides_a_cost = self._subject.orientation.root in self._subject.costs
        return 0.6 * self._scale if hides_a_cost else max(self._scale, 0.85)

    def _at(self, vertex: int) -> complex:
        return self._frame.at((self._layout.x[vertex], self._layout.y[vertex]))

    def draw(self, axes: Axes, shades: Shades, *, italic: bool) -> int:
        """Return how many inner labels found no room."""
        self._draw_edges(axes)
        for kind, look in MARKS.items():
            if vertices := self._subject.marked.get(kind):
                costs = self._subject.costs
                faces = shades(costs.get(v, 0) for v in vertices)
                points, scale = [self._at(v) for v in vertices], self._scale_of(kind)
                pen.mark(axes, points, look, scale, faces if look.shows_cost else None)
        if not self._font:
            return 0
        for vertex, name in self._subject.taxon_names.items():
            at, degrees, along, across = self._frame.anchor(self._layout.y[vertex], self._font)
            turned = {"rotation": degrees, "rotation_mode": "anchor", "ha": along, "va": across}
            slant = "italic" if italic else "normal"
            text.write(axes, at.real, at.imag, name, self._font, style=slant, **turned)
        return self._draw_inner_labels(axes)

    def _draw_edges(self, axes: Axes) -> None:
        lines: dict[str, list[pen.Line]] = defaultdict(list, leader=self._leaders)
        for arc, line in self._lines.items():
            lines[self._stroke_of(arc)].append(line)
        for kind, look in STROKES.items():
            if lines[kind]:
                pen.stroke(axes, lines[kind], look, self._scale)
        pen.fill(axes, self._heads, VERMILION)

    def _stroke_of(self, arc: Arc) -> str:
        if arc[1] in self._hybrids:
            return "minor" if arc in self._subject.minor_edges else "hybrid"
        lengths = self._subject.lengths
        return "unknown" if lengths and arc in lengths.unknown else "plain"

    def _draw_inner_labels(self, axes: Axes) -> int:
        subject, size = self._subject, INNER_SIZE * self._font
        if not subject.gammas and not subject.inner_names:
            return 0
        room, left_out = self._room(), 0
        over_leaders = {"facecolor": "white", "linewidth": 0, "pad": 0} if self._leaders else None

        def half(label: str) -> complex:
            return complex(text.width(label, size), text.line_height([label]) * size) / 2

        def write(at: complex | None, label: str, colour: str) -> bool:
            if at is not None:
                text.write(
                    axes,
                    at.real,
                    at.imag,
                    label,
                    size,
                    color=colour,
                    ha="center",
                    bbox=over_leaders,
                )
            return at is not None

        def name(vertex: int) -> bool:
            label, root = subject.inner_names[vertex], subject.orientation.root
            colour = VERMILION if vertex in self._hybrids else BLUE if vertex == root else text.GREY
            at = room.beside_point(
                self._at(vertex), self._radius[vertex], half(label), left_first=vertex == root
            )
            return write(at, label, colour)

        left_out += sum(not name(v) for v in subject.inner_names if v in self._hybrids)
        for arc in sorted(subject.gammas, key=lambda arc: _length(self._own_part(arc))):
            at = room.beside_line(self._own_part(arc), arc, half(subject.gammas[arc]))
            left_out += not write(at, subject.gammas[arc], _GAMMA_COLOUR)
        return left_out + sum(not name(v) for v in subject.inner_names if v not in self._hybrids)

    def _own_part(self, arc: Arc) -> pen.Line:
        """An edge without what it may share: its parent's bar, and the gate of several lanes."""
        path, lanes = self._layout.paths[arc], self._layout.lanes
        path = path[1:] if path[0][0] == path[1][0] else path
        return self._frame.trace(
            path[:2] if arc in lanes and len(self._hybrids[arc[1]]) > 2 else path
        )

    def _room(self) -> Room:
        room = Room(self._frame.holds)
        for arc, line in self._lines.items():
            room.add_line(line, arc if arc[1] in self._hybrids else None)
        for head in self._heads:
            room.add_line([*head, head[0]])
        for vertex, radius in self._radius.items():
            room.add_mark(self._at(vertex), radius)
        return room


def _length(line: pen.Line) -> float:
    return sum(abs(end - start) for start, end in pairwise(line))


def _rounded(line: pen.Line, radius: float) -> pen.Line:
    """With bends for corners, which tells a turn from a fork or a crossing."""
    points = [line[0]]
    for before, corner, after in zip(line, line[1:], line[2:], strict=False):
        start, end = (
            corner + (other - corner) * min(0.5, radius / (abs(other - corner) or 1))
            for other in (before, after)
        )
        points += [
            (1 - t) ** 2 * start + 2 * t * (1 - t) * corner + t**2 * end
            for t in (0, 0.25, 0.5, 0.75, 1)
        ]
    return [*points, line[-1]]
