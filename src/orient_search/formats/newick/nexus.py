"""Find the networks in the TREES and NETWORKS blocks of a NEXUS file."""

import re
from dataclasses import replace
from functools import partial

from orient_search.errors import UnreadableError
from orient_search.formats.entry import Document, Entry, LineCounter
from orient_search.formats.newick import parser
from orient_search.formats.newick.scanner import network_end, skip_blank
from orient_search.formats.newick.syntax import COMMENT, QUOTED, unquoted
from orient_search.phrases import listing, quoted

_BEGIN = re.compile(rf"begin\s+(\w+)(?>(?:\s+|{COMMENT})*);", re.IGNORECASE)
_KEYWORD = re.compile(r"\w*")
_ANY_WORD = re.compile(r"[^\s;\[]+|.")
_REST_OF_LINE = re.compile(r"[^;\n]*;?")
_UP_TO_EQUALS = re.compile(rf"(?>(?:{COMMENT}|'[^'\n]*+'|[^=;(])*)=")
#: A command that lacks its semicolon ends before the next line that starts a network or a block.
_UP_TO_SEMICOLON = re.compile(
    rf"(?>(?:[^;\['\"\n]++|{COMMENT}|'[^'\n]*+'|\"[^\"\n]*+\""
    r"|(?!\n[ \t]*+(?:(?:u?tree|network)[ \t][^=;\n]*+=|begin[ \t]+\w+;))[^;])*);?",
    re.IGNORECASE,
)
_TRANSLATE_TOKEN = re.compile(rf"{COMMENT}|(?P<quoted>{QUOTED})|(?P<word>[^\s,;\[]+)|(?P<end>[,;])")
_NETWORK_BLOCKS = ("trees", "networks")


def entries(document: Document) -> list[Entry]:
    text = document.text
    found: list[Entry] = []
    lines = LineCounter(text)
    block, blocks = "", []
    translation: dict[str, str] = {}
    numbered_taxa: dict[str, str] = {}
    skipped = []
    position = 0
    while (start := skip_blank(text, position)) < len(text):
        keyword = text[start : _after(_KEYWORD, text, start)].lower()
        if begin := _BEGIN.match(text, start):
            block, translation, position = begin[1].lower(), numbered_taxa, begin.end()
            blocks.append(block)
        elif not block:
            # Outside a block anything may stand, with or without a semicolon.
            position = _after(_ANY_WORD, text, start)
        elif block in _NETWORK_BLOCKS and keyword in ("tree", "utree", "network"):
            start = skip_blank(text, _after(_UP_TO_EQUALS, text, start))
            position = network_end(text, start) if text[start : start + 1] == "(" else start
            if position == start:
                position = _after(_REST_OF_LINE, text, start)
            statement, line = text[start:position], lines.at(start)
            if "," in statement or ")" in statement:
                parse = partial(parser.parse, statement, line, translation)
                found.append(Entry(parse, len(statement)))
            else:
                skipped.append(str(line))
        elif block in _NETWORK_BLOCKS and text[start] == "[":
            cause = f"line {lines.at(start)}: a comment is never closed"
            found.append(Entry.failing(UnreadableError(cause)))
            position = _after(_REST_OF_LINE, text, start)
        else:
            position = _after(_UP_TO_SEMICOLON, text, start)
            if keyword in ("end", "endblock"):
                block = ""
            elif keyword == "taxlabels":
                numbered_taxa = _numbered(text[start + len(keyword) : position])
            elif block in _NETWORK_BLOCKS and keyword == "translate":
                translation = _translation(text[start + len(keyword) : position], lines.at(start))
    if not found:
        raise _no_networks(blocks)
    if skipped:
        note = f"statements that hold no network were passed over, on line {listing(skipped)}"
        return [replace(entry, notes=(note,)) for entry in found]
    return found


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position


def _translation(table: str, line: int) -> dict[str, str]:
    translation = {}
    words: list[str] = []
    for token in _TRANSLATE_TOKEN.finditer(table + ";"):
        if token["quoted"] or token["word"]:
            words.append(token["word"] or unquoted(token["quoted"]))
        elif token["end"] and words:
            if len(words) != 2 or words[0] in translation:
                line += table.count("\n", 0, token.start())
                raise UnreadableError(
                    f"line {line}: TRANSLATE needs a new key and a name between commas, "
                    f"not {quoted(' '.join(words))}"
                )
            translation[words[0]], words = words[1], []
    return translation


def _numbered(labels: str) -> dict[str, str]:
    """Trees may refer to taxa by their number in the TAXA block, unless numbers are their names."""
    tokens = _TRANSLATE_TOKEN.finditer(labels)
    names = [t["word"] or unquoted(t["quoted"]) for t in tokens if t["word"] or t["quoted"]]
    if any(name.isdigit() for name in names):
        return {}
    return {str(number): name for number, name in enumerate(names, 1)}


def _no_networks(blocks: list[str]) -> UnreadableError:
    if "network" in blocks or "splits" in blocks:
        return UnreadableError(
            "this is a SplitsTree NETWORK or SPLITS block, which is not read; export the network "
            "as extended Newick or GML"
        )
    found = f" (it has {listing([block.upper() for block in blocks])})" if blocks else ""
    return UnreadableError(f"the NEXUS file has no network in a TREES or NETWORKS block{found}")
