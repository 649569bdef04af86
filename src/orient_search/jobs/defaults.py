"""The defaults of options, which stand in where a folder of an earlier release lacks them."""

import json
from dataclasses import MISSING, fields
from typing import Any

from orient_search.fitting.options import TaskOptions
from orient_search.generation.generator import Shape
from orient_search.jobs.reading import ReadOptions
from orient_search.options import declared
from orient_search.report.tables.records import Record


def as_stored(value: Any) -> Any:
    """The value as it comes back from JSON."""
    return json.loads(json.dumps(value))


def of_options() -> Record:
    """By their names in run.json, where a config's options have their section in front."""
    search = _of_fields(TaskOptions)
    in_config = {f"search.{each.key}": search[each.name] for each in declared(TaskOptions)}
    return _of_fields(ReadOptions) | search | in_config


def completed_inputs(described: list[Record]) -> list[Record]:
    shape = _of_fields(Shape)
    return [
        each | {"shape": shape | each["shape"]} if "shape" in each else each for each in described
    ]


def _of_fields(kind: type[TaskOptions | ReadOptions | Shape]) -> Record:
    return {
        field.name: as_stored(field.default)
        for field in fields(kind)
        if field.default is not MISSING
    }
