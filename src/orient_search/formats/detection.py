"""The register of formats, and how a file's content tells which it is."""

import importlib
import re
from types import ModuleType
from typing import TYPE_CHECKING, Literal

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import Document
from orient_search.formats.misplaced import misplaced_data

#: Each format's module, which has `recognises(document)` and `entries(document)`. The first that
#: recognises a file reads it. After the module come clues: to keep start-up short, it is imported
#: only for a file that holds one of them.
READERS: dict[str, tuple[str, ...]] = {
    "graphml": ("markup.graphml", "graphml"),
    "gml": ("markup.gml", "["),
    "dot": ("markup.dot", "{"),
    "nexus": ("newick.nexus", ";", "#"),
    "bpp": ("admixture.bpp", "&"),
    "treemix": ("admixture.treemix", "(", "MIG"),
    "qpgraph": ("admixture.qpgraph",),
    "newick": ("newick.scanner", "("),
    "sif": ("tables.sif",),
    "edgelist": ("tables.edgelist",),
    "matrix": ("tables.edgelist",),
}

if TYPE_CHECKING:
    Format = str
else:
    Format = Literal["auto", *READERS]

_XML = r"(?:<\?xml[^>]*>\s*)?"
#: FASTA, VCF and allele counts can pass for a network. Other data are told once they fail as one.
_MAY_BE_DATA = re.compile(r">|##fileformat|[^\W\d].*+\s++\d++,\d++[ \t]++\d++,\d++[ \t]++\d++,\d")
_FOREIGN = {
    rf"{_XML}<(?:\w+:)?phyloxml": "phyloXML; export it as Newick",
    rf"{_XML}<(?:\w+:)?nexml": "NeXML; export it as Newick",
    r"(?i:\*vertices)\s+\d": "a Pajek network; export it as GraphML or an edge list",
    r"""(?s:.*?)(?<![^\s{,])["']?(?:demes["']? *+:\s*+[-\[#&]|time_units["']? *+:)""": (
        "a demes model, which is not read; write its ancestors and pulses as a table of edges, "
        "with the header parent,child"
    ),
    r'\[?\s*+\{\s*+"': "JSON; export the network as GraphML or an edge list",
    r"<(?:[?!]|html|svg|gexf)(?!(?s:.*)<(?:\w+:)?graphml)": "XML or HTML, but not GraphML",
}


def reader_for(document: Document) -> ModuleType:
    """The reader of the format that was asked for, or else of the one that the content shows."""
    if not document.head:
        raise UnreadableError("the file is empty")
    size.check(document.text.count("\n"), "lines", size.MAX_TOKENS)
    size.check_tokens(document.text, per_statement=True)
    if document.format != "auto":
        return _reader(document.format)
    if _MAY_BE_DATA.match(document.head) and (error := misplaced_data(document.head)):
        raise error
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, document.head, re.MULTILINE):
            raise UnreadableError(f"this is {what}")
    possible = (
        _reader(format)
        for format, (_, *clues) in READERS.items()
        if not clues or any(clue in document.text for clue in clues)
    )
    return next(reader for reader in possible if reader.recognises(document))


def _reader(format: str) -> ModuleType:
    return importlib.import_module(f"orient_search.formats.{READERS[format][0]}")
