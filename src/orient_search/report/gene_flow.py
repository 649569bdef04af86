"""How reports, tables and figures word a hybrid: who gets how much from whom, and how surely."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from orient_search.fitting.results import CLEAR_NEED, PLAUSIBLE, WEAK_NEED, Estimate, GeneFlow
from orient_search.graph import Graph
from orient_search.phrases import clipped
from orient_search.report.descriptions import taxa_below

_MOST_NAMED = 3
ANCESTRAL, UNSAMPLED = "an ancestral lineage", "an unsampled lineage"


class Donor(NamedTuple):
    parent: str
    #: Empty for an ancestral or unsampled lineage.
    taxa: list[str]
    #: Such as "A+B"; or `ANCESTRAL`, `UNSAMPLED`, or "the hybrid H1" just above this one.
    name: str
    gamma: float

    @property
    def lineage(self) -> str:
        """For a sentence, such as "A's lineage"."""
        if not self.taxa:
            return self.name
        return f"the lineage of {self.name}" if self.taxa[1:] else f"{self.name}'s lineage"


class Flow(NamedTuple):
    """A hybrid, in the user's taxa."""

    vertex: str
    #: Those below it, and what they are called. No two hybrids of a network are called alike.
    taxa: list[str]
    recipient: str
    #: The least gamma first.
    donors: list[Donor]


def flows(graph: Graph) -> list[Flow]:
    """The hybrids of a directed graph with gammas, in the order of their vertices' names.

    A donor goes by the taxa that descend from it other than through this hybrid.
    """
    children, parents = graph.children(), graph.parents()
    everyone = sorted(parents.keys() - children.keys())

    def donor(parent: str, hybrid: str, below: list[str]) -> Donor:
        source = parent
        # A vertex in the middle of an edge belongs to the lineage that the edge left.
        while len(children[source]) == 1 and len(parents.get(source, ())) == 1:
            (source,) = parents[source]
        reached = taxa_below({**children, hybrid: []}, source)
        taxa = sorted(set(reached).difference(below)) or reached
        gamma = float(graph.edges[parent, hybrid].gamma)
        if len(taxa) > 1 and {*taxa, *below}.issuperset(everyone):
            return Donor(parent, [], ANCESTRAL, gamma)
        unnamed = f"the hybrid {clipped(source)}" if parents.get(source, [])[1:] else UNSAMPLED
        return Donor(parent, taxa, group(taxa, everyone) if taxa else unnamed, gamma)

    found = []
    for vertex in sorted(vertex for vertex, above in parents.items() if above[1:]):
        below = taxa_below(children, vertex)
        donors = [donor(parent, vertex, below) for parent in sorted(parents[vertex])]
        donors.sort(key=lambda each: each.gamma)
        found.append(Flow(vertex, below, group(below, everyone), donors))
    uses = Counter(flow.recipient for flow in found)
    return [
        flow._replace(recipient=f"{flow.recipient} ({clipped(flow.vertex)})")
        if uses[flow.recipient] > 1
        else flow
        for flow in found
    ]


def of_answer(estimate: Estimate) -> list[tuple[Flow, GeneFlow]]:
    """Each hybrid of the answer, with its intervals and margins."""
    by_vertex = {flow.vertex: flow for flow in flows(estimate.best.graph)}
    return [(by_vertex[hybrid.vertex], hybrid) for hybrid in estimate.hybrids]


def group(taxa: Sequence[str], everyone: Sequence[str] = ()) -> str:
    """A short name for some taxa.

    >>> group("AB"), group("ABCDE"), group("ABCDE", "ABCDEF")
    ('A+B', 'A+B+3 more', 'all but F')
    """
    if len(taxa) <= _MOST_NAMED:
        return "+".join(map(clipped, taxa))
    if 0 < len(everyone) - len(taxa) <= _MOST_NAMED:
        return f"all but {group(sorted(set(everyone).difference(taxa)))}"
    return f"{group(taxa[:2])}+{len(taxa) - 2:,} more"


def percent(gamma: float) -> str:
    """A percentage, without "%". Near 0 or 100 it keeps a decimal, not to read as none or all.

    >>> percent(0.414), percent(0.004), percent(0.0)
    ('41', '0.4', '0')
    """
    return f"{100 * gamma:.{int(0.0005 <= min(gamma, 1 - gamma) < 0.0095)}f}"


def interval(donor: Donor, hybrid: GeneFlow) -> tuple[float, float]:
    return hybrid.intervals[hybrid.parents.index(donor.parent)]


def share(donor: Donor, hybrid: GeneFlow) -> str:
    """Such as "41% (33-49)", or "an unknown share"."""
    if not hybrid.is_determined:
        return "an unknown share"
    return f"{percent(donor.gamma)}% ({'-'.join(map(percent, interval(donor, hybrid)))})"


def need(hybrid: GeneFlow) -> str:
    """The verdict on whether this hybrid gets any gene flow."""
    if hybrid.need > CLEAR_NEED:
        return "clear"
    return "weak" if hybrid.need >= WEAK_NEED else "not shown"


def direction(hybrid: GeneFlow) -> str:
    """The verdict on whether this vertex is the hybrid, with these parents."""
    if hybrid.direction is None:
        return "the only choice"
    return "clear" if hybrid.direction > PLAUSIBLE else "open"
