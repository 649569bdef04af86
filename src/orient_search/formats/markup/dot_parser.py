"""Parse DOT to the vertices and edges that Graphviz would find, without recursion."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from orient_search.errors import UnreadableError
from orient_search.formats import size
from orient_search.formats.markup.dot_tokens import KEYWORDS, MARKS, Tokens

Attributes = dict[str, str]

#: Only these are kept, so that handing defaults down takes constant time.
_KEPT = frozenset(
    {"label", "name", "shape", "style", "dir", "key", "size", "length", "support", "gamma"}
)
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_IN_STRINGS = {'\\"': '"', "\\\n": ""}
_PLAIN = re.compile(r"[^\d.-][^.]*|-?(?:\d++(?:\.\d*+)?|\.\d++)", re.ASCII)


@dataclass
class Drawing:
    """One graph of a DOT file, with the attributes that say how it is drawn."""

    directed: bool
    attributes: Attributes = field(default_factory=dict)
    #: Attributes are shared between vertices and between edges, so none is changed in place.
    vertices: dict[str, Attributes] = field(default_factory=dict)
    edges: list[tuple[str, str, Attributes]] = field(default_factory=list)
    #: The vertices that have a statement of their own.
    declared: set[str] = field(default_factory=set)
    #: Bare names such as 1a and a.b, which Graphviz would split or refuse.
    irregular: list[str] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class _Subgraph:
    members: list[str] = field(default_factory=list)
    #: A name finds a subgraph again only within the same parent.
    inner: dict[str | int, "_Subgraph"] = field(default_factory=dict)
    defaults: dict[str, Attributes] = field(default_factory=dict)
    is_empty: bool = True


@dataclass(slots=True)
class _Scope:
    subgraph: _Subgraph
    node: Attributes
    edge: Attributes
    #: The ends so far of the statement that is being read.
    ends: list[list[str] | _Subgraph] = field(default_factory=list)


def shown(text: str, vertex: str = "") -> str:
    """What Graphviz draws for a label."""
    if "\\" not in text:
        return text
    drawn = {"\\\\": "\\", "\\n": "\n", "\\N": vertex or "\\N"}
    return _ESCAPE.sub(lambda escape: drawn.get(escape[0], escape[0]), text)


def drawings(text: str) -> Iterator[Drawing]:
    tokens, at = Tokens(text), 0
    if tokens.is_exhausted(at):
        raise UnreadableError("the DOT holds no graph")
    edges = size.Tally("edges")
    gathered = size.Tally("members of subgraphs, counted at each use", size.MAX_TOKENS // 4)
    while not tokens.is_exhausted(at):
        parser = _Parser(tokens, at, edges, gathered)
        yield parser.parse()
        at = parser.at + (tokens.words[parser.at] == ";")


class _Parser:
    def __init__(self, tokens: Tokens, at: int, edges: size.Tally, gathered: size.Tally) -> None:
        self._edges, self._gathered = edges, gathered
        self._tokens, self._words, self.at = tokens, tokens.words, at
        self._is_strict = self._take("strict")
        self._drawing = Drawing(directed=self._take("digraph"))
        if not (self._drawing.directed or self._take("graph")):
            raise tokens.error(self.at, "graph or digraph")
        self._arrow = "->" if self._drawing.directed else "--"
        self._scopes = [_Scope(_Subgraph(), {}, {})]
        #: The name that each token spells, once it has been seen as a vertex.
        self._names: dict[str, str] = {}
        self._merged: dict[tuple[str, ...], int] = {}

    def parse(self) -> Drawing:
        if self._words[self.at] != "{":
            self._identifier("'{'")
        self._expect("{")
        while True:
            scope = self._scopes[-1]
            if not scope.ends:
                self._plain_edges(scope)
            word = self._words[self.at].lower()
            if word in ("{", "subgraph"):
                self._open(scope)
                continue
            if scope.ends or not (word in ("}", ";") or word in KEYWORDS):
                self._vertices_or_setting(scope)
            elif word == "}":
                self.at += 1
                if len(self._scopes) == 1:
                    return self._drawing
                scope = self._close()
            elif not self._take(";"):
                self._defaults(scope, word)
            if scope.ends and not self._take(self._arrow):
                self._finish(scope)

    def _plain_edges(self, scope: _Scope) -> None:
        """A short cut through statements such as `a -> b;`, which most of a large file is."""
        if self._is_strict or len(self._scopes) > 1:
            return
        words, at, arrow, names = self._words, self.at, self._arrow, self._names
        edges = self._drawing.edges
        while words[at + 1] == arrow and words[at + 3] in (";", "["):
            tail = names.get(words[at]) or self._new_vertex(words[at], scope)
            head = tail and (names.get(words[at + 2]) or self._new_vertex(words[at + 2], scope))
            if not (tail and head):
                break
            if words[at + 3] == ";":
                edges.append((tail, head, scope.edge))
                at += 4
            else:
                self.at = at + 3
                self._join([tail], [head], scope, self._attributes())
                at = self.at + (words[self.at] == ";")
        self.at = at

    def _new_vertex(self, word: str, scope: _Scope) -> str | None:
        """The vertex of a token that is simple to read."""
        if word.isidentifier():
            name = None if word.lower() in KEYWORDS else word
        elif word[:1] == '"':
            name = None if "\\" in word else word[1:-1]
        else:
            name = word if word.isdecimal() else None
        if name:
            self._names[word] = name
            self._drawing.vertices.setdefault(name, scope.node)
        return name

    def _take(self, word: str) -> bool:
        is_next = self._words[self.at].lower() == word
        self.at += is_next
        return is_next

    def _expect(self, word: str) -> None:
        if not self._take(word):
            raise self._tokens.error(self.at, f"'{word}'")

    def _identifier(self, what: str) -> str:
        word = self._words[self.at]
        if word in MARKS or word.lower() in KEYWORDS:
            raise self._tokens.error(self.at, what)
        self.at += 1
        if word[0] not in '"<':
            return word
        parts = [word]
        while self._take("+"):
            if self._words[self.at][:1] not in ('"', "<"):
                raise self._tokens.error(self.at, "a quoted string")
            parts.append(self._words[self.at])
            self.at += 1
        return "".join(map(_content, parts))

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._words[self.at] == "[":
            self.at += 1
            while self._words[self.at] != "]":
                key = self._identifier("an attribute or ']'")
                self._expect("=")
                value = self._identifier("a value")
                if key in _KEPT:
                    attributes[key] = value
                self.at += self._words[self.at] in (",", ";")
            self.at += 1
        return attributes

    def _defaults(self, scope: _Scope, keyword: str) -> None:
        if keyword not in ("graph", "node", "edge"):
            raise self._tokens.error(self.at, "a statement or '}'")
        self.at += 1
        if self._words[self.at] != "[":
            raise self._tokens.error(self.at, f"'[' after the keyword {keyword}")
        given = self._attributes()
        given.pop("key", None)
        scope.subgraph.defaults.setdefault(keyword, {}).update(given)
        if keyword == "node":
            scope.node = scope.node | given
        elif keyword == "edge":
            scope.edge = scope.edge | given
        elif len(self._scopes) == 1:
            self._drawing.attributes.update(given)

    def _vertices_or_setting(self, scope: _Scope) -> None:
        first = self.at
        expected = f"a vertex, an edge with {self._arrow} or '}}'"
        name = self._identifier("a vertex" if scope.ends else expected)
        if not scope.ends and self._take("="):
            value = self._identifier("a value")
            if len(self._scopes) == 1:
                self._drawing.attributes[name] = value
            return
        names = []
        while True:
            if self._words[first] == name and not _PLAIN.fullmatch(name):
                self._drawing.irregular.append(name)
            names.append(name)
            self._drawing.vertices.setdefault(name, scope.node)
            for _ in range(2):
                if self._take(":"):
                    self._identifier("a port")
            if not self._take(","):
                break
            first, name = self.at, self._identifier("a vertex")
        scope.ends.append(names)
        scope.subgraph.members += names
        scope.subgraph.is_empty = False

    def _open(self, scope: _Scope) -> None:
        key: str | int = self.at
        if self._take("subgraph") and self._words[self.at] != "{":
            key = self._identifier("'{'")
        self._expect("{")
        subgraph = scope.subgraph.inner.setdefault(key, _Subgraph())
        own = subgraph.defaults
        node, edge = scope.node | own.get("node", {}), scope.edge | own.get("edge", {})
        self._scopes.append(_Scope(subgraph, node, edge))

    def _close(self) -> _Scope:
        subgraph = self._scopes.pop().subgraph
        scope = self._scopes[-1]
        scope.ends.append(subgraph)
        scope.subgraph.is_empty &= subgraph.is_empty
        return scope

    def _finish(self, scope: _Scope) -> None:
        ends, scope.ends = scope.ends, []
        given = self._attributes()
        if len(ends) == 1 and isinstance(ends[0], list):
            vertices = self._drawing.vertices
            self._drawing.declared.update(ends[0])
            vertices.update({name: vertices[name] | given for name in ends[0]})
        for pair in pairwise(ends):
            if not any(isinstance(end, _Subgraph) and end.is_empty for end in pair):
                self._join(self._members(pair[0]), self._members(pair[1]), scope, given)

    def _members(self, end: list[str] | _Subgraph) -> list[str]:
        if isinstance(end, list):
            return end
        members, stack = [], [end]
        while stack:
            subgraph = stack.pop()
            members += subgraph.members
            stack += subgraph.inner.values()
            self._gathered.add(1 + len(subgraph.members))
        return list(dict.fromkeys(members))

    def _join(self, tails: list[str], heads: list[str], scope: _Scope, given: Attributes) -> None:
        edges, data = self._drawing.edges, scope.edge | given
        self._edges.add(len(tails) * len(heads))
        if not (self._is_strict or "key" in given):
            edges += [(tail, head, data) for tail in tails for head in heads]
            return
        # In a strict graph, or with the same key, a repeated edge is the earlier one restyled.
        for tail in tails:
            for head in heads:
                pair = (tail, head) if self._drawing.directed else sorted((tail, head))
                key = (*pair, "" if self._is_strict else given["key"])
                if (index := self._merged.setdefault(key, len(edges))) == len(edges):
                    edges.append((tail, head, data))
                else:
                    edges[index] = (*edges[index][:2], edges[index][2] | given)


def _content(string: str) -> str:
    """A string without its quotes or angle brackets. Graphviz keeps most backslashes."""
    if string[0] == "<" or "\\" not in string:
        return string[1:-1]
    return _ESCAPE.sub(lambda escape: _IN_STRINGS.get(escape[0], escape[0]), string[1:-1])
