"""Draw one rooted network. Lengths are in points, and rows run down the page."""

from collections.abc import Collection
from itertools import accumulate
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from orient_search.blocks.orientation import Orientation
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.phrases import clipped
from orient_search.report.figures import BLUE, INK, VERMILION
from orient_search.report.layout import Point, lay_out

#: In the order they are drawn, so that a vertex with two marks shows both.
MARKS: dict[str, dict[str, Any]] = {
    "tied hybrid": {
        "marker": "D",
        "markersize": 6.6,
        "color": VERMILION,
        "markerfacecolor": "white",
    },
    "hybrid": {"marker": "o", "markersize": 6, "color": VERMILION},
    "tied root": {"marker": "o", "markersize": 2.6, "color": BLUE},
    "root": {"marker": "s", "markersize": 4.2, "color": BLUE},
}

_TAXON_SIZE, _VERTEX_SIZE = 9, 6.5
_ROW, _WIDEST_COLUMN, _HYBRID_COLUMN, _NARROWEST_COLUMN = 16.0, 56.0, 18.0, 7.0
_USUAL_WIDTH, _UNLABELLED_WIDTH, _UNLABELLED_HEIGHT = 280, 520, 760
_LONGEST_VERTEX_NAME = 14
_GAP = 6.0


def text_width(text: str, size: float) -> float:
    font = FontProperties(size=size)
    # Another viewer's font, or hinting, can make text a little wider.
    return 1.08 * float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


class Panel:
    def __init__(
        self,
        orientation: Orientation,
        tied_roots: Collection[str] = (),
        tied_hybrids: Collection[str] = (),
    ) -> None:
        skeleton, root = orientation.skeleton, orientation.root
        self._layout = layout = lay_out(orientation)
        self._root, self._hybrids = root, set(dict(orientation.hybrids))
        self.is_labelled = orientation.taxa() <= MAX_LABELLED_TAXA
        self.marked = {
            "tied hybrid": sorted({skeleton.number[name] for name in tied_hybrids} - self._hybrids),
            "hybrid": sorted(self._hybrids),
            "tied root": sorted({skeleton.number[name] for name in tied_roots} - {root}),
            "root": [root],
        }
        self._taxa: dict[int, str] = {}
        self._names: dict[int, str] = {}
        if self.is_labelled:
            tips = (vertex for vertex, links in enumerate(layout.links) if not links)
            self._taxa = {vertex: clipped(skeleton.names[vertex]) for vertex in tips}
            self._names = {
                vertex: clipped(skeleton.names[vertex], _LONGEST_VERTEX_NAME)
                for vertex in (root, *self.marked["hybrid"], *self.marked["tied hybrid"])
                if vertex not in self._taxa
            }
        self._row = _ROW if self.is_labelled else min(_ROW, _UNLABELLED_HEIGHT / layout.rows)
        self._scale = 1.0 if self.is_labelled else 0.4
        self._x = self._column_positions()
        widest = max((text_width(name, _TAXON_SIZE) for name in self._taxa.values()), default=0)
        self.width = self._x[-1] + _GAP + widest
        self.height = self._row * (layout.rows - 1)

    def _column_positions(self) -> list[float]:
        """Each column is wide enough for the names in it, so no name reaches the next."""
        columns = max(self._layout.column)
        if self.is_labelled:
            usual = max(_NARROWEST_COLUMN, min(_WIDEST_COLUMN, _USUAL_WIDTH / columns))
        else:
            usual = min(_WIDEST_COLUMN, _UNLABELLED_WIDTH / columns)
        gaps = [usual] * columns
        margin = _GAP
        for vertex, name in self._names.items():
            needed, column = text_width(name, _VERTEX_SIZE) + 2 * _GAP, self._layout.column[vertex]
            if vertex == self._root:
                margin = needed
            else:
                gaps[column] = max(gaps[column], needed)
        if self.is_labelled:
            for hybrid in self._hybrids:
                before = self._layout.column[hybrid] - 1
                gaps[before] = max(gaps[before], _HYBRID_COLUMN)
        return list(accumulate(gaps, initial=margin))

    def draw(self, axes: Axes, left: float, top: float) -> None:
        layout = self._layout

        def placed(point: Point) -> Point:
            return left + self._x[int(point[0])], top + self._row * point[1]

        def at(vertex: int) -> Point:
            return placed((layout.column[vertex], layout.row[vertex]))

        plain: list[list[Point]] = []
        into_hybrids: list[list[Point]] = []
        for parent, links in enumerate(layout.links):
            has_plain_bar = all(k.is_straight or k.child not in self._hybrids for k in links)
            for position, link in enumerate(links):
                path = [placed(point) for point in layout.path(parent, link)]
                if has_plain_bar and 0 < position < len(links) - 1:
                    # The outer edges draw the bar that they all share.
                    path = path[1:]
                (into_hybrids if link.child in self._hybrids else plain).append(path)
        heads = [_arrowhead(path[-2], path[-1], self._scale) for path in into_hybrids]
        for paths, colour, weight in ((into_hybrids, VERMILION, 1.3), (plain, INK, 0.9)):
            lines = LineCollection(paths, colors=colour, linewidths=weight * self._scale)
            lines.set_capstyle("round")
            axes.add_collection(lines)
        axes.add_collection(PolyCollection(heads, facecolors=VERMILION, linewidths=0))
        for kind, vertices in self.marked.items():
            if vertices:
                size = MARKS[kind]["markersize"] * (1 if kind == "root" else self._scale)
                style = {**MARKS[kind], "markersize": size, "markeredgewidth": self._scale}
                axes.plot(*zip(*map(at, vertices), strict=True), linestyle="", **style)

        right = left + self._x[-1]
        for vertex, name in self._taxa.items():
            x, y = at(vertex)
            if x < right:
                axes.plot([x + _GAP, right], [y, y], ":", color="grey", linewidth=0.6)
            axes.text(right + _GAP, y, name, size=_TAXON_SIZE, va="center_baseline", color=INK)
        for vertex, name in self._names.items():
            x, y = at(vertex)
            if vertex == self._root:
                axes.text(x - _GAP, y, name, size=_VERTEX_SIZE, ha="right", va="center", color=BLUE)
            else:
                y += self._name_offset(vertex)
                axes.text(x + _GAP, y, name, size=_VERTEX_SIZE, va="center", color=VERMILION)

    def _name_offset(self, vertex: int) -> float:
        """Above the vertex, or below if an edge leaves it there; level if no edge does."""
        layout = self._layout
        links = layout.links[vertex]
        gaps = [layout.row[link.child] - layout.row[vertex] for link in links]
        if links[0].is_straight:
            return 4.6
        return 0 if not links[-1].is_straight and min(map(abs, gaps)) >= 0.4 else -4.2


def _arrowhead(start: Point, end: Point, scale: float) -> list[Point]:
    """A triangle on a segment that stops just short of the mark at its end."""
    tip = complex(*end)
    along = (tip - complex(*start)) / abs(tip - complex(*start)) * scale
    corners = (tip - 2.8 * along, tip - (9.5 + 2.6j) * along, tip - (9.5 - 2.6j) * along)
    return [(corner.real, corner.imag) for corner in corners]
