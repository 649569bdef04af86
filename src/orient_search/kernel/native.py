"""Load the compiled kernel, and call it. `cpp/interface.cpp` lists the calls."""

import ctypes
import json
from array import array
from collections.abc import Generator
from functools import cache
from math import inf
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from orient_search import memory
from orient_search.deadline import Deadline
from orient_search.errors import CrashError
from orient_search.kernel import wire
from orient_search.kernel.fingerprint import fingerprint

_LIBRARY = Path(__file__).with_name("kernel.bin")
_SOURCES = Path(__file__).with_name("cpp")
_MayGoOn = ctypes.CFUNCTYPE(ctypes.c_int)


class OverBudget(Exception):
    """The kernel needed more memory than `memory.budget` allows."""


class AllocationFailed(Exception):
    """The system refused the kernel memory, though the budget allowed it."""


class OutOfWork(Exception):
    """A call needed more work than it was allowed."""


class _Call(NamedTuple):
    number: int
    write_arguments: wire.Writer
    read_answer: wire.Reader


class Session:
    """Memory in the kernel, held for as long as this object is."""

    _handle = None

    def __init__(self) -> None:
        self._library, self._calls = _load()
        self._handle = self._library.open_session()
        if not self._handle:
            raise MemoryError

    def __del__(self) -> None:
        if self._handle:
            self._library.close_session(self._handle)

    def call(self, name: str, deadline: Deadline, work: float = inf, **arguments: Any) -> Any:
        """The answer of a call, as `wire` reads it.

        The kernel asks every few milliseconds whether to go on. It may ask `work` times, which is
        at least 1, and then `OutOfWork` is raised.
        """
        call, words, budget = self._calls[name], array("I"), memory.budget()
        call.write_arguments(words, SimpleNamespace(**arguments))
        raised: list[BaseException] = []
        polls = _polls(deadline, work, raised)
        next(polls)
        start, length = ctypes.c_void_p(), ctypes.c_uint64()
        failure = self._library.call(
            self._handle,
            call.number,
            words.buffer_info()[0],
            budget.whole,
            budget.share,
            _MayGoOn(polls.__next__),
            ctypes.byref(start),
            ctypes.byref(length),
        )
        if failure == b"stopped":
            raise raised.pop()
        if failure:
            raise OverBudget if failure == b"over budget" else AllocationFailed
        return call.read_answer(wire.Cursor(array("I", ctypes.string_at(start, 4 * length.value))))


def _polls(
    deadline: Deadline, work: float, raised: list[BaseException]
) -> Generator[int, None, None]:
    """Yields 1 while work may go on. Then it puts the reason in `raised`, and yields 0.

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
def _load() -> tuple[ctypes.CDLL, dict[str, _Call]]:
    try:
        # Checked first, as loading a damaged library can kill the process.
        if fingerprint(_SOURCES).encode() not in _LIBRARY.read_bytes():
            raise _unusable("is damaged, or was built from other sources than those beside it")
        library = ctypes.CDLL(str(_LIBRARY))
    except OSError as error:
        raise _unusable(f"cannot be loaded ({error})") from None
    pointer, size = ctypes.c_void_p, ctypes.c_uint64
    library.open_session.restype = pointer
    library.close_session.argtypes = [pointer]
    library.close_session.restype = None
    library.describe_calls.restype = library.call.restype = ctypes.c_char_p
    library.call.argtypes = [pointer, ctypes.c_int, pointer, size, size, _MayGoOn, pointer, pointer]
    return library, {
        call["name"]: _Call(number, wire.writer(call["arguments"]), wire.reader(call["answer"]))
        for number, call in enumerate(json.loads(library.describe_calls()))
    }


def _unusable(fault: str) -> CrashError:
    # In an editable install this file is in src/orient_search/kernel of a checkout.
    checkout = _SOURCES.parent.parent.parent.parent
    remedy = (
        f'To build it again, run `python -m pip install -e "{checkout}"`'
        if (checkout / "hatch_build.py").exists()
        else "To build it again, run `python -m pip install .` in the orient-search folder"
    )
    return CrashError(f"the compiled kernel, which this network needs, {fault}. {remedy}")
