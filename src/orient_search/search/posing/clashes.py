"""Explain why constraints admit no orientation, and what would resolve it."""

from collections.abc import Sequence
from dataclasses import replace

from orient_search.advice import Hint, followable, spelt
from orient_search.blocks.decomposition import Skeleton
from orient_search.blocks.hanging import NONE
from orient_search.deadline import Deadline
from orient_search.errors import InfeasibleError
from orient_search.phrases import listing, quoted
from orient_search.placements.counting import is_feasible
from orient_search.placements.space import Space
from orient_search.search.posing.constraints import Constraint, constrained, listed, shown


def explain(
    space: Space, constraints: Sequence[Constraint], deadline: Deadline, *, may_free: bool
) -> InfeasibleError:
    """The error for constraints that admit nothing: the few that clash, why, and what to try."""
    skeleton = space.skeleton
    culprits = _irreducible(space, list(constraints), deadline)
    narrowed = constrained(skeleton, culprits, free=space.free)
    cause = (
        _taxon_in_a_clade(skeleton, culprits)
        or _against_the_input(narrowed)
        or _impossible_ancestry(narrowed)
        or _outside_the_class(narrowed)
        or _impossible_hybrid(narrowed)
        or _root_below_hybrid(narrowed)
        or _cycle_without_hybrid(narrowed)
        or _no_common_root(narrowed)
    )
    wordings = [culprit.wording for culprit in culprits]
    remedies: list[Hint | str] = []
    if wordings:
        remedies.append("drop " + ("one of them" if len(wordings) > 1 else wordings[0]))
    remedies += [
        f"use {spelt('--admixed', quoted(skeleton.names[taxon]))} for a hybrid anywhere above "
        "the taxon"
        for kind, _, _, taxon in culprits[:2]
        if kind == "hybrid" and taxon != NONE and skeleton.blocks
        if is_feasible(_as_admixed(narrowed, culprits, taxon), deadline)
    ]
    remedies += _hybrid_of_the_clade(space, constraints, culprits, deadline)
    if narrowed.network_class == "tree-child" and is_feasible(
        replace(narrowed, network_class="stack-free"), deadline
    ):
        remedies.append(Hint("use", "--class", "stack-free"))
    if not space.free and is_feasible(replace(narrowed, free=True), deadline):
        remedies += [Hint("use", "--leaves", "free")] * may_free
        remedies.append(Hint("list the sampled inner vertices in", "--taxa"))
    subject = " and ".join(wordings[:6]) + (" and others" if len(wordings) > 6 else "")
    advice = "; or ".join(followable(*remedies))
    return InfeasibleError(
        f"no orientation {f'obeys {subject}' if wordings else 'keeps the leaves as they are'}: "
        f"{cause}" + f". To resolve it, {advice}" * bool(advice)
    )


def _taxon_in_a_clade(skeleton: Skeleton, culprits: list[Constraint]) -> str | None:
    for kind, vertex, _, taxon in culprits:
        if kind == "hybrid" and taxon != NONE and not skeleton.blocks_at(vertex):
            return (
                "the taxon stands for the vertex that it hangs from, and "
                f"{shown(skeleton, vertex)} lies on no cycle, so it cannot be a hybrid"
            )
    return None


def _hybrid_of_the_clade(
    space: Space, constraints: Sequence[Constraint], culprits: list[Constraint], deadline: Deadline
) -> list[Hint]:
    """Offer the nearest vertex of a cycle, in place of a taxon's own that lies on none."""
    skeleton = space.skeleton
    on_cycles = {vertex for block in skeleton.blocks for vertex in block}
    for kind, vertex, _, taxon in culprits if on_cycles else ():
        if kind == "hybrid" and taxon != NONE and vertex not in on_cycles:
            layer, seen = {vertex}, {vertex}
            while on_cycles.isdisjoint(layer):
                layer = {other for v in layer for other in skeleton.neighbours[v]} - seen
                seen |= layer
            nearest = min(on_cycles & layer, key=lambda v: shown(skeleton, v))
            others = [each for each in constraints if (each.kind, each.subject) != (kind, vertex)]
            instead = [*others, Constraint(kind, nearest, "")]
            if is_feasible(constrained(skeleton, instead, free=space.free), deadline):
                name = shown(skeleton, nearest)
                return [Hint("use", "--hybrid", name, ", the nearest vertex of a cycle")]
    return []


def _as_admixed(space: Space, culprits: list[Constraint], taxon: int) -> Space:
    others = [culprit for culprit in culprits if culprit.taxon != taxon]
    return constrained(space.skeleton, [*others, Constraint("admixed", taxon, "")], free=space.free)


def _irreducible(space: Space, clashing: list[Constraint], deadline: Deadline) -> list[Constraint]:
    """Constraints that still clash, but do not once any one of them is dropped."""
    size = len(clashing)
    while size:
        start = 0
        while start < len(clashing):
            deadline.check()
            rest = clashing[:start] + clashing[start + size :]
            if is_feasible(constrained(space.skeleton, rest, free=space.free), deadline):
                start += size
            else:
                clashing = rest
        size //= 2
    return clashing


def _against_the_input(space: Space) -> str | None:
    if space.kept is None:
        return None
    hybrids = f"the input's hybrids ({listed(space.skeleton, space.kept_parents) or 'none'})"
    for vertices, verdict in (
        (space.required, f"is not among {hybrids}"),
        (space.forbidden, f"is among {hybrids}"),
        (space.admixed, f"lies below none of {hybrids}"),
        (space.unadmixed, f"lies below one of {hybrids}"),
    ):
        if vertices:
            return f"{shown(space.skeleton, min(vertices))} {verdict}"
    if space.network_class:
        where = "any root" if space.root == NONE else "this root"
        return f"with {hybrids}, the network is not {space.network_class} from {where}"
    if space.needs_lost_leaf:
        return "the root would take a taxon away from the input"
    return f"the root would lie at or below one of {hybrids}"


