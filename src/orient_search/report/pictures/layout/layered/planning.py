"""Try several layerings and orders, and keep the neatest. Lengths are in font sizes."""

from itertools import accumulate
from typing import NamedTuple

from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout.layered import crossings, layers, spacing
from orient_search.report.pictures.layout.layered.layers import Layers, Rows
from orient_search.report.pictures.layout.layered.spacing import Clearings
from orient_search.report.pictures.layout.links import Arrangement, Point

#: From one layer to the next: the least, the usual, and the most, where edges run nearly level.
LEAST_STEP, _USUAL_STEP, _LONGEST_STEP = 2.6, 3.0, 6.0
#: The step that a segment would like, for each unit that it runs sideways.
_STEEPNESS = 0.55
#: How far each layering sinks the vertices that are free to move.
_SINKINGS = (0.5, 0.0, 1.0)
#: The orders that are spaced for each layering: fewer, where each has many points.
_MOST_ORDERS, _POINTS_IN_ALL_ORDERS = 8, 700
#: One crossing is as bad as this much more strain.
_CROSSING = 1.15
#: Vertices, and places where an edge passes a layer. Spacing takes time as their cube.
_MOST_POINTS = 1200


class Plan(NamedTuple):
    layers: Layers
    #: Of each point.
    x: list[float]
    #: Of each layer.
    y: list[float]
    width: float


class _Try(NamedTuple):
    crossings: int
    spaced: spacing.Spacing
    cut: Layers
    rows: Rows


def is_small_enough(orientation: Orientation, arrangement: Arrangement) -> bool:
    layer_of = layers.vertex_layers(orientation, arrangement, _SINKINGS[0])
    return layers.count_points(arrangement, layer_of) <= _MOST_POINTS


def plan(
    orientation: Orientation, arrangement: Arrangement, clearings: Clearings, room: Point
) -> Plan:
    """Lay a network out in layers, within `room` (width, height) as far as its labels allow."""
    layerings = [layers.vertex_layers(orientation, arrangement, each) for each in _SINKINGS]
    points = layers.count_points(arrangement, layerings[0])
    tries = max(1, min(_MOST_ORDERS, _POINTS_IN_ALL_ORDERS // points))
    distinct = [each for n, each in enumerate(layerings) if each not in layerings[:n]][:tries]
    found: list[_Try] = []
    for layer_of in distinct:
        cut = Layers.from_vertices(arrangement, layer_of)
        y = _heights([_USUAL_STEP] * max(layer_of), room[1])
        for count, rows in crossings.best_orders(cut, arrangement, tries):
            spaced = spacing.spaced(cut, rows, y, clearings, room[0])
            found.append(_Try(count, spaced, cut, rows))
    fewest = min(each.crossings for each in found)
    _, spaced, cut, rows = min(
        (each for each in found if each.crossings <= fewest + min(fewest, 1)),
        key=lambda each: (
            each.spaced.strain * len(each.rows) * _CROSSING ** (each.crossings - fewest)
        ),
    )
    steps = [_USUAL_STEP] * max(cut.of)
    for upper, lower in cut.segments:
        wanted = min(_LONGEST_STEP, _STEEPNESS * abs(spaced.x[upper] - spaced.x[lower]))
        steps[cut.of[upper]] = max(steps[cut.of[upper]], wanted)
    y = _heights(steps, room[1])
    spaced = spacing.spaced(cut, rows, y, clearings, room[0])
    return Plan(cut, spaced.x, y, spaced.width)


def _heights(steps: list[float], room: float) -> list[float]:
    """The y of each layer. What the steps want beyond the least is cut to fit the room."""
    least = LEAST_STEP * len(steps)
    share = max(0, min(1, (room - least) / (sum(steps) - least)))
    return list(accumulate((LEAST_STEP + share * (s - LEAST_STEP) for s in steps), initial=0.0))
