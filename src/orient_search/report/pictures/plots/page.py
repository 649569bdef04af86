"""Choose a shape for one or two networks, and set them on a page with their titles and keys."""

from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orient_search.advice import Hint, advise
from orient_search.errors import LimitError, UsageError
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.phrases import counted
from orient_search.report.pictures.figures import GREY
from orient_search.report.pictures.layout.layered.planning import is_small_enough
from orient_search.report.pictures.plots import composing, keys, text, top_down
from orient_search.report.pictures.plots.checks import Checks
from orient_search.report.pictures.plots.clades import CladeKey
from orient_search.report.pictures.plots.drawing import Extent, Shape
from orient_search.report.pictures.plots.in_rows import Round, Upright
from orient_search.report.pictures.plots.panel import Panel
from orient_search.report.pictures.plots.style import (
    LEGIBLE,
    MOST_UPRIGHT_TAXA,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    POINTS_PER_INCH,
    PlotStyle,
)
from orient_search.report.pictures.plots.subjects import Request, Subject, Titles

_MARGIN, _BETWEEN, _NARROWEST, _LEAST_CELL = 6.0, 16.0, 228.0, 12.0
_NARROWEST_WITH_TABLE = 360.0
_LEAST_FONT = 1.5
#: In points. A tangle whose names would be smaller in layers is drawn in rows, unless asked.
_LEAST_LAYERED_FONT = 5.0
#: Of a picture's height, about what its titles and keys leave.
_SHARE_FOR_NETWORKS = 0.8
_WARNING = "#B00020"


def draw(request: Request, style: PlotStyle) -> tuple[Figure, list[str]]:
    """The picture, and notes on what it had to leave out or change."""
    width, _ = style.inches()
    room = width * POINTS_PER_INCH - 2 * _MARGIN if width else PAGE_WIDTH
    notes: list[str] = []
    return _Page(*_shaped(request, style, room, notes), style, room).draw(notes), notes


def _shaped(
    request: Request, style: PlotStyle, room: float, notes: list[str]
) -> tuple[list[Subject], Shape]:
    """The panels for a page that is `room` wide, and their shape: layered, upright or round."""
    orientation = composing.drawn_network(request)
    taxa = orientation.taxa()
    font = style.font_size * (taxa <= MAX_LABELLED_TAXA)
    is_auto, is_large = style.layout == "auto", taxa > MOST_UPRIGHT_TAXA
    suits_layers = orientation.skeleton.level > 1 and not is_large and not style.branch_lengths
    if style.layout == "layered" or (is_auto and suits_layers):
        subjects = composing.subjects_of(request, replace(style, layout="layered"), notes)
        if all(is_small_enough(each.orientation, each.arrangement) for each in subjects):
            width = (room + _BETWEEN) / len(subjects) - _BETWEEN
            fixed = style.inches()[1]
            height = _SHARE_FOR_NETWORKS * fixed * POINTS_PER_INCH if fixed else PAGE_HEIGHT
            layered = top_down.TopDown(subjects, font, (width, height))
            font_on_page = layered.font_within(max(room, PAGE_WIDTH), PAGE_HEIGHT)
            if not is_auto or font_on_page >= _LEAST_LAYERED_FONT:
                return subjects, layered
        elif not is_auto:
            instead = advise(Hint("use", "--layout", "rectangular"))
            raise LimitError(f"the network is too large for a layered picture{instead}")
        notes[:] = ["the picture is rectangular, as the network is too large for layers on a page"]
    if is_auto:
        style = replace(style, layout="circular" if is_large else "rectangular")
    # Two large circles would not fit on one page.
    subjects = composing.subjects_of(request, style, notes, one_panel=is_auto and is_large)
    shape = Round if style.layout == "circular" else Upright
    return subjects, shape(subjects, font)


