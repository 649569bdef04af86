"""Set one or two networks on a page, with titles above and keys below."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orient_search.errors import UsageError
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.phrases import counted
from orient_search.report.pictures.figures import GREY, INK
from orient_search.report.pictures.plots import keys, shapes, text
from orient_search.report.pictures.plots.checks import Checks
from orient_search.report.pictures.plots.clade_key import CladeKey
from orient_search.report.pictures.plots.drawing import Extent, Shape
from orient_search.report.pictures.plots.panel import Panel
from orient_search.report.pictures.plots.request import Request
from orient_search.report.pictures.plots.style import (
    LEGIBLE,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    POINTS_PER_INCH,
    PlotStyle,
)
from orient_search.report.pictures.plots.subjects import Subject

_MARGIN, _BETWEEN, _NARROWEST, _LEAST_CELL = 6.0, 16.0, 228.0, 12.0
_NARROWEST_WITH_TABLE = 360.0
_LEAST_FONT, _LEADING = 1.5, 1.4
_WARNING = "#B00020"
_Key = keys.Legend | keys.ColourBar | keys.Footnotes | keys.FlowTable | CladeKey | Checks


class _Line(NamedTuple):
    words: str
    size: float
    colour: str
    is_bold: bool


class _Grid(NamedTuple):
    """Networks side by side or one above the other."""

    columns: int
    rows: int
    extent: Extent
    headings: list[list[_Line]]


def draw(request: Request, style: PlotStyle) -> tuple[Figure, list[str]]:
    """The picture, and notes on what it had to leave out or change."""
    width, _ = style.inches()
    room = width * POINTS_PER_INCH - 2 * _MARGIN if width else PAGE_WIDTH
    subjects, shape, notes = shapes.choose(request, style, room, _BETWEEN)
    return _Page(subjects, shape, style, room).draw(notes), notes


class _Page:
    def __init__(
        self, subjects: list[Subject], shape: Shape, style: PlotStyle, room: float
    ) -> None:
        self._subjects, self._shape, self._style, self._room = subjects, shape, style, room
        last = subjects[-1]
        width, self._height = (side and side * POINTS_PER_INCH for side in style.inches())
        is_beside = shape.goes_side_by_side((room - _BETWEEN) / 2, (room, self._height))
        self._columns = len(subjects) if is_beside else 1
        if not width:
            self._room = max(
                min(self._across(self._shape.ample_width()), PAGE_WIDTH),
                self._across(self._shape.least_width()),
                _NARROWEST_WITH_TABLE if last.clades or last.flows or last.checked else _NARROWEST,
            )
        #: The size of the legend and captions. Headings are larger.
        self._small = min(0.875 * style.font_size, self._room / 24)
        title = style.title if isinstance(style.title, str) else ""
        self._header = self._lines(title, 1.45, self._room)
        self._keys: list[_Key] = []
        if style.legend:
            self._keys.append(keys.Legend(subjects, self._room, self._small))
        if costs := last.costs:
            self._keys.append(keys.ColourBar(costs, self._room, self._small))
        if footnotes := last.footnotes:
            self._keys.append(keys.Footnotes(footnotes, self._room, self._small))
        if last.flows:
            self._keys.append(keys.FlowTable(last.flows, self._room, self._small))
        if clades := last.clades:
            self._keys.append(CladeKey(clades, self._room, self._small))
        #: Of a page's height, for the networks.
        self._share = 1.0
        if last.checked:
            checks = Checks(last.checked, style, self._room, self._small)
            if not self._height or checks.height + self._footer_height() < self._height / 2:
                self._keys.append(checks)
                self._share = max(0.5, 1 - self._footer_height() / PAGE_HEIGHT)

    def _across(self, cell: float) -> float:
        return self._columns * (cell + _BETWEEN) - _BETWEEN

    def _lines(
        self, words: str, size: float, room: float, colour: str = INK, *, is_bold: bool = False
    ) -> list[_Line]:
        size *= self._small
        lines = text.wrapped(words, size, room, bold=is_bold)
        return [_Line(line, size, colour, is_bold) for line in lines]

    def _footer_height(self) -> float:
        return sum(key.height for key in self._keys)

    def _beside_network(self, headings: list[list[_Line]]) -> float:
        """The height that a cell needs for its heading and its scale bar."""
        scale_bar = keys.SCALE_BAR_HEIGHT * self._small * bool(self._subjects[0].lengths)
        return max(map(_height_of, headings)) + scale_bar + self._small / 2

    def _grid(self) -> _Grid:
        columns, rows = self._columns, len(self._subjects) // self._columns
        width, height = (self._room + _BETWEEN) / columns - _BETWEEN, None
        headings = [
            self._lines(heading, 1.35, width)
            + self._lines(warning, 1, width, _WARNING, is_bold=True)
            + self._lines("\n".join(captions), 1, width, GREY)
            for heading, captions, warning in (subject.titles for subject in self._subjects)
        ]
        if self._height:
            free = self._height - 2 * _MARGIN - _height_of(self._header) - self._footer_height()
            height = free / rows - self._beside_network(headings)
            if height < _LEAST_CELL:
                raise UsageError(
                    "the picture's titles and legend leave no room for the network; make it "
                    "taller, give only its width, or switch them off"
                )
        extent = self._shape.extent(width, height, self._share / rows)
        return _Grid(
            columns,
            rows,
            extent._replace(font=extent.font * (extent.font >= _LEAST_FONT)),
            headings,
        )

    def draw(self, notes: list[str]) -> Figure:
        grid = self._grid()
        cell = complex(
            grid.extent.width + _BETWEEN, grid.extent.height + self._beside_network(grid.headings)
        )
        top = _MARGIN + _height_of(self._header)
        bottom = top + grid.rows * cell.imag
        width, height = self._room + 2 * _MARGIN, bottom + self._footer_height() + _MARGIN
        figure = Figure(figsize=(width / POINTS_PER_INCH, height / POINTS_PER_INCH))
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set(xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()
        _write(axes, complex(_MARGIN, _MARGIN), self._header)
        left_out = 0
        for place in range(len(self._subjects)):
            row, column = divmod(place, grid.columns)
            corner = complex(_MARGIN + column * cell.real, top + row * cell.imag)
            left_out += self._draw_cell(axes, corner, grid, place)
        for key in self._keys:
            key.draw(axes, complex(_MARGIN, bottom))
            bottom += key.height
        notes += self._notes(grid.extent.font, left_out)
        return figure

    def _draw_cell(self, axes: Axes, corner: complex, grid: _Grid, place: int) -> int:
        subject = self._subjects[place]
        _write(axes, corner, grid.headings[place])
        level_with = grid.headings if grid.columns > 1 else [grid.headings[place]]
        corner += 1j * max(map(_height_of, level_with))
        drawing = self._shape.drawing(place, corner, grid.extent)
        if drawing.unit:
            room, below = grid.extent.width / 5, corner + 1j * grid.extent.height
            keys.draw_scale_bar(
                axes, below, self._small, room=room, length_of_room=room / drawing.unit
            )
        return Panel(subject, drawing, grid.extent.font).draw(axes, italic=self._style.italic)

    def _notes(self, font: float, left_out: int) -> list[str]:
        if len(self._subjects[0].taxon_names) > MAX_LABELLED_TAXA:
            return [f"the picture has no labels, as there are more than {MAX_LABELLED_TAXA} taxa"]
        if not font:
            return ["the picture has no labels, as its size leaves them no room"]
        notes = []
        if self._subjects[-1].checked and self._share == 1:
            notes.append("the picture is too low for the plots below the network")
        if round(font, 1) < min(LEGIBLE, round(self._style.font_size, 1)):
            notes.append(f"at this size, the names in the picture are only {font:.1f} points high")
        if left_out:
            notes.append(
                f"the picture leaves out {counted(left_out, 'inner label')} for lack of room; "
                "a larger size has more"
            )
        return notes


def _height_of(lines: list[_Line]) -> float:
    return sum(_LEADING * line.size for line in lines)


def _write(axes: Axes, corner: complex, lines: list[_Line]) -> None:
    y = corner.imag
    for words, size, colour, is_bold in lines:
        weight = "bold" if is_bold else "normal"
        text.write(
            axes, corner.real, y + _LEADING * size / 2, words, size, color=colour, weight=weight
        )
        y += _LEADING * size
