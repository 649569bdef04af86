"""Read files of data piece by piece, unpacking gzip and reporting progress."""

import codecs
import gzip
import io
import os
import zlib
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import IO

from orient_search.deadline import Deadline
from orient_search.errors import UnreadableError
from orient_search.formats.genetic.detection import refuse_unread_format
from orient_search.formats.genetic.faults import MAX_FILE_BYTES, MAX_LINE_BYTES, TooLarge, naming
from orient_search.formats.text.decoding import decode

#: Told how many bytes of the files have been read, and how many there are.
Progress = Callable[[int, int], None]
#: Told what share of one file has been dealt with. It raises when the time is up.
Advance = Callable[[float], None]

PIECE_BYTES = 2**19
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Reader:
    """Reads files of data within a time limit, reports progress, and collects notes."""

    def __init__(
        self,
        files: Sequence[str],
        encoding: str | None,
        progress: Progress | None,
        deadline: Deadline,
    ) -> None:
        self._deadline, self._encoding, self._progress = deadline, encoding, progress
        #: Notes on what had to be guessed, without repeats.
        self.notes: dict[str, None] = {}
        #: Signs that the data overstate their evidence.
        self.doubts: set[str] = set()
        #: For each file, the bytes of those before it, and its own.
        self._spans: dict[str, tuple[int, int]] = {}
        self._total = 0
        for path in files if progress else ():
            with naming(path):
                self._spans[path] = self._total, Path(path).stat().st_size
                self._total += self._spans[path][1]

    def advance(self, path: str, share: float) -> None:
        """Report that this share of a file has been dealt with, and keep to the time limit."""
        self._deadline.check()
        if self._progress and path in self._spans:
            before, size = self._spans[path]
            self._progress(before + int(size * min(share, 1)), self._total)

    def note(self, text: str) -> None:
        self.notes[text] = None

    def decoded(self, data: bytes, encoding: str | None = None) -> str:
        """The text of some bytes, such as those from `lines`."""
        text, notes = decode(data, encoding)
        self.notes |= dict.fromkeys(f"in the data, {note}" for note in notes)
        return text

    def start(self, path: str, size: int) -> bytes:
        """The first `size` bytes of a file, or a few more."""
        data = b""
        for piece in self.pieces(path):
            if len(data := data + piece) >= size:
                break
        return data

    def head(self, path: str, size: int) -> str:
        """About the first `size` bytes of a file, as text good enough to tell its kind."""
        refuse_unread_format(data := self.start(path, size))
        if len(data) < size:
            return self.decoded(data, self._encoding)
        return decode(data[: size - size % 4], None if b"\0" in data else "latin-1")[0]

    def text(self, path: str, most_bytes: int = MAX_FILE_BYTES) -> str:
        """A whole file, with plain line ends. The caller tells of progress as it parses."""
        data = io.BytesIO()
        for piece in self.pieces(path):
            if data.tell() + len(piece) > most_bytes:
                raise TooLarge(
                    f"the file is larger than the limit of {most_bytes // 2**20:,} MiB (after "
                    "decompression). Split it by locus; or give sites as VCF, which has no limit"
                )
            data.write(piece)
        return self.decoded(data.getvalue(), self._encoding)

    def lines(self, path: str) -> Iterator[bytes]:
        """A file as runs of whole lines, each line with a plain end."""
        rest = b""
        for piece in _narrowed(self.pieces(path, is_progress=True), self._encoding):
            # The last CR may be the first half of a CRLF.
            end = piece.rfind(b"\n") + 1 or piece.rstrip(b"\r").rfind(b"\r") + 1
            if end:
                yield _with_plain_ends(b"".join((rest, memoryview(piece)[:end])))
                rest = piece[end:]
            elif len(rest := rest + piece) > MAX_LINE_BYTES:
                raise TooLarge(f"a line is longer than the limit of {MAX_LINE_BYTES // 2**20} MiB")
        if rest := rest.removesuffix(b"\x1a"):
            if rest.strip() and not rest.endswith(b"\r"):
                self.note(f"the last line of {path} has no end; check that it is not cut short")
            yield _with_plain_ends(rest + b"\n")

    def pieces(self, path: str, *, is_progress: bool = False) -> Iterator[bytes]:
        """The bytes of a file, unpacked if it is gzipped."""
        with Path(path).open("rb") as stream:
            is_gzip, size = stream.read(2) == b"\x1f\x8b", stream.seek(0, os.SEEK_END)
            stream.seek(0)
            pieces = _unpacked(stream) if is_gzip else iter(lambda: stream.read(PIECE_BYTES), b"")
            for piece in pieces:
                self._deadline.check()
                if is_progress:
                    self.advance(path, stream.tell() / max(size, 1))
                yield piece


def _unpacked(stream: IO[bytes]) -> Iterator[bytes]:
    start = stream.read(14)
    is_bgzip = start[3:4] == b"\x04" and start[12:] == b"BC"
    stream.seek(0)
    try:
        with gzip.GzipFile(fileobj=stream) as unpacked:
            while piece := unpacked.read(PIECE_BYTES):
                yield piece
    except EOFError:
        raise UnreadableError("the gzip data is cut short") from None
    except (zlib.error, gzip.BadGzipFile) as error:
        raise UnreadableError(f"the gzip data is damaged ({error})") from None
    # bgzip ends a file with a member of size 0, as a cut between two members is not felt.
    stream.seek(-4, os.SEEK_END)
    if is_bgzip and any(stream.read()):
        raise UnreadableError("the bgzip data is cut short: its end marker is missing")


def _narrowed(pieces: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """The same text in UTF-8, if a byte-order mark or else `encoding` tells what it is in."""
    first = next(pieces, b"")
    encoding = next((name for mark, name in _MARKS.items() if first.startswith(mark)), encoding)
    if encoding is None:
        yield from chain([first], pieces)
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for piece in chain([first], pieces):
            yield decoder.decode(piece).encode()
    except UnicodeError:
        raise UnreadableError(f"the file is not valid {encoding.upper()}") from None


def _with_plain_ends(lines: bytes) -> bytes:
    if b"\r" not in lines:
        return lines
    return lines.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
