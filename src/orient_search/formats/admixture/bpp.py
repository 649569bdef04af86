"""Find the species network in a BPP control file. Its Newick dialect is in newick/bpp.py."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry, LineCounter
from orient_search.formats.newick import parser, scanner
from orient_search.formats.sampling import leaves_of
from orient_search.graph import Graph
from orient_search.phrases import listing

_GAP = r"[^\S\n]*+"
_SPECIES = re.compile(rf"(?im)^{_GAP}species&tree{_GAP}=")
_OPTION = re.compile(rf"(?m)^{_GAP}[\w&]++{_GAP}=")
_MIGRATION = re.compile(rf"(?im)^{_GAP}migration{_GAP}={_GAP}[1-9]")
#: A '#' before a number is a population size.
_REMARK = re.compile(rf"(?m)(?:\*|#(?!{_GAP}[\d.]++(?:[eE][-+]?\d++)?{_GAP}(?:[,):;\[]|$))).*")


def recognises(document: Document) -> bool:
    return _SPECIES.search(document.head) is not None


def entries(document: Document) -> Iterator[Entry]:
    """The network of each species&tree, and then any that a result file goes on to print."""
    size.check(sum(map(document.text.count, "\n*#")), "lines and remarks", size.MAX_STATEMENTS)
    size.check_tokens(document.text)
    text = _REMARK.sub("", document.text) if recognises(document) else document.text
    notes = ["BPP's migration rates are no edges, and are left out"] * bool(_MIGRATION.search(text))
    lines, position = LineCounter(text), 0
    others = []
    while option := _SPECIES.search(text, position):
        following = _OPTION.search(text, option.end())
        limit = following.start() if following else len(text)
        opening = text.find("(", option.end(), limit)
        end = limit if opening < 0 else scanner.network_end(text, opening)
        value = text[option.end() : end]
        yield Entry(partial(_parse, value, lines.at(option.end())), len(value)).noting(*notes)
        others += [text[position : option.start()], "\n" * value.count("\n")]
        position = end
    yield from scanner.entries(replace(document, text="".join(others) + text[position:]))


def _parse(value: str, line: int) -> Graph:
    if (opening := value.find("(")) < 0:
        raise UnreadableError(f"line {line}: BPP's species&tree is followed by no network")
    graph = parser.parse(value[opening:], line + value.count("\n", 0, opening), is_bpp=True)
    count, *words = value[:opening].split() or [""]
    if count.isdecimal() and len(count) < 10:
        odd = leaves_of(graph).symmetric_difference(words[: int(count)])
        if odd:
            graph.notes.append(
                f"the list of species on line {line} and the tips of the network differ in "
                f"{listing(sorted(odd))}; the tips are the taxa"
            )
    return graph
