"""From the paths that the user names to the files that are read, and the kind of data in them."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path

from orient_search.advice import advise
from orient_search.errors import UnreadableError
from orient_search.evidence.data import DataKind
from orient_search.formats.genetic import companions
from orient_search.formats.genetic.detection import (
    CONTENTS,
    NETWORK_AS_DATA,
    is_fasta,
    is_nexus,
    is_packed_genotypes,
    is_plain_rows,
    kind_of,
    may_be_phylip,
)
from orient_search.formats.genetic.faults import bad_line, naming
from orient_search.formats.genetic.streams import Reader
from orient_search.phrases import listing, quoted

PathLike = str | os.PathLike[str]
Samples = PathLike | Mapping[str, str] | None

#: How much of a file is looked at to tell its kind, at first and at most.
_HEAD_BYTES = (2**16, 2**22)
_INDEX_SUFFIXES = (".tbi", ".csi", ".fai", ".gzi", ".idx")
#: What IQ-TREE, RAxML and PLINK leave beside their input, and what a data set is described in.
_REPORT = re.compile(r"(?i).*\.(log|iqtree|mldist|ckp\.gz|model\.gz|nosex)|(readme|RAxML_info)\b.*")


def data_files(paths: Iterable[PathLike], samples: Samples = None) -> list[str]:
    """The files that data depend on, in order. None is opened.

    A folder stands for its files in name order, but for hidden ones, indexes and `samples`.
    Genotypes bring their files of SNPs and of samples.
    """
    files = _named(paths, samples)
    known = set(files)
    return files + [other for path in files for other in companions.of(path) if other not in known]


def gathered(
    paths: Iterable[PathLike], samples: Samples, reader: Reader
) -> tuple[DataKind, list[str], list[str]]:
    """The kind of the data, the files to read, and notes on those that are left out.

    Each file is read once, since loci that count twice would make z too large.
    """
    given = [os.fspath(path) for path in paths]
    named = _named(given, samples)
    others = set(chain.from_iterable(map(companions.of, named)))
    # Genotypes are named by any of their files, so `--data set.*` names them three times.
    named = [path for path in named if path not in others]
    files, notes = _first_of_each(named, list(map(os.path.realpath, named)))
    if not files:
        raise UnreadableError("no file of data was given")
    reports = {path for path in set(files) - set(given) if _REPORT.fullmatch(Path(path).name)}
    if reports and len(reports) < len(files):
        files = [path for path in files if path not in reports]
        names = sorted(Path(path).name for path in reports)
        notes.append(f"left out of the folder, as not being data: {listing(names)}")
    kind = _common_kind(files, reader)
    if kind in ("vcf", "genotypes", "counts"):
        files, more = _first_of_each(files, _contents(files, reader))
        notes += more
    return kind, files, notes


def _named(paths: Iterable[PathLike], samples: Samples) -> list[str]:
    files = []
    given = [os.fspath(path) for path in paths]
    for path in given:
        with naming(path):
            if Path(path).is_dir():
                files += _files_in(Path(path), samples)
            else:
                calls = companions.calls_named(path)
                files.append(path if calls != path and calls in (*given, *files) else calls)
    return files


def _files_in(folder: Path, samples: Samples) -> list[str]:
    skipped = Path(samples).resolve() if isinstance(samples, str | os.PathLike) else None
    files = sorted(
        str(path)
        for path in folder.iterdir()
        if not (path.name.startswith(".") or path.suffix in _INDEX_SUFFIXES or path.is_dir())
        and path.name not in ("Thumbs.db", "desktop.ini")
        and not (skipped and path.name == skipped.name and path.resolve() == skipped)
    )
    if not files:
        raise UnreadableError("the folder has no files")
    return files


def _first_of_each(files: Sequence[str], keys: Sequence[object]) -> tuple[list[str], list[str]]:
    """The first file with each key, and a note if there were others."""
    first: dict[object, str] = {}
    notes = []
    for path, key in zip(files, keys, strict=True):
        if key in first:
            also = f" (also as {first[key]})" * (first[key] != path)
            notes = [f"{path} was given as data more than once{also}, and was read once"]
        first.setdefault(key, path)
    return list(first.values()), notes


def _contents(files: Sequence[str], reader: Reader) -> list[bytes]:
    """Digests that are equal for equal contents. A file is read only until it differs from all."""
    digests = dict.fromkeys(files, b"")
    unsettled, size = list(files), 1
    while len(unsettled) > 1:
        by_digest: dict[bytes, list[str]] = {}
        for path in unsettled:
            with naming(path):
                digests[path], is_whole = _digest(path, size, reader)
            if not is_whole:
                by_digest.setdefault(digests[path], []).append(path)
        unsettled = [path for alike in by_digest.values() if len(alike) > 1 for path in alike]
        size *= 16
    return list(digests.values())


def _digest(path: str, pieces: int, reader: Reader) -> tuple[bytes, bool]:
    """The digest of a file's first `pieces` pieces, and whether those are the whole file."""
    digest = hashlib.sha256()
    for number, piece in enumerate(reader.pieces(path)):
        if number == pieces:
            return digest.digest(), False
        digest.update(piece)
    return digest.digest(), True


def _common_kind(files: Sequence[str], reader: Reader) -> DataKind:
    first = None
    for path in files:
        with naming(path):
            kind = _kind(path, reader)
            if kind != (first := first or kind):
                break
    else:
        return kind
    # Any text with brackets passes for gene trees until it is read.
    doubted = {kind: path, first: files[0]}.get("trees")
    if doubted and not re.search(r"(?m)\)[^\s(),]*+\s*+;|^\s*+\(", reader.head(doubted, 2**16)):
        raise UnreadableError(f"{doubted}: this is not data. Move it, or name the other files")
    raise UnreadableError(
        f"{path}: this file has {CONTENTS[kind]}, but {files[0]} has {CONTENTS[first]}. "
        "All the data must be of one kind"
    )


def _kind(path: str, reader: Reader) -> DataKind:
    if path == "-" or (Path(path).exists() and not Path(path).is_file()):
        raise UnreadableError("data must be in a file, not a pipe, as they are read more than once")
    suffix = companions.split(path)[1]
    if is_packed_genotypes(reader.start(path, 48)) or suffix == ".ped":
        return "genotypes"
    for size in _HEAD_BYTES:
        head = reader.head(path, size)
        if suffix.endswith("geno") and re.match(r"\s*+\d", head):
            return "genotypes"
        is_alignment = is_fasta(head) or may_be_phylip(head) or is_plain_rows(head)
        if kind := "alignment" if is_alignment else kind_of(head):
            return kind
    if not head.strip():
        raise UnreadableError("the file is empty")
    if is_nexus(head) and re.match(r"(?is)(?!.*\bmatrix\b).*\bcharset\b", head):
        raise UnreadableError(
            "this is a partition file, with character sets but no sequences. Give the alignments "
            "that it refers to"
        )
    if is_nexus(head) or head.lstrip().startswith("("):
        return "trees"
    if re.match(r"(?:[0129]{4,}+\n){2}", head):
        return "genotypes"
    line = head.count("\n", 0, len(head) - len(head.lstrip())) + 1
    raise bad_line(
        line,
        f"a file that starts with {quoted(head.lstrip().partition(chr(10))[0])} is not gene trees, "
        f"concordance factors, an alignment of DNA, genotypes or allele counts"
        + advise(NETWORK_AS_DATA),
    )
