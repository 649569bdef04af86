"""Plots of a result folder: a column's distribution, or its mean against another column."""

import math
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orient_search.phrases import clipped, counted
from orient_search.report.pictures import figures, result_axes
from orient_search.report.tables.statistics import Moments
from orient_search.report.tables.summary import MEASURES, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 30
#: Chance is drawn dashed, in the colour of the measure that it is there to be compared with.
_CHANCE_OF = {"chance_optimal": "input_optimal", "chance_match": "input_match"}
#: The share of the x axis by which each series is set off from the last, so that none is hidden.
_DODGE = 0.012
#: With more values of x than this, a shift could be mistaken for another value.
_MOST_DODGED = 15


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
        parts.append(value if plot.by == "source" else f"{result_axes.in_words(plot.by)} = {value}")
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
    result_axes.label_measures(axes.xaxis, plot.y, plot.y_label)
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
        handles[name] = axes.errorbar(
            [
                at * (high / low) ** shift if is_log else position[at] + shift * (high - low)
                for at in ats
            ],
            [series[at].mean for at in ats],
            [series[at].standard_error for at in ats],
            fmt=marker + ("--" if is_chance else "-") * is_numeric,
            color=colour,
            markerfacecolor="white" if is_chance else colour,
            markersize=3.6,
            linewidth=1,
            elinewidth=0.7,
        )
    result_axes.label_x(axes, x, position, is_log=is_log)
    if result_axes.are_shares(plot.y):
        axes.set_ylim(-0.025, 1.025)
    result_axes.label_measures(axes.yaxis, plot.y, plot.y_label)
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    counts = [each.count for series in points.values() for each in series.values()]
    return handles, _caption(
        counts, is_geometric=result_axes.are_counts(plot.y) and not plot.y_label
    )


def _caption(counts: list[int], *, is_geometric: bool) -> str:
    """What a point stands for, given the number of networks behind each."""
    fewest, most = min(counts, default=0), max(counts, default=0)
    if most <= 1:
        return "each point is one network" * most
    networks = f"{fewest:,} to " * (fewest < most) + counted(most, "network")
    return (
        f"each point is the {'geometric ' * is_geometric}mean of {networks}, ± one standard error"
    )
