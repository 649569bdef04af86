"""Ink one network: its edges, its marks and its labels."""

from collections import defaultdict
from itertools import pairwise

from matplotlib.axes import Axes

from orient_search.graph import grouped
from orient_search.report.pictures.figures import BLUE, GREY, INK, VERMILION
from orient_search.report.pictures.layout.links import Arc
from orient_search.report.pictures.plots import clades, keys, pen, text
from orient_search.report.pictures.plots.drawing import Anchor, Drawing, Line
from orient_search.report.pictures.plots.labels import Box, Room
from orient_search.report.pictures.plots.pen import DOT, MARKS, STROKES, arrowhead
from orient_search.report.pictures.plots.style import INNER_SIZE
from orient_search.report.pictures.plots.subjects import Subject

_GAMMA_COLOUR = "#A34700"


class Panel:
    def __init__(self, subject: Subject, drawing: Drawing, font: float) -> None:
        """A font of 0 leaves out all labels."""
        self._subject, self._drawing, self._font = subject, drawing, font
        self._hybrids = subject.hybrids
        self._radius: dict[int, float] = defaultdict(float)
        for kind, vertices in subject.marked.items():
            look = MARKS[kind]
            radius = (look.size * (1.4 if look.marker == "D" else 1) + look.edge_width) / 2
            for vertex in vertices:
                self._radius[vertex] = max(self._radius[vertex], radius * self._scale_of(kind))
        on_tips = {*subject.marked.get("clade", ())} & drawing.names.keys() - self._hybrids.keys()
        for (_, child), line in drawing.edges.items():
            if child in on_tips:
                # A gauge on a tip would touch the taxon's name.
                back = line[-2] - line[-1]
                drawing.vertices[child] = line[-1] + back / (abs(back) or 1) * self._radius[child]
        self._heads = {
            arc: arrowhead(line, 0.9 * self._radius[arc[1]], drawing.scale)
            for arc, line in drawing.edges.items()
            if arc[1] in self._hybrids
        }

    def _scale_of(self, kind: str) -> float:
        """The size of a kind of mark. The root's stays easy to find, but hides no other."""
        subject, scale = self._subject, self._drawing.scale
        if kind != "root":
            return scale
        is_on_a_mark = sum(subject.orientation.root in each for each in subject.marked.values()) > 1
        is_small = is_on_a_mark and not subject.marked.get("tied hybrid")
        return 0.65 * scale if is_small else max(scale, 0.85)

    def draw(self, axes: Axes, *, italic: bool) -> int:
        """Draw the network, and return how many inner labels found no room."""
        self._draw_edges(axes)
        self._draw_marks(axes)
        if not self._font:
            return 0
        for vertex, name in self._subject.taxon_names.items():
            slant = "italic" if italic else "normal"
            _write_at(axes, self._drawing.names[vertex], name, self._font, style=slant)
        for anchor, label in self._drawing.rim_labels.values():
            _write_at(axes, anchor, label, INNER_SIZE * self._font, color=VERMILION)
        return self._draw_inner_labels(axes)

    def _draw_edges(self, axes: Axes) -> None:
        drawing, strokes = self._drawing, self._subject.strokes
        lines = grouped((strokes.get(arc, "plain"), line) for arc, line in drawing.edges.items())
        lines["leader"] = drawing.leaders
        for kind, look in STROKES.items():
            if lines.get(kind):
                pen.stroke(axes, lines[kind], look, drawing.scale)
        for kind, shapes in grouped((strokes[a], head) for a, head in self._heads.items()).items():
            pen.fill(axes, shapes, STROKES[kind].colour)

    def _draw_marks(self, axes: Axes) -> None:
        subject, at, scale = self._subject, self._drawing.vertices, self._drawing.scale
        if self._drawing.dots:
            pen.mark(axes, [at[vertex] for vertex in self._drawing.dots], DOT, scale)
        for kind, look in MARKS.items():
            if vertices := subject.marked.get(kind):
                faces = None
                if look.shows_cost and subject.costs:
                    faces = keys.shades(subject.costs, [subject.costs.of[v] for v in vertices])
                pen.mark(axes, [at[v] for v in vertices], look, self._scale_of(kind), faces)
        for row in subject.clades:
            if row.vertex is not None:
                clades.draw_gauge(axes, at[row.vertex], scale, row.given or 0, row.chosen)

    def _draw_inner_labels(self, axes: Axes) -> int:
        """Hybrids' names choose their places first, then gammas, then the other names."""
        subject, drawing, size = self._subject, self._drawing, INNER_SIZE * self._font
        if not (subject.gammas or subject.inner_names):
            return 0
        room, root = self._room(), subject.orientation.root
        backing = {"facecolor": "white", "linewidth": 0, "pad": 0} if drawing.leaders else None
        letters = set(subject.marked.get("clade", ()))

        def write(at: complex | None, label: str, colour: str, weight: str = "normal") -> bool:
            if at is not None:
                look = {"color": colour, "ha": "center", "bbox": backing, "weight": weight}
                text.write(axes, at, label, size, **look)
            return at is not None

        def led_to(point: complex, radius: float, half: complex) -> complex | None:
            if far := room.with_leader(point, radius, half):
                # Dots would be lost among edges.
                look = STROKES["leader"] if radius else STROKES["leader"]._replace(dashes="solid")
                pen.stroke(axes, [far[1]], look, max(drawing.scale, 0.9))
            return far[0] if far else None

        def name(vertex: int, label: str) -> bool:
            point, half = drawing.vertices[vertex], _half_extent(label, size)
            at = room.beside_point(point, self._radius[vertex], half, left_first=vertex == root)
            at = at or led_to(point, self._radius[vertex], half)
            if vertex in letters:
                return write(at, label, INK, "bold")
            colour = VERMILION if vertex in self._hybrids else BLUE if vertex == root else GREY
            return write(at, label, colour)

        def gamma(arc: Arc, label: str) -> bool:
            line, stacked = drawing.gamma_lines[arc], label.replace(" ", "\n")
            # A major edge can leave its interval to the table.
            is_spare = subject.flows and "minor" not in subject.strokes[arc]
            for form in dict.fromkeys([stacked, label, label.split()[0] if is_spare else label]):
                if (at := room.beside_line(line, arc, _half_extent(form, size))) is not None:
                    return write(at, form, _GAMMA_COLOUR)
            middle = (line[len(line) // 2 - 1] + line[len(line) // 2]) / 2
            return write(led_to(middle, 0, _half_extent(stacked, size)), stacked, _GAMMA_COLOUR)

        names = {
            v: label for v, label in subject.inner_names.items() if v not in drawing.rim_labels
        }
        written = [name(v, label) for v, label in names.items() if v in self._hybrids]
        for arc in sorted(subject.gammas, key=lambda arc: _length(drawing.gamma_lines[arc])):
            written.append(gamma(arc, subject.gammas[arc]))
        written += [name(v, label) for v, label in names.items() if v not in self._hybrids]
        return written.count(False)

    def _room(self) -> Room:
        drawing, room = self._drawing, Room(self._drawing.holds)
        for arc, line in drawing.edges.items():
            room.add_line(line, arc if arc[1] in self._hybrids else None)
        for head in self._heads.values():
            room.add_line([*head, head[0]])
        for vertex, radius in self._radius.items():
            room.add_mark(drawing.vertices[vertex], radius)
        for vertex in drawing.dots:
            room.add_box(Box(drawing.vertices[vertex], (1 + 1j) * DOT.size * drawing.scale / 2))
        for taxon, anchor in drawing.names.items():
            if anchor.along == "center":
                half = _half_extent(self._subject.taxon_names[taxon], self._font)
                room.add_box(Box(anchor.at, half))
        return room


def _write_at(axes: Axes, anchor: Anchor, label: str, size: float, **look: str) -> None:
    at, degrees, along, across = anchor
    turned = {"rotation": degrees, "rotation_mode": "anchor", "ha": along, "va": across}
    text.write(axes, at, label, size, **turned, **look)


def _half_extent(label: str, size: float) -> complex:
    lines = label.split("\n")
    width = max(text.width(line, size) for line in lines)
    return complex(width, len(lines) * text.line_height(lines) * size) / 2


def _length(line: Line) -> float:
    return sum(abs(end - start) for start, end in pairwise(line))
