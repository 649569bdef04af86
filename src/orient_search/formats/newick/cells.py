"""Find Newick strings in the cells of a table."""

import re

from orient_search.formats.entry import Document

_ROOTING = r"(?:\[&\w\] ?)?"
_IN_QUOTES = r'\((?>(?:[^"\n]++|"")*)'
#: A cell that opens with a bracket: in quotes, or bare up to the next tab.
_CELL = re.compile(
    rf'(?<![^\s,;])" ?{_ROOTING}(?P<quoted>{_IN_QUOTES})"|(?<=\t){_ROOTING}(?P<bare>\([^\t\n]*+)'
)
_OPENING = re.compile(rf'(?<![^\s,;])" ?{_ROOTING}\(|(?<=\t){_ROOTING}\(')
#: A string with no quotes round it, in a table that has commas between its cells.
_SPILT = re.compile(r",\([^\s();]*+\([^\s;]*+;")
_NESTED = re.compile(r"[(,] ?\(")
_COLUMN = re.compile(r"newick|network|\btrees?\b|topology", re.IGNORECASE)
_EDGE_HEADER = re.compile(r"\b(?:from|source|parent)\b", re.IGNORECASE)
_STARTS_LINE = re.compile(r'^"?\(', re.MULTILINE)
#: Our own edge lists have this header wherever a name looks like a network.
_OWN_HEADER = re.compile(r"parent[\t,]child\b")


def are_present(document: Document) -> bool:
    """Whether the file is a table of Newick strings, and no edge list with clades for names."""
    if _OWN_HEADER.match(document.head):
        return False
    header = document.head.partition("\n")[0]
    # Where vertices are named by their clades, some lines start with one, as parents.
    is_list = not _EDGE_HEADER.search(header) and (
        bool(_COLUMN.search(header)) or not _STARTS_LINE.search(document.text)
    )
    for cell in _CELL.finditer(document.text):
        string = (cell["quoted"] or cell["bare"]).rstrip()
        if _is_network(string) and (is_list or string.endswith(";")):
            return True
    return any(";" in line and _has_spilt_cell(line) for line in document.head.split("\n", 20)[:20])


def _has_spilt_cell(line: str) -> bool:
    first = line.find("(")
    return first > 0 and '"' not in line[:first] and bool(_SPILT.match(line, first - 1))


def _is_network(string: str) -> bool:
    return "," in string and (string.endswith(";") or _NESTED.search(string) is not None)


def next_cell(text: str, start: int, before: int, line_end: int) -> tuple[int, int, str] | None:
    """The start, end and string of the first Newick cell that opens from `start` to `before`."""
    while opening := _OPENING.search(text, start, before):
        if not (cell := _CELL.match(text, opening.start(), line_end)):
            return None
        kind = cell.lastgroup or ""
        string = cell[kind].replace('""', '"').rstrip() if kind == "quoted" else cell[kind].rstrip()
        if kind == "bare" and (";" in string or string.count("(") > string.count(")")):
            # It ends as any other network does, perhaps on a later line.
            return None
        if _is_network(string) or (string.endswith(")") and "," in string and " " not in string):
            return cell.start(kind), cell.end(), string
        start = cell.end()
    return None
