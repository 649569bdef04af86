"""Turn a graph and options into a space that is known to hold an orientation."""

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from orient_search.advice import Hint, advise, spelt
from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.errors import NotCactusError, NotRootedError, UsageError
from orient_search.evidence.data import Data
from orient_search.graph import Graph
from orient_search.phrases import listing, quoted
from orient_search.placements.counting import Size, count, is_feasible
from orient_search.placements.orientation import Orientation
from orient_search.placements.space import Space
from orient_search.search.easing import advising
from orient_search.search.options import SearchOptions
from orient_search.search.posing import edits
from orient_search.search.posing.constraints import (
    Constraint,
    ancestry_constraints,
    constrained,
    hybrid_constraints,
    shown,
    splitting_edge,
    vertex_named,
)
from orient_search.search.posing.descriptions import Descriptions
from orient_search.search.posing.vertex_names import DescribedSkeleton

if TYPE_CHECKING:
    from orient_search.evidence.conflicts import Evidence

_DIRECTED = "give it in a format with directions, such as Newick"


@dataclass(frozen=True)
class Problem:
    """All that a search needs. At least one orientation is admissible."""

    space: Space
    size: Size
    #: The input's own orientation, if it is a rooted network.
    own: Orientation | None
    notes: list[str]
    constraints: list[Constraint]
    #: What the data support, if there are any.
    evidence: "Evidence | None" = None

    def dispensable(self, *, smooth: bool) -> list[str]:
        """Vertices that are not written out if they end up with one parent and one child."""
        skeleton = self.space.skeleton
        if smooth:
            return skeleton.named(v for v, degree in enumerate(skeleton.degree) if degree == 2)
        roots = skeleton.named([self.own.root] if self.own else [])
        return list(filter(skeleton.graph.is_unnamed, roots))

    def conflicts(self, orientation: Orientation, deadline: Deadline) -> int:
        """How many supported quartets an orientation lacks; 0 without data."""
        return self.evidence.conflicts(orientation, deadline) if self.evidence else 0


@dataclass(frozen=True)
class _Draft:
    """A graph that is still being edited. Its blocks are found once, when that is done."""

    skeleton: Skeleton
    own: Orientation | None

    @classmethod
    def of(cls, graph: Graph) -> "_Draft":
        skeleton = DescribedSkeleton.of(graph)
        try:
            return cls(skeleton, Orientation.as_directed(skeleton) if graph.directed else None)
        except NotRootedError as error:
            note = (
                f"the input's directions are ignored, as they do not make a rooted network: {error}"
            )
            graph = replace(graph, directed=False, notes=[*graph.notes, note])
            return cls(replace(skeleton, graph=graph), None)


@advising
def pose(
    graph: Graph, options: SearchOptions, deadline: Deadline, data: Data | None = None
) -> Problem:
    """Make the taxa leaves, add a root if one is asked for, apply the constraints, count what
    they admit, and find what the data support.
    """
    if data is not None:
        if options.leaves == "free":
            keep = spelt("--leaves", "keep")
            raise UsageError(f"{spelt('--data')} needs {keep}, as the data are of the leaves")
        options = replace(options, leaves="keep")
    draft = _with_taxa_as_leaves(_Draft.of(graph), options.taxa)
    deadline.check()
    notes, rooting_notes, constraints = list(draft.skeleton.graph.notes), list[str](), []
    # Only a lone edge gains a root that keeps its leaves by being divided.
    is_one_edge = len(draft.skeleton.names) == 2
    if options.outgroup or options.root is not None:
        if 0 in draft.skeleton.degree:
            # An edit would make nonsense of a vertex without edges, so it is refused first.
            _ = draft.skeleton.hanging
        draft, rooting = _rooted(draft, options, rooting_notes)
        constraints.append(rooting)
    elif options.keep_root:
        constraints.append(_own_root(draft))
    skeleton = draft.skeleton
    _ = skeleton.hanging
    constraints += _other_constraints(draft, options)

    free = options.leaves == "free" or (options.leaves == "auto" and is_one_edge)
    space = constrained(skeleton, constraints, free=free)
    size = count(space, deadline)
    may_relax = options.leaves == "auto" and not free and not size.orientations
    if may_relax and not (constraints and is_feasible(Space(skeleton), deadline)):
        space = replace(space, free=True)
        size = count(space, deadline)
    if space.free and options.leaves == "auto":
        notes.append(
            f"no orientation keeps the leaves as they are, so {spelt('--leaves', 'free')} applies: "
            "the root may take a leaf away, and a hybrid may make one"
        )
    if not size.orientations:
        from orient_search.search.posing import clashes

        raise clashes.explain(space, constraints, deadline, may_free=data is None)
    notes += rooting_notes + _idle_constraints(skeleton, constraints)
    if data is None:
        return Problem(space, size, draft.own, notes, constraints)
    # Loaded late, as it brings numpy.
    from orient_search.evidence.conflicts import Evidence

    evidence = Evidence(skeleton, set(skeleton.leaves()), data, options.min_z, deadline)
    return Problem(space, size, draft.own, notes + evidence.notes, constraints, evidence)


