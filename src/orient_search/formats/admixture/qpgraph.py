"""Read qpGraph's graph files, both those that it takes and those that it writes."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import islice, zip_longest

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.entry import Document, Entry
from orient_search.formats.numbers import edge_number, is_number
from orient_search.formats.sampling import with_samples
from orient_search.formats.tables.columns import header_columns
from orient_search.graph import Branch, Graph, grouped
from orient_search.phrases import listing, quoted

_EDGES = ("edge", "ledge", "redge")
#: The fewest words that follow each keyword, and what they are.
_RECORDS = {
    "root": (1, "a vertex"),
    "vertex": (1, "a vertex"),
    "label": (1, "a population and a vertex, and perhaps a sample size"),
    "admix": (3, "a child and its parents"),
    "lock": (0, ""),
    "edgelock": (0, ""),
    **dict.fromkeys(_EDGES, (3, "a name, a parent and a child")),
}
_SAMPLE = 5000

#: A line's number, its keyword and the words after that.
Record = tuple[int, str, list[str]]
Arc = tuple[str, str, Branch]


def recognises(document: Document) -> bool:
    if not re.search(r"(?im)^[^\S\n]*+(?:[lr]?edge|admix|label|vertex)[^\S\n]", document.head):
        return False
    records = list(islice(_records(document.head), _SAMPLE))
    if not records or header_columns([records[0][1], *records[0][2]]):
        return False
    known = [(key, words) for _, key, words in records if key in _RECORDS]
    has_arc = any(key in (*_EDGES, "admix") and len(words) >= 3 for key, words in known)
    is_cut = len(document.head) < len(document.text.strip())
    return 2 * len(known) > len(records) and (has_arc or is_cut)


def entries(document: Document) -> list[Entry]:
    return [Entry(partial(_parse, document.text), len(document.text))]


def _records(text: str) -> Iterator[Record]:
    for number, line in enumerate(text.split("\n"), 1):
        key, *words = line.split() or ["#"]
        if not key.startswith("#"):
            key = key.lower()
            yield number, key, _without_remark(key, words) if "#" in line else words


def _without_remark(key: str, words: list[str]) -> list[str]:
    """The words before any remark. Where a name must stand, #Karitiana is one, and no remark."""
    names = 2 if key == "label" else _RECORDS.get(key, (0,))[0]
    starts = (n for n, word in enumerate(words) if word == "#" or (word[0] == "#" and n >= names))
    return words[: next(starts, len(words))]


