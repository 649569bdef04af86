"""Constraints on the root and the hybrids, and the space that they leave."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from orient_search.cactus.decomposition import Cactus
from orient_search.cactus.hanging import NONE
from orient_search.cactus.space import Space
from orient_search.errors import InfeasibleError
from orient_search.phrases import quoted, suggestion


class Constraint(NamedTuple):
    kind: Literal["root", "hybrid", "not-hybrid"]
    vertex: int
    #: The constraint as the user gave it.
    wording: str


def vertex_named(cactus: Cactus, name: str, option: str) -> int:
    if name not in cactus.number:
        raise InfeasibleError(
            f"{option} {quoted(name)}: the network has no vertex of that name."
            + suggestion(name, cactus.names)
        )
    return cactus.number[name]


def hybrid_constraints(
    cactus: Cactus, kind: Literal["hybrid", "not-hybrid"], names: Iterable[str]
) -> list[Constraint]:
    """A constraint for each name. A taxon stands for the vertex that it hangs from."""
    constraints = []
    for name in sorted(set(names)):
        vertex = vertex_named(cactus, name, f"--{kind}")
        if cactus.degree[vertex] == 1:
            vertex = cactus.straight_on(vertex, cactus.neighbours[vertex][0])[-1]
        constraints.append(Constraint(kind, vertex, f"--{kind} {quoted(name)}"))
    return constraints


def constrained(cactus: Cactus, constraints: Sequence[Constraint], *, free: bool) -> Space:
    def vertices(kind: str) -> frozenset[int]:
        return frozenset(each.vertex for each in constraints if each.kind == kind)

    root = min(vertices("root"), default=NONE)
    return Space(cactus, free, root, vertices("hybrid"), vertices("not-hybrid"))
