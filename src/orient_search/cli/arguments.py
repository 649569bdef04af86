"""Catch a mistyped command, and expand ~ and wildcards on Windows, whose shells do not."""

import os
import re
import sys
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from orient_search.errors import UsageError
from orient_search.jobs.reading import matches
from orient_search.phrases import quoted

#: The key under which a context keeps the words of the command line.
WORDS = "orient_search.words"


def check_command(word: str, commands: Collection[str]) -> None:
    """Refuse a first word that names no file, and is nearly a command."""
    if word not in commands and word.isalpha() and not os.path.lexists(word):
        import difflib

        if word.lower() == "help":
            raise UsageError("there is no command 'help'. Did you mean '--help'?")
        for nearest in difflib.get_close_matches(word.lower(), commands, n=1, cutoff=0.65):
            raise UsageError(
                f"there is no command or file {quoted(word)}. Did you mean {quoted(nearest)}?"
            )


def check_not_config(sources: Sequence[str]) -> None:
    for source in sources:
        if source.lower().endswith(".toml") and _has_a_section(Path(source)):
            raise UsageError(f"{source} is a config. Did you mean `orient-search run {source}`?")


def _has_a_section(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as stream:
        # Without its zeros, UTF-16 is near enough to ASCII.
        head = stream.read(2**16).replace(b"\0", b"")
        return bool(re.search(rb"\[ *(?:inputs|generate|search) *\]", head))
    return False


def with_home(word: str) -> str:
    """On Windows, expand ~ at the start of a path."""
    is_home = sys.platform == "win32" and word.startswith(("~/", "~\\"))
    return os.path.expanduser(word) if is_home else word  # noqa: PTH111


def input_files(words: Sequence[str]) -> list[str]:
    """On Windows, expand wildcards. Only inputs have them: in a taxon's name, * is text."""
    return [n for word in words for n in (matches(word) if sys.platform == "win32" else [word])]
