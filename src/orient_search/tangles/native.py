"""Calls into the compiled kernel. Arguments and answers are runs of 32-bit words."""

import ctypes
import sys
from array import array
from collections.abc import Generator, Iterable, Sequence
from enum import IntEnum
from functools import cache
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING

from orient_search.deadline import Deadline
from orient_search.errors import CrashError

if TYPE_CHECKING:
    Words = array[int]
else:
    Words = array

_LIBRARY = Path(__file__).with_name("kernel.bin")
_Question = ctypes.CFUNCTYPE(ctypes.c_int)
_DONE, _STOPPED = 0, 1


class Call(IntEnum):
    """In the order of `kernel/interface.cpp`."""

    ORDERS = 0
    PLACEMENTS = 1
    START_SWEEP = 2
    LEARN = 3
    ASK = 4
    SETTLE = 5
    SEARCH = 6
    LOWER_BOUND = 7
    TRANSITIONS = 8
    START_QUARTETS = 9
    UNSHOWN = 10
    FEWEST_CONFLICTS = 11


class OverBudget(Exception):
    """The kernel needed more memory than it was allowed."""


class OutOfWork(Exception):
    """A call needed more work than it was allowed."""


def words(values: Iterable[int] = ()) -> Words:
    return array("I", values)


def limbs(number: int) -> Sequence[int]:
    """A number as the kernel reads it: how many limbs it has, then the limbs, the lowest first."""
    if number < 2**32:
        return (1, number) if number else (0,)
    count = (number.bit_length() + 31) // 32
    found = array("I", int(number).to_bytes(4 * count, sys.byteorder))
    return (count, *(found if sys.byteorder == "little" else reversed(found)))


def from_limbs(found: Words) -> int:
    return int.from_bytes(found if sys.byteorder == "little" else found[::-1], sys.byteorder)


class Reader:
    """Takes an answer apart."""

    def __init__(self, answer: Words) -> None:
        self.answer, self.position = answer, 0

    def word(self) -> int:
        self.position += 1
        return self.answer[self.position - 1]

    def run(self) -> Words:
        length = self.word()
        self.position += length
        return self.answer[self.position - length : self.position]

    def runs(self) -> list[Words]:
        return [self.run() for _ in range(self.word())]


class Session:
    """Memory in the kernel, held for as long as this object is."""

    _handle = None

    def __init__(self, most_bytes: int) -> None:
        self._library, self._most_bytes = _load(), most_bytes
        self._handle = self._library.open_session()
        if not self._handle:
            raise OverBudget

    def __del__(self) -> None:
        if self._handle:
            self._library.close_session(self._handle)

    def call(self, which: Call, arguments: Words, deadline: Deadline, work: float = inf) -> Reader:
        """`work`, at least 1, is how often the kernel may ask whether to go on."""
        raised: list[BaseException] = []
        polls = _polls(deadline, work, raised)
        next(polls)
        start, length = ctypes.c_void_p(), ctypes.c_uint64()
        status = self._library.call(
            self._handle,
            which,
            *arguments.buffer_info(),
            self._most_bytes,
            _Question(polls.__next__),
            ctypes.byref(start),
            ctypes.byref(length),
        )
        if status != _DONE:
            raise raised.pop() if status == _STOPPED else OverBudget
        return Reader(array("I", ctypes.string_at(start, 4 * length.value)))


def _polls(
    deadline: Deadline, work: float, raised: list[BaseException]
) -> Generator[int, None, None]:
    """Answers 1 while work may go on.

    ctypes swallows what a callback raises, and Ctrl-C strikes at a function's first instruction.
    A generator resumes inside its `try`, so that nothing is lost.
    """
    try:
        while (work := work - 1) >= 0:
            yield 1
            deadline.check()
        raise OutOfWork
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    yield 0


@cache
def _load() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(str(_LIBRARY))
    except OSError as error:
        raise CrashError(
            "this network is not a cactus, and the compiled kernel for such networks cannot be "
            f"loaded ({error}). In the orient-search folder, run: python -m pip install ."
        ) from None
    pointer = ctypes.c_void_p
    library.open_session.restype = pointer
    library.close_session.argtypes = [pointer]
    library.close_session.restype = None
    library.call.argtypes = [
        *(pointer, ctypes.c_int, pointer, ctypes.c_uint64, ctypes.c_uint64),
        *(_Question, pointer, pointer),
    ]
    return library
