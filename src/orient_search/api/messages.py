"""Reword an error for a caller in Python, who passed arguments and not flags."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from orient_search.errors import OrientSearchError, memory_as_limit
from orient_search.phrases import clipped

_IN_PYTHON = {
    "--all writes every placement": "orientations() gives every orientation",
    "Leave out --spectrum": "Do without it",
    "--plot": "plot()",
    "--output": "write()",
    "--keep-hybrids": "keep_hybrids=True",
    "--best-effort": "best_effort=True",
    "--explain": "explain=True",
}
_ARGUMENTS = (
    *("outgroup", "root", "hybrid", "not-hybrid", "admixed", "unadmixed", "taxa", "leaves", "top"),
    *(
        "class",
        "method",
        "smooth",
        "time-limit",
        "jobs",
        "scheduler",
        "format",
        "encoding",
        "spectrum",
    ),
)
_FLAG = "|".join([*_IN_PYTHON, *(f"--{name}" for name in _ARGUMENTS)])
#: The values that our own advice spells out after a flag.
_VALUE = (
    r"(?<=--method) (?:frontier|exhaustive)|(?<=--leaves) (?:free|keep)"
    r"|(?<=--class) (?:tree-child|stack-free)|(?<=--format) (?!to\b|if\b|or\b|and\b)[a-z]\w*"
    r"|(?<=--encoding) [a-z]+[-_\d][\w-]*"
)
_IN_QUOTES = r"(?<!\w)'.*?'(?=[\s.,:;?)]|$)"


def reworded(message: str, users_text: Iterable[str] = ()) -> str:
    """What stands in quotes is the user's own, as is `users_text` wherever it stands.

    >>> reworded("--not-hybrid '--top' clashes. Use --leaves free, or drop a --root", ["a --root"])
    "not_hybrid='--top' clashes. Use leaves='free', or drop a --root"
    """
    own = {form for text in users_text if "--" in text for form in (text, clipped(text))}
    kept = "|".join([_IN_QUOTES, *map(re.escape, sorted(own - {"--"}, key=len, reverse=True))])

    def replacement(found: re.Match[str]) -> str:
        flag, value, before_quote = found.groups()
        if flag is None:
            return found[0]
        if flag in _IN_PYTHON:
            return _IN_PYTHON[flag] + (before_quote or "")
        name = "network_class" if flag == "--class" else flag[2:].replace("-", "_")
        if value or before_quote:
            return f"{name}={value.strip()!r}" if value else f"{name}="
        return f"`{name}`"

    pattern = rf"{kept}|(?<![\w-])({_FLAG})(?![\w-])(?:({_VALUE})|( (?=')))?"
    return re.sub(pattern, replacement, message)


@contextmanager
def for_python(*users_text: Iterable[str]) -> Iterator[None]:
    """A block whose expected failures, a lack of memory among them, name arguments."""
    try:
        with memory_as_limit():
            yield
    except OrientSearchError as error:
        error.args = (reworded(str(error), (text for each in users_text for text in each)),)
        raise
