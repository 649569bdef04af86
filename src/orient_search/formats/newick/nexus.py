"""Find the networks in the TREES, NETWORKS and NETWORK blocks of a NEXUS file."""

import re
from dataclasses import dataclass, field
from functools import partial

from orient_search import limits
from orient_search.advice import advise
from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry, LineCounter
from orient_search.formats.misplaced import WHERE
from orient_search.formats.newick import network_block, parser, scanner
from orient_search.formats.newick.nexus_taxa import Translation, translation_of, words_of
from orient_search.formats.newick.syntax import COMMENT, flattened
from orient_search.phrases import listing

_OPENING = re.compile(
    r"^[ \t]*+(?:#nexus\s|begin[ \t]++(?:trees|networks?)[ \t]*+;)", re.IGNORECASE | re.MULTILINE
)
_BEGIN = re.compile(rf"begin\s++(\w++)(?>(?:\s+|{COMMENT})*);", re.IGNORECASE)
_KEYWORD = re.compile(r"\w*")
_ANY_WORD = re.compile(r"[^\s;\[]+|.")
_REST_OF_LINE = re.compile(r"[^;\n]*;?")
_UP_TO_EQUALS = re.compile(rf"(?>(?:{COMMENT}|'[^'\n]*+'|[^=;(])*)=?")
#: A command that lacks its semicolon ends before the next line that starts a network or a block.
_UP_TO_SEMICOLON = re.compile(
    size.any_number_of(
        rf"[^;\['\"\n]++|{COMMENT}|'[^'\n]*+'|\"[^\"\n]*+\""
        r"|(?!\n[ \t]*+(?:(?:u?tree|network)[ \t][^=;\n]*+=|begin[ \t]+\w+;))[^;]"
    )
    + ";?",
    re.IGNORECASE,
)
_STRAY_TREE = re.compile(r"\w++[^=;(\n]{0,300}+=[^;(\n]{0,300}+\(")
_TREE_BLOCKS = ("trees", "networks", "network")
_TREE_COMMANDS = ("tree", "utree", "network")
_GRAPH_COMMANDS = ("dimensions", "translate", "vertices", "nodes", "vlabels", "edges")


def recognises(document: Document) -> bool:
    return _OPENING.search(document.head) is not None


def entries(document: Document) -> list[Entry]:
    size.check(document.text.count(";"), "NEXUS commands", size.MAX_STATEMENTS)
    return _Walk(flattened(document.text)).entries()


@dataclass
class _Block:
    name: str
    line: int
    taxa: Translation
    translation: Translation
    title: str = ""
    #: Those of a NETWORK block, by keyword.
    commands: dict[str, network_block.Command] = field(default_factory=dict)


