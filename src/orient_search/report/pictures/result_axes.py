"""Name and tick the axes of a plot of results."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from orient_search.report.tables.summary import MEASURES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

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


def are_shares(columns: Sequence[str]) -> bool:
    return _SHARES.issuperset(columns)


def are_counts(columns: Sequence[str]) -> bool:
    return _COUNTS.keys() >= set(columns)


def in_words(column: str) -> str:
    return MEASURES.get(column, column.rpartition(".")[2].replace("_", " "))


def label_measures(axis: "Axis", columns: Sequence[str], label: str) -> None:
    """Name an axis, and tick it in percentages or counts if its measures are all such."""
    from matplotlib.ticker import PercentFormatter

    is_count = are_counts(columns)
    names = _COUNTS if is_count else MEASURES
    several = "count" if is_count else "share" if are_shares(columns) else "value"
    axis.set_label_text(label or (names[columns[0]] if len(columns) == 1 else several))
    if are_shares(columns):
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


def label_x(axes: "Axes", column: str, position: Mapping[Any, float], *, is_log: bool) -> None:
    from matplotlib.ticker import MaxNLocator, NullLocator

    axes.set_xlabel(_AXIS_NAMES.get(in_words(column), in_words(column)))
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