def _impossible_ancestry(space: Space) -> str | None:
    skeleton = space.skeleton
    admixed, unadmixed = (
        listing(skeleton.named(sorted(v))) for v in (space.admixed, space.unadmixed)
    )
    if both := space.admixed & space.unadmixed:
        return f"{quoted(skeleton.names[min(both)])} would both have and lack a hybrid ancestor"
    if admixed and not skeleton.blocks:
        return "the network is a tree, so it has no hybrid"
    is_narrowed = space.root != NONE or space.required or space.forbidden or space.network_class
    which = "every placement that the other constraints leave" if is_narrowed else "every placement"
    if admixed and unadmixed:
        others = _any_of(space.unadmixed, unadmixed)
        return f"{which} that has a hybrid above {admixed} has one above {others}"
    if admixed:
        return f"{which} has no hybrid above {_any_of(space.admixed, admixed)}"
    return (
        f"{which} has a hybrid above {_any_of(space.unadmixed, unadmixed)}" if unadmixed else None
    )


def _any_of(taxa: frozenset[int], names: str) -> str:
    return names if len(taxa) == 1 else f"one of {names}"


def _outside_the_class(space: Space) -> str | None:
    if space.network_class is None:
        return None
    is_narrowed = space.root != NONE or space.required or space.forbidden
    which = "every placement that the other constraints leave" if is_narrowed else "every placement"
    if space.network_class == "stack-free":
        return f"{which} has a hybrid whose child is a hybrid"
    return f"{which} has a vertex whose children are all hybrids"


def _impossible_hybrid(space: Space) -> str | None:
    skeleton = space.skeleton
    for vertex in sorted(space.required):
        name, blocks = shown(skeleton, vertex), skeleton.blocks_at(vertex)
        if not blocks:
            return f"{name} lies on no cycle, and only a vertex of a cycle can be a hybrid"
        where, level = skeleton.describe_block(blocks[0]), skeleton.hanging.levels[blocks[0]]
        role = f"{'the' if level == 1 else 'a'} hybrid of {where}"
        if vertex in space.forbidden:
            return f"{name} would both be and not be {role}"
        if not space.free and skeleton.degree[vertex] == 2:
            return f"nothing hangs from {name}, so as {role} it would be a new leaf"
        rivals = sorted(space.required.intersection(skeleton.blocks[blocks[0]]))
        if sum(len(skeleton.blocks_at(rival)) == 1 for rival in rivals) > level:
            most = "one hybrid" if level == 1 else f"at most {level} hybrids"
            return f"{listed(skeleton, rivals)} all lie on {where}, which has {most}"
    return None


def _root_below_hybrid(space: Space) -> str | None:
    if space.root == NONE:
        return None
    skeleton = space.skeleton
    hanging = skeleton.hanging.rehung(space.root)
    for vertex in sorted(space.required):
        if hanging.block_of[vertex] == NONE:
            number = next(n for n, block in enumerate(hanging.blocks) if block[0] == vertex)
            start = f"the root would lie at or below {shown(skeleton, vertex)}"
            if hanging.levels[number] > 1:
                return f"{start}, a hybrid of {skeleton.describe_block(number)}"
            others = listed(skeleton, space.candidates[number])
            return (
                f"{start}, the hybrid of the cycle {skeleton.describe(hanging.blocks[number])}"
                + (f". With this root, its hybrid can be: {others}" if others else "")
            )
    return None


def _cycle_without_hybrid(space: Space) -> str | None:
    skeleton = space.skeleton
    for number, (block, candidates) in enumerate(
        zip(skeleton.blocks, space.candidates, strict=True)
    ):
        if not candidates:
            reasons: dict[str, list[int]] = {}
            for vertex in block:
                if vertex in space.forbidden:
                    reason = "ruled out"
                elif skeleton.degree[vertex] == 2 and not space.free:
                    reason = "would become a new leaf"
                else:
                    reason = "has the root at or below it"
                reasons.setdefault(reason, []).append(vertex)
            why = "; ".join(f"{listed(skeleton, vs)}: {text}" for text, vs in reasons.items())
            return f"no vertex of {skeleton.describe_block(number)} can be its hybrid ({why})"
    return None


def _no_common_root(space: Space) -> str:
    skeleton = space.skeleton
    if not skeleton.blocks:
        return "a single edge has no inner vertex to be its root"
    named, levels = space.required | space.forbidden, skeleton.hanging.levels
    involved = [
        number
        for number, block in enumerate(skeleton.blocks)
        if len(space.candidates[number]) == 1
        or named.intersection(block)
        or (levels[number] > 1 and not named)
    ]
    more = " and others" if len(involved) > 4 else ""
    if skeleton.level == 1:
        cycles = " and ".join(skeleton.describe(skeleton.blocks[n]) for n in involved[:4])
        return (
            f"each cycle has one hybrid and the root lies below none, which cannot hold for the "
            f"cycle{'s' * (len(involved) > 1)} {cycles}{more}"
        )
    blocks = " and ".join(map(skeleton.describe_block, involved[:4]))
    return (
        f"however the edges of {blocks}{more} are directed, they run in a circle, or the network "
        f"has a second root{'' if space.free else ' or a new leaf'}"
    )
