"""Choose between the layered, rectangular and circular shapes."""

from dataclasses import replace

from orient_search.errors import LimitError
from orient_search.limits import MAX_LABELLED_TAXA
from orient_search.report.pictures.layout.layered.planning import is_small_enough
from orient_search.report.pictures.plots import composing, top_down
from orient_search.report.pictures.plots.drawing import Shape
from orient_search.report.pictures.plots.in_rows import Round, Upright
from orient_search.report.pictures.plots.request import Request
from orient_search.report.pictures.plots.style import (
    MOST_UPRIGHT_TAXA,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    POINTS_PER_INCH,
    PlotStyle,
)
from orient_search.report.pictures.plots.subjects import Subject

#: In points. A tangle whose names would be smaller in layers is drawn in rows, unless asked.
_LEAST_LAYERED_FONT = 5.0
#: Of a picture's height, about what its titles and keys leave.
_SHARE_FOR_NETWORKS = 0.8


def choose(
    request: Request, style: PlotStyle, room: float, between: float
) -> tuple[list[Subject], Shape, list[str]]:
    """The panels, their shape and notes, for a page `room` wide with `between` between panels."""
    orientation = composing.drawn_network(request)
    taxa, notes = orientation.taxa(), list[str]()
    font = style.font_size * (taxa <= MAX_LABELLED_TAXA)
    is_auto, is_large = style.layout == "auto", taxa > MOST_UPRIGHT_TAXA
    suits_layers = orientation.skeleton.level > 1 and not is_large and not style.branch_lengths
    if style.layout == "layered" or (is_auto and suits_layers):
        subjects = composing.subjects_of(request, replace(style, layout="layered"), notes)
        if all(is_small_enough(each.orientation, each.arrangement) for each in subjects):
            width = (room + between) / len(subjects) - between
            fixed = style.inches()[1]
            height = _SHARE_FOR_NETWORKS * fixed * POINTS_PER_INCH if fixed else PAGE_HEIGHT
            layered = top_down.TopDown(subjects, font, (width, height))
            if (
                not is_auto
                or layered.font_within(max(room, PAGE_WIDTH), PAGE_HEIGHT) >= _LEAST_LAYERED_FONT
            ):
                return subjects, layered, notes
        elif not is_auto:
            raise LimitError(
                "the network is too large for a layered picture. Use --layout rectangular"
            )
        notes = ["the picture is rectangular, as the network is too large for layers on a page"]
    if is_auto:
        style = replace(style, layout="circular" if is_large else "rectangular")
    # Two large circles would not fit on one page.
    subjects = composing.subjects_of(request, style, notes, one_panel=is_auto and is_large)
    shape = Round if style.layout == "circular" else Upright
    return subjects, shape(subjects, font), notes
