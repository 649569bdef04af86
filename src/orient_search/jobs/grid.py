"""The axes of a config's grid, its size and its points."""

import itertools
import math
from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any

from orient_search.errors import UsageError
from orient_search.jobs.config import NAME_LISTS, Table
from orient_search.limits import MAX_EXPERIMENT_NETWORKS, MAX_GRID_POINTS
from orient_search.phrases import counted

_Axes = dict[str, list[Any]]


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def shape_axes(table: Table) -> _Axes:
    return {k: as_list(v) for k, v in table.items() if k not in ("label", "replicates", "seed")}


def search_axes(table: Table) -> _Axes:
    def is_axis(key: str, value: Any) -> bool:
        if key in NAME_LISTS:
            return any(isinstance(item, list) for item in value)
        return isinstance(value, list)

    return {key: value for key, value in table.items() if is_axis(key, value)}


def check_size(files: int, generated: Sequence[Table], search: Table) -> None:
    """Refuse a grid by its product, before any of it is built."""
    searches, *shapes = (
        math.prod(map(len, axes.values()))
        for axes in (search_axes(search), *map(shape_axes, generated))
    )
    if (size := searches * (files + sum(shapes))) > MAX_GRID_POINTS:
        raise UsageError(
            f"the grid has {counted(size, 'point')}, counting each input under each search; "
            f"it may have at most {MAX_GRID_POINTS:,}. Split it among several configs"
        )
    replicates = [table.get("replicates", 1) for table in generated]
    if min(replicates, default=1) < 1:
        raise UsageError("generate.replicates must be 1 or more")
    if (networks := searches * sum(map(mul, shapes, replicates))) > MAX_EXPERIMENT_NETWORKS:
        raise UsageError(
            f"the grid and its replicates make {counted(networks, 'network')} to search; a config "
            f"may make at most {MAX_EXPERIMENT_NETWORKS:,}. Lower generate.replicates"
        )


def points(axes: _Axes) -> Iterator[Table]:
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))
