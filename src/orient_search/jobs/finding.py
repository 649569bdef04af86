"""Find the files that paths, folders and globs name."""

import glob
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from orient_search.errors import UnreadableError, UsageError
from orient_search.jobs.store import MANIFEST, RESULTS
from orient_search.phrases import listing


def find_files(
    patterns: Sequence[str], output: Path, ignored: Iterable[Path] = (), base: Path = Path()
) -> list[str]:
    """The files relative to `base`, each once and in order, without results or `ignored` files.

    A path that matches nothing is kept, to get an error record of its own.
    """
    inside_output = os.path.realpath(output) + os.sep
    left_out = set(map(os.path.realpath, ignored))
    is_result_folder = cache(_is_result_folder)
    found: dict[str, str] = {}
    for pattern in patterns:
        is_literal = os.path.lexists(base / pattern)
        matches = [] if is_literal else sorted(glob.glob(pattern, root_dir=base, recursive=True))
        for name in (name for match in matches or [pattern] for name in _under(base, match)):
            real = os.path.realpath(os.path.join(base, name))
            if is_literal and name == pattern:
                if real.startswith(inside_output):
                    raise UsageError(f"{name} is inside the output folder; choose another --out")
            elif real.startswith(inside_output) or is_result_folder(os.path.dirname(real)):
                continue
            if real not in left_out:
                found.setdefault(real, str(Path(name)))
    if not any(os.path.exists(base / name) for name in found.values()):
        raise UnreadableError(
            f"no input file was found in {listing(patterns)}, outside the output folder {output}"
        )
    return list(found.values())


def _is_result_folder(folder: str) -> bool:
    return all(os.path.exists(os.path.join(folder, name)) for name in (MANIFEST, RESULTS))


def _under(base: Path, name: str) -> Iterator[str]:
    """The file itself, or all that a folder holds but hidden files, following links once."""
    if not os.path.isdir(top := base / name):
        yield name
        return
    seen: set[str] = set()
    unreadable: list[OSError] = []
    for folder, folders, files in os.walk(top, onerror=unreadable.append, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(each for each in folders if not each.startswith("."))
        shown = name / Path(folder).relative_to(top)
        yield from (os.path.join(shown, file) for file in sorted(files) if not file.startswith("."))
    yield from (str(name / Path(error.filename).relative_to(top)) for error in unreadable)
