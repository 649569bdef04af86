"""The program: its commands, and the one place where failures become messages and exit codes."""

import gc
import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from orient_search.cli import batch, console, generate, score, search
from orient_search.errors import LimitError, OrientSearchError
from orient_search.version import __version__

_INTERRUPTED, _PIPE_CLOSED = 130, 141


class _Program(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Let `orient-search FILE` mean `orient-search search FILE`."""
        if args and args[0] not in (*self.commands, "-h", "--help", "--version"):
            args = ["search", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except OrientSearchError as error:
            console.error(error)
            raise typer.Exit(error.exit_code) from None
        except MemoryError:
            console.error("the computer ran out of memory")
            raise typer.Exit(LimitError.exit_code) from None
        except KeyboardInterrupt:
            console.error("interrupted")
            raise typer.Exit(_INTERRUPTED) from None
        except BrokenPipeError:
            raise typer.Exit(_PIPE_CLOSED) from None


app = typer.Typer(
    cls=_Program,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (search.search, score.score, batch.batch, batch.run, generate.generate):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        console.emit(f"orient-search {__version__}\n")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the root and hybrids that make a cactus network most specific, exactly.

    The command may be left out: `orient-search FILE` runs search.

    Exit codes: 0 done, 2 wrong usage or config, 3 bad input, 4 the constraints admit no
    orientation, 5 a limit was reached, 6 some of several networks failed, 130 interrupted.
    """


def main() -> None:
    # A large network is millions of small objects in no reference cycle. At the usual threshold,
    # looking for cycles among them would take a third of the time.
    gc.set_threshold(1_000_000)
    console.prepare_streams()
    try:
        app(prog_name="orient-search")
    finally:
        try:
            sys.stdout.flush()
        except OSError:
            # Already reported; without this, Python would try again at exit and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
