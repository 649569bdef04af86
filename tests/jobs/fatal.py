"""Parsers that go badly wrong. Workers import this, so it imports little."""

import os
import signal

from orient_search.errors import UnreadableError


def be_killed():
    os.kill(os.getpid(), signal.SIGKILL)


def abort_as_gmp_does():
    os.write(2, b"GNU MP: Cannot allocate memory (size=4096)\n")
    be_killed()


def take_it_for_bad_input():
    try:
        raise MemoryError
    except Exception:
        raise UnreadableError("not valid") from None


def parse_for_ever():
    while True:
        try:
            sum(range(100))
        except Exception:
            continue
