"""From a path or standard input to text: the one place that knows compression and encodings."""

import codecs
import gzip
import hashlib
import os
import re
import sys
import tempfile
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from orient_search import limits
from orient_search.errors import LimitError, UnavailableError, UnreadableError

STANDARD_INPUT = "-"

_BLOCK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    rb"PK\x03\x04": "an xlsx workbook or a zip archive; save the sheet as CSV, or unpack it",
    rb"\xd0\xcf\x11\xe0": "an xls workbook; save the sheet as CSV",
    rb"BZh\d1AY": "compressed with bzip2; unpack it, or use gzip",
    rb"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
    rb"%PDF-|\x89PNG": "a picture or a PDF, not a network",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")


def read_text(source: str, sha256: str | None = None) -> tuple[str, list[str]]:
    """The text of a file with its line ends normalised, and notes on what had to be guessed.

    With `sha256`, a file whose bytes no longer have that digest is refused.
    """
    try:
        data = _read_bytes(source, sha256)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise UnreadableError(f"the gzip data is cut short or damaged ({error})") from None
    except IsADirectoryError:
        raise UnreadableError("this is a folder; `orient-search batch` takes folders") from None
    except OSError as error:
        raise UnavailableError(f"cannot be read: {error.strerror or error}") from None
    return decode(data)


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
        is_gzip = stream.read(2) == b"\x1f\x8b"
        stream.seek(0)
        if not is_gzip:
            return stream.read()
        # Measure before keeping anything, so that refusing a huge stream takes little memory.
        with gzip.GzipFile(fileobj=stream, mode="rb") as unpacked:
            _drain(unpacked, None)
            unpacked.seek(0)
            return unpacked.read()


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


def decode(data: bytes) -> tuple[str, list[str]]:
    for magic, what in _BINARY.items():
        if re.match(magic, data):
            raise UnreadableError(f"the file is {what}")
    notes = []
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise UnreadableError(f"byte {error.start:,} is not valid {wide.upper()}") from None
        text, guessed = _from_code_page(data.removeprefix(codecs.BOM_UTF8))
        if guessed:
            notes.append(
                "the file is not UTF-8, and was read as Windows-1252; if names look wrong, save "
                "it as UTF-8"
            )
    if "\0" in text:
        raise UnreadableError("the file is binary, not text")
    # A byte-order mark turns up mid-file when files are concatenated. DOS ends files with ^Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return re.sub(r"\r{1,2}\n|\r", "\n", text) if "\r" in text else text, notes


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _from_code_page(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    if declared := _XML_ENCODING.match(data):
        try:
            return data.decode(declared[1].decode()), False
        except (LookupError, ValueError):
            pass
    # Windows reads its five unassigned bytes as Latin-1 does, so no two names become one.
    table = {
        byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)
    }
    return data.decode("latin-1").translate(table), True