class _Page:
    """A title, the networks side by side or one above the other, and the keys."""

    def __init__(
        self, subjects: list[Subject], shape: Shape, style: PlotStyle, room: float
    ) -> None:
        self._subjects, self._shape, self._style, self._room = subjects, shape, style, room
        last = subjects[-1]
        width, self._height = (side and side * POINTS_PER_INCH for side in style.inches())
        is_beside = shape.goes_side_by_side((room - _BETWEEN) / 2, (room, self._height))
        self._columns = len(subjects) if is_beside else 1
        if not width:
            has_table = last.frequencies or last.flows or last.checked
            self._room = max(
                min(self._across(self._shape.ample_width()), PAGE_WIDTH),
                self._across(self._shape.least_width()),
                _NARROWEST_WITH_TABLE if has_table else _NARROWEST,
            )
        #: The size of the legend and captions. Headings are larger.
        self._small = min(0.875 * style.font_size, self._room / 24)
        self._header = text.Texts()
        if isinstance(style.title, str):
            self._header.add_paragraph(style.title, 1.45 * self._small, self._room)
        self._keys: list[text.Texts | keys.ColourBar | CladeKey | Checks] = []
        if style.legend:
            self._keys.append(keys.Legend(subjects, self._room, self._small))
        if last.costs:
            self._keys.append(keys.ColourBar(last.costs, self._room, self._small))
        if last.footnotes:
            self._keys.append(keys.footnotes(last.footnotes, self._room, self._small))
        if last.flows:
            self._keys.append(keys.FlowTable(last.flows, self._room, self._small))
        if last.frequencies:
            chosen_by = last.frequencies.chosen_heading
            self._keys.append(CladeKey(last.clades, chosen_by, self._room, self._small))
        #: Of a page's height, for the networks.
        self._share = 1.0
        if last.checked:
            checks = Checks(last.checked, style, self._room, self._small)
            if not self._height or checks.height + self._footer_height() < self._height / 2:
                self._keys.append(checks)
                self._share = max(0.5, 1 - self._footer_height() / PAGE_HEIGHT)

    def _across(self, cell: float) -> float:
        return self._columns * (cell + _BETWEEN) - _BETWEEN

    def _footer_height(self) -> float:
        return sum(key.height for key in self._keys)

    def _heading(self, titles: Titles, width: float) -> text.Texts:
        texts, small = text.Texts(), self._small
        texts.add_paragraph(titles.heading, 1.35 * small, width)
        texts.add_paragraph(titles.warning, small, width, color=_WARNING, weight="bold")
        texts.add_paragraph("\n".join(titles.captions), small, width, color=GREY)
        return texts

    def _extent(self, width: float, rows: int, extra: float) -> Extent:
        """The cell of each network, which needs `extra` height for its heading and scale bar."""
        height = None
        if self._height:
            free = self._height - 2 * _MARGIN - self._header.height - self._footer_height()
            if (height := free / rows - extra) < _LEAST_CELL:
                raise UsageError(
                    "the picture's titles and legend leave no room for the network; make it "
                    "taller, give only its width, or switch them off"
                )
        extent = self._shape.extent(width, height, self._share / rows)
        return extent if extent.font >= _LEAST_FONT else extent._replace(font=0)

    def draw(self, notes: list[str]) -> Figure:
        subjects, columns, small = self._subjects, self._columns, self._small
        rows, across = len(subjects) // columns, (self._room + _BETWEEN) / columns - _BETWEEN
        headings = [self._heading(subject.titles, across) for subject in subjects]
        tallest = max(heading.height for heading in headings)
        extra = tallest + keys.SCALE_BAR_HEIGHT * small * bool(subjects[0].lengths) + small / 2
        extent = self._extent(across, rows, extra)
        cell = complex(extent.width + _BETWEEN, extent.height + extra)
        top = _MARGIN + self._header.height
        bottom = top + rows * cell.imag
        figure, axes = _blank(self._room + 2 * _MARGIN, bottom + self._footer_height() + _MARGIN)
        self._header.draw(axes, complex(_MARGIN, _MARGIN))
        left_out = 0
        for place, (subject, heading) in enumerate(zip(subjects, headings, strict=True)):
            row, column = divmod(place, columns)
            corner = complex(_MARGIN + column * cell.real, top + row * cell.imag)
            heading.draw(axes, corner)
            # Networks side by side are level with each other.
            corner += 1j * (tallest if columns > 1 else heading.height)
            drawing = self._shape.drawing(place, corner, extent)
            if drawing.unit:
                below = corner + 1j * extent.height
                keys.draw_scale_bar(axes, below, small, extent.width / 5, drawing.unit)
            left_out += Panel(subject, drawing, extent.font).draw(axes, italic=self._style.italic)
        for key in self._keys:
            key.draw(axes, complex(_MARGIN, bottom))
            bottom += key.height
        notes += self._notes(extent.font, left_out)
        return figure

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


def _blank(width: float, height: float) -> tuple[Figure, Axes]:
    """A figure whose axes cover it and count in points, with y running down."""
    figure = Figure(figsize=(width / POINTS_PER_INCH, height / POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    return figure, axes
