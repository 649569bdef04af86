"""How large the networks of a picture are drawn. Lengths are in points."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from orient_search.report.pictures.layout import geometry
from orient_search.report.pictures.layout.geometry import Layout
from orient_search.report.pictures.plots import text
from orient_search.report.pictures.plots.frames import NAME_GAP, OPENING, Circle, Frame, Rectangle
from orient_search.report.pictures.plots.panel import INNER_SIZE
from orient_search.report.pictures.plots.subjects import Subject

#: What a journal's page leaves for networks: 180 by 230 mm, less margins, titles and the legend.
PAGE_WIDTH, PAGE_HEIGHT = 498.0, 560.0
#: A picture grows beyond a page, unless its size is set, rather than have smaller names.
LEGIBLE = 4.5
_WIDEST, _FEW_TAXA = 2000.0, 25
#: The columns that a drawing to scale is reckoned to have.
_SCALED_COLUMNS = 22


def lay_out(subjects: list[Subject], *, is_round: bool) -> list[Layout]:
    """Networks whose taxa are in one order also have them in the same rows."""
    lanes = [geometry.lanes_between_taxa(subject.arrangement) for subject in subjects]
    if subjects[0].arrangement.taxa == subjects[-1].arrangement.taxa:
        lanes = [list(map(max, lanes[0], lanes[-1]))] * len(subjects)
    taxa = len(subjects[0].arrangement.taxa)
    has_gammas = not is_round and any(subject.gammas for subject in subjects)
    lane_height = 0.7 if has_gammas or taxa <= _FEW_TAXA else 0.5
    return [
        geometry.lay_out(
            subject.arrangement,
            geometry.taxon_rows(counts, lane_height),
            subject.lengths.of if subject.lengths else None,
            hybrid_column=3 if has_gammas else 2,
        )
        for subject, counts in zip(subjects, lanes, strict=True)
    ]


class Fit(NamedTuple):
    """The cell of each network, and the size of the names of taxa."""

    width: float
    height: float
    font: float


@dataclass(frozen=True)
class Needs:
    """What the most demanding of a picture's networks needs. Texts are measured in font sizes."""

    font: float
    names: float
    root_name: float
    line: float
    rows: float
    columns: float
    has_inner_labels: bool

    @classmethod
    def of(cls, subjects: list[Subject], layouts: list[Layout], font: float) -> "Needs":
        """A font of 0 stands for no labels."""
        names = [name for s in subjects for name in s.taxon_names.values()] if font else []
        roots = [s.inner_names.get(s.orientation.root, "") for s in subjects]
        return cls(
            font=font,
            names=NAME_GAP + max((text.width(name, 1) for name in names), default=0),
            root_name=max(text.width(name, INNER_SIZE) for name in roots),
            line=text.line_height(names),
            rows=max(1, *(layout.height for layout in layouts)),
            columns=_SCALED_COLUMNS if subjects[0].lengths else max(x.width for x in layouts),
            has_inner_labels=any(s.gammas or len(s.inner_names) > 1 for s in subjects),
        )


class Upright:
    """The root at the left, and the taxa in a column."""

    _ROOT_GAP, _OUTER_ROWS = 7.5, 1.6

    def __init__(self, needs: Needs) -> None:
        self._needs = needs

    def _width(self, column: float) -> float:
        needs = self._needs
        branches = max(110, needs.columns * column) * (needs.font or 8) / 8
        return self._ROOT_GAP + (needs.names + needs.root_name) * needs.font + branches

    def least_width(self) -> float:
        return min(self._width(3.5), _WIDEST) if self._needs.font else 0

    def snug_width(self) -> float:
        return self._width(8 if self._needs.has_inner_labels else 6.5)

    def ample_width(self) -> float:
        return self._width(19)

    def fit(self, width: float, height: float | None, share_of_page: float) -> Fit:
        needs = self._needs
        font = min(needs.font, 0.55 * width / (needs.names + needs.root_name))
        rows = needs.rows + self._OUTER_ROWS
        if height is None:
            ample = (2.3 if needs.has_inner_labels else 1.8) * (font or 8)
            row = max(needs.line * font, min(ample, share_of_page * PAGE_HEIGHT / rows))
            return Fit(width, row * rows, font)
        return Fit(width, height, min(font, height / rows / needs.line))

    def frame(self, corner: complex, fit: Fit, layout: Layout, tips: float) -> Frame:
        needs = self._needs
        row = fit.height / (needs.rows + self._OUTER_ROWS)
        gap = min(self._ROOT_GAP, fit.width / 10)
        margin = complex(gap + needs.root_name * fit.font, row * self._OUTER_ROWS / 2)
        unit = (fit.width - margin.real - needs.names * fit.font) / tips
        return Rectangle(corner + margin, unit, row, tips, layout.height, margin)


class Round:
    """The root at the centre, and the taxa round the rim."""

    def __init__(self, needs: Needs) -> None:
        self._needs = needs
        #: In font sizes: the least diameter at which no names touch.
        self._diameter = max(
            needs.line * (needs.rows + OPENING) / math.pi + 2 * (needs.names - NAME_GAP),
            3.5 * needs.names,
        )

    def least_width(self) -> float:
        return self._diameter * min(LEGIBLE, self._needs.font)

    def snug_width(self) -> float:
        needs = self._needs
        branches = max(150, 2 * 7 * needs.columns) + 2 * needs.names * needs.font
        return max(self._diameter * needs.font, branches) if needs.font else PAGE_WIDTH

    def ample_width(self) -> float:
        return 1.25 * self.snug_width()

    def fit(self, width: float, height: float | None, _share_of_page: float) -> Fit:
        height = width if height is None else height
        return Fit(width, height, min(self._needs.font, min(width, height) / self._diameter))

    def frame(self, corner: complex, fit: Fit, layout: Layout, tips: float) -> Frame:
        radius = 0.99 * min(fit.width, fit.height) / 2 - self._needs.names * fit.font
        return Circle(corner + complex(fit.width, fit.height) / 2, radius, tips, layout.height)
