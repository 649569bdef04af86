"""Set one or two networks on a page, with titles above and keys below."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orient_search.errors import UsageError
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.phrases import brief_number, counted
from orient_search.report.pictures.figures import INK
from orient_search.report.pictures.plots import keys, sizing, text
from orient_search.report.pictures.plots.panel import Panel
from orient_search.report.pictures.plots.sizing import LEGIBLE, PAGE_HEIGHT, PAGE_WIDTH, Fit
from orient_search.report.pictures.plots.style import POINTS_PER_INCH, Forced, PlotStyle
from orient_search.report.pictures.plots.subjects import Subject, subjects_of
from orient_search.search.solution import Scored, Solution

_MARGIN, _BETWEEN, _NARROWEST, _LEAST_CELL = 6.0, 16.0, 228.0, 12.0
_LEAST_FONT, _LEADING = 1.5, 1.4
_WARNING = "#B00020"


class _Line(NamedTuple):
    words: str
    size: float
    colour: str
    is_bold: bool


class _Grid(NamedTuple):
    """Networks side by side or one above the other."""

    columns: int
    rows: int
    fit: Fit
    headings: list[list[_Line]]


def draw(
    result: Solution | Scored, forced: Forced | None, style: PlotStyle
) -> tuple[Figure, list[str]]:
    """The picture, and notes on what it had to leave out or change."""
    notes: list[str] = []
    warning = ""
    if isinstance(result, Solution) and not result.proven:
        warning = (
            f"NOT PROVEN: a better placement may exist (p = {brief_number(result.best.score.p)} "
            f"here; none has less than {brief_number(result.p_lower_bound)})"
        )
    figure = _Page(subjects_of(result, forced, style, notes), style, warning).draw(notes)
    return figure, notes


class _Page:
    def __init__(self, subjects: list[Subject], style: PlotStyle, warning: str) -> None:
        self._subjects, self._style = subjects, style
        taxa = max(len(subject.taxon_names) for subject in subjects)
        is_round = style.is_round(taxa)
        self._is_labelled = taxa <= MAX_LABELLED_TAXA
        self._layouts = sizing.lay_out(subjects, is_round=is_round)
        needs = sizing.Needs.of(subjects, self._layouts, style.font_size * self._is_labelled)
        self._shape = sizing.Round(needs) if is_round else sizing.Upright(needs)
        width, self._height = (side and side * POINTS_PER_INCH for side in style.inches())
        self._room = width - 2 * _MARGIN if width else PAGE_WIDTH
        self._columns = len(subjects) if self._fit_side_by_side(needs, is_round=is_round) else 1
        if not width:
            self._room = max(
                min(self._across(self._shape.ample_width()), PAGE_WIDTH),
                self._across(self._shape.least_width()),
                _NARROWEST,
            )
        #: The size of the legend and captions. Headings are larger.
        self._small = min(0.875 * style.font_size, self._room / 24)
        self._header = self._lines(warning, 1.3, self._room, _WARNING, is_bold=True)
        if isinstance(style.title, str):
            self._header += self._lines(style.title, 1.45, self._room)
        self._legend = keys.Legend(subjects, self._room, self._small) if style.legend else None

    def _across(self, cell: float) -> float:
        return self._columns * (cell + _BETWEEN) - _BETWEEN

    def _fit_side_by_side(self, needs: sizing.Needs, *, is_round: bool) -> bool:
        if 2 * self._shape.snug_width() + _BETWEEN <= self._room:
            return True
        if is_round:
            return self._height is not None and self._height < 1.2 * self._room
        return 2 * needs.rows * 1.5 * (needs.font or 1) > (self._height or PAGE_HEIGHT)

    def _lines(
        self, words: str, size: float, room: float, colour: str = INK, *, is_bold: bool = False
    ) -> list[_Line]:
        size *= self._small
        lines = text.wrapped(words, size, room, bold=is_bold)
        return [_Line(line, size, colour, is_bold) for line in lines]

    def _footer_height(self) -> float:
        colour_bar = keys.COLOUR_BAR_HEIGHT * self._small * bool(self._subjects[-1].costs)
        return colour_bar + (self._legend.height if self._legend else 0)

    def _beside_network(self, headings: list[list[_Line]]) -> float:
        """The height that a cell needs for its heading and its scale bar."""
        scale_bar = keys.SCALE_BAR_HEIGHT * self._small * bool(self._subjects[0].lengths)
        return max(map(_height_of, headings)) + scale_bar + self._small / 2

    def _grid(self) -> _Grid:
        columns, rows = self._columns, len(self._subjects) // self._columns
        width, height = (self._room + _BETWEEN) / columns - _BETWEEN, None
        headings = [
            self._lines(subject.heading, 1.35, width)
            + self._lines(subject.caption, 1, width, text.GREY)
            for subject in self._subjects
        ]
        if self._height:
            free = self._height - 2 * _MARGIN - _height_of(self._header) - self._footer_height()
            height = free / rows - self._beside_network(headings)
            if height < _LEAST_CELL:
                raise UsageError(
                    "the picture's titles and legend leave no room for the network; make it "
                    "taller, give only its width, or switch them off"
                )
        fit = self._shape.fit(width, height, 1 / rows)
        return _Grid(
            columns, rows, fit._replace(font=fit.font * (fit.font >= _LEAST_FONT)), headings
        )

    def draw(self, notes: list[str]) -> Figure:
        grid = self._grid()
        cell = complex(
            grid.fit.width + _BETWEEN, grid.fit.height + self._beside_network(grid.headings)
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
        if self._legend:
            self._legend.draw(axes, complex(_MARGIN, bottom))
            bottom += self._legend.height
        if (last := self._subjects[-1]).costs:
            keys.draw_colour_bar(axes, complex(_MARGIN, bottom), self._room, self._small, last)
        notes += self._notes(grid.fit.font, left_out)
        return figure

    def _draw_cell(self, axes: Axes, corner: complex, grid: _Grid, place: int) -> int:
        subject, layout = self._subjects[place], self._layouts[place]
        _write(axes, corner, grid.headings[place])
        level_with = grid.headings if grid.columns > 1 else [grid.headings[place]]
        corner += 1j * max(map(_height_of, level_with))
        # Drawings to scale share their scale.
        tips = max(each.width for each in self._layouts) if subject.lengths else layout.width
        frame = self._shape.frame(corner, grid.fit, layout, tips)
        if subject.lengths:
            room = grid.fit.width / 5
            length = room / frame.unit * subject.lengths.longest
            below = corner + 1j * grid.fit.height
            keys.draw_scale_bar(axes, below, self._small, room=room, length_of_room=length)
        panel = Panel(subject, layout, frame, grid.fit.font)
        return panel.draw(axes, keys.Shades(subject.costs.values()), italic=self._style.italic)

    def _notes(self, font: float, left_out: int) -> list[str]:
        if not self._is_labelled:
            return [f"the picture has no labels, as there are more than {MAX_LABELLED_TAXA} taxa"]
        if not font:
            return ["the picture has no labels, as its size leaves them no room"]
        notes = []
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
