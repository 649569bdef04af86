"""The program: its commands, and the one place where failures become messages and exit codes."""

import gc
import importlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from orient_search import advice
from orient_search.cli import arguments, command, console, habits
from orient_search.errors import OrientSearchError, memory_as_limit
from orient_search.options import Declared
from orient_search.version import __version__

_INTERRUPTED, _PIPE_CLOSED = 130, 141
#: Each command, and the module of this package that has it.
_COMMANDS = {
    "search": "search",
    "fit": "fit",
    "refine": "fit",
    "score": "score",
    "batch": "batch",
    "run": "batch",
    "generate": "generate",
}
_OWN_FLAGS = ("-h", "--help", "--version", "--install-completion", "--show-completion")


class _Program(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Let `orient-search FILE` mean `orient-search search FILE`, and spell out habits."""
        ctx.meta[arguments.WORDS] = list(args)
        if args and args[0] not in _OWN_FLAGS:
            name, *words = args if args[0] in _COMMANDS else ["search", *args]
            if not ctx.resilient_parsing:
                with _addressing_users_of(args), _failures_reported():
                    arguments.check_command(args[0], _COMMANDS)
                    words = habits.as_meant(words, _options_of(name), name)
            args = [name, *words]
        return super().parse_args(ctx, args)

    def get_params(self, ctx: Any) -> list[Any]:
        """None before a command: typer would import pydantic just to find that they are absent."""
        words = ctx.meta.get(arguments.WORDS)
        return [] if words and words[0] not in _OWN_FLAGS else super().get_params(ctx)

    def invoke(self, ctx: Any) -> Any:
        words = ctx.meta[arguments.WORDS]
        with _addressing_users_of(words), _failures_reported(), memory_as_limit():
            return super().invoke(ctx)


def _addressing_users_of(words: list[str]) -> AbstractContextManager[None]:
    """A block in which advice names only the options of the command that these words run."""
    flags = [each.flags[0] for each in _options_of(_command_in(words))]
    return advice.addressing({flag: advice.Spelling(flag) for flag in flags})


@contextmanager
def _failures_reported() -> Iterator[None]:
    try:
        yield
    except OrientSearchError as error:
        console.error(error)
        raise typer.Exit(error.exit_code) from None
    except KeyboardInterrupt:
        console.error("interrupted")
        raise typer.Exit(_INTERRUPTED) from None
    except BrokenPipeError:
        raise typer.Exit(_PIPE_CLOSED) from None


def _command_in(words: list[str]) -> str:
    return words[0] if words[0] in _COMMANDS else "search"


def _function(name: str) -> command.Function:
    module = importlib.import_module(f"orient_search.cli.{_COMMANDS[name]}")
    function: command.Function = getattr(module, name)
    return function


def _options_of(name: str) -> list[Declared]:
    return [flag.declared for flag in command.flags_of(_function(name))]


def _program(commands: Iterable[str]) -> typer.Typer:
    program = typer.Typer(
        cls=_Program,
        callback=_options,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name in commands:
        command.add(program, _function(name))
    return program


def _needed_for(words: list[str]) -> Iterable[str]:
    """Setting up the commands that are not run would take longer than a small search."""
    if not words or words[0] in _OWN_FLAGS:
        return _COMMANDS
    return [_command_in(words)]


def __getattr__(name: str) -> typer.Typer:
    """`app` is the program with all of its commands."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _program(_COMMANDS)


def _print_version(wanted: bool) -> None:
    if wanted:
        console.emit(f"orient-search {__version__}\n")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Choose the root and hybrids of a phylogenetic network, exactly: by data, then specificity.

    The command may be left out: `orient-search FILE` runs search. With data, fit adds how much
    gene flow there is and how sure that is, and refine also mends the edges.

    Exit codes: 0 done, 2 wrong usage or config, 3 bad input, 4 the constraints admit no
    orientation, 5 a limit was reached, 6 some of several networks failed, 130 interrupted.
    """


def main() -> None:
    # A large network is millions of small objects in no reference cycle. At the usual threshold,
    # looking for cycles among them would take a third of the time.
    gc.set_threshold(5_000_000)
    # numpy comes with joblib and matplotlib, and would reserve memory for a thread on each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    console.prepare_streams()
    words = list(map(arguments.with_home, sys.argv[1:]))
    try:
        # typer would expand wildcards in every word on Windows, taxa and outputs included.
        _program(_needed_for(words))(words, prog_name="orient-search", windows_expand_args=False)
    finally:
        with suppress(BrokenPipeError, OrientSearchError):
            console.emit("")
        # What is left in reference cycles goes back to the system at once, unvisited.
        gc.freeze()
