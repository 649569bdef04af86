"""Turn a config into a run, checking every point before any work is done."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from orient_search.errors import OrientSearchError, UsageError
from orient_search.fitting.options import TaskOptions, require_data
from orient_search.formats.files import is_same_destination
from orient_search.generation.generator import Shape
from orient_search.jobs import config, grid
from orient_search.jobs.batch import Run, check_data, parameter_names
from orient_search.jobs.config import Table
from orient_search.jobs.datasets import Dataset, one_for_each_set
from orient_search.jobs.finding import find_files
from orient_search.jobs.inputs import File, Generated, Input, files_at, key_of
from orient_search.jobs.reading import ReadOptions
from orient_search.phrases import quoted, suggestion
from orient_search.report.pictures import figures
from orient_search.report.pictures.result_plots import Plot
from orient_search.report.tables import summary

#: A source, its networks and its parameters.
_Source = tuple[str, File | Generated, Table]
_Searches = list[tuple[TaskOptions, Table]]
#: TOML has no null, and a grid needs a word for the search without a class.
_ANY_CLASS = "any"


def plan(path: Path, folder: Path | None, encoding: str | None = None) -> Run:
    try:
        sections, notes = config.load(path, encoding)
        planned = _plan(sections, path, folder, encoding)
    except OrientSearchError as error:
        raise UsageError(str(error)).at(str(path)) from None
    return replace(planned, also_read=[str(path)], notes=notes)


def _plan(
    sections: dict[str, list[Table]], path: Path, folder: Path | None, encoding: str | None
) -> Run:
    files, search, output = (next(iter(sections[n]), {}) for n in ("inputs", "search", "output"))
    task, has_networks = search.get("task", "search"), bool(sections["generate"])
    # Without data of its own, refine takes the inputs for data sets.
    has_networks |= bool(files) and (task != "refine" or "data" in search)
    if not has_networks and task != "refine":
        raise UsageError("the config names no networks; add [inputs] or [generate]")
    if folder is None:
        folder = (
            path.parent / output["folder"] if "folder" in output else Path("results", path.stem)
        )
    how = ReadOptions(
        **config.fields_of("inputs", files | ({"encoding": encoding} if encoding else {}))
    )
    grid.check_size(1, [], search)
    searches = list(_searches(search))
    if has_networks:
        inputs = _networks(sections, searches, path, folder, how)
    else:
        inputs = list(_data_alone(files, searches, path, folder, how))
    keys = Counter(key_of(each.description()) for each in inputs)
    if len(keys) < len(inputs):
        twice = keys.most_common(1)[0][0].replace("\0", " with ")
        raise UsageError(
            f"the grid holds {twice} twice; remove the repeat, or give each [[generate]] a label"
        )

    parameters = parameter_names(inputs)
    with_data = any(each.dataset for each in inputs)
    columns = summary.columns(parameters, task, with_data=with_data)
    measures = summary.measures(task, with_data=with_data)
    group_by = output.get("group_by", ["source", *parameters])
    for column in group_by:
        _check_column("output.group_by", column, columns)
    plots = [_plot(table, folder, parameters, measures) for table in sections["plot"]]
    if any(is_same_destination(a.file, b.file) for a, b in itertools.combinations(plots, 2)):
        raise UsageError("two plots have the same file")
    fixed = {f"search.{key}": value for key, value in search.items() if key != "time_limit"}
    fixed |= asdict(how) | {"generate": sections["generate"]}
    return Run(folder, inputs, fixed, search.get("time_limit"), group_by, plots)


def _networks(
    sections: dict[str, list[Table]],
    searches: _Searches,
    path: Path,
    folder: Path,
    how: ReadOptions,
) -> list[Input]:
    files, search = (next(iter(sections[name]), {}) for name in ("inputs", "search"))
    datasets = _datasets([options for options, _ in searches], how.encoding, path.parent)
    data_files = [Path(file) for each in set(datasets) if each for file in each.files]
    sources = [*_files(files, path, folder, how, data_files)]
    grid.check_size(len(sources), sections["generate"], search)
    sources += [source for table in sections["generate"] for source in _generated(table)]
    return [
        Input(source, content, options, parameters | varied, dataset)
        for source, content, parameters in sources
        for (options, varied), dataset in zip(searches, datasets, strict=True)
    ]


def _data_alone(
    files: Table, searches: _Searches, path: Path, folder: Path, how: ReadOptions
) -> Iterator[Input]:
    """Each file of [inputs] as a data set or, if there is none, the data of [search]."""
    maps = [path.parent / options.samples for options, _ in searches if options.samples]
    found = [name for name, *_ in _files(files, path, folder, how, maps)]
    names: list[tuple[str, ...]] = [(name,) for name in one_for_each_set(found, path.parent)]
    for name, (options, varied) in itertools.product(names or [()], searches):
        require_data(own := replace(options, data=name or options.data), "refine")
        yield Input.of_data(own, how.encoding, path.parent, varied)


def _datasets(
    searches: list[TaskOptions], encoding: str | None, base: Path
) -> list[Dataset | None]:
    """The data of each search. Equal ones are one object, so that their files are hashed once."""
    if searches[0].task != "search" or not any(options.data for options in searches):
        check_data(min(searches, key=lambda options: options.data))
    distinct: dict[Dataset | None, Dataset | None] = {}
    return [
        distinct.setdefault(each := Dataset.of(options, encoding, base), each)
        for options in searches
    ]


def _files(
    table: Table, path: Path, folder: Path, how: ReadOptions, data_files: list[Path]
) -> Iterator[_Source]:
    base, exclude = path.parent, grid.as_list(table.get("exclude", []))
    patterns = grid.as_list(table.get("paths", []))
    for pattern in patterns:
        # TOML reads the \n of "data\nets" as a line end.
        if re.search("[\b\t\n\f\r]", pattern) and not (base / pattern).exists():
            raise UsageError(f"inputs.paths: write {quoted(pattern)} with /, not with backslashes")
    ignored = [path, path.resolve(), *data_files]
    names = find_files(patterns, folder, ignored, base, exclude) if patterns else []
    for name, file in files_at(names, how, base):
        if not (base / name).exists():
            raise UsageError(f"inputs.paths: nothing matches {quoted(name)}, relative to {base}")
        yield name, file, {}


def _generated(table: Table) -> Iterator[_Source]:
    if "cycles" in table and "cycles_per_taxon" in table:
        raise UsageError("[generate] takes cycles or cycles_per_taxon, not both")
    replicates = table.get("replicates", 1)
    for point in grid.points(grid.shape_axes(table)):
        fields = dict(point)
        if "cycles_per_taxon" in fields:
            fields["cycles"] = round(fields.pop("cycles_per_taxon") * fields["taxa"])
        try:
            content = Generated(Shape.asked_for(**fields), table["seed"], replicates)
        except OrientSearchError as error:
            raise error.at("[generate]") from None
        parameters = {f"generate.{key}": value for key, value in point.items()}
        yield table.get("label", "generated"), content, parameters


def _searches(table: Table) -> Iterator[tuple[TaskOptions, Table]]:
    """Each combination of options, with those of them that the grid varies."""
    for point in grid.points(grid.search_axes(table)):
        fields = config.fields_of("search", table | point)
        if fields.get("network_class") == _ANY_CLASS:
            del fields["network_class"]
        (options := TaskOptions(**fields)).check_task()
        yield options, {f"search.{key}": value for key, value in point.items()}


def _plot(table: Table, folder: Path, parameters: Sequence[str], known: Sequence[str]) -> Plot:
    file = Path(table["file"])
    figures.check_name(file)
    if file.name != table["file"]:
        raise UsageError(f"plot.file is a name inside the result folder, not a path: {file}")
    measures = tuple(grid.as_list(table.get("y", summary.chief_measure(known))))
    for measure in measures:
        _check_column("plot.y", measure, known)
    columns = ["source", *parameters, "leaves", "method", *known]
    for key in ("x", "by"):
        if key in table:
            _check_column(f"plot.{key}", table[key], columns)
    for column in table.get("where", ()):
        _check_column("a column of plot.where", column, columns)
    if table.get("log_x") and "x" not in table:
        raise UsageError("plot.log_x needs an x")
    fields: Table = table | {"file": folder / file, "y": measures}
    return Plot(**fields)


def _check_column(key: str, column: str, valid: Sequence[str]) -> None:
    if column not in valid:
        hint = suggestion(column, valid) or f" The columns are {', '.join(valid)}"
        raise UsageError(f"{key} cannot be {quoted(column)}.{hint}")
