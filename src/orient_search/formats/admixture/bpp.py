"""Find the species network in a BPP control file. Its Newick dialect is in newick/bpp.py."""

import re
from functools import partial

from orient_search.errors import UnreadableError
from orient_search.formats.entry import Document, Entry
from orient_search.formats.newick import parser, scanner
from orient_search.formats.sampling import leaves_of
from orient_search.graph import Graph
from orient_search.phrases import listing

_SPECIES = re.compile(r"^[^\S\n]*+species&tree[^\S\n]*+=", re.IGNORECASE | re.MULTILINE)
#: A '#' before a number is a population size.
_REMARK = re.compile(
    r"(?:\*|#(?![^\S\n]*+[\d.]++(?:[eE][-+]?\d++)?[^\S\n]*+(?:[,):;\[]|$))).*", re.M
)
_NEXT_OPTION = re.compile(r"^[^\S\n]*+[\w&]++[^\S\n]*+=", re.MULTILINE)


def recognises(document: Document) -> bool:
    return _SPECIES.search(document.head) is not None


def entries(document: Document) -> list[Entry]:
    text = document.text
    options = list(_SPECIES.finditer(text))
    if not options:
        return list(scanner.entries(document))
    found, line, position = [], 1, 0
    for option, end in zip(options, [*(o.start() for o in options[1:]), len(text)], strict=True):
        line, position = line + text.count("\n", position, option.end()), option.end()
        found.append(Entry(partial(_parse, text[position:end], line), end - position))
    return found


def _parse(value: str, line: int) -> Graph:
    value = _REMARK.sub("", value)
    opening = value.find("(")
    if opening < 0 or _NEXT_OPTION.search(value, 0, opening):
        raise UnreadableError(f"line {line}: BPP's species&tree is followed by no network")
    end = scanner.network_end(value, opening)
    graph = parser.parse(value[opening:end], line + value.count("\n", 0, opening), is_bpp=True)
    count, *words = value[:opening].split() or [""]
    if count.isdecimal() and len(count) < 10:
        odd = leaves_of(graph).symmetric_difference(words[: int(count)])
        if odd:
            graph.notes.append(
                f"the list of species on line {line} and the tips of the network differ in "
                f"{listing(sorted(odd))}; the tips are the taxa"
            )
    return graph
