"""Results to standard output; notes, errors and progress to standard error."""

import errno
import io
import locale
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from orient_search.formats.files import write_failure
from orient_search.phrases import printable
from orient_search.report.text.reports import Screen

if TYPE_CHECKING:
    from tqdm import tqdm

_SECONDS_BEFORE_PROGRESS = 1.0
_LONGEST_BAR = 10**15
_postponed: ContextVar[list[Exception] | None] = ContextVar("postponed", default=None)


def prepare_streams() -> None:
    """Spell out what the locale cannot encode, rather than fail on it."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            # It was closed before the program began.
            setattr(sys, name, stream := Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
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
    except OSError as failure:
        _silence(sys.stdout)
        # Windows calls a closed pipe an invalid argument.
        is_closed = isinstance(failure, BrokenPipeError) or failure.errno == errno.EINVAL
        _fail(BrokenPipeError() if is_closed else write_failure("standard output", failure))


@contextmanager
def files_first(*, has_files: bool) -> Iterator[None]:
    """Put off a failure of standard output, as after `| head`, until the files are written."""
    failures: list[Exception] = []
    token = _postponed.set(failures if has_files else None)
    try:
        yield
    finally:
        _postponed.reset(token)
    if failures:
        raise failures[0]


@contextmanager
def outlasting_output() -> Iterator[None]:
    """Treat a broken pipe in the block as a failure of standard output: see `files_first`."""
    try:
        yield
    except BrokenPipeError as failure:
        _fail(failure)


def _fail(failure: Exception) -> None:
    if (failures := _postponed.get()) is None:
        raise failure from None
    failures[:] = failures or [failure]


def _silence(stream: TextIO) -> None:
    """Send what a failed stream still holds nowhere, or Python would try again at exit."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def error(message: object) -> None:
    _tell(f"error: {message}")


def notes(messages: Iterable[str], *, quiet: bool, place: str = "") -> None:
    for message in () if quiet else messages:
        _tell(f"note: {place}: {message}" if place else f"note: {message}")


def _tell(line: str) -> None:
    try:
        print(printable(line), file=sys.stderr, flush=True)
    except OSError:
        # Standard error is closed, which is no reason to stop the work.
        _silence(sys.stderr)


@contextmanager
def progress(
    total: Callable[[], int], unit: str, *, quiet: bool
) -> Iterator[Callable[[int], None]]:
    """A function that advances a bar, which shows only on a terminal and only for long work."""
    if quiet or not _is_watched():
        yield lambda _: None
        return
    whole, done = total(), 0
    # A count that a float cannot hold is shown as a share alone.
    steps = min(whole, _LONGEST_BAR)
    form = None if steps == whole else "{l_bar}{bar}| [{elapsed}<{remaining}]"
    with _bar(total=steps, unit=f" {unit}", bar_format=form) as bar:

        def advance(count: int) -> None:
            nonlocal done
            done += count
            bar.update(count if steps == whole else done * steps // whole - bar.n)

        yield advance


class ReadingProgress:
    """A bar for the bytes of data that have been read. It comes and goes with each pass."""

    def __init__(self, *, quiet: bool) -> None:
        self._is_shown = not quiet and _is_watched()
        self._bar: tqdm[Any] | None = None

    def __call__(self, done: int, total: int) -> None:
        if done >= total:
            self.close()
        elif self._is_shown:
            if self._bar is None:
                self._bar = _bar(total=total, desc="reading data", unit="B", unit_scale=True)
            self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None


@contextmanager
def stages(place: str, *, quiet: bool) -> Iterator[Callable[[str, int], None]]:
    """A function that is told what is being done, and how many more networks were fitted."""
    if quiet or not _is_watched():
        yield lambda _stage, _count: None
        return
    with _bar(
        bar_format="{desc}{n:,} fits [{elapsed}]{postfix}", postfix=printable(place), miniters=0
    ) as bar:

        def advance(stage: str, count: int) -> None:
            bar.set_description(stage, refresh=False)
            bar.update(count)

        yield advance


def _is_watched() -> bool:
    return sys.stderr.isatty()


def _bar(**settings: Any) -> "tqdm[Any]":
    from tqdm import tqdm

    # Its monitor is a thread, which would keep a batch from forking its worker.
    tqdm.monitor_interval = 0
    return tqdm(delay=_SECONDS_BEFORE_PROGRESS, leave=False, **settings)
