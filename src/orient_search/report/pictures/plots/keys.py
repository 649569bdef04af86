"""What explains a picture: its legend, its colour bar and its scale bar."""

import math
from collections.abc import Iterable
from itertools import accumulate

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from orient_search.report.pictures.figures import GREY
from orient_search.report.pictures.plots import pen, text
from orient_search.report.pictures.plots.pen import MARKS, STROKES, Mark, Stroke, arrowhead
from orient_search.report.pictures.plots.subjects import Costs, Subject

#: In font sizes.
_LINE, _SAMPLE, _BETWEEN, _BAR_WIDTH, _MOST_UNBROKEN = 1.55, 2.6, 1.6, 26, 40
_COLOUR_BAR_HEIGHT, SCALE_BAR_HEIGHT = 5.0, 2.0
_SHADES = 96
_FLOW_HEADINGS = ["", "hybrid", "gets (95% interval)", "from", "gene flow", "direction"]
_MARK_ORDER = (
    *("root", "tied root", "certain", "favoured", "open", "disfavoured", "ruled out"),
    *("only choice", "hybrid", "open direction", "rival", "chosen candidate"),
    *("tied hybrid", "free candidate", "candidate", "input hybrid"),
)
_STROKE_ORDER = ("hybrid", "minor", "open hybrid", "weak hybrid", "not shown hybrid", "unknown")


class Legend(text.Texts):
    """The keys that some panel needs, in as many lines as the width calls for."""

    def __init__(self, subjects: list[Subject], width: float, size: float) -> None:
        super().__init__()
        self._size, self._samples = size, list[tuple[complex, Mark | Stroke]]()
        x = y = 0.0
        lines: list[str] = []
        for key in _needed_keys(subjects):
            sample = 0.8 + max(0.7, key.size / 8) if isinstance(key, Mark) else _SAMPLE + 0.6
            before, lines = len(lines), text.wrapped(key.meaning, size, width - size * sample)
            needed = size * sample + max(text.width(line, size) for line in lines)
            if x and (x + needed > width or before > 1):
                x, y = 0, y + before * _LINE * size
            at = complex(x, y + _LINE * size / 2)
            self._samples.append((at, key))
            for number, words in enumerate(lines):
                self.add(at + complex(size * sample, number * _LINE * size), words, size)
            x += needed + _BETWEEN * size
        self.height = y + len(lines) * _LINE * size

    def draw(self, axes: Axes, corner: complex) -> None:
        super().draw(axes, corner)
        size = self._size
        for offset, key in self._samples:
            at, scale = corner + offset, size / 7
            if isinstance(key, Mark):
                pen.mark(axes, [at + 0.55 * size], key, scale)
            else:
                line = [at, at + _SAMPLE * size]
                pen.stroke(axes, [[at, line[1] - 2 * scale]], key, scale)
                if key.has_arrow:
                    pen.fill(axes, [arrowhead(line, 0, scale)], key.colour)


def _needed_keys(subjects: list[Subject]) -> list[Mark | Stroke]:
    marks = [MARKS[kind] for kind in _MARK_ORDER if any(s.marked.get(kind) for s in subjects)]
    drawn = {kind for subject in subjects for kind in subject.strokes.values()}
    drawn |= {"minor"} if drawn & {"open minor", "weak minor"} else set()
    strokes = dict(STROKES)
    if subjects[0].lengths:
        strokes["hybrid"] = strokes["hybrid"]._replace(meaning="hybrid edge, stretched to reach")
    return [*marks, *(strokes[kind] for kind in _STROKE_ORDER if kind in drawn)]


def footnotes(names: dict[str, str], width: float, size: float) -> text.Texts:
    """The names that letters stand for, as many to a line as fit."""
    texts, x, y = text.Texts(), 0.0, _LINE * size / 2
    for letter, name in names.items():
        for words in text.wrapped(f"{letter}: {name}", size, width):
            if x and x + text.width(words, size) > width:
                x, y = 0, y + _LINE * size
            texts.add(complex(x, y), words, size, color=GREY)
            x += text.width(words, size) + _BETWEEN * size
    texts.height = y + _LINE * size / 2
    return texts


