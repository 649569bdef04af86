"""From bytes to text: the one place that knows encodings."""

import codecs
import re
from contextlib import suppress

from orient_search import limits
from orient_search.advice import spelt
from orient_search.errors import UnreadableError, UsageError
from orient_search.formats import size

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    rb"PK\x03\x04": "an xlsx workbook or a zip archive, not text",
    rb"\xd0\xcf\x11\xe0": "an xls workbook, or has a password; save it as xlsx or CSV",
    rb"RD[XA]\d\n|X\n\0\0\0": "R's own data; write the table of edges with write.csv",
    rb"BZh\d1AY": "compressed with bzip2; unpack it, or use gzip",
    rb"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
    rb"%PDF-|\x89PNG": "a picture or a PDF, not a network",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")


def check_encoding(name: str | None) -> None:
    """Refuse a name that is not that of a text encoding."""
    try:
        "a".encode(name or "utf-8").decode(name or "utf-8")
    except (LookupError, ValueError):
        raise UsageError(
            f"{name!r} is not a known encoding. Examples: utf-8, cp1252 (Western Windows), "
            "mac-roman, cp1250, cp1251, shift-jis, gbk"
        ) from None


def note_on_guess() -> str:
    return (
        "the file is not UTF-8, and was read as Windows-1252. If names look wrong, save it as "
        f"UTF-8; or name its encoding with {spelt('--encoding')}"
    )


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text of some bytes, and a note if their encoding had to be guessed.

    A byte-order mark outranks `encoding`, so that one option can serve a mixed folder.
    """
    for magic, what in _BINARY.items():
        if re.match(magic, data):
            raise UnreadableError(f"the file is {what}")
    # One emoji makes Python keep every character of a text in four bytes.
    if 2 * len(data) > limits.MAX_INPUT_BYTES and re.search(rb"\xf0[\x90-\xbf]", data):
        size.check(len(data), "bytes for a text with emoji", limits.MAX_INPUT_BYTES // 2)
    notes = []
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except UnicodeError as error:
        if known and known != "utf-8-sig":
            place = f"byte {error.start:,}" if isinstance(error, UnicodeDecodeError) else "the file"
            raise UnreadableError(f"{place} is not valid {known.upper()}") from None
        data = data.removeprefix(codecs.BOM_UTF8)
        if encoding:
            return decode(data, encoding)
        if (declared := _as_declared(data)) is None:
            notes.append(note_on_guess())
        text = _as_western(data) if declared is None else declared
    if "\0" in text:
        raise UnreadableError("the file is binary, not text")
    return tidied(text), notes


def tidied(text: str) -> str:
    """Text with plain line ends."""
    # A byte-order mark turns up mid-file when files are concatenated. DOS ends files with ^Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as_declared(data: bytes) -> str | None:
    if declared := _XML_ENCODING.match(data):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    return None


def _as_western(data: bytes) -> str:
    """Windows-1252, but for what is valid UTF-8, as in a file joined from two."""
    _check_brackets(data)
    # Windows reads its five unassigned bytes as Latin-1 does, so no two names become one.
    table = {
        byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)
    }
    runs = size.Tally("characters that are not UTF-8")

    def decoded(run: re.Match[str]) -> str:
        runs.add()
        try:
            return run[0].encode("latin-1").decode()
        except UnicodeDecodeError:
            return run[0].translate(table)

    return re.sub("[\x80-\xff]+", decoded, data.decode("latin-1"))


def _check_brackets(data: bytes) -> None:
    """Half of an East Asian character may pass for '[' and open a comment that swallows taxa."""
    if not all(mark in data for mark in b"([];"):
        return
    for encoding in ("shift-jis", "gbk", "big5"):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if all(text.count(bracket) < data.count(bracket.encode()) for bracket in "[]"):
                raise UnreadableError(
                    "the file is not UTF-8, and its square brackets may be halves of characters. "
                    f"Save it as UTF-8; or name its encoding, as in {spelt('--encoding', encoding)}"
                )
