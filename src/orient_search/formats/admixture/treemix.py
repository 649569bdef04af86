"""Read the `treeout` of TreeMix and OrientAGraph: a tree, then a line for each migration."""

import re
from collections.abc import Iterator
from functools import partial

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.admixture import treemix_tables
from orient_search.formats.admixture.migration import Migration, with_migrations
from orient_search.formats.entry import Document, Entry
from orient_search.formats.newick import parser
from orient_search.formats.numbers import is_number
from orient_search.graph import Branch, Graph, unused_name
from orient_search.phrases import quoted

_FIGURE = r"(?i:<?[-+]?(?:[\d.][-+.,\de]*+|nan?|inf))"
_GAP = r"[^\S\n]"
#: A weight and three statistics right after a tree, or anywhere some figures and two subtrees.
_MIGRATION = re.compile(
    rf";{_GAP}*+\n\s*+(?=[-\d.])(?:{_FIGURE}{_GAP}++){{4}}(?!{_FIGURE}(?!\S))\S"
    rf"|\n{_GAP}*+(?=[-\d.])(?:{_FIGURE}{_GAP}++){{1,4}}"
    rf"(?:[^\s:]++:[-\d][^\s;]*+(?:{_GAP}++|$)){{2}}$",
    re.MULTILINE,
)
_LENGTH = re.compile(r":[^,();]*")
_TIP = re.compile(r"(?<![^(,])[^(),:]+")

Line = tuple[int, str]
#: The first and the last tip of a clade in the order of a walk round the tree, and their number.
Span = tuple[int, int, int]


def recognises(document: Document) -> bool:
    if treemix_tables.recognises(document):
        return True
    if document.head.startswith("(") and document.is_named(".treeout"):
        return True
    return "(" in document.head and _MIGRATION.search(document.text) is not None


def entries(document: Document) -> Iterator[Entry]:
    if treemix_tables.recognises(document):
        yield treemix_tables.entry(document)
        return
    size.check(document.text.count("\n"), "lines", size.MAX_STATEMENTS)
    size.check_tokens(document.text)
    runs: list[list[Line]] = []
    may_repeat = False
    for number, line in enumerate(map(str.strip, document.text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        if line.startswith("("):
            # Without the correction for sample size, the tree comes again with shorter tips.
            is_repeat = may_repeat and _LENGTH.sub("", line) == _LENGTH.sub("", runs[-1][0][1])
            if may_repeat := not is_repeat:
                runs.append([(number, line)])
        elif runs:
            runs[-1].append((number, line))
            may_repeat = False
        elif "(" in line and ";" in line:
            raise UnreadableError(f"line {number}: a TreeMix tree must start its line")
    for run in runs:
        yield Entry(partial(_parse, run), sum(len(line) for _, line in run))


def _parse(run: list[Line]) -> Graph:
    (first, text), *lines = run
    # A migration adds its own edge, and divides the two that it joins.
    size.check(text.count("(") + text.count(",") + 3 * len(lines), "edges")
    tree = parser.parse(text, first, is_tree=True)
    clades = _Clades(tree)
    parent = {child: above for above, child in tree.edges}
    taken = tree.names()
    givers: set[str] = set()
    migrations = []
    for index, (number, line) in enumerate(lines, 1):
        fields = line.split()
        if len(fields) != 6 or not is_number(fields[0]):
            raise UnreadableError(
                f"line {number}: a TreeMix migration has a weight, three statistics, a source "
                f"and a target, unlike {quoted(line)}"
            )
        giver, target = (clades.vertex(subtree, number) for subtree in fields[4:])
        if giver not in parent:
            raise UnreadableError(f"line {number}: a TreeMix migration starts above the root")
        taken.add(source := unused_name(f"m{index}", taken))
        branch = tree.edges.pop((parent[giver], giver))
        tree.edges[parent[giver], source] = branch
        tree.edges[source, giver] = Branch("0" if branch.length else "")
        tree.labels[source], parent[giver] = "", source
        migrations.append(Migration(source, target, fields[0], number))
        givers.add(giver)
    if len(givers) < len(migrations):
        tree.notes.append(
            "several migrations leave one edge, and are put on it in the order of their lines; "
            "TreeMix's edges file has their true order"
        )
    return with_migrations(tree, migrations)


class _Clades:
    """Finds the vertex above a subtree by its tips, as its lengths differ from line to line."""

    def __init__(self, tree: Graph) -> None:
        children = tree.children()
        stack = tree.roots()
        walk: dict[str, None] = {}
        while stack:
            if (vertex := stack.pop()) not in walk:
                walk[vertex] = None
                stack += children.get(vertex, ())
        tips = (vertex for vertex in walk if vertex not in children)
        self._rank = {tip: rank for rank, tip in enumerate(tips)}
        if len(walk) != len(tree.edges) + 1:
            raise UnreadableError("a TreeMix tree cannot have hybrids of its own")
        spans: dict[str, Span] = {tip: (rank, rank, 1) for tip, rank in self._rank.items()}
        for vertex in reversed(walk):
            if vertex in children:
                firsts, lasts, counts = zip(*map(spans.__getitem__, children[vertex]), strict=True)
                spans[vertex] = min(firsts), max(lasts), sum(counts)
        self._vertex = {span: vertex for vertex, span in spans.items()}

    def vertex(self, subtree: str, line: int) -> str:
        ranks = {self._rank.get(tip, -1) for tip in _TIP.findall(subtree)} or {-1}
        span = (min(ranks), max(ranks), len(ranks))
        if span not in self._vertex:
            raise UnreadableError(
                f"line {line}: the TreeMix migration names {quoted(subtree)}, which is no clade "
                "of the tree"
            )
        return self._vertex[span]
