"""Read an experiment's TOML file, and check its keys and the types of their values."""

import json
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

from orient_search.advice import Spelling, Vocabulary
from orient_search.errors import UsageError
from orient_search.fitting.options import TaskOptions
from orient_search.formats.text.decoding import check_encoding
from orient_search.formats.text.sources import read_bytes
from orient_search.generation.generator import Shape
from orient_search.jobs.reading import ReadOptions, decode_typed
from orient_search.options import declared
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
_VALUES = _Kind(
    'a table of columns and their values, such as {source = "mine", "generate.taxa" = 10}',
    lambda v: type(v) is dict and not any(type(item) is dict for item in v.values()),
)

#: The sections whose keys are declared options.
_DECLARED = {"inputs": declared(ReadOptions), "search": declared(TaskOptions)}
NAME_LISTS = tuple(each.key for each in _DECLARED["search"] if each.is_repeatable)


def _kind_of(types: tuple[Any, ...]) -> _Kind:
    plain = {tuple[str, ...]: _NAMES, bool: _FLAG, float: _NUMBER, int: _WHOLE}
    return next((kind for known, kind in plain.items() if known in types), _TEXT)


def _kinds_in(section: str) -> dict[str, _Kind]:
    return {each.key: _kind_of(each.types) for each in _DECLARED[section]}


def fields_of(section: str, table: Table) -> Table:
    """The declared options in a table, as arguments for their dataclass."""
    return {
        each.name: tuple(value) if each.is_repeatable else value
        for each in _DECLARED[section]
        if (value := table.get(each.key)) is not None
    }


def vocabulary() -> Vocabulary:
    """How advice names the keys of a config."""
    keys = {f"{name}.{each.key}": each for name in _DECLARED for each in _DECLARED[name]}
    return {
        each.flags[0]: Spelling(key + " = true" * each.is_switch, f"{key} = ")
        for key, each in keys.items()
    }


_SECTIONS: dict[str, dict[str, _Kind]] = {
    "inputs": {"paths": _grid(_TEXT), "exclude": _grid(_TEXT), **_kinds_in("inputs")},
    "generate": {
        "label": _TEXT,
        **{
            key: _grid(_kind_of(get_args(kind) or (kind,)))
            for key, kind in get_type_hints(Shape).items()
        },
        "cycles_per_taxon": _grid(_NUMBER),
        "replicates": _WHOLE,
        "seed": _WHOLE,
    },
    "search": {
        key: kind if kind is _FLAG or key in ("time_limit", "task") else _grid(kind)
        for key, kind in _kinds_in("search").items()
    },
    "output": {"folder": _TEXT, "group_by": _list_of(_TEXT, "a list of columns", least=0)},
    "plot": {
        **dict.fromkeys(["file", "x", "by", "title", "y_label"], _TEXT),
        "y": _grid(_TEXT),
        "log_x": _FLAG,
        "where": _VALUES,
    },
}
_REQUIRED = {"inputs": ["paths"], "generate": ["taxa", "seed"], "plot": ["file"]}
_REPEATABLE = ("generate", "plot")
_DECLARED_ENCODING = re.compile(rb"""(?:^|[\r\n])[ \t]*encoding[ \t]*=[ \t]*["']([\w. -]+)["']""")
_SLIPS = {
    r"^\s*```": "Remove the lines of backticks that came with the pasted text",
    "[\u2018\u2019\u201c\u201d\u201e]": 'The line has curly quotes; use straight ones: "',
    "[\xa0\u2000-\u200b\u202f\u3000]": "The line has an unusual kind of space; type it again",
    r"\\": "Write a Windows path with / in place of each backslash, or in 'single quotes'",
    r"=\s*(?:True|False|TRUE|FALSE)\b": "Write true and false in small letters",
    r"=\s*\d+,\d": "Write a number with a decimal point, and a list in [brackets]",
    r"=[\s\[]*[^\W\d]": 'Put text in "quotes"',
}


class Config(NamedTuple):
    #: The tables of each section; none for a section that is left out.
    sections: dict[str, list[Table]]
    notes: list[str]


def load(path: Path, encoding: str | None = None) -> Config:
    """Read and check a config. If it is not Unicode, `encoding` or its own key says what it is."""
    data = read_bytes(str(path))
    if encoding is None and (named := _DECLARED_ENCODING.search(data)):
        encoding = named[1].decode()
    check_encoding(encoding)
    text, notes = decode_typed(data, encoding)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        # A wrongly guessed encoding can turn half of a letter into a backslash or a quote.
        causes = [f"Besides, {note}" for note in notes] or _slips(text, str(error))[:1]
        raise UsageError(". ".join([f"not valid TOML: {error}", *causes])) from None
    # A guess does not matter where it touches only comments.
    is_plain = json.dumps(document, ensure_ascii=False, default=str).isascii()
    return Config(_sections(document), [] if is_plain else [f"{path}: {note}" for note in notes])


def _slips(text: str, complaint: str) -> list[str]:
    """Likely causes of a TOML error: what an editor or a Windows path put in the line it names."""
    place = re.search(r"line (\d+)", complaint)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    return [cause for sign, cause in _SLIPS.items() if re.search(sign, line)]


def _sections(document: Table) -> dict[str, list[Table]]:
    if (version := document.pop("version", CONFIG_VERSION)) != CONFIG_VERSION:
        hint = ", without quotes" * isinstance(version, str)
        raise UsageError(f"version is {version!r}, but this release reads {CONFIG_VERSION}{hint}")
    if "task" in document and isinstance(search := document.setdefault("search", {}), dict):
        if "task" in search:
            raise UsageError("task is given twice; keep the one in [search]")
        search["task"] = document.pop("task")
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
            if name == "search" and key in NAME_LISTS and isinstance(item, str):
                table[key] = item = [item]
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
