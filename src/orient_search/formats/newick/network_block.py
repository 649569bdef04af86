"""Read the NETWORK block of SplitsTree, PopART and PhyloSketch."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import LineCounter
from orient_search.formats.markup.naming import named_by_labels
from orient_search.formats.newick.nexus_taxa import words_of
from orient_search.formats.newick.syntax import COMMENT, QUOTED, unquoted
from orient_search.formats.numbers import edge_number, is_whole
from orient_search.formats.sampling import with_samples
from orient_search.graph import Branch, Graph
from orient_search.phrases import listing, quoted

_WORD = rf"{QUOTED}|[^\s,;=\[]++"
#: SplitsTree 4 writes a colour as c=0 0 255, perhaps with a fourth number.
_COLOUR = r"(?:[cbk]|[fb]g|l[cbk])\s*+=\s*+\d++(?:[ \t]++\d++(?![^\s,;\[])){2,3}"
_TOKEN = rf"{COMMENT}|(?P<end>[,;])|{_COLOUR}|(?P<word>{_WORD})(?:\s*+=\s*+(?P<value>{_WORD})?)?"
#: PopART puts each name on a line of its own, without quotes whatever it holds.
_POPART_NAME = re.compile(r"[ \t]*+(\d++)[ \t]++((?!.*, *+\d++ )[^\s;].*)[,;][ \t]*+")


class Command(NamedTuple):
    #: What follows the keyword.
    text: str
    line: int


class _Row(NamedTuple):
    line: int
    words: list[str]
    values: dict[str, str]

    def error(self, cause: str) -> UnreadableError:
        return UnreadableError(f"line {self.line}: in the NETWORK block, {cause}")

    def key(self) -> str:
        key = self.values.get("id") or next(iter(self.words), "")
        if not is_whole(key):
            raise self.error(f"a row starts with a number, not with {quoted(key)}")
        return str(int(key))


def parse(commands: Mapping[str, Command], taxa: Sequence[str], line: int) -> Graph:
    """The graph of a block's commands, by their keywords. `taxa` are those of its TAXA block."""
    if "edges" not in commands:
        raise UnreadableError(f"line {line}: the NETWORK block has no EDGES")
    for keyword, command in commands.items():
        size.check(command.text.count(","), f"rows in {keyword.upper()}")
    size.check_tokens("".join(command.text for command in commands.values()))
    rows = {keyword: list(_rows(command)) for keyword, command in commands.items()}
    sizes = {k: v for row in rows.get("dimensions", ()) for k, v in row.values.items()}
    vertex_rows = rows.get("vertices") or rows.get("nodes", [])
    vertices = {row.key() for row in vertex_rows}
    ends = [_ends(row) for row in rows["edges"]]
    # PopART counts the ends of edges from 0, but its vertices from 1.
    is_popart = "plotdim" in sizes or any(0 in pair for pair in ends)
    if "plotdim" in sizes and "translate" in commands:
        rows["translate"] = _popart_names(commands["translate"]) or rows["translate"]
    shift = int(is_popart and "0" not in vertices)
    edges = []
    for row, pair in zip(rows["edges"], ends, strict=True):
        tail, head = (str(end + shift) for end in pair)
        if vertices and not vertices.issuperset((tail, head)):
            raise row.error("an edge ends at a vertex that is not among the VERTICES")
        length = row.values.get("w") or row.values.get("weight") or "".join(row.words[3:])
        edges.append((f"v{tail}", f"v{head}", Branch(edge_number(length) or "")))
    if is_whole(expected := sizes.get("nedges", "")) and int(expected) != len(edges):
        raise UnreadableError(
            f"line {commands['edges'].line}: the NETWORK block lists {len(edges):,} edges, but "
            f"its DIMENSIONS say {int(expected):,}"
        )
    # PhyloSketch draws rooted networks, and it alone gives each edge the points of a curve.
    if any("c1x" in row.values for row in rows["edges"]):
        return _sketched(Graph.from_edges(edges, directed=True), vertex_rows)
    graph = Graph.from_edges(edges, directed=False)
    samples = _samples(rows, vertex_rows, taxa, is_popart=is_popart)
    graph.declared = sorted({f"v{key}" for key in vertices} | samples.keys())
    graph.labels = dict.fromkeys(graph.vertices(), "")
    graph = with_samples(graph, samples)
    placed = {taxon for names in samples.values() for taxon in names}
    if not placed:
        graph.labels = {}
        graph.notes.append("the NETWORK block places no taxon, so its leaves are the taxa")
    elif absent := _absent(taxa, placed):
        graph.notes.append(f"taxa that are on no vertex are left out: {listing(absent)}")
    if len(graph.edges) >= len(graph.names()) and any("s" in row.values for row in rows["edges"]):
        graph.notes.append("this is a split network: its cycles show conflict, not ancestry")
    return graph


