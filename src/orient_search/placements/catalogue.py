"""Number the admissible placements, so that workers can take ranges and samples can be uniform."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from orient_search.blocks.hanging import NONE
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.placements import cactus, counting
from orient_search.placements.orientation import Hybrid, Orientation, Placement
from orient_search.placements.space import Space


class Catalogue:
    """A sequence of all admissible placements, in memory that does not grow with their number."""

    def __init__(self, space: Space, deadline: Deadline, *, by_orientation: bool = False) -> None:
        """With `by_orientation`, a placement is listed once for each of its roots."""
        whole = counting.Sum(
            space, deadline, Term.of, by_orientation=by_orientation, from_base=True
        ).total()
        self._whole = Term.lifted(whole)
        self.size = self._whole.size

    def __getitem__(self, number: int) -> Placement:
        return self._whole.placement(number)


@dataclass(slots=True, eq=False, repr=False)
class Term:
    """A count of placements that remembers the sums and products that made it."""

    size: int
    parts: tuple["Term", "Term"] | None = None
    is_product: bool = False
    #: A hybrid, or a leaf to lose.
    choice: Hybrid | int | None = None

    @staticmethod
    def of(choice: Hybrid | int) -> "Term":
        return Term(1, choice=choice)

    @staticmethod
    def lifted(value: "Term | int") -> "Term":
        return value if isinstance(value, Term) else Term(value)

    def placement(self, number: int) -> Placement:
        """A number below `size` picks one branch of each sum, and both of each product."""
        hybrids, lost_leaf = [], NONE
        pending = [(self, number)]
        while pending:
            term, number = pending.pop()
            while term.parts:
                one, other = term.parts
                if term.is_product:
                    number, rest = divmod(number, one.size)
                    pending.append((one, rest))
                    term = other
                elif number < one.size:
                    term = one
                else:
                    term, number = other, number - one.size
            if isinstance(term.choice, Hybrid):
                hybrids.append(term.choice)
            elif term.choice is not None:
                lost_leaf = term.choice
        return Placement(tuple(sorted(hybrids)), lost_leaf)

    def __add__(self, value: "Term | int") -> "Term":
        other = Term.lifted(value)
        return Term(self.size + other.size, (self, other)) if other.size else self

    def __mul__(self, value: "Term | int") -> "Term":
        if value == 1:
            return self
        other = Term.lifted(value)
        return Term(self.size * other.size, (self, other), is_product=True)

    __radd__ = __add__
    __rmul__ = __mul__


def placements(space: Space, deadline: Deadline = NO_DEADLINE) -> Iterator[Placement]:
    """Each admissible placement, lazily."""
    if not space.is_plain_cactus:
        catalogue = Catalogue(space, deadline)
        yield from map(catalogue.__getitem__, range(catalogue.size))
        return
    skeleton = space.skeleton
    hybrid_at = [
        {vertex: Hybrid.on_cycle(cycle, position) for position, vertex in enumerate(cycle)}
        for cycle in skeleton.blocks
    ]
    for family in cactus.families(space):
        lost_leaf = family.root if skeleton.degree[family.root] == 1 else NONE
        for vertices in product(*family.choices):
            yield Placement(tuple(sorted(map(dict.__getitem__, hybrid_at, vertices))), lost_leaf)


def orientations(space: Space) -> Iterator[Orientation]:
    """Each admissible placement from each of its roots, lazily."""
    for placement in placements(space):
        for root in space.roots(placement):
            yield Orientation(space.skeleton, root, placement.hybrids)
