"""Read an experiment's TOML file, and check its keys and the types of their values."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from orient_search.errors import UsageError
from orient_search.formats.text.decoding import read_text
from orient_search.phrases import clipped, quoted, suggestion

#: Raise this only together with a migration from every earlier value.
CONFIG_VERSION = 1

Table = dict[str, Any]


class _Kind(NamedTuple):
    description: str
    accepts: Callable[[Any], bool]


def _list_of(kind: _Kind, description: str, least: int = 1) -> _Kind:
    return _Kind(
        description, lambda v: type(v) is list and len(v) >= least and all(map(kind.accepts, v))
    )


def _grid(kind: _Kind) -> _Kind:
    """One value, or a list of values to try each of."""
    several = _list_of(kind, "")
    return _Kind(
        f"{kind.description}, or a list of such", lambda v: kind.accepts(v) or several.accepts(v)
    )


_TEXT = _Kind("text in quotes", lambda v: type(v) is str and v != "" and "\0" not in v)
_WHOLE = _Kind("a whole number", lambda v: type(v) is int and abs(v) < 2**63)
_NUMBER = _Kind("a number", lambda v: type(v) in (int, float) and abs(v) < 2**63)
_FLAG = _Kind("true or false", lambda v: type(v) is bool)
_NAMES = _list_of(_TEXT, 'a list of names, such as ["A", "B"]', least=0)

NAME_LISTS = ("outgroup", "hybrid", "not_hybrid", "taxa")
_SECTIONS: dict[str, dict[str, _Kind]] = {
    "inputs": {"paths": _grid(_TEXT), "format": _TEXT},
    "generate": {
        "label": _TEXT,
        **dict.fromkeys(["taxa", "cycles", "min_cycle_length", "max_cycle_length"], _grid(_WHOLE)),
        **dict.fromkeys(["cycles_per_taxon", "multifurcation", "shared"], _grid(_NUMBER)),
        "oriented": _grid(_FLAG),
        "replicates": _WHOLE,
        "seed": _WHOLE,
    },
    "search": {
        **dict.fromkeys(["method", "leaves", "root"], _grid(_TEXT)),
        **dict.fromkeys(NAME_LISTS, _grid(_NAMES)),
        "top": _grid(_WHOLE),
        **dict.fromkeys(["spectrum", "smooth"], _FLAG),
        "time_limit": _NUMBER,
    },
    "output": {"folder": _TEXT, "group_by": _list_of(_TEXT, "a list of columns", least=0)},
    "plot": {
        **dict.fromkeys(["file", "x", "by", "title", "y_label"], _TEXT),
        "y": _grid(_TEXT),
        "log_x": _FLAG,
    },
}
_REQUIRED = {"inputs": ["paths"], "generate": ["taxa", "seed"], "plot": ["file"]}
_REPEATABLE = ("generate", "plot")


def load(path: Path) -> dict[str, list[Table]]:
    """The tables of each section; none for a section that is left out."""
    try:
        document = tomllib.loads(read_text(str(path))[0])
    except (ValueError, RecursionError) as error:
        raise UsageError(f"not valid TOML: {error}") from None
    if (version := document.pop("version", CONFIG_VERSION)) != CONFIG_VERSION:
        raise UsageError(f"version is {version!r}, but this release reads {CONFIG_VERSION}")
    for name in document:
        if name not in _SECTIONS:
            raise _unknown(name, "at the top level", ["version", *_SECTIONS])
    return {name: _checked(name, document.get(name, [])) for name in _SECTIONS}


def _checked(name: str, value: Any) -> list[Table]:
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(table, dict) for table in tables):
        raise UsageError(f"{name} must be a table that starts with the line [{name}]")
    if len(tables) > 1 and name not in _REPEATABLE:
        raise UsageError(f"there can be only one [{name}]")
    kinds = _SECTIONS[name]
    for table in tables:
        for key, item in table.items():
            if key not in kinds:
                raise _unknown(key, f"in [{name}]", list(kinds))
            if not kinds[key].accepts(item):
                found = clipped(repr(item))
                raise UsageError(f"{name}.{key} must be {kinds[key].description}, not {found}")
        for key in _REQUIRED.get(name, ()):
            if key not in table:
                raise UsageError(f"[{name}] needs the key {key}")
    return tables


def _unknown(key: str, where: str, valid: list[str]) -> UsageError:
    homes = [f"[{name}]" for name, kinds in _SECTIONS.items() if key in kinds]
    hint = f" It belongs in {' or '.join(homes)}." if homes else suggestion(key, valid)
    return UsageError(f"unknown key {quoted(key)} {where}.{hint} The keys are {', '.join(valid)}")
