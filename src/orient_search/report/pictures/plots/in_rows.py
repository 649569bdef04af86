"""The shapes that give each taxon a row: rectangular, and circular. Lengths are in points."""

import math
from abc import ABC, abstractmethod

from orient_search.placements.orientation import Hybrid
from orient_search.report.pictures.layout import geometry
from orient_search.report.pictures.layout.geometry import Layout
from orient_search.report.pictures.layout.links import Arc, Point
from orient_search.report.pictures.plots import text
from orient_search.report.pictures.plots.drawing import (
    NAME_GAP,
    OPENING,
    Circle,
    Drawing,
    Extent,
    Frame,
    Line,
    Rectangle,
)
from orient_search.report.pictures.plots.style import (
    INNER_SIZE,
    LEGIBLE,
    MOST_UPRIGHT_TAXA,
    PAGE_HEIGHT,
    PAGE_WIDTH,
)
from orient_search.report.pictures.plots.subjects import Subject

_WIDEST, _FEW_TAXA = 2000.0, 25
#: The columns that a drawing to scale is reckoned to have.
_SCALED_COLUMNS = 22
#: Below a row and a column of so many points, marks and lines shrink.
_FULL_ROW, _FULL_COLUMN, _LEAST_SCALE = 11, 7, 0.3
_BEND = 3.5
#: As a share of the rim: the furthest that a lane runs from its hybrid.
_LANE_REACH = 0.012
#: In rows: the furthest that a label at the rim lies from its hybrid.
_RIM_REACH = 7


class _InRows(ABC):
    """A drawing with a row for each taxon, sized for the most demanding network of a picture.

    Texts are measured in font sizes.
    """

    def __init__(self, subjects: list[Subject], layouts: list[Layout], font: float) -> None:
        """A font of 0 stands for no labels."""
        self._subjects, self._layouts, self._font = subjects, layouts, font
        names = [name for s in subjects for name in s.taxon_names.values()] if font else []
        self._names = NAME_GAP + max((text.width(name, 1) for name in names), default=0)
        self._line = text.line_height(names)
        self._rows = max(1, *(layout.height for layout in layouts))
        self._columns = _SCALED_COLUMNS if subjects[0].lengths else max(x.width for x in layouts)

    @abstractmethod
    def _frame(self, corner: complex, extent: Extent, layout: Layout, tips: float) -> Frame: ...

    def _rim_labels(self, _index: int) -> dict[Arc, str]:
        """The lanes whose rows hold a label among the taxa."""
        return {}

    def drawing(self, index: int, corner: complex, extent: Extent) -> Drawing:
        subject, layout = self._subjects[index], self._layouts[index]
        # Drawings to scale share their scale.
        tips = max(each.width for each in self._layouts) if subject.lengths else layout.width
        frame = self._frame(corner, extent, layout, tips)
        column = _FULL_COLUMN if subject.lengths else frame.unit
        roomy = min(frame.row / _FULL_ROW, column / _FULL_COLUMN) ** 0.75
        scale = max(_LEAST_SCALE, min(roomy, max(1, extent.font / 8)))
        edges = {arc: frame.trace(path) for arc, path in layout.paths.items()}
        edges |= {arc: _rounded(edges[arc], _BEND * scale) for arc in layout.lanes}
        rim = self._rim_labels(index) if extent.font else {}
        x, y = layout.x, layout.y
        leaders = [
            [(x[v], y[v]), (tips, y[v])]
            for v in layout.taxa
            if extent.font and (tips - x[v]) * frame.unit > extent.font / 2
        ]
        for lane in rim:
            hybrid, row = lane[1], layout.lanes[lane]
            leaders.append([(x[hybrid], y[hybrid]), (x[hybrid], row), (tips, row)])
        return Drawing(
            vertices=[frame.at(point) for point in zip(x, y, strict=True)],
            edges=edges,
            gamma_lines={
                arc: frame.trace(_unshared(layout, arc, len(subject.hybrids[arc[1]])))
                for arc in subject.gammas
            },
            names={v: frame.anchor(layout.y[v], extent.font) for v in layout.taxa},
            holds=frame.holds,
            scale=scale,
            leaders=[frame.trace(path) for path in leaders],
            rim_labels={
                lane[1]: (frame.anchor(layout.lanes[lane], extent.font), label)
                for lane, label in rim.items()
            },
            unit=frame.unit / subject.lengths.longest if subject.lengths else 0,
        )


