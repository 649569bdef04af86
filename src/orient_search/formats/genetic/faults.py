"""How a file of data is refused: errors that name its place, and the limits on its size.

Each limit is checked before the memory for it is taken.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from orient_search.errors import LimitError, UnavailableError, UnreadableError

#: For a file that is read whole, after decompression. VCF and allele counts have no such limit.
MAX_FILE_BYTES = 2**28
MAX_ALIGNMENT_BYTES = 2**30
#: In a file that is streamed.
MAX_LINE_BYTES = 2**26
#: In a file of gene trees, concordance factors, PHYLIP or NEXUS.
MAX_LINES = 5_000_000
#: In one alignment, VCF or table of counts.
MAX_SAMPLES = 100_000


class TooLarge(LimitError):
    """A file passes a limit on size, and the message should name the file."""


@contextmanager
def naming(place: str) -> Iterator[None]:
    """A block whose errors in reading start with the name of the file."""
    try:
        yield
    except OSError as error:
        raise UnavailableError(f"{place}: cannot be read: {error.strerror or error}") from None
    except (UnreadableError, TooLarge) as error:
        kind = LimitError if isinstance(error, TooLarge) else type(error)
        raise kind(f"{place}: {error}") from None


def bad_line(line: int, cause: str) -> UnreadableError:
    return UnreadableError(f"line {line}: {cause}")


def check_count(count: int, limit: int, what: str, line: int | None = None) -> None:
    if count > limit:
        place = "" if line is None else f"line {line}: "
        raise TooLarge(f"{place}there are more {what} than the limit of {limit:,}")
