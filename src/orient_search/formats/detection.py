"""Tell a file's format from its content, and refuse by name the formats that we do not read."""

import itertools
import re
from typing import Literal

from orient_search.errors import UnreadableError
from orient_search.formats.newick import scanner
from orient_search.formats.tables import columns as edgelist_columns

Format = Literal["auto", "edgelist", "matrix", "newick", "nexus", "graphml", "gml", "dot"]

#: The module whose `entries` reads each format. It is imported when needed, to keep start-up short.
READERS = {
    "newick": "newick.scanner",
    "nexus": "newick.nexus",
    "graphml": "markup.graphml",
    "gml": "markup.gml",
    "dot": "markup.dot",
}

_HEAD = 65_536
_NUMBER_OR_NA = r"(?:NA|[-+.\de]+)"
_FOREIGN = {
    r"\s*>.*\n\s*[A-Za-z*?.-]+\s*$": "FASTA, which holds sequences; infer a network first",
    r"\s*\d+ +\d+\s*\n\S+ +[ACGTUNacgtun?-]{10}": "a PHYLIP alignment; infer a network first",
    r"(?=(?s:.*?)^ *(?:label|admix)(?:[ \t]+\S+){2})"
    r"(?s:.*?)^ *[lr]?edge(?:[ \t]+\S+){2}[ \t]+[^\d\s]": (
        "a qpGraph admixture graph; convert it to an edge list or extended Newick"
    ),
    rf"\d+ (?:\S+ ){{2,3}}(?:NOT_)?MIG\b|\(.*;\s*\n(?:{_NUMBER_OR_NA} ){{4}}\S+:": (
        "TreeMix output; convert it to an edge list or extended Newick"
    ),
    r"\s*(?:<\?xml[^>]*>\s*)?<(?:\w+:)?phyloxml": "phyloXML; export it as Newick",
    r"\s*(?:<\?xml[^>]*>\s*)?<(?:\w+:)?nexml": "NeXML; export it as Newick",
    r"\s*(?i:\*vertices)\s+\d": "a Pajek network; export it as GraphML or an edge list",
    r'\s*\[?\s*\{\s*"': "JSON; export the network as GraphML or an edge list",
}
_DOT = re.compile(
    r"(?>(?:\s+|//.*|\#.*|/\*(?s:.*?)\*/)*)(?:strict\s+)?(?:di)?graph"
    r'(?:\s*"[^"]*"|\s+[\w.]+)?\s*\{(?!\}\s*\n\s*\S)',
    re.IGNORECASE,
)
_GML = re.compile(r"""(?>(?:\s+|\#.*|(?:Creator|Version)\s+\S.*)*)graph\s*\[""")
_NEXUS = re.compile(
    r"^[ \t]*+(?:#nexus\s|begin\s+(?:trees|networks)\s*;)", re.IGNORECASE | re.MULTILINE
)
_NAME_IN_BRACKETS = re.compile(r"\([^()\n]*\)[^\s,;]*[ \t,]+[^\s;][^;\n]*$", re.MULTILINE)
_QUOTED_CELL = re.compile(r'(?<![^\s,;])"(?>(?:[^"]++|"")*)"(?![^\s,;])')
_LINE_WITH_BRACKET = re.compile(r"^[^(\n]*+\(.*", re.MULTILINE)
_OPENS_NETWORK = re.compile(r"\s*(?:\[[^\]]*\]\s*)*\d*\((?:\s*$|\s*\(|.*[,;]\s*$)")


def detect(text: str) -> Format:
    """The format, where "auto" is a table: an edge list or a matrix."""
    head = text[:_HEAD]
    if not text.strip():
        raise UnreadableError("the file is empty")
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, head, re.MULTILINE):
            raise UnreadableError(f"this is {what}")
    if re.match(r"\s*<[?!a-zA-Z]", head):
        if "<graphml" in head:
            return "graphml"
        if re.match(r"\s*<(?:[?!]|html|svg|gexf)", head):
            raise UnreadableError("this is XML or HTML, but not GraphML")
    if _GML.match(head):
        return "gml"
    if _DOT.match(head):
        return "dot"
    if _NEXUS.search(head):
        return "nexus"
    return "newick" if _is_newick(text) else "auto"


def _is_newick(text: str) -> bool:
    start = scanner.skip_blank(text, 0)
    if text[start : start + 1] == "(":
        return text[-100:].rstrip().endswith(";") or not _NAME_IN_BRACKETS.match(text, start)
    if "(" not in text or ";" not in text:
        return False
    for line in text[:_HEAD].split("\n", 10)[:10]:
        cells = re.split(r"[\s,;]+", line.strip(" \t,;"))
        named = edgelist_columns.header_columns(cells) if len(cells) <= 5 else None
        if named and abs(named.tail - named.head) == 1:
            return False
    unquoted = _QUOTED_CELL.sub("x", text) if '"' in text else text
    lines = (match[0].strip() for match in _LINE_WITH_BRACKET.finditer(unquoted))
    return any(
        _OPENS_NETWORK.match(line) or scanner.after_prose(line, 0, len(line)) is not None
        for line in itertools.islice(lines, 100_000)
    )
