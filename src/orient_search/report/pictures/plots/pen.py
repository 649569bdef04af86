"""Put marks and strokes on the axes."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from orient_search.report.pictures.plots.drawing import Line
from orient_search.report.pictures.plots.marks import Mark, Stroke


def _pairs(lines: Sequence[Line]) -> list[list[tuple[float, float]]]:
    return [[(point.real, point.imag) for point in line] for line in lines]


def stroke(
    axes: Axes, lines: Sequence[Line], look: Stroke, scale: float = 1, layer: int = 1
) -> None:
    drawn = LineCollection(
        _pairs(lines),
        colors=look.colour,
        linewidths=look.width * scale,
        linestyles=[look.dashes],
        capstyle="round" if look.dashes == "solid" else "butt",
        joinstyle="round",
        zorder=layer,
    )
    axes.add_collection(drawn, autolim=False)


def fill(axes: Axes, shapes: Sequence[Line], colour: Any, layer: int = 1) -> None:
    drawn = PolyCollection(_pairs(shapes), facecolors=colour, linewidths=0, zorder=layer)
    axes.add_collection(drawn, autolim=False)


def mark(axes: Axes, points: Line, look: Mark, scale: float = 1, faces: Any = None) -> None:
    axes.scatter(
        [point.real for point in points],
        [point.imag for point in points],
        s=(look.size * scale) ** 2,
        marker=look.marker,
        facecolors=look.face if faces is None else faces,
        edgecolors=look.edge,
        linewidths=look.edge_width * scale,
        zorder=2,
    )