class Upright(_InRows):
    """The root at the left, and the taxa in a column."""

    _ROOT_GAP, _OUTER_ROWS = 7.5, 1.6

    def __init__(self, subjects: list[Subject], font: float) -> None:
        has_gammas = any(subject.gammas for subject in subjects)
        is_roomy = has_gammas or len(subjects[0].taxon_names) <= _FEW_TAXA
        room = (0.7 if is_roomy else 0.5, 3 if has_gammas else 2)
        layouts = _lay_out(subjects, *((1.1, 4) if subjects[-1].has_intervals else room))
        super().__init__(subjects, layouts, font)
        roots = [s.inner_names.get(s.orientation.root, "") for s in subjects]
        self._root_name = max(text.width(name, INNER_SIZE) for name in roots)
        self._has_inner_labels = has_gammas or any(len(s.inner_names) > 1 for s in subjects)

    def _width(self, column: float) -> float:
        branches = max(110, self._columns * column) * (self._font or 8) / 8
        return self._ROOT_GAP + (self._names + self._root_name) * self._font + branches

    def least_width(self) -> float:
        return min(self._width(3.5), _WIDEST) if self._font else 0

    def ample_width(self) -> float:
        return self._width(19)

    def goes_side_by_side(self, width: float, page: tuple[float, float | None]) -> bool:
        too_tall_to_stack = 2 * self._rows * 1.5 * (self._font or 1) > (page[1] or PAGE_HEIGHT)
        return self._width(8 if self._has_inner_labels else 6.5) <= width or too_tall_to_stack

    def extent(self, width: float, height: float | None, share_of_page: float) -> Extent:
        font = min(self._font, 0.55 * width / (self._names + self._root_name))
        rows = self._rows + self._OUTER_ROWS
        if height is None:
            ample = (2.3 if self._has_inner_labels else 1.8) * (font or 8)
            row = max(self._line * font, min(ample, share_of_page * PAGE_HEIGHT / rows))
            return Extent(width, row * rows, font)
        return Extent(width, height, min(font, height / rows / self._line))

    def _frame(self, corner: complex, extent: Extent, layout: Layout, tips: float) -> Frame:
        row = extent.height / (self._rows + self._OUTER_ROWS)
        gap = min(self._ROOT_GAP, extent.width / 10)
        margin = complex(gap + self._root_name * extent.font, row * self._OUTER_ROWS / 2)
        unit = (extent.width - margin.real - self._names * extent.font) / tips
        return Rectangle(corner + margin, unit, row, tips, layout.height, margin)


class Round(_InRows):
    """The root at the centre, and the taxa round the rim.

    A crowded circle has no room for labels near its rim, so those of hybrids go among the taxa.
    """

    def __init__(self, subjects: list[Subject], font: float) -> None:
        taxa = len(subjects[0].taxon_names)
        self._uses_rim = taxa > MOST_UPRIGHT_TAXA and any(
            subject.hybrids.keys() & subject.inner_names.keys() for subject in subjects
        )
        lane_height = 1 if self._uses_rim else 0.7 if taxa <= _FEW_TAXA else 0.5
        layouts = _lay_out(subjects, lane_height, 2, near=max(2, _LANE_REACH * taxa))
        super().__init__(subjects, layouts, font)
        for index in range(len(subjects) if font else 0):
            for label in self._rim_labels(index).values():
                self._names = max(self._names, NAME_GAP + text.width(label, INNER_SIZE))
        #: In font sizes: the least diameter at which no names touch.
        self._diameter = max(
            self._line * (self._rows + OPENING) / math.pi + 2 * (self._names - NAME_GAP),
            3.5 * self._names,
        )

    def _rim_labels(self, index: int) -> dict[Arc, str]:
        subject, layout = self._subjects[index], self._layouts[index]
        lane_into = {
            hybrid: (parent, hybrid)
            for (parent, hybrid), row in sorted(layout.lanes.items())
            if self._uses_rim
            and hybrid in subject.inner_names
            and abs(row - layout.y[hybrid]) <= _RIM_REACH
        }
        return {lane: subject.inner_names[hybrid] for hybrid, lane in lane_into.items()}

    def _snug_width(self) -> float:
        branches = max(150, 2 * 7 * self._columns) + 2 * self._names * self._font
        return max(self._diameter * self._font, branches) if self._font else PAGE_WIDTH

    def least_width(self) -> float:
        return self._diameter * min(LEGIBLE, self._font)

    def ample_width(self) -> float:
        return 1.25 * self._snug_width()

    def goes_side_by_side(self, width: float, page: tuple[float, float | None]) -> bool:
        return self._snug_width() <= width or (page[1] or math.inf) < 1.2 * page[0]

    def extent(self, width: float, height: float | None, share_of_page: float) -> Extent:
        height = width if height is None else height
        return Extent(width, height, min(self._font, min(width, height) / self._diameter))

    def _frame(self, corner: complex, extent: Extent, layout: Layout, tips: float) -> Frame:
        radius = 0.99 * min(extent.width, extent.height) / 2 - self._names * extent.font
        centre = corner + complex(extent.width, extent.height) / 2
        return Circle(centre, radius, tips, layout.height)


def _lay_out(
    subjects: list[Subject], lane_height: float, hybrid_column: float, near: float = math.inf
) -> list[Layout]:
    """The layout of each network. Two whose taxa are in one order have them in the same rows."""
    lanes = [geometry.lanes_between_taxa(subject.arrangement) for subject in subjects]
    if subjects[0].arrangement.taxon_names == subjects[-1].arrangement.taxon_names:
        lanes = [list(map(max, lanes[0], lanes[-1]))] * len(subjects)
    return [
        geometry.lay_out(
            subject.arrangement,
            geometry.taxon_rows(counts, lane_height),
            subject.lengths.of if subject.lengths else None,
            hybrid_column,
            near,
            [hybrids[0].vertex for hybrids in subject.orientation.hybrids_in if _is_cycle(hybrids)],
        )
        for subject, counts in zip(subjects, lanes, strict=True)
    ]


def _is_cycle(hybrids: list[Hybrid]) -> bool:
    return len(hybrids) == 1 and len(hybrids[0].parents) == 2


def _unshared(layout: Layout, arc: Arc, parents: int) -> list[Point]:
    """An edge without its parent's bar, or the gate that several lanes share."""
    path = layout.paths[arc]
    path = path[1:] if path[0][0] == path[1][0] else path
    return path[:2] if arc in layout.lanes and parents > 2 else path


def _rounded(line: Line, radius: float) -> Line:
    """The line with its corners rounded, which tells a turn from a fork or a crossing."""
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
