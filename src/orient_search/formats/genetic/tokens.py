"""Take the comments and quotation marks out of Newick and NEXUS, so that the rest is plain."""

import io
import re

from orient_search.formats.genetic.faults import bad_line, check_count
from orient_search.formats.newick.syntax import GENUS_IN_NAME, comments_and_quotes, unquoted
from orient_search.phrases import quoted

#: Comments and quoted names in one file.
MAX_COMMENTS = 10_000_000
_GENUS = re.compile(GENUS_IN_NAME)
_START_OF_LEAF = re.compile(r"[(,]\s*+[^\s(),:;]*+\Z")
_UNPAIRED = {"]": "a ']' has no '['", "[": "a comment opens with '[' and is never closed"}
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
        for start, end in comments_and_quotes(text) if marks or "]" in text else ():
            if cause := _UNPAIRED.get(token := text[start:end]):
                raise bad_line(text.count("\n", 0, start) + 1, cause)
            if _GENUS.match(text, start) and _START_OF_LEAF.search(text, start - 200, start):
                continue
            kept.write(text[position:start])
            position = end
            if token[0] == "[":
                kept.write("\n" * token.count("\n"))
            else:
                kept.write(f"\0{numbers.setdefault(token, len(numbers))}\0")
        self.text = kept.getvalue() + text[position:]
        self._words = list(map(unquoted, numbers))

    def restored(self, word: str) -> str:
        """A piece of the masked text, with what was quoted in it put back."""
        if "\0" not in word:
            return word
        return _STAND_IN.sub(lambda found: self._words[int(found[1])], word)


def shown(masked_text: str) -> str:
    """A piece of masked text for a message, with dots for what was quoted."""
    return quoted(_STAND_IN.sub('"..."', masked_text[:200]))
