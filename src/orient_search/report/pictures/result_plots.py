"""Plots of a result folder: a column's distribution, or its mean against another column."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orient_search.phrases import clipped, counted
from orient_search.report.pictures import figures
from orient_search.report.tables.statistics import Moments
from orient_search.report.tables.summary import MEASURES, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_BINS = 30
#: Chance is drawn dashed, in the colour of the measure that it is there to be compared with.
_CHANCE_OF = {"chance_optimal": "input_optimal", "chance_match": "input_match"}
#: The share of the x axis by which each series is set off from the last, so that none is hidden.
_DODGE = 0.012
#: With more values of x than this, a shift could be mistaken for another value.
_MOST_DODGED = 15
#: Measures from 0 to 1, which are drawn as percentages.
_SHARES = {
    *("input_optimal", "chance_optimal", "input_match", "chance_match"),
    *("has_ties", "tree_child", "one_fits", "input_fits"),
}
#: Measures that are the binary logarithm of a count. Their axes show the count itself.
_COUNTS = {
    "log2_p": "convex partitions",
    "log2_tied": "placements that tie as best",
    "log2_fitting": "compatible placements",
}
_AXIS_NAMES = {
    "taxa": "number of taxa",
    "cycles": "number of cycles",
    "level": "level of the network",
    "leaves": "leaf policy",
    "multifurcation": "chance of multifurcation",
}
_MOST_OWN_TICKS, _MOST_POWERS = 12, 8


@dataclass(frozen=True)
class Plot:
    file: Path
    y: tuple[str, ...] = ("tau",)
    #: Without it, the plot is a histogram.
    x: str | None = None
    #: A series for each value of this column.
    by: str | None = None
    title: str = ""
    y_label: str = ""
    log_x: bool = False
    #: Only the networks that have these values are drawn.
    where: Mapping[str, Any] = field(default_factory=dict)


def draw(plot: Plot, rows: Iterable[Row]) -> list[str]:
    """Save the plot, and return notes on it."""
    from matplotlib.figure import Figure

    rows = (row for row in rows if all(row.get(c) == value for c, value in plot.where.items()))
    with figures.styled() as notes:
        figure = Figure(figsize=(5.2, 3.6), layout="constrained")
        axes = figure.add_subplot()
        series, caption = (
            _histogram(axes, plot, rows) if plot.x is None else _means(axes, plot, plot.x, rows)
        )
        if not series:
            lacking = "its columns" + " and the values of plot.where" * bool(plot.where)
            notes.append(f"{plot.file} is empty, as no network has {lacking}")
        if series and plot.log_x and axes.get_xscale() != "log":
            notes.append(
                f"{plot.file} has no log scale, as not every {plot.x} is a positive number"
            )
        if len(series) > len(figures.PALETTE):
            notes.append(f"{plot.file} repeats colours, as it has {len(series)} series")
        if len(series) > 1:
            longest = max(map(len, series))
            columns = 1 if longest > 42 else 2 if longest > 28 else 3
            # Given explicitly, so that a name that starts with an underscore is not hidden.
            figure.legend(series.values(), series, loc="outside lower center", ncols=columns)
        axes.set_title(plot.title, loc="left", pad=16)
        axes.annotate(
            caption, (0, 1), (0, 5), "axes fraction", "offset points", color=figures.GREY, size=7
        )
        figures.save(figure, plot.file)
    return notes


def _series_name(plot: Plot, row: Row, column: str) -> str:
    parts = [MEASURES[column]] if len(plot.y) > 1 else []
    if plot.by is not None:
        value = _shown(row.get(plot.by, ""))
        parts.append(value if plot.by == "source" else f"{_in_words(plot.by)} = {value}")
    return ", ".join(parts)


def _shown(value: Any) -> str:
    return clipped(", ".join(value) if isinstance(value, list) else str(value), 40)


def _histogram(axes: "Axes", plot: Plot, rows: Iterable[Row]) -> tuple[dict[str, Any], str]:
    """Draw histograms, and return each series by its name, and a caption."""
    from matplotlib.ticker import MaxNLocator

    values: dict[str, array[float]] = {}
    networks = 0
    for row in rows:
        networks += any(column in row for column in plot.y)
        for column in plot.y:
            if column in row:
                values.setdefault(_series_name(plot, row, column), array("d")).append(row[column])
    axes.set_ylabel("number of networks")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if not values:
        return {}, ""
    low, high = min(map(min, values.values())), max(map(max, values.values()))
    bins, margin = min(_BINS, 5 + math.isqrt(networks)), 0.01 * (high - low <= 1e-9)
    if high - low < _BINS and all(v.is_integer() for each in values.values() for v in each):
        bins, margin = int(high - low) + 1, 0.5
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    handles = {}
    for (name, each), colour in zip(values.items(), cycle(figures.PALETTE)):
        look: Any = {"edgecolor": "white", "linewidth": 0.5, "facecolor": colour}
        if len(values) > 1:
            look = {"edgecolor": colour, "facecolor": (colour, 0.25), "histtype": "stepfilled"}
        bars: Any = axes.hist(each, bins, range=(low - margin, high + margin), **look)[2]
        handles[name] = bars[0]
    _label_measures(axes.xaxis, plot.y, plot.y_label)
    return handles, counted(networks, "network")


def _means(axes: "Axes", plot: Plot, x: str, rows: Iterable[Row]) -> tuple[dict[str, Any], str]:
    """Draw the means of groups, and return each series by its name, and a caption."""
    points: dict[str, dict[Any, Moments]] = {}
    styled_as: dict[str, str] = {}
    for row in rows:
        for column in plot.y:
            if column in row and x in row:
                at = row[x] if type(row[x]) in (int, float) else _shown(row[x])
                name = _series_name(plot, row, column)
                points.setdefault(name, {}).setdefault(at, Moments()).add(row[column])
                is_paired = _CHANCE_OF.get(column) in plot.y
                styled_as[name] = _series_name(plot, row, _CHANCE_OF[column]) if is_paired else name
    places = list(dict.fromkeys(at for series in points.values() for at in series))
    is_numeric = not any(isinstance(at, str) for at in places)
    is_log = is_numeric and plot.log_x and bool(places) and min(places) > 0
    position = {at: at if is_numeric else place for place, at in enumerate(places)}
    low, high = min(position.values(), default=0), max(position.values(), default=0)
    looks = zip(cycle(figures.PALETTE), cycle("os^Dv"))
    styles = dict(zip(dict.fromkeys(styled_as.values()), looks, strict=False))
    handles = {}
    for order, (name, series) in enumerate(points.items()):
        (colour, marker), is_chance = styles[styled_as[name]], styled_as[name] != name
        ats = sorted(series, key=position.__getitem__)
        shift = _DODGE * (order - (len(points) - 1) / 2) * min(1, 4 / len(points))
        shift *= len(places) <= _MOST_DODGED
        xs = [position[at] for at in ats]
        handles[name] = axes.errorbar(
            [x * (high / low) ** shift if is_log else x + shift * (high - low) for x in xs],
            [series[at].mean for at in ats],
            [series[at].standard_error for at in ats],
            fmt=marker + ("--" if is_chance else "-") * is_numeric,
            color=colour,
            markerfacecolor="white" if is_chance else colour,
            markersize=3.6,
            linewidth=1,
            elinewidth=0.7,
        )
    _label_x(axes, x, position, is_log=is_log)
    if _SHARES.issuperset(plot.y):
        axes.set_ylim(-0.025, 1.025)
    _label_measures(axes.yaxis, plot.y, plot.y_label)
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    counts = [each.count for series in points.values() for each in series.values()]
    is_geometric = _COUNTS.keys() >= set(plot.y) and not plot.y_label
    return handles, _caption(counts, is_geometric=is_geometric)


def _caption(counts: list[int], *, is_geometric: bool) -> str:
    """What a point stands for, given the number of networks behind each."""
    fewest, most = min(counts, default=0), max(counts, default=0)
    if most <= 1:
        return "each point is one network" * most
    networks = f"{fewest:,} to " * (fewest < most) + counted(most, "network")
    mean = "geometric mean" if is_geometric else "mean"
    return f"each point is the {mean} of {networks}, ± one standard error"


def _in_words(column: str) -> str:
    return MEASURES.get(column, column.rpartition(".")[2].replace("_", " "))


def _label_measures(axis: "Axis", columns: Sequence[str], label: str) -> None:
    """Name an axis, and tick it in percentages or counts if its measures are all such."""
    from matplotlib.ticker import PercentFormatter

    is_count, is_share = _COUNTS.keys() >= set(columns), _SHARES.issuperset(columns)
    names = _COUNTS if is_count else MEASURES
    several = "count" if is_count else "share" if is_share else "value"
    axis.set_label_text(label or (names[columns[0]] if len(columns) == 1 else several))
    if is_share:
        axis.set_major_formatter(PercentFormatter(1))
    # A label of the user's own may speak of the logarithm.
    elif is_count and not label:
        low, high = axis.get_view_interval()
        base = 10 if high - low > 8 else 2
        step = math.log2(base)
        first, last = math.floor(max(0, low) / step), math.ceil(high / step)
        powers = range(first, last + 1, math.ceil((last - first + 1) / _MOST_POWERS))
        axis.set_ticks([n * step for n in powers], [_power(base, n) for n in powers])


def _power(base: int, exponent: int) -> str:
    """The label of a tick at a power, in full up to a million.

    >>> _power(2, 5), _power(10, 4), _power(10, 83)
    ('32', '10,000', '10⁸³')
    """
    if base**exponent <= 10**6:
        return f"{base**exponent:,}"
    return f"{base}{str(exponent).translate(str.maketrans('0123456789', '⁰¹²³⁴⁵⁶⁷⁸⁹'))}"


def _label_x(axes: "Axes", column: str, position: Mapping[Any, float], *, is_log: bool) -> None:
    from matplotlib.ticker import MaxNLocator, NullLocator

    axes.set_xlabel(_AXIS_NAMES.get(_in_words(column), _in_words(column)))
    if any(isinstance(at, str) for at in position):
        axes.set_xticks(list(position.values()), map(str, position))
        axes.set_xlim(-0.5, len(position) - 0.5)
        axes.set_ymargin(0.25)
    elif is_log:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        ats = sorted(position)
        least_ratio = (ats[-1] / ats[0]) ** (1 / _MOST_OWN_TICKS)
        if all(later / at >= least_ratio for at, later in pairwise(ats)):
            axes.set_xticks(ats)
        axes.xaxis.set_major_formatter("{x:,.10g}")
    elif all(isinstance(at, int) for at in position):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