class FlowTable(text.Texts):
    """Who gets how much from whom. To fit, it wraps lists of taxa, and then it shrinks."""

    def __init__(self, rows: list[list[str]], width: float, size: float) -> None:
        super().__init__()
        rows = [_FLOW_HEADINGS, *rows]
        widths = [max(text.width(cell, 1) for cell in each) for each in zip(*rows, strict=True)]
        others = len(widths) - 1 + sum(widths) - widths[1] - widths[3]
        taxon = {
            column: max(text.width(f"{name}+", 1) for r in rows for name in r[column].split("+"))
            for column in (1, 3)
        }
        size = min(size, width / (others + min(sum(taxon.values()), _MOST_UNBROKEN)))
        for column, least in taxon.items() if sum(widths) + len(widths) > width / size else ():
            widths[column] = (width / size - others) * least / sum(taxon.values())
        starts = list(accumulate(((each + 1) * size for each in widths), initial=0))
        self._rules, self._width = [], starts[-1] - size
        ends = [0.5 * size] * len(widths)
        for row in rows:
            if row[1]:
                self._rules.append(max(ends) + 0.15 * size)
                ends = [max(ends) + 0.3 * size] * len(widths)
            # A share stays level with its donor.
            ends[2] = ends[3] = max(ends[2:4])
            for column, cell in enumerate(row):
                for words in text.wrapped(cell, 1, widths[column] + 0.01):
                    self.add(complex(starts[column], ends[column] + 0.7 * size), words, size)
                    ends[column] += 1.3 * size
        self.height = max(ends) + size / 2

    def draw(self, axes: Axes, corner: complex) -> None:
        rules = [[corner + 1j * y, corner + 1j * y + self._width] for y in self._rules]
        pen.stroke(axes, rules, STROKES["unknown"], 0.4)
        super().draw(axes, corner)


def shades(costs: Costs, values: Iterable[float]) -> list[tuple[float, float, float, float]]:
    """The colours of some costs: dark for little, as those are the candidates to look at."""
    colours, (least, most) = colormaps["viridis"], costs.bounds()
    return [colours((value - least) / (most - least or 1)) for value in values]


class ColourBar:
    def __init__(self, costs: Costs, width: float, size: float) -> None:
        self._costs, self._room, self._size = costs, width, size
        self.height = _COLOUR_BAR_HEIGHT * size

    def draw(self, axes: Axes, corner: complex) -> None:
        costs, room, size = self._costs, self._room, self._size
        least, most = costs.bounds()
        title = f"{costs.unit} if the vertex must be a hybrid"
        title_size = size * min(1, room / text.width(title, size))
        text.write(axes, corner + 0.9j * size, title, title_size)
        # Where nothing costs anything, there is one colour to explain.
        width = min(_BAR_WIDTH * size, room - 3 * size) if most > least else 2 * size
        start, down = corner + 0.4 * size + 1.9j * size, 0.9j * size
        edges = [start + width * step / _SHADES for step in range(_SHADES)]
        # Each shade runs to the end, under the next, so that no viewer shows seams.
        shapes = [[edge, start + width, start + width + down, edge + down] for edge in edges]
        values = [least + (most - least) * step / (_SHADES - 1) for step in range(_SHADES)]
        pen.fill(axes, shapes, shades(costs, values))
        locator = MaxNLocator(max(1, int(width / size / 6)), integer=costs.are_whole)
        ticks = locator.tick_values(least, most)
        for tick in [t for t in ticks if least <= t <= most] if most > least else [0]:
            at = start + down + width * (tick - least) / (most - least or 1)
            pen.stroke(axes, [[at, at + 0.35j * size]], STROKES["plain"], 0.7)
            text.write(axes, at + 1.1j * size, f"{tick:.3g}", size, ha="center")


def draw_scale_bar(axes: Axes, corner: complex, size: float, room: float, unit: float) -> None:
    """The longest bar of 1, 2 or 5 times a power of ten that fits. A length of 1 is `unit` long."""
    if not 1e-300 < (length_of_room := room / unit) < math.inf:
        return
    power = 10.0 ** math.floor(math.log10(length_of_room))
    length = power * max(n for n in (0.5, 1, 2, 5) if n * power <= length_of_room)
    start = corner + 0.5j * SCALE_BAR_HEIGHT * size
    end, tick = start + room * (length / length_of_room), 0.3j * size
    bar = [[start, end], [start - tick, start + tick], [end - tick, end + tick]]
    pen.stroke(axes, bar, STROKES["plain"])
    text.write(axes, end + size / 2, f"{length:g}", size)
