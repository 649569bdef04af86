"""Cut a NEXUS file into blocks and commands, and find its gene trees."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from orient_search.advice import advise
from orient_search.errors import UnreadableError
from orient_search.formats.genetic.detection import NETWORK_AS_DATA
from orient_search.formats.genetic.faults import MAX_LINES, bad_line, check_count
from orient_search.formats.genetic.tokens import Masked
from orient_search.phrases import quoted

_LONGEST_COMMAND = 2**24
_START = re.compile(r"\s*+(?:(?i:#NEXUS)\s*+)*([^\s;]*+)")


class Command(NamedTuple):
    #: In lower case.
    name: str
    #: The masked text between the name and the semicolon, and the line on which it starts.
    text: str
    line: int


class Block(NamedTuple):
    #: In lower case.
    name: str
    commands: list[Command]
    #: The labels of the last TAXA block above.
    taxa: list[str]


def blocks_of(masked: Masked) -> Iterator[Block]:
    block = None
    taxa: list[str] = []
    first_lines: dict[str, int] = {}
    for command in _commands(masked.text):
        if command.name == "begin":
            if block:
                yield block
            block = Block(command.text.strip().lower(), [], taxa)
            first_lines.setdefault(block.name, command.line)
        elif block and command.name in ("end", "endblock"):
            yield block
            block = None
        elif block:
            block.commands.append(command)
            if command.name not in ("tree", "utree", "matrix"):
                check_count(len(command.text), _LONGEST_COMMAND, "characters", command.line)
            if command.name == "taxlabels":
                taxa = [masked.restored(word) for word in command.text.split()]
        elif command.name.startswith(("(", ">")):
            # Other text between blocks is passed over, but these are data from a joined file.
            cause = f"expected BEGIN, not {quoted(masked.restored(command.name))}"
            raise bad_line(command.line, cause)
    # MrBayes and BEAST leave the last block open until their run is over.
    if block:
        yield block
    # PhyloNet and PopART keep a network and its data in one file.
    line = first_lines.get("network") or first_lines.get("networks")
    if line and first_lines.keys().isdisjoint(("trees", "data", "characters")):
        raise bad_line(line, f"this is a network, not data{advise(NETWORK_AS_DATA)}")


def _commands(text: str) -> Iterator[Command]:
    check_count(max(map(text.count, "\n;")), MAX_LINES, "lines or commands")
    position, line = 0, 1
    while position < len(text) and (start := _START.match(text, position)):
        line += text.count("\n", position, start.end())
        name, end = start[1].lower(), text.find(";", start.end())
        if end < 0:
            if name not in ("", "end"):
                raise bad_line(
                    line + text.rstrip().count("\n", start.end()),
                    f"the file is cut short: the {quoted(name.upper())} of line {line} has no ';'",
                )
            return
        yield Command(name, text[start.end() : end], line)
        line += text.count("\n", start.end(), end)
        position = end + 1


def tree_blocks(text: str) -> Iterator[tuple[str, int, Callable[[str], str]]]:
    """For each TREES block: masked Newick, its first line, and what turns its labels into names."""
    masked = Masked(text)
    for block in blocks_of(masked):
        if block.name in ("data", "characters"):
            raise UnreadableError(
                "the file has an alignment after its trees. Give one or the other"
            )
        trees = [command for command in block.commands if command.name in ("tree", "utree")]
        if block.name == "trees" and trees:
            yield "".join(_newick(trees)), trees[0].line, _translation(block, masked)


def _newick(trees: list[Command]) -> Iterator[str]:
    """The trees without their names, each on the lines that it was on."""
    line = trees[0].line
    for command in trees:
        name, bracket, rest = command.text.partition("(")
        if not (bracket and name.rstrip().endswith("=")):
            raise bad_line(command.line, "expected TREE name = (...)")
        yield "\n" * (command.line - line + name.count("\n")) + f"({rest};"
        line = command.line + command.text.count("\n")


def _translation(block: Block, masked: Masked) -> Callable[[str], str]:
    names: dict[str, str] = {}
    for command in block.commands:
        line = command.line
        for entry in command.text.split(",") if command.name == "translate" else ():
            line += entry.count("\n")
            words = [masked.restored(word) for word in entry.split()]
            if words and (len(words) != 2 or names.setdefault(*words) != words[1]):
                cause = "TRANSLATE needs a new key and a name between commas, not "
                raise bad_line(line, cause + quoted(" ".join(words)))
    # Trees may refer to taxa by their number, unless numbers are their names.
    if not names and not any(taxon.isdigit() for taxon in block.taxa):
        names = {str(number): taxon for number, taxon in enumerate(block.taxa, 1)}
    names = {taxon: taxon for taxon in (*block.taxa, *names.values())} | names
    by_folded = {key.casefold(): name for key, name in names.items()}

    def translated(word: str) -> str:
        label = masked.restored(word)
        return names.get(label) or by_folded.get(label.casefold(), label)

    return translated
