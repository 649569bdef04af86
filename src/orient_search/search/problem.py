"""Turn a graph and options into a space that is known to hold an orientation."""

from dataclasses import dataclass, replace

from orient_search.blocks.counting import Size, count
from orient_search.blocks.decomposition import Skeleton, decompose
from orient_search.blocks.orientation import Orientation
from orient_search.blocks.space import Space
from orient_search.errors import NotCactusError, NotRootedError
from orient_search.graph import Graph
from orient_search.limits import Deadline
from orient_search.phrases import listing, quoted
from orient_search.search import clashes, edits, outgroup
from orient_search.search.constraints import (
    Constraint,
    constrained,
    hybrid_constraints,
    vertex_named,
)
from orient_search.search.options import SearchOptions


@dataclass(frozen=True)
class Problem:
    space: Space
    size: Size
    #: The input's own orientation, if it is a rooted network.
    own: Orientation | None
    notes: list[str]


def pose(graph: Graph, options: SearchOptions, deadline: Deadline) -> Problem:
    skeleton = _with_taxa_as_leaves(decompose(graph), options.taxa)
    deadline.check()
    notes = list(skeleton.graph.notes)

    free, size = options.leaves == "free", None
    if options.leaves == "auto":
        size = count(Space(skeleton))
        if not size.orientations:
            free, size = True, None
            notes.append(
                "no orientation keeps the leaves as they are, so --leaves free applies: the root "
                "may take a leaf away, and a hybrid may make one"
            )

    constraints = []
    if options.outgroup or options.root is not None:
        skeleton, rooting = _rooted(skeleton, options, notes)
        constraints.append(rooting)
    constraints += hybrid_constraints(skeleton, "hybrid", options.hybrid)
    constraints += hybrid_constraints(skeleton, "not-hybrid", options.not_hybrid)
    space = constrained(skeleton, constraints, free=free)
    if constraints or size is None:
        size = count(space)
    if not size.orientations:
        raise clashes.explain(space, constraints, deadline)
    return Problem(space, size, _own_orientation(skeleton), notes)


def _own_orientation(skeleton: Skeleton) -> Orientation | None:
    return Orientation.as_directed(skeleton) if skeleton.graph.directed else None


def _with_taxa_as_leaves(skeleton: Skeleton, sampled: tuple[str, ...]) -> Skeleton:
    graph = skeleton.graph
    inner = {
        name for name in sampled if skeleton.degree[vertex_named(skeleton, name, "--taxa")] > 1
    }
    try:
        own = _own_orientation(skeleton)
    except NotRootedError as error:
        note = f"the input's directions are ignored, as they do not make a rooted network: {error}"
        graph = replace(graph, directed=False, notes=[*graph.notes, note])
        skeleton, own = replace(skeleton, graph=graph), None
    if own is not None:
        if skeleton.degree[own.root] == 1:
            root = skeleton.names[own.root]
            inner.update({root}.intersection(sampled))
            graph = edits.without_stem(graph, root, inner)
            if not graph.edges:
                raise NotCactusError("the network has one taxon and no fork, so nothing to orient")
        inner.update(skeleton.named(h for h in own.hybrids if skeleton.degree[h] == 2))
    graph = edits.with_own_leaves(graph, inner)
    return skeleton if graph is skeleton.graph else decompose(graph)


def _rooted(
    skeleton: Skeleton, options: SearchOptions, notes: list[str]
) -> tuple[Skeleton, Constraint]:
    """The constraint that fixes the root, on a cactus that has a vertex for it."""
    if options.root is None:
        taxa = {vertex_named(skeleton, name, "--outgroup") for name in options.outgroup}
        wording = f"--outgroup {listing([quoted(name) for name in skeleton.named(sorted(taxa))])}"
    else:
        root = vertex_named(skeleton, options.root, "--root")
        taxa, wording = {root}, f"--root {quoted(options.root)}"
        if skeleton.degree[root] > 1 or options.leaves == "free":
            return skeleton, Constraint("root", root, wording)
        notes.append(f"{wording} names a taxon, so it acts as --outgroup")

    near, far = outgroup.splitting_edge(skeleton, taxa)
    own = _own_orientation(skeleton)
    if own is not None and own.root in skeleton.straight_on(near, far)[:-1]:
        return skeleton, Constraint("root", own.root, wording)
    graph, name = edits.with_root_on(skeleton.graph, skeleton.names[near], skeleton.names[far])
    skeleton = decompose(graph)
    return skeleton, Constraint("root", skeleton.number[name], wording)
