"""Find the files that paths, folders and globs name."""

import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fnmatch import fnmatch
from functools import cache
from pathlib import Path, PurePath

from orient_search.errors import UnreadableError, UsageError
from orient_search.formats.files import folded
from orient_search.jobs.reading import matches
from orient_search.jobs.store import MANIFEST, RESULTS
from orient_search.phrases import listing

#: What Windows and macOS leave in folders, and hide there. Office marks an open file with ~$.
_HIDDEN_NAMES, _HIDDEN_STARTS = ("thumbs.db", "desktop.ini", "icon\r", "__macosx"), (".", "~$")


def find_files(
    patterns: Sequence[str],
    output: Path,
    ignored: Iterable[Path] = (),
    base: Path = Path(),
    exclude: Sequence[str] = (),
) -> list[str]:
    """The files relative to `base`, each once and in order, without results or `ignored` files.

    A path that matches nothing is kept, to get an error record of its own.
    """
    places = _Places(output)
    left_out = {places.identity(os.fspath(path)) for path in ignored}
    is_result_folder = cache(_is_result_folder)
    found: dict[Hashable, str] = {}
    for pattern in patterns:
        is_literal = os.path.lexists(base / pattern)
        for name in (name for match in matches(pattern, base) for name in _under(base, match)):
            path = os.path.join(base, name)
            if any(_is_excluded(name, each) for each in exclude):
                continue
            real = os.path.realpath(path)
            is_output = places.is_in_output(os.path.dirname(real))
            if is_literal and name == pattern:
                if is_output:
                    raise UsageError(f"{name} is inside the output folder; choose another --out")
            elif is_output or is_result_folder(os.path.dirname(real)):
                continue
            if not (left_out and places.identity(path) in left_out):
                found.setdefault(places.identity(real), str(Path(name)))
    if not any(os.path.exists(base / name) for name in found.values()):
        raise UnreadableError(
            f"no input file was found in {listing(patterns)}, outside the output folder {output}"
            + f" and apart from {listing(exclude)}" * bool(exclude)
        )
    return list(found.values())


class _Places:
    """Compares paths by what they are on disk: on Windows and macOS, two spellings may be one."""

    def __init__(self, output: Path) -> None:
        self._folder = cache(_on_disk)
        self._output = self._folder(os.path.realpath(output))
        self.is_in_output = cache(self._is_in_output)

    def identity(self, path: str) -> Hashable:
        """A key that is equal for two spellings of a path. A link differs from its target."""
        folder, name = os.path.split(path)
        try:
            return self._folder(folder or "."), folded(name), os.lstat(path).st_ino or name
        except OSError:
            return os.path.abspath(path)

    def _is_in_output(self, folder: str) -> bool:
        return self._output in map(self._folder, [folder, *map(str, PurePath(folder).parents)])


def _on_disk(folder: str) -> Hashable:
    try:
        found = os.stat(folder)
    except OSError:
        return folder
    # Some network drives number no files.
    return (found.st_dev, found.st_ino) if found.st_ino else os.path.realpath(folder)


def _is_excluded(name: str, pattern: str) -> bool:
    """Whether the pattern matches a name in the path, or several consecutive ones."""
    parts, wanted = PurePath(name).parts, str(PurePath(pattern))
    runs = (
        os.path.join(*parts[start:end]) for end in range(1, len(parts) + 1) for start in range(end)
    )
    return any(run == wanted or fnmatch(run, wanted) for run in runs)


def _is_hidden(name: str) -> bool:
    return name.startswith(_HIDDEN_STARTS) or name.lower() in _HIDDEN_NAMES


def _is_result_folder(folder: str) -> bool:
    return all(os.path.exists(os.path.join(folder, name)) for name in (MANIFEST, RESULTS))


def _under(base: Path, name: str) -> Iterator[str]:
    """The file itself, or each file under a folder that is not hidden. Links are followed."""
    if not os.path.isdir(top := base / name):
        yield name
        return
    seen: set[Hashable] = set()
    unreadable: list[OSError] = []
    for folder, folders, files in os.walk(top, onerror=unreadable.append, followlinks=True):
        if (place := _on_disk(folder)) in seen:
            folders.clear()
            continue
        seen.add(place)
        folders[:] = sorted(each for each in folders if not _is_hidden(each))
        shown = name / Path(folder).relative_to(top)
        yield from (os.path.join(shown, file) for file in sorted(files) if not _is_hidden(file))
    yield from (str(name / Path(error.filename).relative_to(top)) for error in unreadable)
