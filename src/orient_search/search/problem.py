"""Turn a graph and options into a space that is known to hold an orientation."""

from dataclasses import dataclass, replace

from orient_search.cactus.counting import Size, count
from orient_search.cactus.decomposition import Cactus, decompose
from orient_search.cactus.orientation import Orientation
from orient_search.cactus.space import Space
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
    cactus = _with_taxa_as_leaves(decompose(graph), options.taxa)
    deadline.check()
    notes = list(cactus.graph.notes)

    free, size = options.leaves == "free", None
    if options.leaves == "auto":
        size = count(Space(cactus))
        if not size.orientations:
            free, size = True, None
            notes.append(
                "no orientation keeps the leaves as they are, so --leaves free applies: the root "
                "may take a leaf away, and a hybrid may make one"
            )

    constraints = []
    if options.outgroup or options.root is not None:
        cactus, rooting = _rooted(cactus, options, notes)
        constraints.append(rooting)
    constraints += hybrid_constraints(cactus, "hybrid", options.hybrid)
    constraints += hybrid_constraints(cactus, "not-hybrid", options.not_hybrid)
    space = constrained(cactus, constraints, free=free)
    if constraints or size is None:
        size = count(space)
    if not size.orientations:
        raise clashes.explain(space, constraints, deadline)
    return Problem(space, size, _own_orientation(cactus), notes)


def _own_orientation(cactus: Cactus) -> Orientation | None:
    return Orientation.as_directed(cactus) if cactus.graph.directed else None


def _with_taxa_as_leaves(cactus: Cactus, sampled: tuple[str, ...]) -> Cactus:
    graph = cactus.graph
    inner = {name for name in sampled if cactus.degree[vertex_named(cactus, name, "--taxa")] > 1}
    try:
        own = _own_orientation(cactus)
    except NotRootedError as error:
        note = f"the input's directions are ignored, as they do not make a rooted network: {error}"
        graph = replace(graph, directed=False, notes=[*graph.notes, note])
        cactus, own = replace(cactus, graph=graph), None
    if own is not None:
        if cactus.degree[own.root] == 1:
            root = cactus.names[own.root]
            inner.update({root}.intersection(sampled))
            graph = edits.without_stem(graph, root, inner)
            if not graph.edges:
                raise NotCactusError("the network has one taxon and no fork, so nothing to orient")
        inner.update(cactus.named(h for h in own.hybrids if cactus.degree[h] == 2))
    graph = edits.with_own_leaves(graph, inner)
    return cactus if graph is cactus.graph else decompose(graph)


def _rooted(cactus: Cactus, options: SearchOptions, notes: list[str]) -> tuple[Cactus, Constraint]:
    """The constraint that fixes the root, on a cactus that has a vertex for it."""
    if options.root is None:
        taxa = {vertex_named(cactus, name, "--outgroup") for name in options.outgroup}
        wording = f"--outgroup {listing([quoted(name) for name in cactus.named(sorted(taxa))])}"
    else:
        root = vertex_named(cactus, options.root, "--root")
        taxa, wording = {root}, f"--root {quoted(options.root)}"
        if cactus.degree[root] > 1 or options.leaves == "free":
            return cactus, Constraint("root", root, wording)
        notes.append(f"{wording} names a taxon, so it acts as --outgroup")

    near, far = outgroup.splitting_edge(cactus, taxa)
    own = _own_orientation(cactus)
    if own is not None and own.root in cactus.straight_on(near, far)[:-1]:
        return cactus, Constraint("root", own.root, wording)
    graph, name = edits.with_root_on(cactus.graph, cactus.names[near], cactus.names[far])
    cactus = decompose(graph)
    return cactus, Constraint("root", cactus.number[name], wording)