def as_searched(orientation: Orientation) -> Skeleton:
    """The skeleton that a search would use: without a stem, and with a leaf for every taxon."""
    skeleton = orientation.skeleton
    graph = skeleton.graph
    has_stem = skeleton.degree[orientation.root] == 1 and max(skeleton.degree) > 2
    if not graph.directed or not (has_stem or orientation.hybrid_leaves()):
        return skeleton
    is_as_read = all(arc in graph.edges for arc in orientation.arcs())
    return (
        _with_taxa_as_leaves(_Draft(skeleton, orientation), ()).skeleton if is_as_read else skeleton
    )


def _with_taxa_as_leaves(draft: _Draft, sampled: tuple[str, ...]) -> _Draft:
    skeleton, own = draft.skeleton, draft.own
    graph = skeleton.graph
    listed = {vertex_named(skeleton, name, "--taxa") for name in sampled}
    inner = set(skeleton.named(vertex for vertex in listed if skeleton.degree[vertex] > 1))
    if own is not None:
        if skeleton.degree[own.root] == 1:
            root = skeleton.names[own.root]
            inner.update([root] if own.root in listed else [])
            graph = edits.without_stem(graph, root, inner)
            if not graph.edges:
                raise NotCactusError("the network has one taxon and no fork, so nothing to orient")
        inner.update(skeleton.named(own.hybrid_leaves()))
    graph = edits.with_own_leaves(graph, inner)
    return draft if graph is skeleton.graph else _Draft.of(graph)


def _rooted(draft: _Draft, options: SearchOptions, notes: list[str]) -> tuple[_Draft, Constraint]:
    """The constraint that fixes the root, on a graph that has a vertex for it."""
    skeleton = draft.skeleton
    if options.root is None:
        taxa = {vertex_named(skeleton, name, "--outgroup") for name in options.outgroup}
        wording = spelt("--outgroup", listing(list(map(quoted, skeleton.named(sorted(taxa))))))
    elif edge := _bare_edge(skeleton, options.root):
        return _rooted_on(draft, *edge, spelt("--root", quoted(options.root)))
    else:
        root = vertex_named(skeleton, options.root, "--root")
        taxa, wording = {root}, spelt("--root", quoted(options.root))
        if skeleton.degree[root] > 1 or options.leaves == "free":
            return draft, Constraint("root", root, wording)
        notes.append(f"{wording} names a taxon, so it acts as {spelt('--outgroup')}")
    return _rooted_on(draft, *splitting_edge(skeleton, taxa), wording)


def _own_root(draft: _Draft) -> Constraint:
    if draft.own is None:
        raise NotRootedError(
            f"{spelt('--keep-root')} needs a rooted network, and this input has no root of its own"
            + advise(_DIRECTED, Hint("use", "--outgroup"))
        )
    return Constraint("root", draft.own.root, spelt("--keep-root"))


def _bare_edge(skeleton: Skeleton, text: str) -> tuple[int, int] | None:
    """The edge that `--root` means, where it describes a root that an earlier search added."""
    descriptions = Descriptions(skeleton)
    if not text.startswith(("edge:", "branch to ")) or text in skeleton.number:
        return None
    text = re.sub(r"(\+\d+) more$", r"\1more", re.sub("^branch to ", "edge:", text))
    return descriptions.bridge(text) if descriptions.vertex(text) is None else None


def _rooted_on(draft: _Draft, near: int, far: int, wording: str) -> tuple[_Draft, Constraint]:
    skeleton, own = draft.skeleton, draft.own
    if own is not None and own.root in skeleton.straight_on(near, far)[:-1]:
        return draft, Constraint("root", own.root, wording)
    graph, name = edits.with_root_on(skeleton.graph, skeleton.names[near], skeleton.names[far])
    draft = _Draft.of(graph)
    return draft, Constraint("root", draft.skeleton.number[name], wording)


def _other_constraints(draft: _Draft, options: SearchOptions) -> list[Constraint]:
    skeleton = draft.skeleton
    constraints = [
        *hybrid_constraints(skeleton, "hybrid", options.hybrid),
        *hybrid_constraints(skeleton, "not-hybrid", options.not_hybrid),
        *ancestry_constraints(skeleton, "admixed", options.admixed),
        *ancestry_constraints(skeleton, "unadmixed", options.unadmixed),
    ]
    if wanted := options.network_class:
        constraints.append(Constraint("class", wanted, spelt("--class", wanted)))
    if options.keep_hybrids:
        if draft.own is None:
            raise NotRootedError(
                f"{spelt('--keep-hybrids')} needs a rooted network, and this input has no hybrids "
                "of its own" + advise(_DIRECTED, Hint("name them with", "--hybrid"))
            )
        constraints.append(Constraint("keep-hybrids", draft.own.hybrids, spelt("--keep-hybrids")))
    return constraints


def _idle_constraints(skeleton: Skeleton, constraints: list[Constraint]) -> list[str]:
    """Warn of each `--not-hybrid TAXON` that rules nothing out, as the taxon is on no cycle."""
    return [
        f"{wording} rules nothing out, as the taxon hangs from {shown(skeleton, vertex)}, "
        "which lies on no cycle. To keep every hybrid out of its ancestry, use "
        + spelt("--unadmixed", quoted(skeleton.names[taxon]))
        for kind, vertex, wording, taxon in constraints
        if kind == "not-hybrid" and taxon != NONE and not skeleton.blocks_at(vertex)
    ]
