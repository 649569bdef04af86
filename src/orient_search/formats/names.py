"""When two spellings are one name, and when two names only look alike."""

import re
import unicodedata

from orient_search.errors import UnreadableError
from orient_search.graph import Graph
from orient_search.phrases import quoted

#: Marks that are not seen, and spaces that look like the plain one.
_UNSEEN = str.maketrans("\u00a0\u202f\u3000", "   ", "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060")
_MOST_MARKS = 200


def composed(text: str) -> str:
    """Text in Unicode's form NFC, in which an accented letter has one spelling."""
    if text.isascii() or unicodedata.is_normalized("NFC", text):
        return text
    # Putting a run of combining marks in order takes quadratic time.
    marks = "".join(c for c in set(text) if unicodedata.category(c).startswith("M"))
    if marks and re.search(f"(?<![{marks}])[{marks}]{{{_MOST_MARKS}}}", text):
        raise UnreadableError(f"a letter has {_MOST_MARKS} accents or more; this is not text")
    return unicodedata.normalize("NFC", text)


def note_lookalikes(graph: Graph, names: set[str]) -> None:
    """Add a note if two names look alike, as such a slip opens a cycle and adds a taxon."""
    given = names.difference(graph.labels) if graph.labels else names
    letters = "".join(given)
    fold = str.lower if letters.isascii() else _appearance
    if fold(letters) == letters or len(set(map(fold, given))) == len(given):
        return
    first: dict[str, str] = {}
    pairs = [(first.setdefault(fold(name), name), name) for name in sorted(given)]
    (one, other), *more = (pair for pair in pairs if pair[0] != pair[1])
    how = "letter case" if one.casefold() == other.casefold() else "characters that are not seen"
    others = f"; {len(more):,} more such" if more else ""
    graph.notes.append(
        f"{quoted(one)} and {quoted(other)} differ only in {how}, and stay two vertices{others}"
    )


def _appearance(name: str) -> str:
    return name.translate(_UNSEEN).casefold()
