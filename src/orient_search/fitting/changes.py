"""Say how one network differs from another on the same taxa, as a few edits of their lineages.

Each network is a tree and some further arcs. The two trees are chosen to be alike. Clades are then
set aside, the most disruptive first, until the trees agree: those have moved. Last, the further
arcs are matched by the taxa that they feed. Sets of taxa are bits.
"""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from orient_search.fitting.results import Candidate, Change

#: How many of the most disruptive clades are tried with a second one.
_SUSPECTS = 12


class _Arc(NamedTuple):
    hybrid: str
    recipient: int
    donor: int
    gamma: float


class _Tree:
    """A network with one arc into each hybrid chosen, at first the one with the greatest gamma."""

    def __init__(self, candidate: Candidate, taxa: Sequence[str]) -> None:
        self._bit = {taxon: 1 << number for number, taxon in enumerate(taxa)}
        self.parents: dict[str, dict[str, float]] = {}
        for (tail, head), branch in candidate.graph.edges.items():
            self.parents.setdefault(head, {})[tail] = float(branch.gamma or 1)
        self._upward = list(TopologicalSorter(self.parents).static_order())[::-1]
        self.chosen = {v: max(up, key=up.__getitem__) for v, up in self.parents.items()}

    def below(self) -> dict[str, int]:
        below = {vertex: self._bit.get(vertex, 0) for vertex in self._upward}
        for vertex in self._upward[:-1]:
            below[self.chosen[vertex]] |= below[vertex]
        return below

    def further_arcs(self) -> Iterator[_Arc]:
        below = self.below()
        for vertex, parents in sorted(self.parents.items()):
            for parent in sorted(parents.keys() - {self.chosen[vertex]}):
                donor = parent
                while not below[donor] & ~below[vertex] and donor in self.chosen:
                    donor = self.chosen[donor]
                recipient = below[vertex] or self._fed_by(vertex)
                yield _Arc(vertex, recipient, below[donor] & ~recipient, parents[parent])

    def _fed_by(self, top: str) -> int:
        reached = {top}
        for vertex in self._upward[::-1]:
            if not reached.isdisjoint(self.parents.get(vertex, ())):
                reached.add(vertex)
        return sum(self._bit.get(vertex, 0) for vertex in reached)


def changes(before: Candidate, after: Candidate, taxa: Sequence[str]) -> list[Change]:
    old, new, everyone = _Tree(before, taxa), _Tree(after, taxa), (1 << len(taxa)) - 1
    _make_alike(old, new, everyone)
    old_clades, new_clades = set(old.below().values()), set(new.below().values())

    def named(bits: int) -> list[str]:
        return [taxon for number, taxon in enumerate(taxa) if bits >> number & 1]

    found, staying = list[Change](), everyone
    while _disagreement(old_clades, new_clades, staying):
        clade = _next_move(old_clades, new_clades, staying)[-1]
        below = {each & staying for each in new_clades}
        sides = below | {staying ^ each for each in below}
        around = [side for side in sides if side & clade == clade and side != clade]
        # Its sister as the answer is rooted, unless it hangs from the root.
        around = [side for side in around if {side, clade} <= below - {staying}] or around
        # A clade can only go beside those that are in their places already.
        found.insert(0, Change("moves", named(clade), named(min(around, key=_size) ^ clade)))
        staying ^= clade

    lost = list(old.further_arcs())
    for arc in new.further_arcs():
        among = staying & ~arc.recipient
        same = [each for each in lost if each.recipient == arc.recipient]
        kept = [
            each for each in same if _splits({each.donor}, among) == _splits({arc.donor}, among)
        ]
        if same:
            lost.remove(was := (kept or same)[0])
        if not kept:
            found.append(
                Change(
                    "redirects" if same else "adds",
                    named(arc.recipient),
                    named(arc.donor),
                    arc.gamma,
                    was.hybrid if same else None,
                )
            )
    return found + [Change("drops", named(arc.recipient), vertex=arc.hybrid) for arc in lost]


def _next_move(old: set[int], new: set[int], among: int) -> tuple[int, ...]:
    """The disagreement after the best two clades are set aside and after the first, and that one.

    Of two clades that swapped places, neither helps much until the other is gone too.
    """
    return min(
        (left and _suspects(old, new, among ^ clade)[0][0], left, size, clade)
        for left, size, clade in _suspects(old, new, among)[:_SUSPECTS]
    )


def _suspects(old: set[int], new: set[int], among: int) -> list[tuple[int, int, int]]:
    """The disagreement that is left without each small clade of both trees, its size and itself."""
    shared = _splits(old, among) & _splits(new, among)
    clades = {min(split, among ^ split, key=_size) for split in shared}
    return sorted((_disagreement(old, new, among ^ clade), *_size(clade)) for clade in clades)


def _size(bits: int) -> tuple[int, int]:
    return bits.bit_count(), bits


def _make_alike(old: _Tree, new: _Tree, everyone: int) -> None:
    """Otherwise a gamma that went from 0.49 to 0.51 would pass for a move."""

    def apart() -> tuple[int, ...]:
        both = set(old.below().values()), set(new.below().values()), everyone
        after_two, after_one, *_ = _next_move(*both)
        return after_two, after_one > 0, _disagreement(*both) > 0

    choices = [
        (t, v, p) for t in (old, new) for v, up in t.parents.items() if len(up) > 1 for p in up
    ]
    least, before = apart(), None
    while least != before:
        before = least
        for tree, vertex, parent in choices:
            was, tree.chosen[vertex] = tree.chosen[vertex], parent
            if (now := apart()) < least:
                least = now
            else:
                tree.chosen[vertex] = was


def _splits(clades: set[int], among: int) -> set[int]:
    """How the clades divide some taxa, whatever the root."""
    return {min(clade & among, ~clade & among) for clade in clades} - {0}


def _disagreement(old: set[int], new: set[int], among: int) -> int:
    return len(_splits(old, among) ^ _splits(new, among))
