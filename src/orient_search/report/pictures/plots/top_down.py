"""The layered shape: the root at the top, and each taxon just below its parent, as in qpGraph."""

from itertools import pairwise

from orient_search.report.pictures.layout.layered.planning import Plan, plan
from orient_search.report.pictures.layout.layered.spacing import Clearing
from orient_search.report.pictures.layout.links import inversions
from orient_search.report.pictures.plots import text
from orient_search.report.pictures.plots.drawing import Anchor, Drawing, Extent, Line
from orient_search.report.pictures.plots.style import INNER_SIZE, LEGIBLE, PAGE_HEIGHT
from orient_search.report.pictures.plots.subjects import Subject

#: In font sizes: how far a tip stops above its layer, a mark's radius, and the margin above the
#: first layer and below the last.
_TIP, _MARK, _MARGIN = 0.55, 0.6, 1.5
#: How far names may shrink to keep a picture on one page, and how far a drawing is widened.
_MOST_SHRINKING, _MOST_STRETCH, _STRETCH_FOR_INTERVALS = 0.65, 1.2, 1.8
_CURVE_STEPS = 8


class TopDown:
    def __init__(self, subjects: list[Subject], font: float, room: tuple[float, float]) -> None:
        """`room` is the width and height for each network. A font of 0 stands for no labels."""
        self._subjects, self._font = subjects, font
        self._stretch = _STRETCH_FOR_INTERVALS if subjects[-1].has_intervals else _MOST_STRETCH
        in_fonts = room[0] / (font or 8), room[1] / (font or 8) - 2 * _MARGIN
        self._plans = [
            plan(s.orientation, s.arrangement, _clearings(s, is_labelled=font > 0), in_fonts)
            for s in subjects
        ]
        if len(subjects) > 1:
            self._plans[1] = _facing(self._plans[0], self._plans[1], subjects)
        #: In font sizes.
        self._width = max(each.width for each in self._plans)
        self._height = max(each.y[-1] for each in self._plans) + 2 * _MARGIN

    def font_within(self, width: float, height: float) -> float:
        return min(width / self._width, height / self._height)

    def least_width(self) -> float:
        return self._width * min(LEGIBLE, self._font)

    def ample_width(self) -> float:
        return self._width * (self._font or 8) * self._stretch

    def goes_side_by_side(self, width: float, page: tuple[float, float | None]) -> bool:
        stacked = self.font_within(page[0], (page[1] or 2 * PAGE_HEIGHT) / 2)
        return width / self._width >= min(_MOST_SHRINKING * self._font, stacked)

    def extent(self, width: float, height: float | None, share_of_page: float) -> Extent:
        if height is None:
            font = min(self._font or 8, width / self._width)
            on_page = max(share_of_page * PAGE_HEIGHT, self._height * font * _MOST_SHRINKING)
            height = min(self._height * font * self._stretch, on_page)
        return Extent(width, height, min(self._font, self.font_within(width, height)))

    def drawing(self, index: int, corner: complex, extent: Extent) -> Drawing:
        subject, (layers, xs, ys, width) = self._subjects[index], self._plans[index]
        font = extent.font or self.font_within(extent.width, extent.height)
        down = extent.height / self._height
        # The shallower of two networks uses some of the height that the other needs.
        down *= min(_MOST_STRETCH, self._height / (ys[-1] + 2 * _MARGIN))
        across = min(extent.width / width, max(self._stretch * font, down))
        left, top = (extent.width - across * width) / 2, _MARGIN * extent.height / self._height
        origin = corner + complex(left, top)
        at = [
            origin + complex(x * across, ys[layer] * down)
            for x, layer in zip(xs, layers.of, strict=True)
        ]
        marked = {vertex for vertices in subject.marked.values() for vertex in vertices}
        names = {}
        for taxon in subject.taxon_names:
            lowered = _MARK / 2 * (taxon in marked)
            names[taxon] = Anchor(at[taxon] + (0.2 + lowered) * font * 1j, along="center")
            at[taxon] -= _TIP * font * 1j
        edges = {arc: _curve([at[p] for p in chain]) for arc, chain in layers.chains.items()}

        def holds(point: complex) -> bool:
            offset = point - corner
            return 0 <= offset.real <= extent.width and 0 <= offset.imag <= extent.height

        inner = [v for v in subject.arrangement.downward if v not in names and v not in marked]
        return Drawing(at, edges, edges, names, holds, max(0.3, font / 8), dots=inner)


def _clearings(subject: Subject, *, is_labelled: bool) -> dict[int, list[Clearing]]:
    """The room round each vertex for its mark and its labels."""
    mark = Clearing(_MARK + 0.15, _MARK + 0.15, _MARK, _MARK)
    boxes = {vertex: [mark] for vertex in subject.arrangement.downward}
    if not is_labelled:
        return boxes
    for taxon, name in subject.taxon_names.items():
        half = text.width(name, 1) / 2 + 0.45
        boxes[taxon].append(Clearing(half, half, 0.8, 1.1))
    for vertex, name in subject.inner_names.items():
        beside = text.width(name, INNER_SIZE) + _MARK + 0.6
        boxes[vertex].append(Clearing(_MARK, beside, 0.4, 0.6, is_firm=False))
    for hybrid in sorted({hybrid for _, hybrid in subject.gammas}):
        boxes[hybrid].append(Clearing(3, 3, 1.1, 0, is_firm=False))
    return boxes


def _facing(first: Plan, second: Plan, subjects: list[Subject]) -> Plan:
    """The second plan or its mirror image, whichever has its taxa more nearly as the first has."""
    one, other = (subject.arrangement for subject in subjects)
    x = {other.names[taxon]: second.x[taxon] for taxon in other.taxa}
    names = (one.names[taxon] for taxon in sorted(sorted(one.taxa), key=first.x.__getitem__))
    order = [x[name] for name in names if name in x]
    if inversions(order) <= inversions(reversed(order)):
        return second
    return second._replace(x=[second.width - x for x in second.x])


def _curve(points: Line) -> Line:
    """A smooth line through the points, which never swings wider than they do."""
    chords = [end - start for start, end in pairwise(points)]
    if len(chords) == 1:
        return points
    slopes = [chord.real / chord.imag for chord in chords]
    between = (2 * a * b / (a + b) if a * b > 0 else 0 for a, b in pairwise(slopes))
    tangents = pairwise([slopes[0], *between, slopes[-1]])
    line = [points[0]]
    for start, chord, slope, (first, last) in zip(points, chords, slopes, tangents, strict=False):
        for t in (step / _CURVE_STEPS for step in range(1, _CURVE_STEPS + 1)):
            swing = t * (1 - t) * ((first - slope) * (1 - t) - (last - slope) * t)
            line.append(start + chord * t + swing * chord.imag)
    return line
