"""Make a command of a function whose parameters are options, or dataclasses of such parameters.

typer splits the words, and gives help and completion. The values are converted here, since typer
would import pydantic to do it, which doubles the time that a small search takes.
"""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import MISSING, is_dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer
from typer.core import TyperArgument, TyperCommand

from orient_search.errors import UsageError
from orient_search.options import Declared, Option, annotation_of, declared
from orient_search.phrases import not_one_of, quoted

Function = Callable[..., None]
_OTHER_OPTIONS = "Other options"


class Argument(NamedTuple):
    """Annotates the parameter that takes the words without a flag: a list, or one path."""

    help: str
    #: In brackets, if the words may be left out.
    placeholder: str


class Flag(NamedTuple):
    declared: Declared
    #: The function or dataclass that takes its value.
    owner: Any

    @property
    def name(self) -> str:
        return f"{self.declared.key}_option"

    @property
    def section(self) -> str:
        """Its heading in help: the first line of the docstring of the class that declares it."""
        for group in getattr(self.owner, "__mro__", ()):
            if self.declared.name in inspect.get_annotations(group):
                return str(group.__doc__).partition("\n")[0].removesuffix(".")
        return _OTHER_OPTIONS


@cache
def flags_of(function: Function) -> list[Flag]:
    return [flag for flag in _flags(function) if flag.declared.option.is_for(function.__name__)]


def _flags(owner: Any) -> Iterator[Flag]:
    for name, parameter in inspect.signature(owner).parameters.items():
        if is_dataclass(kind := parameter.annotation):
            yield from _flags(kind)
        elif isinstance(annotation_of(kind), Option):
            default = MISSING if parameter.default is parameter.empty else parameter.default
            yield from (Flag(form, owner) for form in _forms(Declared.of(name, kind, default)))


def _forms(option: Declared) -> Iterator[Declared]:
    """An option that is a text or a switch, like `title`, is --title TEXT and --no-title."""
    if bool in option.types and not option.is_switch:
        yield option._replace(types=(str,), default=None)
        yield option._replace(types=(bool,), option=Option(f"Leave out the {option.name}."))
    else:
        yield option


def add(program: typer.Typer, function: Function) -> None:
    def callback(context: typer.Context, **given: Any) -> None:
        function(**_arguments(function, flags_of(function), context, given))

    shown = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind, default=default)
        for name, kind, default in _for_typer(function)
    ]
    callback.__annotations__ = {each.name: each.annotation for each in shown}
    callback.__dict__["__signature__"] = inspect.Signature(shown)
    program.command(function.__name__, cls=_Command, help=inspect.getdoc(function))(callback)


def _for_typer(function: Function) -> Iterator[tuple[str, Any, Any]]:
    """The name, annotation and default of each parameter, with every value as text."""
    required = inspect.Parameter.empty
    yield "context", typer.Context, required
    for name, kind in function.__annotations__.items():
        if isinstance(argument := annotation_of(kind), Argument):
            words = typer.Argument(metavar=argument.placeholder, help=argument.help)
            absent = None if argument.placeholder.startswith("[") else required
            yield name, Annotated[str if kind.__origin__ is Path else list[str], words], absent
    for flag in flags_of(function):
        each = flag.declared
        kind, default = str, required if each.default is MISSING else each.default
        if each.is_switch:
            kind, default = bool, False
        elif each.is_repeatable:
            kind, default = list[str], None
        elif each.choices:
            kind = each.types[0]
        option = typer.Option(
            *each.flags,
            metavar=each.option.placeholder or None,
            help=each.option.help,
            rich_help_panel=flag.section,
        )
        yield flag.name, Annotated[kind, option], default


def _arguments(
    owner: Any, flags: list[Flag], context: typer.Context, given: dict[str, Any]
) -> dict[str, Any]:
    """What to call a command's function with, or one of its dataclasses."""
    arguments: dict[str, Any] = {}
    for flag in (flag for flag in flags if flag.owner is owner and flag.name in context.params):
        if (each := flag.declared).name in arguments:
            other = each.flags[0].replace("--no-", "--")
            raise UsageError(f"{other} and {each.flags[0]} contradict each other; give one of them")
        arguments[each.name] = _converted(each, given[flag.name])
    for name, parameter in inspect.signature(owner).parameters.items():
        if (kind := parameter.annotation) is typer.Context:
            arguments[name] = context
        elif is_dataclass(kind):
            arguments[name] = _built(kind, _arguments(kind, flags, context, given))
        elif isinstance(annotation_of(kind), Argument):
            arguments[name] = kind.__origin__(given[name] if name in context.params else ())
    return arguments


def _converted(option: Declared, word: Any) -> Any:
    if option.is_switch:
        return not option.default
    if option.is_repeatable:
        return tuple(word)
    if option.choices and word not in option.choices:
        raise UsageError(not_one_of(option.flags[0], word, option.choices))
    if (kind := option.types[0]) not in (int, float, Path):
        return word
    try:
        return kind(word)
    except ValueError:
        wanted = "a whole number" if kind is int else "a number"
        raise UsageError(f"{option.flags[0]} takes {wanted}, not {quoted(word)}") from None


def _built(group: Any, values: dict[str, Any]) -> Any:
    """An instance of the dataclass. An error that starts with a field's name gets its flag."""
    try:
        return group(**values)
    except UsageError as error:
        first, _, rest = str(error).partition(" ")
        flags = {each.name: each.flags[0] for each in declared(group)}
        raise UsageError(f"{flags.get(first, first)} {rest}") from None


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if ctx.resilient_parsing:
            return super().parse_args(ctx, args)
        words, extra, _ = self.make_parser(ctx).parse_args(list(args))
        given = {name: value for name, value in words.items() if value not in (None, ())}
        is_whole = all(each.name in given for each in self.params if each.required)
        if extra or "help" in given or not is_whole:
            # typer shows the help, or says what is wrong.
            return super().parse_args(ctx, args)
        ctx.params = given
        return []

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (each for each in self.params if isinstance(each, TyperArgument))
        return ["[OPTIONS]", *(str(each.metavar) for each in arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """In sections, and without Python's type names."""
        sections: dict[str, list[Any]] = {}
        for each in self.get_params(ctx):
            if isinstance(each, TyperArgument):
                sections.setdefault("Arguments", []).append((each.metavar, each.help))
            else:
                section = getattr(each, "rich_help_panel", None) or _OTHER_OPTIONS
                sections.setdefault(section, []).append(each.get_help_record(ctx))
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)
