"""Read GML, through networkx."""

import re
from functools import partial

import networkx

from orient_search.formats.entry import Document, Entry
from orient_search.formats.markup.conversion import convert, invalid
from orient_search.graph import Graph
from orient_search.limits import check_graph_size

#: networkx would read 5e-05 as 5, and wants NaN in capitals. Strings are matched to be passed over.
_GML_NUMBER = re.compile(
    r'"[^"]*"|(?<![\w.])(?P<whole>\d+)(?=[eE][-+]?\d)|(?P<word>\b(?:NaN|Inf)\b)'
)


def entries(document: Document) -> list[Entry]:
    return [Entry(partial(_parse, document.text), len(document.text))]


def _parse(text: str) -> Graph:
    check_graph_size(len(re.findall(r"\b(?:node|edge)\s*\[", text)) // 2, "vertices")
    # networkx refuses a repeated edge unless the file admits to being a multigraph.
    if not re.search(r"\bmultigraph\s+\d", text):
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    text = _GML_NUMBER.sub(
        lambda m: f"{m[0]}.0" if m["whole"] else m[0].upper() if m["word"] else m[0], text
    )
    try:
        graph = networkx.parse_gml(text, label="id")
    except Exception as error:  # As for GraphML.
        raise invalid("GML", error) from None
    return convert(graph)
