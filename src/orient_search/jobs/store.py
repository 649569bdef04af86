"""A result folder: its lock, its run.json, and the records appended to it as they finish."""

import errno
import json
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import MISSING, fields
from pathlib import Path

import filelock

from orient_search.errors import UsageError
from orient_search.fitting.options import TaskOptions
from orient_search.formats.files import TEMPORARY_SUFFIX, replacing, replacing_text, write_failure
from orient_search.generation.generator import Shape
from orient_search.jobs.inputs import Input, key_of
from orient_search.jobs.reading import ReadOptions
from orient_search.options import declared
from orient_search.phrases import counted
from orient_search.report.tables.records import Record
from orient_search.version import __version__

#: Raise this only together with a migration from every earlier value.
FOLDER_FORMAT = 1
MANIFEST, RESULTS = "run.json", "results.jsonl"
SUMMARY, GROUPED, SUPERSEDED = "summary.csv", "grouped.csv", "superseded.jsonl"
RECORD_FILES = (MANIFEST, RESULTS, SUPERSEDED)
_LOCK = ".lock"
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP)
#: The field that marks a failure that need not last: a file or memory could not be had.
RETRY = "retry"
#: Earlier releases refused as not-cactus what can now be searched.
_ALWAYS_RETRIED = ("crashed", "not-cactus", RETRY)


