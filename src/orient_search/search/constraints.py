"""Constraints on the root and the hybrids, and the space that they leave."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.blocks.space import Space
from orient_search.errors import InfeasibleError
from orient_search.phrases import quoted, suggestion


class Constraint(NamedTuple):
    kind: Literal["root", "hybrid", "not-hybrid"]
    vertex: int
    #: The constraint as the user gave it.
    wording: str


def vertex_named(skeleton: Skeleton, name: str, option: str) -> int:
    if name not in skeleton.number:
        raise InfeasibleError(
            f"{option} {quoted(name)}: the network has no vertex of that name."
            + suggestion(name, skeleton.names)
        )
    return skeleton.number[name]


def hybrid_constraints(
    skeleton: Skeleton, kind: Literal["hybrid", "not-hybrid"], names: Iterable[str]
) -> list[Constraint]:
    """A constraint for each name. A taxon stands for the vertex that it hangs from."""
    constraints = []
    for name in sorted(set(names)):
        vertex = vertex_named(skeleton, name, f"--{kind}")
        if skeleton.degree[vertex] == 1:
            vertex = skeleton.straight_on(vertex, skeleton.neighbours[vertex][0])[-1]
        constraints.append(Constraint(kind, vertex, f"--{kind} {quoted(name)}"))
    return constraints


def constrained(skeleton: Skeleton, constraints: Sequence[Constraint], *, free: bool) -> Space:
    def vertices(kind: str) -> frozenset[int]:
        return frozenset(each.vertex for each in constraints if each.kind == kind)

    root = min(vertices("root"), default=NONE)
    return Space(skeleton, free, root, vertices("hybrid"), vertices("not-hybrid"))