class _Walk:
    """One pass over the commands of a file."""

    def __init__(self, text: str) -> None:
        self._text, self._lines = text, LineCounter(text)
        self._block: _Block | None = None
        self._names: list[str] = []
        self._found: list[Entry] = []
        self._taxa = Translation({})
        self._titled: dict[str, Translation] = {}
        self._empty: list[str] = []
        self._stray: list[str] = []
        self._words = size.Tally("words in lists of taxa", 2 * limits.MAX_VERTICES)

    def entries(self) -> list[Entry]:
        position, steps = 0, size.Tally("NEXUS commands and stray words", size.MAX_STATEMENTS)
        while (start := scanner.skip_blank(self._text, position)) < len(self._text):
            steps.add()
            position = self._step(start)
        self._end_block()
        if not self._found:
            raise _no_networks(self._names)
        notes = [
            f"{what} were passed over, on line {listing(lines)}"
            for what, lines in (
                ("statements that hold no network", self._empty),
                ("trees outside a TREES or NETWORKS block", self._stray),
            )
            if lines
        ]
        return [entry.noting(*notes) for entry in self._found]

    def _step(self, start: int) -> int:
        """Take the command at `start`, and give the position after it."""
        text, block = self._text, self._block
        if begin := _BEGIN.match(text, start):
            self._end_block()
            self._block = _Block(begin[1].lower(), self._lines.at(start), self._taxa, self._taxa)
            self._names.append(self._block.name)
            return begin.end()
        rest = _after(_KEYWORD, text, start)
        keyword = text[start:rest].lower()
        if block and block.name in _TREE_BLOCKS:
            if keyword in _TREE_COMMANDS:
                return self._tree(block, start, keyword)
            if text[start] == "[":
                cause = f"line {self._lines.at(start)}: a comment is never closed"
                self._found.append(Entry.failing(UnreadableError(cause)))
                return _after(_REST_OF_LINE, text, start)
            if text[start] == "(" or _STRAY_TREE.match(text, start):
                return self._tree(block, start, keyword)
        elif keyword in _TREE_COMMANDS and _STRAY_TREE.match(text, start):
            self._stray.append(str(self._lines.at(start)))
        if not block:
            # Outside a block anything may stand, with or without a semicolon.
            return _after(_ANY_WORD, text, start)
        end = _after(_UP_TO_SEMICOLON, text, start)
        self._command(block, keyword, text[rest:end], self._lines.at(start))
        return end

    def _tree(self, block: _Block, command: int, keyword: str) -> int:
        text = self._text
        start = scanner.skip_blank(text, _after(_UP_TO_EQUALS, text, command))
        if text[start : start + 1] == "(":
            end = scanner.network_end(text, start)
        else:
            end = _after(_REST_OF_LINE, text, start)
        statement, line = text[start:end], self._lines.at(start)
        if "," in statement or ")" in statement:
            entry = Entry(partial(parser.parse, statement, line, block.translation), len(statement))
            is_unrooted = keyword == "utree" or scanner.is_marked_unrooted(text, command, start)
            self._found.append(entry.noting(scanner.UNROOTED) if is_unrooted else entry)
        else:
            self._empty.append(str(line))
        return end

    def _command(self, block: _Block, keyword: str, rest: str, line: int) -> None:
        if keyword in ("title", "taxlabels", "link", "translate"):
            self._words.add(max(size.count_words(rest), rest.count(","), rest.count("[")))
        if keyword in ("end", "endblock"):
            self._end_block()
        elif keyword == "title":
            block.title = _title(words_of(rest))
        elif keyword == "taxlabels":
            block.taxa = self._taxa = Translation.numbering(words_of(rest))
        elif keyword == "link":
            words = words_of(rest, split_at_equals=True)
            after = words[[*map(str.lower, words), "taxa"].index("taxa") + 1 :]
            if linked := self._titled.get(_title(after[:1])):
                if block.translation is block.taxa:
                    block.translation = linked
                block.taxa = linked
        elif block.name == "network" and keyword in _GRAPH_COMMANDS:
            block.commands[keyword] = network_block.Command(rest, line)
        elif block.name in _TREE_BLOCKS and keyword == "translate":
            block.translation = translation_of(rest, line)

    def _end_block(self) -> None:
        block, self._block = self._block, None
        if block and block.name == "taxa" and block.title:
            self._titled[block.title] = block.taxa
        if block and block.commands:
            parse = partial(network_block.parse, block.commands, block.taxa.names, block.line)
            self._found.append(Entry(parse, sum(len(c.text) for c in block.commands.values())))


def _title(words: list[str]) -> str:
    return "_".join(words).replace(" ", "_").lower()


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position


def _no_networks(blocks: list[str]) -> UnreadableError:
    if "splits" in blocks:
        return UnreadableError(
            "this SplitsTree file has splits but no NETWORK block; save it with its network, or "
            "export that as GML"
        )
    found = f" (it has {listing([block.upper() for block in blocks])})" if blocks else ""
    advice = advise(WHERE) if "data" in blocks or "characters" in blocks else ""
    return UnreadableError(
        f"the NEXUS file has no network in a TREES, NETWORKS or NETWORK block{found}{advice}"
    )
