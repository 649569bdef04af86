"""Lets a worker carry something costly from task to task, but not for long after the last."""

import sys
import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Value = TypeVar("Value")

_SECONDS_KEPT = 3.0
_kept: dict[Hashable, tuple[Any, threading.Timer]] = {}


@contextmanager
def kept(identity: Hashable, otherwise: Value) -> Iterator[Value]:
    """What this thread last used under this identity, if that was a moment ago."""
    key = (threading.get_ident(), identity)
    value, timer = _kept.pop(key, (otherwise, None))
    if timer:
        timer.cancel()
    _allow_growth()
    yield value
    timer = threading.Timer(_SECONDS_KEPT, _kept.pop, (key, None))
    timer.daemon = True
    _kept[key] = value, timer
    timer.start()


def _allow_growth() -> None:
    """joblib takes a worker that grows by 300 MB to be leaking, and replaces it."""
    if executor := sys.modules.get("joblib.externals.loky.process_executor"):
        vars(executor)["_MAX_MEMORY_LEAK_SIZE"] = sys.maxsize