def created(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(error.filename or folder, error) from None
    return folder


@contextmanager
def opened(
    folder: Path,
    options: Record,
    time_limit: float | None,
    inputs: Sequence[Input],
    tables: Sequence[str],
) -> Iterator["Store"]:
    """The folder, locked and ready to take the records that it still lacks.

    `tables` are the files that the run will make from the records.
    """
    with ExitStack() as stack:
        try:
            store = Store(created(folder), inputs, tables)
            if not _lock(folder, stack):
                store.notes.append(
                    f"the file system of {folder} has no locks, so give it one run at a time"
                )
            store.resume(options, time_limit)
        except filelock.Timeout:
            raise UsageError(
                f"{folder} is in use by another run; wait for it, or choose another --out"
            ) from None
        except OSError as error:
            raise write_failure(error.filename or folder, error) from None
        yield store


def _lock(folder: Path, stack: ExitStack) -> bool:
    """Lock the folder until the stack closes or the process dies. False if the system cannot."""
    with warnings.catch_warnings():
        # filelock would fall back on a marker file, which a killed run leaves behind.
        warnings.filterwarnings("error", "flock not supported")
        try:
            stack.enter_context(filelock.FileLock(folder / _LOCK, blocking=False))
        except (UserWarning, OSError) as error:
            if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
                raise
            return False
    return True


class Store:
    """The records of a folder, indexed by input and by position in its file."""

    def __init__(self, folder: Path, inputs: Sequence[Input], tables: Sequence[str]) -> None:
        self.folder, self._inputs, self._tables = folder, inputs, tables
        self._results = folder / RESULTS
        #: For each input, where the record of each of its finished networks starts.
        self._offsets: list[dict[int, int]] = [{} for _ in inputs]
        self.notes: list[str] = []
        self.is_ascii = True
        self._size = 0
        self._has_tables = True

    def __len__(self) -> int:
        return sum(map(len, self._offsets))

    def has(self, position: int, index: int) -> bool:
        return index in self._offsets[position]

    def resume(self, options: Record, time_limit: float | None) -> None:
        """Keep the records of an earlier run that still hold, and write run.json anew."""
        earlier = self._earlier_manifest(_as_stored(options))
        for name in (MANIFEST, RESULTS, *self._tables):
            for stale in self.folder.glob(f".{name}.*{TEMPORARY_SUFFIX}"):
                stale.unlink()
        versions = {*earlier.get("earlier_versions", ()), earlier["version"]} if earlier else set()
        if earlier and self._results.exists():
            self._keep_current(earlier, retry_limits=earlier["time_limit"] != time_limit)
        # run.json is written last: after a crash, it must not pass old records off as current.
        heading = {
            "format": FOLDER_FORMAT,
            "version": __version__,
            "earlier_versions": sorted(versions - {__version__}),
            "options": options,
            "time_limit": time_limit,
        }
        with replacing_text(self.folder / MANIFEST) as stream:
            stream.write(json.dumps(heading, indent=1).removesuffix("\n}") + ',\n "inputs": [')
            for position, each in enumerate(self._inputs):
                stream.write(f"{',' * bool(position)}\n  {json.dumps(each.description())}")
            stream.write("\n ]\n}\n")
        self._results.touch()

    def _earlier_manifest(self, options: Record) -> Record | None:
        path = self.folder / MANIFEST
        if not path.exists():
            for name in (RESULTS, *self._tables):
                if (self.folder / name).exists():
                    raise UsageError(
                        f"{self.folder} has a {name} but no {MANIFEST} to say what made it; "
                        "choose another --out"
                    )
            return None
        try:
            earlier: Record = json.loads(path.read_bytes())
            if earlier["format"] > FOLDER_FORMAT:
                raise UsageError(f"{self.folder} was written by a later release; upgrade to use it")
            before = dict(earlier["options"])
            earlier["inputs"] = {key_of(each): _with_defaults(each) for each in earlier["inputs"]}
            earlier = {"version": __version__, "time_limit": None} | earlier
        except (ValueError, KeyError, TypeError, RecursionError):
            raise UsageError(f"{path} is damaged or is not ours; choose another --out") from None
        # A default stands in for an option that an earlier release lacked.
        usual = _defaults(ReadOptions) | _defaults(TaskOptions)
        usual |= {f"search.{each.key}": usual[each.name] for each in declared(TaskOptions)}
        before, options = usual | before, usual | options
        if changes := [
            f"{name} was {json.dumps(before.get(name))} and is now {json.dumps(options.get(name))}"
            for name in before | options
            if before.get(name) != options.get(name)
        ]:
            raise UsageError(
                f"{self.folder} holds a run with different options: {'; '.join(changes)}. "
                "Repeat its options to resume it, or choose another --out"
            )
        return earlier

    def _keep_current(self, earlier: Record, *, retry_limits: bool) -> None:
        """Index the records that still hold, and move the others out of the way."""
        unchanged = {}
        for position, each in enumerate(self._inputs):
            described = each.description()
            is_readable = described.get("sha256", "") is not None
            if is_readable and earlier["inputs"].get(key_of(described)) == described:
                unchanged[key_of(described)] = position
        retried = (*_ALWAYS_RETRIED, "limit") if retry_limits else _ALWAYS_RETRIED
        outdated: set[int] = set()
        whole = unblocked = 0
        with self._results.open("rb") as stream:
            for number, line in enumerate(stream):
                if not line.endswith(b"\n"):
                    os.truncate(self._results, whole)
                    break
                whole += len(line)
                key, index, kind = _identified(line)
                if key not in unchanged or kind in retried or self.has(unchanged[key], index):
                    outdated.add(number)
                else:
                    self._index(unchanged[key], index, line)
                    unblocked += b'"kind": "vcf"' in line and b'"block_size":' not in line
        if unblocked:
            self.notes.append(
                f"kept {counted(unblocked, 'record')} of a release that took a VCF's linked sites "
                "for independent, so z may be too large. To do them again, choose another --out"
            )
        if outdated:
            self._set_aside(outdated)

    def _drop_tables(self) -> None:
        """Called before the records change, as the tables would mislead if the run then stopped."""
        for name in self._tables if self._has_tables else ():
            try:
                (self.folder / name).unlink(missing_ok=True)
            except OSError as error:
                raise write_failure(self.folder / name, error) from None
        self._has_tables = False

    def _set_aside(self, outdated: set[int]) -> None:
        self._drop_tables()
        with (
            replacing(self._results) as current,
            self._results.open("rb") as stream,
            (self.folder / SUPERSEDED).open("ab") as aside,
        ):
            for number, line in enumerate(stream):
                (aside if number in outdated else current).write(line)
        self.notes.append(
            f"{counted(len(outdated), 'record')} moved to {self.folder / SUPERSEDED}: the input "
            "or its data changed, it is no longer listed, or the failure is worth another try"
        )

    def _index(self, position: int, index: int, line: bytes) -> None:
        self._offsets[position][index] = self._size
        self._size += len(line)
        self.is_ascii = self.is_ascii and b"\\u" not in line

    def append(self, finished: Sequence[tuple[int, int, bytes]]) -> None:
        """Add (position of the input, index, line) for each of some networks."""
        try:
            self._drop_tables()
            with self._results.open("ab") as stream:
                if stream.tell() != self._size:
                    raise UsageError(f"{self._results} was changed during the run; run it again")
                stream.write(b"".join(line for _, _, line in finished))
        except OSError as error:
            failure = write_failure(self._results, error)
            raise type(failure)(f"{failure}. Once it can be, the same command resumes") from None
        for position, index, line in finished:
            self._index(position, index, line)

    def records(self) -> Iterator[Record]:
        """Every record, in input order."""
        with self._results.open("rb") as stream:
            for offsets in self._offsets:
                for index in sorted(offsets):
                    stream.seek(offsets[index])
                    yield json.loads(stream.readline())


def _as_stored(values: Record) -> Record:
    """The values as they come back from JSON."""
    return dict(json.loads(json.dumps(values)))


def _defaults(kind: type[TaskOptions | ReadOptions | Shape]) -> Record:
    return _as_stored({f.name: f.default for f in fields(kind) if f.default is not MISSING})


def _with_defaults(entry: Record) -> Record:
    """An input's entry in run.json, with the fields that the generator has gained since."""
    return entry | {"shape": _defaults(Shape) | entry["shape"]} if "shape" in entry else entry


def _identified(line: bytes) -> tuple[str | None, int, str | None]:
    """A record's input, index and kind of error. A damaged line has no input."""
    try:
        record = json.loads(line)
        kind = None if "tau" in record else record["error"]["kind"]
        if False in (record.get("proven"), record.get("finished")):
            # More time may prove it, as it may lift a limit.
            kind = "limit"
        return key_of(record), int(record["index"]), RETRY if record.get(RETRY) else kind
    except (ValueError, KeyError, TypeError, RecursionError):
        return None, 0, None