def _absent(taxa: Sequence[str], placed: set[str]) -> list[str]:
    """The taxa on no vertex. A TAXA block without quotes has the words of a name apart."""
    found = placed.union(*(name.split() for name in placed.difference(taxa)))
    return [taxon for taxon in taxa if taxon not in found]


def _sketched(graph: Graph, vertices: list[_Row]) -> Graph:
    """Name PhyloSketch's vertices. As in Newick, an inner label is a name and no sample."""
    labels = {f"v{r.key()}": r.values.get("label") or r.values.get("text", "") for r in vertices}
    graph.declared = list(labels)
    graph.labels = {parent: "" for parent, _ in graph.edges if not labels.get(parent)}
    return named_by_labels(graph, labels)


def _popart_names(command: Command) -> list[_Row]:
    """The rows of TRANSLATE with each name whole; none if it is not laid out as PopART does."""
    rows = []
    for line, text in enumerate(command.text.split("\n"), command.line):
        if found := _POPART_NAME.fullmatch(text):
            key, name = found[1], found[2].rstrip(" \t,")
            rows.append(_Row(line, [key, *(words_of(name) if name[0] in "'\"" else [name])], {}))
        elif text.strip(" \t;"):
            return []
    return rows


def _rows(command: Command) -> Iterator[_Row]:
    lines = LineCounter(command.text)
    row = None
    for token in re.finditer(_TOKEN, command.text + ";"):
        if word := token["word"]:
            row = row or _Row(command.line + lines.at(token.start()) - 1, [], {})
            if token.end() == token.end("word"):
                row.words.append(_text(word))
            elif word.lower() == "id" and "id" in row.values:
                raise row.error("a comma is missing after a row")
            else:
                row.values[word.lower()] = _text(token["value"] or "")
        elif token["end"] and row:
            yield row
            row = None


def _text(word: str) -> str:
    return unquoted(word) if len(word) > 1 and word[0] == word[-1] in "'\"" else word


def _ends(row: _Row) -> tuple[int, int]:
    ends = [row.values.get(key, "") for key in ("sid", "tid")] if "sid" in row.values else []
    ends = ends or row.words[1:3]
    if len(ends) < 2 or len(row.words) > 4 or not all(map(is_whole, ends)):
        raise row.error("an edge has its number and those of its two ends, and then a comma")
    return int(ends[0]), int(ends[1])


def _samples(
    rows: Mapping[str, list[_Row]], vertices: list[_Row], taxa: Sequence[str], *, is_popart: bool
) -> dict[str, list[str]]:
    known = set(taxa)
    samples: dict[str, list[str]] = {}
    if translations := rows.get("translate"):
        placed = [(row, row.words[1:]) for row in translations]
        for row, names in placed:
            if len(names) > 1 and " ".join(names) in known:
                names[:] = [" ".join(names)]
            if any(is_whole(name) and name not in known for name in names[1:]):
                raise row.error("a comma is missing in TRANSLATE")
    elif rows.get("vlabels") and not is_popart:
        placed = [(row, _named("".join(row.words[1:2]), known)) for row in rows["vlabels"]]
    else:
        placed = [(row, _of_vertex(row, taxa, known)) for row in vertices]
    for row, names in placed:
        samples.setdefault(f"v{row.key()}", []).extend(filter(None, names))
    return samples


def _of_vertex(row: _Row, taxa: Sequence[str], known: set[str]) -> list[str]:
    names = _named(row.values.get("label", ""), known)
    number = row.values.get("tid", "")
    if not names and is_whole(number) and 1 <= int(number) <= len(taxa):
        return [taxa[int(number) - 1]]
    return names


def _named(label: str, known: set[str]) -> list[str]:
    """The taxa in a label, which may join several. With no list of taxa, any label is one."""
    if label in known or (label and not known):
        return [label]
    return [name for name in map(str.strip, label.split(",")) if name in known]
