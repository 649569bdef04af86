"""Write files whole or not at all, and never over an input."""

import errno
import io
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from orient_search.errors import LimitError, OrientSearchError, UsageError
from orient_search.formats.text.sources import STANDARD_INPUT

TEMPORARY_SUFFIX = ".partial"


def check_destination(path: Path, inputs: Iterable[str]) -> None:
    """Refuse, before any work is done, a path that must not or cannot be written."""
    try:
        if path.is_dir():
            raise UsageError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise UsageError(f"cannot write {path}: there is no folder {path.parent}")
    except OSError as error:
        raise write_failure(path, error) from None
    for source in inputs:
        with suppress(OSError):
            found = os.fstat(0) if source == STANDARD_INPUT else Path(source).stat()
            if path.is_file() and os.path.samestat(found, path.stat()):
                raise UsageError(f"{path} is an input, and is never overwritten; name another file")


def write_failure(path: Path | str, error: OSError) -> OrientSearchError:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return (LimitError if is_full else UsageError)(
        f"cannot write {path}: {error.strerror or error}"
    )


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream whose bytes replace `path` once the block ends without an error."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}{TEMPORARY_SUFFIX}")
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe is written to, not replaced.
            with path.open("wb") as stream:
                yield stream
            return
        with temporary.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_failure(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def replacing_text(path: Path, encoding: str = "utf-8") -> Iterator[IO[str]]:
    with replacing(path) as stream:
        text = io.TextIOWrapper(stream, encoding, errors="backslashreplace", newline="")
        yield text
        text.detach()


def write_text(path: Path, text: str) -> None:
    with replacing_text(path) as stream:
        stream.write(text)


def numbered(path: Path, number: int) -> Path:
    return path.with_name(f"{path.stem}-{number}{path.suffix}")
