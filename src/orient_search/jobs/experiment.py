"""Expand a config's grids into a run, checking every point before any work is done."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from orient_search.blocks.generator import Shape
from orient_search.errors import OrientSearchError, UsageError
from orient_search.formats.reading import check_format
from orient_search.jobs import config
from orient_search.jobs.batch import Run, parameter_names
from orient_search.jobs.config import NAME_LISTS, Table
from orient_search.jobs.finding import find_files
from orient_search.jobs.inputs import File, Generated, Input, key_of
from orient_search.phrases import quoted, suggestion
from orient_search.report import figures, summary
from orient_search.report.result_plots import Plot
from orient_search.search.options import SearchOptions

_MOST_GRID_POINTS = 1_000_000

#: A source, its networks and its parameters.
_Source = tuple[str, File | Generated, Table]


def plan(path: Path, folder: Path | None) -> Run:
    try:
        return _plan(config.load(path), path, folder)
    except OrientSearchError as error:
        raise UsageError(str(error)).at(str(path)) from None


def _plan(sections: dict[str, list[Table]], path: Path, folder: Path | None) -> Run:
    files, search, output = (next(iter(sections[n]), {}) for n in ("inputs", "search", "output"))
    if not (files or sections["generate"]):
        raise UsageError("the config names no networks; add [inputs] or [generate]")
    if folder is None:
        folder = (
            path.parent / output["folder"] if "folder" in output else Path("results", path.stem)
        )
    sources = [*_files(files, path, folder)]
    sources += [source for table in sections["generate"] for source in _generated(table)]
    searches = list(_searches(search))
    inputs = [
        Input(source, content, options, parameters | varied)
        for source, content, parameters in sources
        for options, varied in searches
    ]
    keys = Counter(key_of(each.description()) for each in inputs)
    if len(keys) < len(inputs):
        twice = keys.most_common(1)[0][0].replace("\0", " with ")
        raise UsageError(
            f"the grid holds {twice} twice; remove the repeat, or give each [[generate]] a label"
        )

    parameters = parameter_names(inputs)
    columns = summary.columns(parameters)
    group_by = output.get("group_by", ["source", *parameters])
    for column in group_by:
        _check_column("output.group_by", column, columns)
    plots = [_plot(table, folder, parameters) for table in sections["plot"]]
    if len({plot.file for plot in plots}) < len(plots):
        raise UsageError("two plots have the same file")
    fixed = {f"search.{key}": value for key, value in search.items() if key != "time_limit"}
    fixed |= {"format": files.get("format", "auto"), "generate": sections["generate"]}
    return Run(folder, inputs, fixed, search.get("time_limit"), group_by, plots)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _points(axes: dict[str, list[Any]]) -> Iterator[Table]:
    if math.prod(map(len, axes.values())) > _MOST_GRID_POINTS:
        raise UsageError(f"a grid may have at most {_MOST_GRID_POINTS:,} points")
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def _files(table: Table, path: Path, folder: Path) -> Iterator[_Source]:
    base = path.parent
    check_format(format := table.get("format", "auto"))
    for name in find_files(_as_list(table["paths"]), folder, [path], base) if table else ():
        if not (base / name).exists():
            raise UsageError(f"inputs.paths: nothing matches {quoted(name)}, relative to {base}")
        yield name, File.at(base / name, format), {}


def _generated(table: Table) -> Iterator[_Source]:
    if "cycles" in table and "cycles_per_taxon" in table:
        raise UsageError("[generate] takes cycles or cycles_per_taxon, not both")
    if (replicates := table.get("replicates", 1)) < 1:
        raise UsageError("generate.replicates must be 1 or more")
    axes = {k: _as_list(v) for k, v in table.items() if k not in ("label", "replicates", "seed")}
    for point in _points(axes):
        fields = dict(point)
        if "cycles_per_taxon" in fields:
            fields["cycles"] = round(fields.pop("cycles_per_taxon") * fields["taxa"])
        try:
            content = Generated(Shape(**fields), table["seed"], replicates)
        except OrientSearchError as error:
            raise error.at("[generate]") from None
        parameters = {f"generate.{key}": value for key, value in point.items()}
        yield table.get("label", "generated"), content, parameters


def _searches(table: Table) -> Iterator[tuple[SearchOptions, Table]]:
    """Each combination of options, with those of them that the grid varies."""

    def is_axis(key: str, value: Any) -> bool:
        if key in NAME_LISTS:
            return any(isinstance(item, list) for item in value)
        return isinstance(value, list)

    for point in _points({key: value for key, value in table.items() if is_axis(key, value)}):
        fields: Table = {k: tuple(v) if k in NAME_LISTS else v for k, v in (table | point).items()}
        try:
            options = SearchOptions(**fields)
        except UsageError as error:
            raise error.at("[search]") from None
        yield options, {f"search.{key}": value for key, value in point.items()}


def _plot(table: Table, folder: Path, parameters: Sequence[str]) -> Plot:
    file = Path(table["file"])
    figures.check_name(file)
    if file.name != table["file"]:
        raise UsageError(f"plot.file is a name inside the result folder, not a path: {file}")
    measures = tuple(_as_list(table.get("y", "tau")))
    for measure in measures:
        _check_column("plot.y", measure, list(summary.MEASURES))
    columns = ["source", *parameters, "leaves", "method", *summary.MEASURES]
    for key in ("x", "by"):
        if key in table:
            _check_column(f"plot.{key}", table[key], columns)
    if table.get("log_x") and "x" not in table:
        raise UsageError("plot.log_x needs an x")
    fields: Table = table | {"file": folder / file, "y": measures}
    return Plot(**fields)


def _check_column(key: str, column: str, valid: Sequence[str]) -> None:
    if column not in valid:
        hint = suggestion(column, valid) or f" The columns are {', '.join(valid)}"
        raise UsageError(f"{key} cannot be {quoted(column)}.{hint}")
