"""Turn Python values into the 32-bit words that the kernel reads, and its answers back again.

No layout is written down here. The kernel describes each call (see `cpp/wire.h`), and `writer`
and `reader` follow the description:

| Layout | Python gives | Python gets |
|---|---|---|
| word, number | an integer | an integer |
| real | a float | a float |
| list | a sequence | a list, or an array of words or floats |
| borrowed | a numpy array, which is not copied | |
| record | an object with those attributes | a dict |
"""

import struct
import sys
from array import array
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    Words = array[int]
else:
    Words = array

#: A name such as "word", [the items' layout] or {"names": "a, b", "fields": [their layouts]}.
Layout = Any
Writer = Callable[[Words, Any], None]
Reader = Callable[["Cursor"], Any]


class Reused(list[Any]):
    """A list that never changes and is sent many times, so its words are kept."""

    words: Words | None = None


class Cursor:
    """A position in an answer."""

    def __init__(self, answer: Words) -> None:
        self._answer, self._position = answer, 0

    def word(self) -> int:
        self._position += 1
        return self._answer[self._position - 1]

    def words(self) -> Words:
        start = self._position + 1
        self._position = start + self._answer[start - 1]
        return self._answer[start : self._position]

    def real(self) -> float:
        return float(struct.unpack("d", struct.pack("2I", self.word(), self.word()))[0])

    def reals(self) -> "array[float]":
        start = self._position + 1
        self._position = start + 2 * self._answer[start - 1]
        return array("d", self._answer[start : self._position].tobytes())

    def number(self) -> int:
        return int.from_bytes(_in_native_order(self.words()), sys.byteorder)


def writer(layout: Layout) -> Writer:
    """A function that appends a value with this layout to an array."""
    match layout:
        case "word":
            return array.append
        case "real":
            return lambda out, real: out.frombytes(struct.pack("d", real))
        case "number":
            return _write_number
        case str():
            return partial(_lend, layout)
        case ["word"]:
            return _write_words
        case ["real"]:
            return _write_reals
        case [item]:
            return _list_writer(writer(item))
    fields = [(attrgetter(name), writer(field)) for name, field in _fields(layout)]

    def write_record(out: Words, record: Any) -> None:
        for get, write in fields:
            write(out, get(record))

    return write_record


def reader(layout: Layout) -> Reader:
    """A function that takes a value with this layout from a cursor."""
    match layout:
        case "word" | "real" | "number":
            method: Reader = getattr(Cursor, layout)
            return method
        case ["word"]:
            return Cursor.words
        case ["real"]:
            return Cursor.reals
        case [item]:
            read_item = reader(item)
            return lambda cursor: [read_item(cursor) for _ in range(cursor.word())]
    fields = [(name, reader(field)) for name, field in _fields(layout)]
    return lambda cursor: {name: read(cursor) for name, read in fields}


def _fields(record: Layout) -> list[tuple[str, Layout]]:
    return list(zip(record["names"].replace(",", " ").split(), record["fields"], strict=True))


def _write_words(out: Words, words: Sequence[int]) -> None:
    out.append(len(words))
    out.extend(words)


def _write_reals(out: Words, reals: Sequence[float]) -> None:
    out.append(len(reals))
    out.frombytes(array("d", reals).tobytes())


def _lend(item_type: str, out: Words, values: Any) -> None:
    assert values.dtype == item_type
    assert values.flags.c_contiguous
    high, low = divmod(values.ctypes.data, 2**32)
    out.extend((low, high, values.size))


def _write_number(out: Words, number: int) -> None:
    if number < 2**32:
        out.extend((1, number) if number else (0,))
    else:
        size = 4 * ((number.bit_length() + 31) // 32)
        _write_words(out, _in_native_order(array("I", int(number).to_bytes(size, sys.byteorder))))


def _list_writer(write_item: Writer) -> Writer:
    def write_list(out: Words, items: Sequence[Any]) -> None:
        if type(items) is Reused:
            if items.words is None:
                write_list(words := array("I"), list(items))
                items.words = words
            return out.extend(items.words)
        out.append(len(items))
        for item in items:
            write_item(out, item)

    return write_list


def _in_native_order(limbs: Words) -> Words:
    """The kernel has the lowest limb first, on any processor."""
    return limbs if sys.byteorder == "little" else limbs[::-1]
