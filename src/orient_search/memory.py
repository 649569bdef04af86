"""How much memory this process may use, and how much of that a tangle's states may take."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

#: The most that the states of one tangle may take, on any computer.
MAX_TANGLE_BYTES = 3 * 2**30
#: What a process needs besides the states.
_INTERPRETER_BYTES = 128 * 2**20
#: Assumed where the system does not say how much memory it has.
_MODEST_COMPUTER = 8 * 2**30
_COMPUTER = "this computer's memory"
_PROCESS_FOLDER = Path("/proc/self")


class Limit(NamedTuple):
    size: int
    #: How messages name it.
    source: str
    #: Whether it binds each process separately, and not all the workers together.
    is_per_process: bool = False


class Budget(NamedTuple):
    """The bytes that a tangle's states may take."""

    #: With no other worker running.
    whole: int
    #: In this worker, beside the others.
    share: int
    #: What makes `whole` less than MAX_TANGLE_BYTES, if anything does.
    lowered_by: Limit | None


class ShareExhausted(BaseException):
    """A worker's share was too small, though the whole budget might do.

    Its task is run again alone. This is no Exception, so nothing on the way takes it for a result.
    """


_workers = ContextVar("workers", default=1)
_extra_limits: ContextVar[tuple[Limit, ...]] = ContextVar("extra_limits", default=())


def budget() -> Budget:
    limits = [*_system_limits(), *_extra_limits.get()]
    least = min(limits, key=_room)
    whole = min(MAX_TANGLE_BYTES, _room(least))
    share = min(whole, *(_room(limit, _workers.get()) for limit in limits))
    return Budget(whole, share, least if whole < MAX_TANGLE_BYTES else None)


def most_workers(bytes_each: int) -> int:
    """How many workers fit in memory if each keeps `bytes_each` of states; at least 1."""
    shared = min(limit.size for limit in _system_limits() if not limit.is_per_process)
    return max(1, _usable(shared) // (bytes_each + _INTERPRETER_BYTES))


def share_among(workers: int) -> None:
    """Tell a new worker process how many workers share the memory."""
    _workers.set(workers)


@contextmanager
def also_limited_by(limit: Limit) -> Iterator[None]:
    """Heed a limit that the system does not know of, in this thread."""
    token = _extra_limits.set((limit,))
    try:
        yield
    finally:
        _extra_limits.reset(token)


def in_units(size: int) -> str:
    return f"{size / 2**30:.3g} GiB" if size >= 2**30 else f"{size / 2**20:.4g} MiB"


def _usable(size: int) -> int:
    """A fifth is left for the allocator's waste, the parent process and the system."""
    return size * 4 // 5


def _room(limit: Limit, workers: int = 1) -> int:
    """The bytes that a limit leaves for states, in each of some workers."""
    each = _usable(limit.size) // (1 if limit.is_per_process else workers)
    room = max(each - _INTERPRETER_BYTES, each // 4)
    # A computer, unlike a job's allowance, has other programs to run.
    return min(room, limit.size // 2) if limit.source == _COMPUTER else room


@cache
def _system_limits() -> list[Limit]:
    if sys.platform == "win32":
        return _windows_limits()
    return [Limit(_physical_bytes(), _COMPUTER), *_cgroup_limits(), *_resource_limits()]


def _physical_bytes() -> int:
    with suppress(ValueError, OSError):
        if (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
            return pages * os.sysconf("SC_PAGE_SIZE")
    return _MODEST_COMPUTER


def _resource_limits() -> Iterator[Limit]:
    import resource

    for which, flag in ((resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")):
        if (size := resource.getrlimit(which)[0]) != resource.RLIM_INFINITY:
            yield Limit(size, f"the limit set by `ulimit {flag}`", is_per_process=True)


def _cgroup_limits() -> Iterator[Limit]:
    """Slurm sets its limit on a group above the process's own, so every ancestor counts."""
    for folder in _cgroup_folders():
        # Past memory.high a process is not killed, but is slowed almost to a halt.
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                yield Limit(
                    int((folder / name).read_bytes()), "the job's or container's memory limit"
                )


def _cgroup_folders() -> Iterator[Path]:
    """The folders of this process's memory cgroups, version 1 and 2, and of those above them."""
    try:
        groups, mounts = (
            os.fsdecode((_PROCESS_FOLDER / name).read_bytes()) for name in ("cgroup", "mountinfo")
        )
    except OSError:
        return
    for group_line, file_system in (
        (r"^0::(.*)$", r"cgroup2 "),
        (r"^\d+:[^:\n]*\bmemory\b[^:\n]*:(.*)$", r"cgroup .*\bmemory\b"),
    ):
        mount_line = rf"^\S+ \S+ \S+ (\S+) (\S+) .* - {file_system}"
        for group in map(Path, re.findall(group_line, groups, re.MULTILINE)):
            for paths in re.findall(mount_line, mounts, re.MULTILINE):
                # A container has only its own part of the tree mounted.
                part, mount_point = map(_unescaped, paths)
                if group.is_relative_to(part):
                    inner = group.relative_to(part)
                    yield from (mount_point / each for each in (inner, *inner.parents))


def _unescaped(path: str) -> Path:
    """mountinfo writes a space or a backslash as a backslash and three octal digits."""
    return Path(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path))


def _windows_limits() -> list[Limit]:
    """The computer's memory, and the limits of the job object that this process is in."""
    import ctypes
    import struct

    system = vars(ctypes)["windll"].kernel32

    # MEMORYSTATUSEX: its own size, the load, the physical bytes, and six more counts.
    status = struct.Struct("IIQ6Q")
    buffer = ctypes.create_string_buffer(status.pack(status.size, *[0] * 8), status.size)
    is_known = system.GlobalMemoryStatusEx(buffer)
    limits = [Limit(status.unpack(buffer.raw)[2] if is_known else _MODEST_COMPUTER, _COMPUTER)]

    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION: flags are third, and it ends with the limit for a
    # process, the limit for the job, and two peaks.
    job, extended_limits = struct.Struct("qqINNINII6Q4N"), 9
    buffer = ctypes.create_string_buffer(job.size)
    if system.QueryInformationJobObject(None, extended_limits, buffer, job.size, None):
        _, _, flags, *_, for_process, for_job, _, _ = job.unpack(buffer.raw)
        for flag, size, is_per_process in ((0x100, for_process, True), (0x200, for_job, False)):
            if flags & flag:
                limits.append(Limit(size, "the job's memory limit", is_per_process))
    return limits