def _parse(text: str) -> Graph:
    size.check(text.count("\n"), "rows")
    size.check(2 * len(re.findall(r"(?i)\nadmix\s", text)), "edges")
    size.check_tokens(text)
    edges = size.Tally("edges")
    arcs: list[Arc] = []
    mixtures: list[Arc] = []
    labels: list[Record] = []
    declared: list[Record] = []
    locked = set()
    first = ""
    for record in _records(text):
        line, key, words = _checked(record)
        first = first or key
        if key in _EDGES:
            edges.add()
            arcs.append(_edge(record))
        elif key == "admix":
            if words[-1].lower() == "lock":
                locked.add(words[0])
            # Each parent may have a weight.
            edges.add(max(2, len(words) // 2))
            mixtures += _admixture(record)
        elif key == "lock":
            locked.update(words[:1])
        elif key == "label":
            labels.append((line, key, [words[0], words[:2][-1]]))
        elif key in ("root", "vertex"):
            declared.append(record)
    if not (arcs or mixtures):
        raise UnreadableError("the qpGraph file has no edges")
    graph = Graph.from_edges(_merged(arcs, mixtures), directed=True)
    if first == "root" or not any(float(branch.length or 0) for _, _, branch in arcs):
        _drop_starting_weights(graph, locked)
    vertices, children = graph.names(), {child for _, child in graph.edges}
    for line, key, (vertex, *_) in declared:
        if vertex not in vertices:
            raise UnreadableError(f"line {line}: the vertex {quoted(vertex)} is on no edge")
        if key == "root" and vertex in children:
            graph.notes.append(f"line {line} calls {quoted(vertex)} the root, but it has a parent")
    return with_samples(graph, _samples(labels, graph, is_input=first == "root"))


def _checked(record: Record) -> Record:
    line, key, words = record
    if key not in _RECORDS:
        raise UnreadableError(
            f"line {line}: a qpGraph record starts with root, vertex, label, edge or admix, "
            f"not {quoted(key)}. Start a comment with #"
        )
    fewest, wanted = _RECORDS[key]
    if len(words) < fewest or (key == "label" and not all(map(is_number, words[2:]))):
        raise UnreadableError(f"line {line}: qpGraph's {key} takes {wanted}")
    return record


def _merged(arcs: list[Arc], mixtures: list[Arc]) -> list[Arc]:
    """All the arcs. One on both an edge line and an admix line keeps its length and its weight."""
    mixed = {arc[:2] for arc in mixtures}
    lengths = {arc[:2]: arc[2].length for arc in arcs if arc[:2] in mixed}
    return [arc for arc in arcs if arc[:2] not in mixed] + [
        (parent, child, branch._replace(length=lengths.get((parent, child), "")))
        for parent, child, branch in mixtures
    ]


def _drop_starting_weights(graph: Graph, locked: set[str]) -> None:
    """Note an unfitted graph's weights, and drop equal ones such as 50 50, which say nothing."""
    gammas = ((child, branch.gamma) for (_, child), branch in graph.edges.items() if branch.gamma)
    weights = grouped((child, gamma) for child, gamma in gammas if child not in locked)
    equal = {child for child, given in weights.items() if len(set(given)) == 1}
    for edge, branch in graph.edges.items():
        if edge[1] in equal:
            graph.edges[edge] = branch._replace(gamma="")
    for hybrids, fate in ((equal, "left out"), (weights.keys() - equal, "kept as given")):
        if hybrids:
            graph.notes.append(
                f"the admix weights of {listing(sorted(hybrids))} are qpGraph's starting values, "
                f"not estimates, and are {fate}"
            )


def _edge(record: Record) -> Arc:
    line, _, (_, parent, child, *rest) = record
    rest = [word for word in rest if word.lower() != "lock"]
    # A population size may follow the length, after a colon.
    given = rest[0].partition(":")[0] if rest else ""
    length = "0" if given.lower() == "zero" else edge_number(given)
    if length is None:
        raise UnreadableError(
            f"line {line}: the length {quoted(rest[0])} should be a number. A qpGraph name "
            "cannot hold a space"
        )
    if parent == child:
        raise UnreadableError(f"line {line}: {quoted(parent)} has an edge to itself")
    return parent, child, Branch(length)


def _admixture(record: Record) -> list[Arc]:
    line, _, (child, *words) = record
    if words[-1].lower() == "lock":
        words.pop()
    # The first two are parents even if they are numbers.
    weights = [word.removesuffix("%") for word in words[2:] if is_number(word.removesuffix("%"))]
    parents = words[: len(words) - len(weights)]
    if len(parents) < 2 or len(weights) not in (0, len(parents)) or child in parents:
        raise UnreadableError(
            f"line {line}: qpGraph's admix takes a child, two other vertices or more as its "
            "parents, and a weight for each or for none"
        )
    if any(is_number(parent) or not parent[0].isalpha() for parent in parents[2:]):
        raise UnreadableError(f"line {line}: the weights of admix are numbers, and come last")
    total = sum(map(Decimal, weights))
    shares = [f"{float(Decimal(w) / total):.10g}" for w in weights] if total > 0 else []
    pairs = zip_longest(parents, shares, fillvalue="")
    return [(parent, child, Branch(gamma=edge_number(share) or "")) for parent, share in pairs]


def _samples(labels: list[Record], graph: Graph, *, is_input: bool) -> dict[str, list[str]]:
    """The populations of each vertex. Labels name the population first only in an input file."""
    vertices, at = graph.names(), int(is_input)
    if misfits := [record for record in labels if record[2][at] not in vertices]:
        line, _, words = misfits[0]
        if any(other[1 - at] not in vertices for _, _, other in labels):
            raise UnreadableError(f"line {line}: the vertex {quoted(words[at])} is on no edge")
        at = 1 - at
        graph.notes.append(
            f"labels such as that on line {line} are read with their two names the other way "
            "round, as only then are they on the graph"
        )
    return grouped(dict.fromkeys((names[at], names[1 - at]) for _, _, names in labels))
