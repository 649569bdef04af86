"""Results to standard output; notes, errors and progress to standard error."""

import io
import locale
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from orient_search.formats.files import write_failure
from orient_search.phrases import printable
from orient_search.report.text import Screen

_SECONDS_BEFORE_PROGRESS = 1.0


def prepare_streams() -> None:
    """Spell out what the locale cannot encode, rather than fail on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def screen() -> Screen:
    # Python writes UTF-8 even in the C locale, where the terminal may not understand it.
    encodings = [sys.stdout.encoding or "", *([locale.getencoding()] * (sys.platform != "win32"))]
    is_unicode = all(encoding.lower().startswith("utf") for encoding in encodings)
    return Screen(shutil.get_terminal_size((Screen.width, 24)).columns, ascii_only=not is_unicode)


def emit(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise write_failure("standard output", failure) from None


def error(message: object) -> None:
    print(f"error: {printable(str(message))}", file=sys.stderr)


def notes(messages: Iterable[str], *, quiet: bool, place: str = "") -> None:
    for message in () if quiet else messages:
        print(
            printable(f"note: {place}: {message}" if place else f"note: {message}"), file=sys.stderr
        )


@contextmanager
def progress(
    total: Callable[[], int], unit: str, *, quiet: bool
) -> Iterator[Callable[[int], None]]:
    """A function that advances a bar, which shows only on a terminal and only for long work."""
    if quiet or not sys.stderr.isatty():
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=total(), unit=f" {unit}", delay=_SECONDS_BEFORE_PROGRESS, leave=False) as bar:

        def advance(count: int) -> None:
            bar.update(count)

        yield advance
