"""From a path or standard input to bytes: the one place that knows compression."""

import gzip
import hashlib
import os
import sys
import tempfile
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from orient_search import limits
from orient_search.errors import LimitError, UnavailableError, UnreadableError

STANDARD_INPUT = "-"

_BLOCK = 2**20
_GZIP = b"\x1f\x8b"


def read_bytes(source: str, sha256: str | None = None) -> bytes:
    """A file's bytes, unpacked. With `sha256`, a file that has lost that digest is refused."""
    try:
        return _read_bytes(source, sha256)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise UnreadableError(f"the gzip data is cut short or damaged ({error})") from None
    except IsADirectoryError:
        raise UnreadableError("this is a folder; `orient-search batch` takes folders") from None
    except OSError as error:
        raise UnavailableError(f"cannot be read: {error.strerror or error}") from None


def _read_bytes(source: str, sha256: str | None) -> bytes:
    with ExitStack() as stack:
        if source != STANDARD_INPUT:
            stream: IO[bytes] = stack.enter_context(Path(source).open("rb"))
        elif sys.stdin is None:
            raise UnreadableError("standard input is closed")
        else:
            stream = sys.stdin.buffer
        if source == STANDARD_INPUT or not Path(source).is_file():
            spool = stack.enter_context(tempfile.SpooledTemporaryFile(16 * _BLOCK))
            _drain(stream, spool)
            stream = spool
        _check_size(stream.seek(0, os.SEEK_END))
        if sha256 is not None and digest(stream) != sha256:
            raise UnavailableError("the file changed during the run; run again to search it")
        stream.seek(0)
        is_gzip = stream.read(2) == _GZIP
        stream.seek(0)
        if not is_gzip:
            return stream.read()
        # Measure before keeping anything, so that refusing a huge stream takes little memory.
        with gzip.GzipFile(fileobj=stream, mode="rb") as unpacked:
            _drain(unpacked, None)
            unpacked.seek(0)
            return unpacked.read()


def read_head(path: str) -> str:
    """The start of a file, unpacked, to tell its kind by; "" if it cannot be had."""
    with suppress(OSError, EOFError, zlib.error), Path(path).open("rb") as stream:
        is_gzip = stream.peek(2).startswith(_GZIP)
        head = (gzip.GzipFile(fileobj=stream) if is_gzip else stream).read(_BLOCK // 16)
        return head.decode(errors="replace")
    return ""


def digest(stream: IO[bytes]) -> str:
    stream.seek(0)
    sha256 = hashlib.sha256()
    while block := stream.read(_BLOCK // 16):
        sha256.update(block)
    return sha256.hexdigest()


def _drain(stream: IO[bytes] | gzip.GzipFile, into: IO[bytes] | None) -> None:
    size = 0
    while block := stream.read(_BLOCK):
        _check_size(size := size + len(block))
        if into is not None:
            into.write(block)


def _check_size(size: int) -> None:
    if size > limits.MAX_INPUT_BYTES:
        raise LimitError(
            f"the input is larger than the limit of {limits.MAX_INPUT_BYTES // 2**20} MiB "
            "(after decompression). Split it into smaller files"
        )
