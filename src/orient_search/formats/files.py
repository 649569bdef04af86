"""Write files whole or not at all, and never over an input."""

import errno
import io
import os
import re
import shutil
import signal
import sys
import tempfile
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

from orient_search.errors import LimitError, OrientSearchError, UsageError
from orient_search.formats.spreadsheet import SUFFIXES, csv_encoding
from orient_search.formats.text.sources import STANDARD_INPUT

TEMPORARY_SUFFIX = ".partial"

_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGBREAK")
#: A virus scanner or an indexer holds a file for a moment only.
_PAUSES_BEFORE_RETRY = (0.05, 0.2, 0.5)
_unfinished: set[Path] = set()


def check_destination(path: Path, inputs: Iterable[str]) -> None:
    """Refuse, before any work is done, a path that must not or cannot be written."""
    try:
        if path.is_dir():
            raise UsageError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise UsageError(f"cannot write {path}: there is no folder {path.parent}")
        if not path.is_file():
            return
        existing = path.stat()
        if sys.platform == "win32":
            # Windows cannot replace a file that another program holds open.
            path.open("r+b").close()
    except OSError as error:
        raise write_failure(path, error) from None
    for source in inputs:
        with suppress(OSError):
            found = os.fstat(0) if source == STANDARD_INPUT else Path(source).stat()
            if os.path.samestat(found, existing):
                raise UsageError(f"{path} is an input, and is never overwritten; name another file")


def folded(name: str) -> str:
    """A file's name as Windows and macOS compare it."""
    return unicodedata.normalize("NFC", name).casefold()


def is_same_destination(one: Path, other: Path) -> bool:
    """Whether two paths, which need not exist yet, name one file."""
    first, second = os.path.realpath(one), os.path.realpath(other)
    if first == second or folded(first) != folded(second):
        return first == second
    folder = next(parent for parent in Path(first).parents if parent.is_dir())
    # Only the file system knows whether it tells letter cases apart.
    with suppress(OSError), tempfile.NamedTemporaryFile(dir=folder, prefix=".case") as probe:
        return (folder / Path(probe.name).name.upper()).exists()
    return True


def is_stream(path: Path) -> bool:
    """Whether this is a device, a pipe or our own output: written to, and never replaced."""
    return os.path.exists(path) and (not path.is_file() or _descriptor(path) is not None)  # noqa: PTH110


def _descriptor(path: Path) -> int | None:
    """The descriptor on which the shell has already opened this file for us, if any."""
    named = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", str(path))
    for descriptor in (int(named[1]),) if named else (1, 2):
        with suppress(OSError):
            if path.is_file() and os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
    return None


def write_failure(path: Path | str, error: OSError) -> OrientSearchError:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    may_be_open = isinstance(error, PermissionError) and sys.platform == "win32"
    return (LimitError if is_full else UsageError)(
        f"cannot write {path}: {error.strerror or error}"
        + ". If it is open in a program such as Excel, close it" * may_be_open
    )


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream whose bytes replace `path` once the block ends without an error."""
    try:
        if is_stream(path):
            # Opening a redirected output by its name would empty it.
            descriptor = _descriptor(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:  # noqa: PTH123
                yield stream
            return
        target = Path(os.path.realpath(path))
        with _temporary_beside(target) as temporary:
            with temporary.open("wb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            _put_in_place(temporary, target, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_failure(path, error) from None


def _put_in_place(temporary: Path, target: Path, shown: Path) -> None:
    for pause in _PAUSES_BEFORE_RETRY:
        with suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause)
    try:
        temporary.replace(target)
    except PermissionError as error:
        names = (target.with_stem(f"{target.stem}-new{n or ''}") for n in count())
        spare = temporary.rename(next(name for name in names if not os.path.lexists(name)))
        raise UsageError(f"{write_failure(shown, error)}. The result is in {spare}") from None


@contextmanager
def _temporary_beside(target: Path) -> Iterator[Path]:
    """A path that is removed at the end, also where a signal ends the process."""
    temporary = target.with_name(f".{target.name[:50]}.{os.getpid()}{TEMPORARY_SUFFIX}")
    taken = []
    _unfinished.add(temporary)
    try:
        # Only the main thread may set handlers.
        with suppress(ValueError):
            for number in filter(None, (getattr(signal, name, None) for name in _ENDING_SIGNALS)):
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, _tidy_and_die)
                    taken.append(number)
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()
        _unfinished.discard(temporary)
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _tidy_and_die(number: int, _frame: object) -> None:
    for temporary in list(_unfinished):
        with suppress(OSError):
            temporary.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


@contextmanager
def replacing_text(path: Path, encoding: str = "utf-8") -> Iterator[IO[str]]:
    with replacing(path) as stream:
        text = io.TextIOWrapper(stream, encoding, errors="backslashreplace", newline="")
        yield text
        text.detach()


def write_text(path: Path, text: str) -> None:
    is_table = path.suffix.lower() in SUFFIXES
    encoding = csv_encoding(is_ascii=text.isascii()) if is_table else "utf-8"
    with replacing_text(path, encoding) as stream:
        stream.write(text)


def numbered(path: Path, number: int) -> Path:
    """The file for one of several networks, such as out-2.nwk. A stream takes them all."""
    return path if is_stream(path) else path.with_name(f"{path.stem}-{number}{path.suffix}")
