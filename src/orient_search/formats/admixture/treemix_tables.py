"""Read the `vertices` and `edges` files of TreeMix and OrientAGraph, which need each other."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path

from orient_search.errors import OrientSearchError, UnavailableError, UnreadableError
from orient_search.formats import size
from orient_search.formats.admixture.migration import Migration, with_migrations
from orient_search.formats.entry import Document, Entry
from orient_search.formats.names import composed
from orient_search.formats.numbers import edge_number, is_number, is_whole
from orient_search.formats.text.decoding import decode
from orient_search.formats.text.sources import read_bytes
from orient_search.graph import Branch, Graph, unused_name
from orient_search.phrases import quoted

_GAP = r"[^\S\n]++"
_ROWS = {
    "vertices": _GAP.join([r"\d++", r"\S++", "(?:NOT_)?ROOT", "(?:NOT_)?MIG", r"(?:NOT_)?TIP\b"]),
    "edges": _GAP.join([r"\d++", r"\d++", r"\S++", r"\S++", r"(?:NOT_)?MIG\b"]),
}
_OTHER = {"vertices": "edges", "edges": "vertices"}
_NAME = re.compile(r"(.*)(edges|vertices)(.*?)(?:\.gz)?", re.IGNORECASE | re.DOTALL)


def recognises(document: Document) -> bool:
    return _kind(document.head) is not None


def _kind(head: str) -> str | None:
    if "MIG" not in head:
        return None
    return next((k for k, row in _ROWS.items() if re.search(rf"(?m)^[^\S\n]*+{row}", head)), None)


def partner_of(path: Path) -> Path | None:
    """The file beside it whose name has `vertices` for `edges` or the reverse, zipped or not."""
    if not (name := _NAME.fullmatch(path.name)):
        return None
    other = _OTHER.get(name[2].casefold(), name[2])
    ends = (".gz", "") if path.suffix.lower() == ".gz" else ("", ".gz")
    for word, end in product((other, other.upper(), other.title()), ends):
        partner = path.with_name(name[1] + word + name[3] + end)
        with suppress(OSError, OrientSearchError):
            if partner.is_file() and _kind(Document(decode(read_bytes(str(partner)))[0]).head):
                return partner
    return None


def entry(document: Document) -> Entry:
    kind = _kind(document.head) or "edges"
    partner = partner_of(Path(document.source)) if document.source else None
    if partner is None:
        raise UnavailableError(
            f"this is TreeMix's {kind} file, and needs a readable {_OTHER[kind]} file of the same "
            "stem beside it. Or give the treeout file"
        )
    text, guesses = decode(read_bytes(str(partner)), document.encoding)
    texts = {kind: document.text, _OTHER[kind]: composed(text)}
    parse = partial(_parse, texts["vertices"], texts["edges"])
    return Entry(parse, len(texts["edges"]), is_encoding_guessed=bool(guesses))


def _rows(text: str, kind: str) -> Iterator[tuple[int, list[str]]]:
    size.check(text.count("\n"), kind)
    row, has_begun = re.compile(_ROWS[kind]), False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if row.match(line):
            has_begun = True
            yield number, line.split(maxsplit=5)
        elif (
            line and not line.startswith("#") and (has_begun or is_whole(line.split(maxsplit=1)[0]))
        ):
            raise _error(kind, number, f"{quoted(line)} is not one of its rows")


def _error(kind: str, line: int, cause: str) -> UnreadableError:
    return UnreadableError(f"line {line} of TreeMix's {kind} file: {cause}")


def _parse(vertices: str, edges: str) -> Graph:
    rows = list(_rows(vertices, "vertices"))
    tips = {row[1] for _, row in rows if row[4] == "TIP"}
    names: dict[str, str] = {}
    taken: set[str] = set()
    for number, (key, name, _, _, tip, *_) in rows:
        name = name if tip == "TIP" else unused_name(f"n{key}", tips)
        if key in names or name in taken:
            raise _error("vertices", number, f"{quoted(f'{key} {name}')} repeats an id or a name")
        names[key] = name
        taken.add(name)
    branches, migrations = [], []
    for number, (tail, head, length, weight, kind, *_) in _rows(edges, "edges"):
        if tail not in names or head not in names:
            raise _error("edges", number, "an end is not in the vertices file; is it of this run?")
        if kind == "NOT_MIG":
            branches.append((names[tail], names[head], Branch(edge_number(length) or "")))
        elif is_number(weight):
            migrations.append(Migration(names[tail], names[head], weight, number))
        else:
            raise _error("edges", number, f"the weight {quoted(weight)} should be a number")
    sources = {names[row[0]] for _, row in rows if row[3] == "MIG"}
    if len(branches) != len(names) - 1 or sources - {each.source for each in migrations}:
        raise UnreadableError(
            "TreeMix's edges and vertices files do not match: one is cut short, or of another run"
        )
    tree = Graph.from_edges(branches, directed=True)
    tree.declared, tree.labels = list(names.values()), dict.fromkeys(sorted(taken - tips), "")
    return with_migrations(tree, migrations)
