"""Plots of a result folder: a column's distribution, or its mean against another column."""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orient_search.phrases import clipped
from orient_search.report.pictures import figures
from orient_search.report.tables.statistics import Moments
from orient_search.report.tables.summary import MEASURES, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 30
#: Chance is drawn dashed, in the colour of the measure that it is there to be compared with.
_CHANCE_OF = {"chance_optimal": "input_optimal", "chance_match": "input_match"}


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
        figure = Figure(figsize=(5.6, 3.7), layout="constrained")
        axes = figure.add_subplot()
        series = (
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
            # Given explicitly, so that a name that starts with an underscore is not hidden.
            longest = max(map(len, series))
            legend_size = {"fontsize": 8, "ncols": 1 if longest > 45 else 2 if longest > 15 else 4}
            figure.legend(series.values(), series, loc="outside lower center", **legend_size)
        axes.set_title(plot.title, loc="left", fontsize=10)
        figures.save(figure, plot.file)
    return notes


def _series_name(plot: Plot, row: Row, column: str) -> str:
    parts = [MEASURES[column]] if len(plot.y) > 1 else []
    if plot.by is not None:
        value = _shown(row.get(plot.by, ""))
        parts.append(value if plot.by == "source" else f"{_axis_name(plot.by)} = {value}")
    return ", ".join(parts)


def _shown(value: Any) -> str:
    return clipped(", ".join(value) if isinstance(value, list) else str(value), 40)


def _axis_name(column: str) -> str:
    return MEASURES.get(column, column.rpartition(".")[2].replace("_", " "))


def _y_label(plot: Plot) -> str:
    return plot.y_label or (MEASURES[plot.y[0]] if len(plot.y) == 1 else "value")


def _histogram(axes: "Axes", plot: Plot, rows: Iterable[Row]) -> dict[str, Any]:
    from matplotlib.ticker import MaxNLocator

    values: dict[str, array[float]] = {}
    for row in rows:
        for column in plot.y:
            if column in row:
                values.setdefault(_series_name(plot, row, column), array("d")).append(row[column])
    axes.set(xlabel=_y_label(plot), ylabel="networks")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if not values:
        return {}
    low, high = min(map(min, values.values())), max(map(max, values.values()))
    span = (low, high) if high - low > 1e-9 else (low - 0.01, high + 0.01)
    handles = {}
    for (name, each), colour in zip(values.items(), cycle(figures.PALETTE)):
        opacity = 1 if len(values) == 1 else 0.6
        bars: Any = axes.hist(each, _BINS, range=span, color=colour, alpha=opacity)[2]
        handles[name] = bars[0]
    return handles


def _means(axes: "Axes", plot: Plot, x: str, rows: Iterable[Row]) -> dict[str, Any]:
    from matplotlib.ticker import MaxNLocator, NullLocator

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
    handles = {}
    looks = zip(cycle(figures.PALETTE), cycle("os^Dv"))
    styles = dict(zip(dict.fromkeys(styled_as.values()), looks, strict=False))
    for name, series in points.items():
        (colour, marker), is_chance = styles[styled_as[name]], styled_as[name] != name
        ats = sorted(series) if is_numeric else list(series)
        handles[name] = axes.errorbar(
            ats if is_numeric else [places.index(at) for at in ats],
            [series[at].mean for at in ats],
            [series[at].standard_error for at in ats],
            fmt=marker + ("--" if is_chance else "-") * is_numeric,
            color=colour,
            markerfacecolor="white" if is_chance else colour,
            markersize=4,
            linewidth=1.2,
        )
    has_errors = any(each.count > 1 for series in points.values() for each in series.values())
    axes.set(xlabel=_axis_name(x), ylabel=_y_label(plot) + "\n(mean ± standard error)" * has_errors)
    if not is_numeric:
        axes.set_xticks(range(len(places)), map(str, places))
        axes.set_xlim(-0.5, len(places) - 0.5)
        axes.set_ymargin(0.25)
    elif plot.log_x and places and min(places) > 0:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter("{x:,.10g}")
    elif all(isinstance(at, int) for at in places):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    return handles
