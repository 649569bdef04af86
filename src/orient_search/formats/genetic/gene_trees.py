"""Read many Newick trees at once into flat arrays, keeping only their shapes and leaves.

Each step works on a whole run of trees, and keeps line ends in place for the sake of messages.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import compress, filterfalse

import numpy as np
from numpy.typing import NDArray

from orient_search.advice import advise
from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Name, Origin
from orient_search.evidence.support.quartets import Indices
from orient_search.evidence.support.trees import MAX_LEAVES_IN_TREE, Forest, GeneTrees
from orient_search.formats.genetic.branches import Branches, Repeats
from orient_search.formats.genetic.detection import NETWORK_AS_DATA, is_nexus
from orient_search.formats.genetic.faults import MAX_LINES, bad_line, check_count
from orient_search.formats.genetic.nexus import tree_blocks
from orient_search.formats.genetic.streams import Advance
from orient_search.formats.genetic.tokens import Masked, shown
from orient_search.formats.spreadsheet import SHEET_ERRORS
from orient_search.phrases import counted

#: The most characters in one tree without its comments, and the most leaves in all the trees.
MAX_TREE_CHARACTERS, MAX_LEAVES = 2**22, 50_000_000
_RUN_CHARACTERS = 2**18
_OPEN, _CLOSE, _COMMA, _END = b"(),;"
_MARKS_TO_COMMAS = bytes.maketrans(b"();", b",,,")
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b"(),;"))
_LENGTH = re.compile(r":[ \t]*+(?>[-+.\d][-+.\deE]*+|(?i:nan|inf|na)\b|)(?=\s*+[,():;]|[ \t]*+\n)")
_WRAPPED_LENGTH = r":[ \t]*+(\n\s*+)[-+.\d][-+.\deE]*+"
_MIGRATION = r"\n[\d.e-]++ (?:(?:NA|-?nan|[<\d.e+-]++) ){3}"
_DECIMAL_COMMA = r":(\d++,\d++)[-+\deE]*+[,)]"
_UNENDED_TREE = re.compile(r"(\)[^(),;\n]*+)(?=\n\s*+[^),;])")
_HYBRID = r"#(?:(?:H|LGT|R)\d++|(?<=[(,]#)\w++)(?=\s*+[(),;:])"
_SHEET_ERROR = "|".join(map(re.escape, sorted(SHEET_ERRORS)))
#: Neither a spreadsheet's #N/A nor a hybrid's tag starts a comment.
_COMMENT = rf"(?m)^(?!(?:{_SHEET_ERROR})\t)#(?!\w++[ \t]*+[:,)]).*"
#: A row of a table with one tree, in the quotation marks that R and spreadsheets give it.
_QUOTED_TREE = r'(?m)^[^(\n]*"(\([^"\n]*;)"[^(\n]*+$'
#: A line with counts of taxa and trees, R's mark for a tree that could not be inferred, or a row of
#: a table that has no tree, such as its header.
_BETWEEN_TREES = r"\s*+(?:\d++(?: ++\d++)?|NA)?\s*+|.*\t.*"
#: What may stand before a tree on its line: a word, `tree name =`, or the cells of a table.
_TREE_NAME = r"\S*+|(?:\S++ ++)?[^\s=]++ *+=|.*\t"
_WEIGHT = r"\[&[Ww] ++(?!1(?:\.0*+)? *+\])"
_NAME_IN_CHAIN = r"tree (?:STATE_|gen\.|rep\.)[1-9]\d{0,12}000 "


class TreeCollector:
    """Gathers the trees of several texts into one forest.

    A branch of at most `collapse_length`, or with at most `collapse_support`, is unresolved.
    """

    def __init__(
        self, collapse_length: float | None = None, collapse_support: float | None = None
    ) -> None:
        self._branches = Branches(collapse_length, collapse_support)
        #: The number of each label of a leaf.
        self.labels: dict[str, int] = {}
        self._has_weights = self._is_chain = False
        self._forests: list[Forest] = []
        self._leaves = self._missing = 0
        self._repeats = Repeats()

    def data(self, names: Sequence[Name], origin: Origin) -> GeneTrees:
        """All the trees that were added. `names` has the name of each label."""
        forest = self._branches.collapsed(Forest.joined(self._forests))
        origin = origin.noting(self._notes())._replace(doubts=tuple(self._doubts()))
        return GeneTrees(forest, names, origin)

    def _notes(self) -> Iterator[str]:
        if self._has_weights:
            yield (
                "the weights of the gene trees, as in [&W 0.5], are not used: each tree counts once"
            )
        yield from self._branches.notes
        if self._missing:
            yield f"left out {counted(self._missing, 'line')} with no gene tree"

    def _doubts(self) -> Iterator[str]:
        """Signs that the trees overstate their evidence."""
        if self._is_chain:
            yield (
                "the gene trees are named like the samples of a chain of BEAST or MrBayes. Each "
                "counts as a locus, so several trees of one gene make z too large. Give one tree "
                "for each gene"
            )
        yield from self._branches.doubts
        yield from self._repeats.doubts()

    def add(self, text: str, advance: Advance) -> None:
        """Add the trees of a file in Newick or NEXUS."""
        before, done = len(self._forests), 0
        self._has_weights |= bool(re.search(_WEIGHT, text))
        self._is_chain |= bool(re.search(_NAME_IN_CHAIN, text))
        if is_nexus(text):
            blocks = list(tree_blocks(self._branches.marked(text)))
        else:
            masked = Masked(self._branches.marked(_trees_only(text)))
            blocks = [(masked.text, 1, masked.restored)]
        size = sum(len(newick) for newick, _, _ in blocks)
        for newick, line, label_of in blocks:
            numbers: dict[bytes, int] = {}
            for run in _runs(newick):
                advance(done / size)
                check_count(len(run), MAX_TREE_CHARACTERS, "characters before a ';'", line)
                if run.strip("; \t\n"):
                    self._add_run(run, line, label_of, numbers)
                line, done = line + run.count("\n"), done + len(run)
        if len(self._forests) == before:
            raise UnreadableError("there are no trees")

    def _add_run(
        self, text: str, line: int, label_of: Callable[[str], str], numbers: dict[bytes, int]
    ) -> None:
        """Add some whole trees. `numbers` remembers the label's number for each leaf's spelling."""
        trees = _Tokens(_bare(text, line), line)
        is_leaf = trees.leaves()
        self._missing += trees.missing
        words = list(compress(trees.words, is_leaf.tolist()))
        for word in filterfalse(numbers.__contains__, words):
            label = word.decode().strip()
            if cause := _fault_in(label):
                place = next(i for i in np.flatnonzero(is_leaf) if trees.words[i] == word)
                raise trees.error(place, cause)
            numbers[word] = self.labels.setdefault(label_of(label), len(self.labels))
        self._leaves += max(len(words), text.count("("))
        check_count(self._leaves, MAX_LEAVES, "leaves in all the trees")
        if words:
            leaves = np.fromiter(map(numbers.__getitem__, words), np.int32, len(words))
            closing = trees.closing()
            self._forests.append(Forest(leaves, *trees.clades(is_leaf, closing)))
            self._branches.add(text, closing)
            self._repeats.add(text)


def _trees_only(text: str) -> str:
    """Newick with the lines around its trees left blank."""
    check_count(text.count("\n"), MAX_LINES, "lines")
    if ';"' in text and "(" not in re.sub(_QUOTED_TREE, "", text):
        return re.sub(rf"{_QUOTED_TREE}|^.+", lambda row: row[1] or "NA", text)
    if "\n//" in text or text.startswith("//"):
        # ms and its like write their command, seeds and haplotypes.
        text = re.sub(r"(?m)^(?![ \t]*+(\[[\d.e+]++\])?\().+", "", text)
    return re.sub(_COMMENT, "", text) if "#" in text else text


def _fault_in(label: str) -> str | None:
    """Why a leaf cannot have this masked label, if it cannot."""
    if not label:
        return "a leaf has no name"
    if label[0] in "'\"":
        return f"the quotation mark of {shown(label)} is never closed"
    if "\n" in label or "\t" in label or label.count("\0") > 2:
        return "a ',' is missing between two leaves"
    return None


def _no_tree(text: str) -> str:
    return f"expected a gene tree, not {shown(text.strip())}{advise(NETWORK_AS_DATA)}"


def _runs(text: str) -> Iterator[str]:
    """The text in pieces that end where trees do."""
    start = 0
    while start < len(text):
        end = text.rfind(";", start, start + _RUN_CHARACTERS) + 1 or text.find(";", start) + 1
        end = end or len(text)
        yield text[start:end]
        start = end


def _bare(text: str, line: int) -> str:
    """Trees without their lengths, each ending in a semicolon."""

    def error(found: re.Match[str], cause: str) -> UnreadableError:
        return bad_line(line + found.string.count("\n", 0, found.end()), cause)

    if "#" in text and (hybrid := re.search(_HYBRID, text)):
        cause = f"this is a network, not a gene tree: it has the hybrid {shown(hybrid[0])}"
        raise error(hybrid, f"{cause}{advise(NETWORK_AS_DATA)}")
    if migration := re.search(_MIGRATION, text):
        cause = "this is a network of TreeMix, not gene trees"
        raise error(migration, cause + advise(NETWORK_AS_DATA))
    if not re.search(r":\d*\.", text) and (length := re.search(_DECIMAL_COMMA, text)):
        raise error(length, f"the length {shown(length[1])} has a decimal comma. Use a point")
    text = _LENGTH.sub("", re.sub(_WRAPPED_LENGTH, r"\1", text.rstrip() + ";"))
    if ":" in text:
        # The name before a tree, such as chr1:1-5000, may have a colon.
        text = re.sub(r"(?m)^[^(),;\s]++[ \t]++(?=\()", "", text)
        if length := re.search(r":[^(),;\n]*", text):
            before = text[text.rfind("\n", 0, length.start()) + 1 : length.start()]
            if not any(mark in before for mark in "(),"):
                raise error(length, _no_tree(before + length[0]))
            raise error(length, f"{shown(length[0][1:])} is not a branch length")
    return _UNENDED_TREE.sub(r"\1;", text)


class _Tokens:
    """Bare trees, cut at their brackets, commas and semicolons. Word i stands before mark i."""

    def __init__(self, text: str, line: int) -> None:
        data = text.encode(errors="replace")
        self.words = data.translate(_MARKS_TO_COMMAS).split(b",")[:-1]
        self._marks = np.frombuffer(data.translate(None, _ALL_BUT_MARKS), np.uint8)
        self._opens, self._closes = self._marks == _OPEN, self._marks == _CLOSE
        #: The brackets that are open after each mark.
        self._depth = (self._opens.view(np.int8) - self._closes.view(np.int8)).cumsum()
        self._line = line
        #: The lines, below any header, that stand where a tree should. Counted by `leaves`.
        self.missing = 0

    def error(self, place: int | np.integer, cause: str) -> UnreadableError:
        return bad_line(self._line_of(place), cause)

    def _line_of(self, place: int | np.integer) -> int:
        return self._line + (b"".join(self.words[:place]) + self.words[place].rstrip()).count(b"\n")

    def leaves(self) -> NDArray[np.bool_]:
        """Which words are leaves. Raises UnreadableError unless the trees are well formed."""
        marks, depth = self._marks, self._depth
        previous = np.roll(marks, 1)
        faults = {
            "a ')' has no '('": depth < 0,
            "the tree is cut short, or a ')' is missing": (marks == _END) & (depth > 0),
            "a ',' is outside all brackets": (marks == _COMMA) & (depth == 0),
            "a ',' or ';' is missing before a '('": self._opens & (previous == _CLOSE),
        }
        if found := [(int(at.argmax()), cause) for cause, at in faults.items() if at.any()]:
            raise self.error(*min(found))
        inner = self._opens & (previous != _END)
        if b"".join(compress(self.words, inner.tolist())).strip():
            place = next(int(i) for i in np.flatnonzero(inner) if self.words[i].strip())
            raise self.error(place, "a ',' is missing before a '('")
        for place in np.flatnonzero(previous == _END).tolist():
            if self.words[place].strip():
                self._check_preamble(place)
        is_leaf: NDArray[np.bool_] = ((previous == _OPEN) | (previous == _COMMA)) & ~self._opens
        return is_leaf

    def _check_preamble(self, place: int) -> None:
        """Refuse text before a tree, unless it is the tree's name or the lines of a table."""
        text = self.words[place].decode() + "\n" * (not self._opens[place])
        *above, name = text.split("\n")
        stray = [line for line in above if not re.fullmatch(_BETWEEN_TREES, line)]
        if stray := stray or [name] * (not re.fullmatch(_TREE_NAME, name.strip(" "))):
            self.words[place] = text[: text.index(stray[0]) + len(stray[0])].encode()
            raise self.error(place, _no_tree(stray[0]))
        self.missing += sum(bool(re.search(r"[^\s\d]", line)) for line in above[1:])

    def closing(self) -> Indices:
        """For each '(', how many ')' come before its own."""
        # At any one depth, the nth bracket to open is the nth to close.
        opened = self._depth[self._opens].argsort(kind="stable")
        closing = np.empty(len(opened), np.intp)
        closing[opened] = self._depth[self._closes].argsort(kind="stable")
        return closing

    def clades(self, is_leaf: NDArray[np.bool_], closing: Indices) -> tuple[NDArray[np.int32], ...]:
        """The start, stop and distance to the parent of each clade, as a Forest has them."""
        opens, closes = np.flatnonzero(self._opens), np.flatnonzero(self._closes)
        depth, leaves_so_far = self._depth[opens], is_leaf.cumsum(dtype=np.int32)
        by_depth = depth.argsort(kind="stable")
        start, stop = leaves_so_far[opens], leaves_so_far[closes[closing]]
        # The parent is the last clade to open at one depth less.
        keys = depth[by_depth] * len(opens) + by_depth
        to_parent = np.empty(len(opens), np.int32)
        to_parent[by_depth] = by_depth - by_depth[keys.searchsorted(keys - len(opens)) - 1]
        to_parent[depth == 1] = 0
        if (stop - start).max() > MAX_LEAVES_IN_TREE:
            line = self._line_of(opens[(stop - start).argmax()])
            check_count(int((stop - start).max()), MAX_LEAVES_IN_TREE, "leaves in one tree", line)
        return start, stop, to_parent
