"""Split DOT into tokens, as Graphviz does."""

import re
from collections import Counter
from itertools import islice

from orient_search import limits
from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.phrases import quoted

END = ""
KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
MARKS = frozenset({*"{}[];,:=+", "->", "--", END})


def _html() -> str:
    """A string in angle brackets, within which they may nest eight deep."""
    pattern = r"<[^<>]*+>"
    for _ in range(8):
        pattern = rf"<(?>(?:[^<>]++|{pattern})*)>"
    return pattern


_COMMENTS = size.any_number_of(r"(?://.*+|\#.*+|/\*(?s:.*?)\*/)\s*+")
#: Unlike Graphviz, we take a no-break space for a space, as pasted text is full of them.
_BLANK = rf"\s*+(?>(?![/#])|{_COMMENTS})"
_LETTER = r"[^\s\x00-\-/:-@\[-^`{-\x7f]"
_WHOLE = rf'{_LETTER}++|->|--|[][{{}};,:=+]|"[^"\\]*+(?>(?:\\[\s\S][^"\\]*+)*)"|-[\d.]{_LETTER}*+'
#: What fits no rule takes the rest of the text with it, so there is one such token, the last.
_TOKEN = re.compile(rf"{_BLANK}({_WHOLE}|{_html()}|[\s\S]*)")
_IS_WHOLE = re.compile(rf"{_WHOLE}|{_html()}")
_UNCLOSED = {'"': "a quotation mark", "<": "a '<'", "/*": "a comment"}


class Tokens:
    """The tokens of a text, which end in END. Their positions are found only for an error."""

    def __init__(self, text: str) -> None:
        self._text = text
        size.check(sum(map(text.count, "]}=+")), "punctuation marks", size.MAX_TOKENS)
        self.words: list[str] = _TOKEN.findall(text)
        if len(self.words) > limits.MAX_VERTICES:
            size.check(self._least_declared(), "vertices")
        while self.words and self.words[-1] == END:
            self.words.pop()
        self._stray = -1
        if self.words and not _IS_WHOLE.fullmatch(self.words[-1]):
            self.words.pop()
            self._stray = len(self.words)
        self.words += [END] * 4

    def _least_declared(self) -> int:
        """A lower bound on the vertices: the names that no edge, attribute or port accounts for."""
        marks = Counter(filter(MARKS.__contains__, self.words))
        paired = marks["->"] + marks["--"] + marks["="] + marks[":"] + marks["{"]
        return len(self.words) - marks.total() - 2 * paired

    def is_exhausted(self, index: int) -> bool:
        return self.words[index] == END and index != self._stray

    def error(self, index: int, expected: str) -> UnreadableError:
        token = next(islice(_TOKEN.finditer(self._text), index, None), None)
        start = token.start(1) if token else len(self._text)
        rest = self._text[start : start + 100].partition("\n")[0]
        cause = f"expected {expected} " + (f"before {quoted(rest)}" if rest else "at the end")
        for opening, what in _UNCLOSED.items():
            if index == self._stray and rest.startswith(opening):
                cause = f"{what} is never closed"
        line = self._text.count("\n", 0, min(start, len(self._text.rstrip()))) + 1
        return UnreadableError(f"line {line}: not valid DOT: {cause}")
