"""How much memory a search may take."""

import os

#: For the states of one tangle, in each process that works on it.
MAX_TANGLE_BYTES = 3 * 2**30


def _memory() -> int:
    """The computer's bytes, or a modest guess where the system does not say."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 8 * 2**30


def tangle_budget() -> int:
    """The bytes that a tangle may take, which leave half of a small computer's memory free."""
    return min(MAX_TANGLE_BYTES, _memory() // 2)


def tangle_workers() -> int:
    """How many workers could each take the whole budget and leave a fifth of the memory free."""
    return max(1, _memory() * 4 // 5 // tangle_budget())
