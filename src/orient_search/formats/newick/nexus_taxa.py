"""The names that a NEXUS file gives to the leaves of its trees."""

import re
from collections.abc import Sequence

from orient_search.errors import UnreadableError
from orient_search.formats.newick.syntax import COMMENT, QUOTED, unquoted
from orient_search.phrases import quoted

_TOKEN = rf"{COMMENT}|(?P<quoted>{QUOTED})|(?P<word>[^\s,;\[]+)|(?P<end>[,;])"
_ASSIGNMENT = rf"{COMMENT}|(?P<quoted>{QUOTED})|(?P<word>[^\s,;=\[]+)"


class Translation:
    """Gives the name for a leaf's label. As everywhere in NEXUS, letter case does not matter."""

    def __init__(self, table: dict[str, str], names: Sequence[str] = ()) -> None:
        self.names = names
        self._table = {key.casefold(): name for key, name in table.items()}
        self._table |= {name: name for name in table.values()} | table

    @classmethod
    def numbering(cls, names: list[str]) -> "Translation":
        """Trees may refer to taxa by their number, unless numbers are their names."""
        if any(name.isdigit() for name in names):
            return cls({}, names)
        return cls({str(number): name for number, name in enumerate(names, 1)}, names)

    def __call__(self, label: str) -> str:
        return self._table.get(label) or self._table.get(label.casefold(), label)


def words_of(command: str, *, split_at_equals: bool = False) -> list[str]:
    tokens = re.finditer(_ASSIGNMENT if split_at_equals else _TOKEN, command)
    return [t["word"] or unquoted(t["quoted"]) for t in tokens if t["word"] or t["quoted"]]


def translation_of(command: str, line: int) -> Translation:
    table: dict[str, str] = {}
    words: list[str] = []
    for token in re.finditer(_TOKEN, command + ";"):
        if token["quoted"] or token["word"]:
            words.append(token["word"] or unquoted(token["quoted"]))
        elif token["end"] and words:
            if len(words) != 2 or words[0] in table:
                line += command.count("\n", 0, token.start())
                raise UnreadableError(
                    f"line {line}: TRANSLATE needs a new key and a name between commas, "
                    f"not {quoted(' '.join(words))}"
                )
            table[words[0]], words = words[1], []
    return Translation(table)
