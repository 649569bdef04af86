"""Explain why constraints admit no orientation, and what would resolve it."""

from collections.abc import Sequence

from orient_search.blocks.counting import count
from orient_search.blocks.hanging import NONE
from orient_search.blocks.space import Space
from orient_search.errors import InfeasibleError
from orient_search.limits import Deadline
from orient_search.phrases import listing, quoted
from orient_search.search.constraints import Constraint, constrained


def explain(space: Space, constraints: Sequence[Constraint], deadline: Deadline) -> InfeasibleError:
    skeleton = space.skeleton
    culprits = _irreducible(space, list(constraints), deadline)
    narrowed = constrained(skeleton, culprits, free=space.free)
    cause = (
        _impossible_hybrid(narrowed)
        or _root_below_hybrid(narrowed)
        or _cycle_without_hybrid(narrowed)
        or _no_common_root(narrowed)
    )
    wordings = [culprit.wording for culprit in culprits]
    remedies = []
    if wordings:
        remedies.append("drop " + ("one of them" if len(wordings) > 1 else wordings[0]))
    if not space.free and count(constrained(skeleton, culprits, free=True)).orientations:
        remedies.append("use --leaves free, or list the sampled inner vertices in --taxa")
    subject = " and ".join(wordings[:6]) + (" and others" if len(wordings) > 6 else "")
    return InfeasibleError(
        f"no orientation {f'obeys {subject}' if wordings else 'keeps the leaves as they are'}: "
        f"{cause}. To resolve it, {', or '.join(remedies)}"
    )


def _irreducible(space: Space, clashing: list[Constraint], deadline: Deadline) -> list[Constraint]:
    """Constraints that still clash, but do not once any one of them is dropped."""
    size = len(clashing)
    while size:
        start = 0
        while start < len(clashing):
            deadline.check()
            rest = clashing[:start] + clashing[start + size :]
            if count(constrained(space.skeleton, rest, free=space.free)).orientations:
                start += size
            else:
                clashing = rest
        size //= 2
    return clashing


def _impossible_hybrid(space: Space) -> str | None:
    skeleton = space.skeleton
    for vertex in sorted(space.required):
        name, cycles = quoted(skeleton.names[vertex]), skeleton.cycles_at(vertex)
        if not cycles:
            return f"{name} lies on no cycle, and only a vertex of a cycle can be a hybrid"
        where = f"the cycle {skeleton.describe(cycles[0])}"
        if vertex in space.forbidden:
            return f"{name} would both be and not be the hybrid of {where}"
        if not space.free and skeleton.degree[vertex] == 2:
            return f"nothing hangs from {name}, so as the hybrid of {where} it would be a new leaf"
        rivals = sorted(space.required.intersection(cycles[0]))
        if sum(len(skeleton.cycles_at(rival)) == 1 for rival in rivals) > 1:
            return f"{listing(skeleton.named(rivals))} all lie on {where}, which has one hybrid"
    return None


def _root_below_hybrid(space: Space) -> str | None:
    if space.root == NONE:
        return None
    skeleton = space.skeleton
    hanging = skeleton.hanging.rehung(space.root)
    for vertex in sorted(space.required):
        if hanging.cycle_of[vertex] == NONE:
            number = next(n for n, cycle in enumerate(hanging.cycles) if cycle[0] == vertex)
            others = listing(skeleton.named(sorted(space.candidates[number])))
            return (
                f"the root would lie at or below {quoted(skeleton.names[vertex])}, the hybrid of "
                f"the cycle {skeleton.describe(hanging.cycles[number])}"
                + (f". With this root, its hybrid can be: {others}" if others else "")
            )
    return None


def _cycle_without_hybrid(space: Space) -> str | None:
    skeleton = space.skeleton
    for cycle, candidates in zip(skeleton.cycles, space.candidates, strict=True):
        if not candidates:
            reasons: dict[str, list[int]] = {}
            for vertex in cycle:
                if vertex in space.forbidden:
                    reason = "ruled out"
                elif skeleton.degree[vertex] == 2 and not space.free:
                    reason = "would become a new leaf"
                else:
                    reason = "has the root at or below it"
                reasons.setdefault(reason, []).append(vertex)
            why = "; ".join(
                f"{listing(skeleton.named(vs))}: {text}" for text, vs in reasons.items()
            )
            return f"no vertex of the cycle {skeleton.describe(cycle)} can be its hybrid ({why})"
    return None


def _no_common_root(space: Space) -> str:
    skeleton = space.skeleton
    if not skeleton.cycles:
        return "a single edge has no inner vertex to be its root"
    named = space.required | space.forbidden
    involved = [
        skeleton.describe(cycle)
        for cycle, candidates in zip(skeleton.cycles, space.candidates, strict=True)
        if len(candidates) == 1 or named.intersection(cycle)
    ]
    cycles = " and ".join(involved[:4]) + (" and others" if len(involved) > 4 else "")
    return (
        f"each cycle has one hybrid and the root lies below none, which cannot hold for the "
        f"cycle{'s' * (len(involved) > 1)} {cycles}"
    )
