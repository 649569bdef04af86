"""A working copy of sites that serve several networks, so that their files are read once."""

import io
import os
import pickle
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from orient_search.deadline import Deadline
from orient_search.errors import UnavailableError
from orient_search.evidence.support.names import Taxa
from orient_search.evidence.support.site_counts import Stretch
from orient_search.formats.files import write_failure

#: A smaller spool travels to workers with their task, so they need not share a disk.
_MOST_BYTES_IN_MEMORY = 2**22
_PREFIX, _SUFFIX = ".orient-search-", ".sites"


@dataclass(frozen=True)
class Spool:
    """Stretches that were read once: their pickles, or the temporary file that has them."""

    content: bytes | Path
    count: int

    def stretches(self, taxa: Taxa | None, deadline: Deadline) -> Iterator[Stretch]:
        content = self.content
        try:
            with (
                io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream
            ):
                for _ in range(self.count):
                    yield pickle.load(stream)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise UnavailableError(
                f"the working copy of the data, {content!s}, cannot be read by this worker. On a "
                "cluster, it must be on a disk that all the workers share"
            ) from None


@contextmanager
def spooled(stretches: Iterable[Stretch], folder: str | None) -> Iterator[Spool]:
    """A copy that lasts as long as the block. Other computers see it only if it is in `folder`."""
    with ExitStack() as stack:
        try:
            stream, path = stack.enter_context(_temporary(folder))
            count = 0
            for stretch in stretches:
                pickle.dump(stretch, stream, pickle.HIGHEST_PROTOCOL)
                count += 1
            stream.flush()
            is_small = stream.tell() <= _MOST_BYTES_IN_MEMORY
            spool = Spool(path.read_bytes() if is_small else path, count)
        except OSError as error:
            raise write_failure(folder or tempfile.gettempdir(), error) from None
        if is_small:
            stack.close()
        yield spool


@contextmanager
def _temporary(folder: str | None) -> Iterator[tuple[IO[bytes], Path]]:
    """A new file and a path to it. Where it can, it has no name, and so dies with the process."""
    _clear(Path(folder or tempfile.gettempdir()))
    descriptor, name = tempfile.mkstemp(_SUFFIX, f"{_PREFIX}{os.getpid()}-", folder)
    path, stream = Path(name).absolute(), os.fdopen(descriptor, "wb")
    try:
        with suppress(OSError):
            _lock(stream)
        nameless = Path(f"/proc/{os.getpid()}/fd/{descriptor}")
        if folder is None and nameless.exists() and nameless.samefile(path):
            path.unlink()
        yield stream, path if path.exists() else nameless
    finally:
        with suppress(OSError):
            stream.close()
        with suppress(OSError):
            path.unlink()


def _clear(folder: Path) -> None:
    """Remove the copies of processes that were killed. A live process has its own locked."""
    for path in folder.glob(f"{_PREFIX}*{_SUFFIX}"):
        # On NFS, a lock does not keep out the process that holds it.
        if not path.name.startswith(f"{_PREFIX}{os.getpid()}-") and path.is_file():
            with suppress(OSError):
                with path.open("r+b") as stream:
                    _lock(stream)
                path.unlink()


def _lock(stream: IO[bytes]) -> None:
    """Raises OSError if another has the lock. Windows needs none: it removes no open file."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
