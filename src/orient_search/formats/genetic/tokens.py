"""Take the comments and quotation marks out of Newick and NEXUS, so that the rest is plain."""

import io
import re

from orient_search.formats.genetic.sizes import MAX_COMMENTS, check_count
from orient_search.formats.genetic.streams import bad_line
from orient_search.phrases import quoted

#: A quotation mark inside a word, as in 5'UTR, is a letter.
QUOTED_WORD = r"""'(?<![^\s(),;=\]]')(?>(?:[^'\n]++|'')*)'|"(?<![^\s(),;=\]]")[^"\n]*+\""""
_SPECIAL = re.compile(rf"\[[^\[\]]*+\]|[\[\]]|{QUOTED_WORD}")
_STAND_IN = re.compile(r"\0(\d+)\0")


class Masked:
    """A text without its comments, and with a plain word in place of each quoted one.

    Every line keeps its number.

    >>> masked = Masked("('a, b'[&rate=1],c)")
    >>> [masked.restored(word) for word in masked.text[1:-1].split(",")]
    ['a, b', 'c']
    """

    def __init__(self, text: str) -> None:
        if "\0" in text:
            raise bad_line(text.count("\n", 0, text.index("\0")) + 1, "this is binary, not text")
        numbers: dict[str, int] = {}
        marks = text.count("[") + (text.count("'") + text.count('"')) // 2
        check_count(marks, MAX_COMMENTS, "comments and quoted names")
        kept, position = io.StringIO(), 0
        while (marks or "]" in text) and (found := _SPECIAL.search(text, position)):
            kept.write(text[position : found.start()])
            token, position = found[0], found.end()
            if token in ("[", "]"):
                position = _end_of_nested_comment(text, found.start())
            if token[0] == "[":
                kept.write("\n" * text.count("\n", found.start(), position))
            else:
                kept.write(f"\0{numbers.setdefault(token, len(numbers))}\0")
        self.text = kept.getvalue() + text[position:]
        self._words = [token[1:-1].replace("''", "'") for token in numbers]

    def restored(self, word: str) -> str:
        """A piece of the masked text, with what was quoted in it put back."""
        if "\0" not in word:
            return word
        return _STAND_IN.sub(lambda found: self._words[int(found[1])], word)


def shown(masked_text: str) -> str:
    """A piece of masked text for a message, with dots for what was quoted."""
    return quoted(_STAND_IN.sub('"..."', masked_text[:200]))


def _end_of_nested_comment(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile(r"[\[\]]").finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
        if depth < 0:
            break
    cause = "a ']' has no '['" if depth < 0 else "a comment opens with '[' and is never closed"
    raise bad_line(text.count("\n", 0, start) + 1, cause)
