"""From bytes to text: the one place that knows encodings."""

import codecs
import re

from orient_search.errors import UnreadableError, UsageError
from orient_search.formats.text.sources import read_bytes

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


def check_encoding(name: str | None) -> None:
    """Refuse a name that is not that of a text encoding."""
    try:
        "a".encode(name or "utf-8").decode(name or "utf-8")
    except (LookupError, ValueError):
        raise UsageError(
            f"{name!r} is not a known encoding. Examples: utf-8, cp1252 (Western Windows), "
            "mac-roman, cp1250, cp1251, shift-jis, gbk"
        ) from None


def read_text(
    source: str, sha256: str | None = None, encoding: str | None = None
) -> tuple[str, list[str]]:
    """The text of a file with its line ends normalised, and notes on what had to be guessed.

    With `sha256`, a file whose bytes no longer have that digest is refused.
    """
    return decode(read_bytes(source, sha256), encoding)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    for magic, what in _BINARY.items():
        if re.match(magic, data):
            raise UnreadableError(f"the file is {what}")
    notes = []
    known = encoding or _wide_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        if known:
            raise UnreadableError(f"byte {error.start:,} is not valid {known.upper()}") from None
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
