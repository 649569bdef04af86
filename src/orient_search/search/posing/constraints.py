"""Constraints on the root, the hybrids and the class, and the space that they leave."""

import unicodedata
from collections.abc import Iterable, Sequence, Set
from typing import Any, Literal, NamedTuple

from orient_search.advice import Hint, advise, spelt
from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.errors import InfeasibleError
from orient_search.phrases import Unabridged, listing, quoted, suggestion
from orient_search.placements.orientation import Placement
from orient_search.placements.space import Space
from orient_search.search.posing.descriptions import KINDS, Descriptions
from orient_search.search.posing.vertex_names import VertexNames

_AS_TAXON = Hint("list it in", "--taxa", after=" if it was sampled")


class Constraint(NamedTuple):
    kind: Literal["root", "hybrid", "not-hybrid", "admixed", "unadmixed", "class", "keep-hybrids"]
    #: A vertex; or the class; or the hybrids to keep.
    subject: Any
    #: The constraint as the user gave it.
    wording: str
    #: The taxon that was named, where it stands for the vertex that it hangs from.
    taxon: int = NONE


def vertex_named(skeleton: Skeleton, name: str, option: str) -> int:
    """The vertex that the user means by a name or a description after `option`."""
    if name not in skeleton.number:
        name = unicodedata.normalize("NFC", name)
    if name in skeleton.number:
        return skeleton.number[name]
    if name.startswith(KINDS):
        descriptions = Descriptions(skeleton)
        if (vertex := descriptions.vertex(name)) is not None:
            return vertex
        raise InfeasibleError(
            f"{spelt(option, quoted(Unabridged(name)))}: no vertex of the network has that "
            "description." + suggestion(name, map(Unabridged, descriptions.every()))
        )
    in_reports = VertexNames(skeleton)
    if (vertex := in_reports.vertex(name)) is not None:
        return vertex
    raise InfeasibleError(
        f"{spelt(option, quoted(name))}: the network has no vertex of that name."
        + suggestion(name, [*skeleton.names, *in_reports.every()])
        + "".join(f" {hint}" for hint in skeleton.graph.name_hints)
    )


def shown(skeleton: Skeleton, vertex: int) -> str:
    """A vertex as a message names it."""
    return quoted(VertexNames(skeleton)(skeleton.names[vertex]))


def listed(skeleton: Skeleton, vertices: Iterable[int]) -> str:
    return listing(sorted(map(VertexNames(skeleton), skeleton.named(vertices))))


def hybrid_constraints(
    skeleton: Skeleton, kind: Literal["hybrid", "not-hybrid"], names: Iterable[str]
) -> list[Constraint]:
    """A constraint for each name. A taxon stands for the vertex that it hangs from."""
    constraints = []
    for name in sorted(set(names)):
        vertex, taxon = vertex_named(skeleton, name, f"--{kind}"), NONE
        if skeleton.degree[vertex] == 1:
            taxon, vertex = vertex, skeleton.straight_on(vertex, skeleton.neighbours[vertex][0])[-1]
        typed = Unabridged(name) if name.startswith(KINDS) else name
        constraints.append(Constraint(kind, vertex, spelt(f"--{kind}", quoted(typed)), taxon))
    return constraints


def ancestry_constraints(
    skeleton: Skeleton, kind: Literal["admixed", "unadmixed"], names: Iterable[str]
) -> list[Constraint]:
    constraints = []
    for name in sorted(set(names)):
        vertex = vertex_named(skeleton, name, f"--{kind}")
        if skeleton.degree[vertex] != 1:
            raise InfeasibleError(
                f"{spelt(f'--{kind}')} takes taxa, and {quoted(name)} is an inner vertex"
                + advise("name a taxon below it", _AS_TAXON)
            )
        constraints.append(Constraint(kind, vertex, spelt(f"--{kind}", quoted(name))))
    return constraints


def constrained(skeleton: Skeleton, constraints: Sequence[Constraint], *, free: bool) -> Space:
    """The orientations that obey all the constraints."""

    def subjects(kind: str) -> frozenset[Any]:
        return frozenset(each.subject for each in constraints if each.kind == kind)

    return Space(
        skeleton,
        free,
        root=min(subjects("root"), default=NONE),
        required=subjects("hybrid"),
        forbidden=subjects("not-hybrid"),
        network_class=min(subjects("class"), default=None),
        admixed=subjects("admixed"),
        unadmixed=subjects("unadmixed"),
        kept=min(subjects("keep-hybrids"), default=None),
    )


def excluding(space: Space, constraints: Sequence[Constraint], placement: Placement) -> list[str]:
    """The constraints of a space that rule a placement out: each that does so alone, or all."""
    if not constraints or space.admits(placement):
        return []
    alone = [
        each
        for each in constraints
        if not constrained(space.skeleton, [each], free=space.free).admits(placement)
    ]
    return [each.wording for each in alone or constraints]


def splitting_edge(skeleton: Skeleton, outgroup: Set[int]) -> tuple[int, int]:
    """The nearest bridge that splits an outgroup from the other taxa, its outgroup end first."""
    for vertex in sorted(outgroup):
        if skeleton.degree[vertex] != 1:
            name = shown(skeleton, vertex)
            raise InfeasibleError(
                f"{spelt('--outgroup')} takes taxa, and {name} is an inner vertex"
                + advise(Hint("use", "--root", name, " to root there"), _AS_TAXON)
            )
    if len(outgroup) == 1:
        return min(outgroup), skeleton.neighbours[min(outgroup)][0]
    others = [leaf for leaf in skeleton.leaves() if leaf not in outgroup]
    if not others:
        raise InfeasibleError(f"{spelt('--outgroup')} names every taxon; leave out at least one")

    hanging = skeleton.hanging.rehung(others[0])
    taxa = [int(degree == 1) for degree in skeleton.degree]
    chosen = [int(vertex in outgroup) for vertex in range(len(taxa))]
    # Each bridge with the whole outgroup on one side: (taxa on that side, near end, far end).
    sides = []
    for vertex in hanging.order[:0:-1]:
        above = hanging.parent[vertex]
        if hanging.block_of[vertex] == NONE:
            if chosen[vertex] == len(outgroup):
                sides.append((taxa[vertex], vertex, above))
            elif not chosen[vertex]:
                sides.append((len(others) + len(outgroup) - taxa[vertex], above, vertex))
        taxa[above] += taxa[vertex]
        chosen[above] += chosen[vertex]
    size, near, far = min(sides, key=lambda side: side[0])
    if size > len(outgroup):
        raise _no_split(skeleton, outgroup, near, far)
    return near, far


def _no_split(skeleton: Skeleton, outgroup: Set[int], near: int, far: int) -> InfeasibleError:
    side, seen = [near], {near, far}
    for vertex in side:
        side += [other for other in skeleton.neighbours[vertex] if other not in seen]
        seen.update(skeleton.neighbours[vertex])
    extra = sorted(v for v in side if skeleton.degree[v] == 1 and v not in outgroup)
    blocks = skeleton.blocks_at(near)
    where = f", which hangs from {skeleton.describe_block(blocks[0])}," if blocks else ""
    root = Hint("root at a vertex with", "--root", after=f", such as {shown(skeleton, near)}")
    return InfeasibleError(
        f"no edge splits {spelt('--outgroup')} {listing(skeleton.named(sorted(outgroup)))} from "
        f"the other taxa. The smallest group that holds them{where} also holds "
        + listing(skeleton.named(extra))
        + advise("add those to the outgroup", "name just one taxon", root)
    )
