"""How an option is declared: once, as an annotated field of a dataclass.

    top: Annotated[int | None, Option("Also list the K best placements.", "K")] = None

Its flag and help, its key in configs, its default in stored folders and its spelling in advice all
follow from that line.
"""

from dataclasses import MISSING, fields
from functools import cache
from numbers import Integral
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin

from orient_search.advice import spelt
from orient_search.errors import UsageError
from orient_search.phrases import not_one_of


class Option(NamedTuple):
    """What a field's name, type and default do not tell.

    The flag is the name with dashes. A field that is True by default gets `--no-NAME`, and a tuple
    of text is repeatable.
    """

    help: str
    #: What stands for the value in help, such as FILE. A choice needs none.
    placeholder: str = ""
    #: Its flags, where they do not follow from the name. The first is also its key in configs.
    flags: tuple[str, ...] = ()
    #: The commands that take it, with spaces between them, where its class serves others too.
    only: str = ""

    def is_for(self, command: str) -> bool:
        """`batch` has the options of every task."""
        return not self.only or command in ("batch", *self.only.split())


class Declared(NamedTuple):
    """An option, with what follows from its declaration."""

    name: str
    option: Option
    #: The alternatives of its type, without None.
    types: tuple[Any, ...]
    #: `dataclasses.MISSING` if it must be given.
    default: Any

    @classmethod
    def of(cls, name: str, annotation: Any, default: Any = MISSING) -> "Declared":
        kind, option = get_args(annotation)
        members = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
        return cls(name, option, tuple(each for each in members if each is not NoneType), default)

    @property
    def flags(self) -> tuple[str, ...]:
        is_negative = self.is_switch and self.default is True
        return self.option.flags or (f"--{'no-' * is_negative}{self.name.replace('_', '-')}",)

    @property
    def key(self) -> str:
        """Its name in a config."""
        return self.flags[0].removeprefix("--").replace("-", "_")

    @property
    def is_switch(self) -> bool:
        return self.types == (bool,)

    @property
    def is_repeatable(self) -> bool:
        return self.types == (tuple[str, ...],)

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.types[0]) if get_origin(self.types[0]) is Literal else ()


def annotation_of(kind: Any) -> object:
    """The X of `Annotated[..., X]`, and None for any other type."""
    return getattr(kind, "__metadata__", [None])[0]


@cache
def declared(group: Any) -> tuple[Declared, ...]:
    """The options of a dataclass: those of its fields that are annotated with an `Option`."""
    return tuple(
        Declared.of(field.name, field.type, field.default)
        for field in fields(group)
        if isinstance(annotation_of(field.type), Option)
    )


def check_choices(group: Any) -> None:
    """Refuse an instance in which an option with fixed choices has some other value."""
    for each in declared(group.__class__):
        value = getattr(group, each.name)
        if each.choices and value not in (each.default, *each.choices):
            raise UsageError(not_one_of(spelt(each.flags[0]), value, each.choices))


def check_count(flag: str, value: object, least: int = 1) -> None:
    """Refuse a value that is given, and is not a whole number of `least` or more."""
    if value is not None and not (isinstance(value, Integral) and int(value) >= least):
        raise UsageError(f"{spelt(flag)} must be a whole number, {least} or more, not {value!r}")
