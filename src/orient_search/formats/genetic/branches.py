"""What lengths and supports tell of gene trees: which branches to trust, and which loci recur."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from orient_search.advice import spelt
from orient_search.evidence.support.quartets import Floats, Indices
from orient_search.evidence.support.trees import Forest
from orient_search.formats.newick.syntax import COMMENT, QUOTED_WORD, flattened

#: Where no site resolves a branch, IQ-TREE and RAxML give it a length of up to this.
_NO_LENGTH = 3e-6
#: The share of such branches, or of repeated trees, that gets a warning.
_MANY = 0.02
#: RAxML writes its least length, 1e-6, as 1.0000005e-6.
_SLACK = 1 + 1e-6

_NUMBER = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_AFTER_CLADE = re.compile(
    rf"{QUOTED_WORD}|{COMMENT}|\)((?>(?:{QUOTED_WORD}|{COMMENT}|[^(),;\[\]])*))"
)
#: In a comment as BEAST, MrBayes, FigTree or NHX have it; as the label, or its last part, which in
#: IQ-TREE's 95/100 is the bootstrap; or as a whole comment, as RAxML has it.
_SUPPORTS = (
    rf"[&,:](?i:posterior|prob|pp|support|bootstrap|label|B)=\"?(?:[\d.]*+/)*({_NUMBER})\"?[,:\]]",
    rf"^\s*+['\"]?(?:[^\s/:\[]*+/)*({_NUMBER})%?['\"]?\s*+(?:[:\[]|$)",
    rf"\[({_NUMBER})\]",
)
_SUPPORT = re.compile(rf"\)(?:\x01({_NUMBER}))?")
_LENGTH = re.compile(rf"\)[^(),;:]*+(?::\s*+([-+]?{_NUMBER}))?")
_FINE_LENGTH = re.compile(r":\s*+(\d*+\.\d{4,}+)")
#: Loci that are not the same hardly agree in so many different lengths, or in so many trees.
_TELLING_LENGTHS, _TELLING_TREES = 4, 20


class Branches:
    """Makes the branches that are at most this long, or this well supported, unresolved.

    A support below 1 is a share, and any other is a percentage, in the option and in the trees.
    """

    def __init__(self, collapse_length: float | None, collapse_support: float | None) -> None:
        self._most_length, self._most_support = collapse_length, collapse_support
        self._lengths: list[Floats] = []
        self._supports: list[Floats] = []
        #: What to tell the user. `collapsed` fills them.
        self.notes: list[str] = []
        self.doubts: list[str] = []

    def marked(self, text: str) -> str:
        """The text with each support right after its bracket, where it outlives the comments."""
        if self._most_support is None:
            return text
        return _AFTER_CLADE.sub(
            lambda m: m[0] if m[1] is None else _with_support(m[1]), flattened(text)
        )

    def add(self, text: str, closing: Indices) -> None:
        """Keep the lengths and supports in `marked` text. Its `closing[i]`-th ')' ends clade i."""
        self._lengths.append(_numbers(_LENGTH, text)[closing])
        if self._most_support is not None:
            self._supports.append(_numbers(_SUPPORT, text)[closing])

    def collapsed(self, forest: Forest) -> Forest:
        """The trees that were added, given as one forest, without their short or weak branches."""
        is_root = forest.to_parent == 0
        tree, sizes = is_root.cumsum() - 1, forest.stop - forest.start
        leaves = sizes[is_root][tree]
        is_inner = (sizes > 1) & (sizes < leaves - 1)
        # The two branches at a root with two children are one branch of the unrooted tree.
        tops = np.flatnonzero(is_inner & is_root[np.arange(len(tree)) - forest.to_parent])
        one, other = tops[:-1], tops[1:]
        are_one = (tree[one] == tree[other]) & (sizes[one] + sizes[other] == leaves[one])
        one, other = one[are_one], other[are_one]
        lengths, supports = np.concatenate(self._lengths), np.full(len(tree), np.nan)
        lengths[one] = lengths[other] = lengths[one] + lengths[other]
        is_lost = np.zeros(len(tree), bool)
        if self._most_length is not None:
            is_lost |= lengths <= self._most_length * _SLACK
        if (most := self._most_support) is not None:
            supports = _percentages(np.where(is_root, np.nan, np.concatenate(self._supports)), tree)
            supports[one] = supports[other] = np.fmin(supports[one], supports[other])
            is_lost |= supports <= (most if most >= 1 else 100 * most) * _SLACK
        kept = forest.with_clades(~(is_lost & is_inner))
        is_inner[other] = False
        self._report(lengths[is_inner], supports[is_inner], is_lost[is_inner])
        return kept

    def _report(self, lengths: Floats, supports: Floats, is_lost: NDArray[np.bool_]) -> None:
        whole = f"of the {len(lengths):,} inner branches of the gene trees"
        if self._most_length is not None or self._most_support is not None:
            self.notes.append(f"collapsed {is_lost.sum():,} {whole}")
        asked = (("length", self._most_length, lengths), ("support", self._most_support, supports))
        for what, most, values in asked:
            if most is not None and (lacking := np.isnan(values).sum()):
                self.notes.append(f"no {what} to collapse by was found on {lacking:,} {whole}")
        short = (lengths[~is_lost] <= _NO_LENGTH).sum()
        if self._most_length is None and short > _MANY * len(lengths):
            self.doubts.append(
                f"{short:,} {whole} have no length, or next to none. Programs resolve those "
                "arbitrarily, often alike in every tree, which passes for evidence. Leave them "
                f"unresolved with {spelt('--collapse-length', f'{_NO_LENGTH:f}')}"
            )


class Repeats:
    """Notices loci that are given twice, though perhaps rerooted or with supports added."""

    def __init__(self) -> None:
        self._seen: set[int] = set()
        self._trees = self._repeated = 0

    def add(self, text: str) -> None:
        """Count the repeats in some trees. Without lengths, only a repeat of them all shows."""
        trees = [tree for tree in text.split(";" if ";" in text else "\n") if "(" in tree]
        self._trees += len(trees)
        if len(set(trees)) >= _TELLING_TREES and self._is_seen(text.strip()):
            self._repeated += len(trees)
            return
        for tree in trees:
            lengths = frozenset(_FINE_LENGTH.findall(tree))
            self._repeated += len(lengths) >= _TELLING_LENGTHS and self._is_seen(lengths)

    def _is_seen(self, fingerprint: object) -> bool:
        before = len(self._seen)
        self._seen.add(hash(fingerprint))
        return len(self._seen) == before

    def doubts(self) -> Iterator[str]:
        if self._repeated > _MANY * self._trees:
            yield (
                f"{self._repeated:,} of the {self._trees:,} gene trees repeat an earlier one, down "
                "to any branch lengths. A locus that is given twice counts twice, which overstates "
                "the evidence. Give one tree for each locus"
            )


@lru_cache(maxsize=1024)
def _with_support(after: str) -> str:
    """A closing bracket, the support in the text `after` it if there is one, and that text."""
    found = next(filter(None, (re.search(form, after) for form in _SUPPORTS)), None)
    return f")\x01{found[1] if found else ''}\x01{after}"


def _numbers(pattern: re.Pattern[str], text: str) -> Floats:
    return np.array([float(word or "nan") for word in pattern.findall(text)])


def _percentages(supports: Floats, tree: Indices) -> Floats:
    """Supports out of 100. A tree with none but 0 and 1 has the scale of most others."""
    is_of_100 = np.bincount(tree, supports > 1) > 0
    is_of_1 = ~is_of_100 & (np.bincount(tree, (supports > 0) & (supports < 1)) > 0)
    if is_of_1.sum() >= is_of_100.sum():
        is_of_1 = ~is_of_100
    return np.where(is_of_1[tree], 100 * supports, supports)
