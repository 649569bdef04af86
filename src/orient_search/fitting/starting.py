"""What `refine` starts from: the model, the rules, the input's own fit, and the first networks."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

from orient_search.advice import Hint, advise, spelt
from orient_search.blocks.decomposition import decompose
from orient_search.deadline import Deadline
from orient_search.errors import InfeasibleError, NotRootedError
from orient_search.fitting import moves
from orient_search.fitting.contest import Contest
from orient_search.fitting.estimating import rooted
from orient_search.fitting.fit import compete, posed
from orient_search.fitting.fitter import Fitter
from orient_search.fitting.joining import neighbour_joining
from orient_search.fitting.naming import as_graph, named_recipients
from orient_search.fitting.numbering import Numbering
from orient_search.fitting.options import ModelOptions
from orient_search.fitting.results import Candidate
from orient_search.graph import NO_DATA, Graph, unused_name
from orient_search.limits import check_model_size
from orient_search.models.choosing import Models
from orient_search.models.model import Model
from orient_search.models.network import NONE, Fitted, Network
from orient_search.models.rules import Rules
from orient_search.phrases import listing, quoted
from orient_search.placements.orientation import Orientation, Placement
from orient_search.search.posing.constraints import excluding, vertex_named
from orient_search.search.posing.problem import Problem
from orient_search.search.posing.vertex_names import VertexNames

#: With many taxa: the sets of four at random that give the first tree, and that the search uses.
_SETS_FOR_TREE, _SCATTERED_SETS = 150_000, 20_000


@dataclass(frozen=True)
class Input:
    """The network that the user gave, fitted."""

    problem: Problem
    #: Its own placement if it is rooted, and else the best one.
    own: Candidate
    #: The best admissible placement of its edges.
    best: Fitted
    contest: Contest
    admissible: list[Placement]

    @staticmethod
    def of(problem: Problem, fitter: Fitter, options: ModelOptions, models: Models) -> "Input":
        contest = Contest(Numbering(problem.space.skeleton), fitter)
        admissible = compete(problem, contest, options, models)
        best = contest.best_of(admissible)
        own = problem.own or rooted(problem, best)
        fitted = contest.fits[own.placement]
        candidate = contest.numbering.candidate(own, fitted, 0, fitter.model, fitter.deadline)
        is_as_good = fitted.score <= contest.fits[best].score + fitter.model.tolerance
        if not (is_as_good and own.placement in admissible):
            fitted = contest.fits[best]
        return Input(problem, candidate, fitted, contest, admissible)

    def obeys(self, rules: Rules) -> bool:
        """Whether its edges can meet all the constraints. If not, it was posed without them."""
        is_low = self.problem.space.skeleton.level <= rules.most_level
        return is_low and (
            bool(self.problem.constraints) or rules == Rules(rules.taxa, rules.most_level)
        )

    def tags(self) -> dict[str, frozenset[int]]:
        """The taxa below each hybrid that the input names."""
        is_own = VertexNames(self.problem.space.skeleton).is_own
        return {name: taxa for name, taxa in named_recipients(self.own).items() if is_own(name)}

    def excluded_by(self, wanted: Sequence[str]) -> Sequence[str]:
        """Those of the `wanted` constraints that rule it out. All, if no placement meets them."""
        space, own = self.problem.space, self.problem.own
        if not self.problem.constraints:
            return wanted
        return excluding(space, self.problem.constraints, own.placement) if own else []


def given_and_taxa(
    graph: Graph | None, options: ModelOptions, models: Models, deadline: Deadline
) -> tuple[Problem | None, list[str]]:
    """The input, and the taxa that have data. Others could go anywhere, so they are left out."""
    given = _posed(graph, options, models, deadline) if graph else None
    taxa = Numbering(given.space.skeleton).taxa if given else models.taxa(deadline)
    check_model_size("refine", models.name, len(taxa))
    if not (unsampled := models.unsampled(taxa, deadline)):
        return given, taxa
    if given:
        pruned = _without(given.space.skeleton.graph, unsampled)
        pruned.notes.append(f"left out the taxa that have no data: {listing(unsampled)}")
        given = _posed(pruned, replace(options, taxa=()), models, deadline)
    return given, [taxon for taxon in taxa if taxon not in unsampled]


def _posed(graph: Graph, options: ModelOptions, models: Models, deadline: Deadline) -> Problem:
    """Under the constraints, or without them if only other edges can meet them."""
    with suppress(InfeasibleError):
        return posed(graph, options, models, deadline, "refine")
    return posed(graph, ModelOptions(taxa=options.taxa), models, deadline, "refine")


def _without(graph: Graph, leaves: list[str]) -> Graph:
    """Without some leaves, and the vertices that then lead to no taxon."""
    gone = set(leaves)
    while gone:
        touched = {end for edge in graph.edges if not gone.isdisjoint(edge) for end in edge} - gone
        graph = graph.with_edges({e: data for e, data in graph.edges.items() if gone.isdisjoint(e)})
        if graph.directed:
            gone = touched.difference(graph.children())
        else:
            gone = {v for v in touched if sum(v in edge for edge in graph.edges) == 1}
    return graph


def rules_of(options: ModelOptions, taxa: list[str], given: Problem | None) -> Rules:
    centre = unused_name("centre", taxa)
    star = decompose(Graph({(centre, taxon): NO_DATA for taxon in taxa}))

    def numbers(names: tuple[str, ...], option: str) -> list[int]:
        found = star.named({vertex_named(star, name, option) for name in names})
        if centre in found:
            raise InfeasibleError(f"{spelt(option)} takes taxa, and {quoted(centre)} is none")
        return sorted(map(taxa.index, found))

    outgroup = numbers(options.outgroup, "--outgroup")
    if options.keep_root:
        flag, instead = spelt("--keep-root"), advise(Hint("use", "--outgroup"))
        if not (given and given.own):
            raise NotRootedError(f"{flag} needs a rooted network to start from{instead}")
        if not (outgroup := [taxa.index(name) for name in root_clade(given.own)]):
            raise InfeasibleError(
                f"{flag}: the root lies on a cycle, so no group of taxa marks its place once "
                f"edges move{instead}"
            )
    if len(outgroup) == len(taxa):
        raise InfeasibleError(f"{spelt('--outgroup')} names every taxon; leave out at least one")
    admixed = numbers(options.admixed, "--admixed")
    unadmixed = numbers(options.unadmixed, "--unadmixed")
    if both := [taxa[taxon] for taxon in admixed if taxon in unadmixed]:
        raise InfeasibleError(
            f"{spelt('--admixed')} and {spelt('--unadmixed')} both name {listing(both)}"
        )
    return Rules(
        taxa=len(taxa),
        most_level=options.max_level or NONE,
        is_tree_child=options.network_class == "tree-child",
        is_stack_free=options.network_class == "stack-free",
        outgroup=tuple(outgroup),
        admixed=tuple(admixed),
        unadmixed=tuple(unadmixed),
    )


def root_clade(own: Orientation) -> list[str]:
    """The fewest taxa that one edge from the root splits off. Empty if it has no such edge."""
    hanging, skeleton = own.hanging, own.skeleton
    branch_of, clades = {own.root: own.root}, dict[int, list[int]]()
    for vertex in hanging.order[1:]:
        above = hanging.parent[vertex]
        branch_of[vertex] = vertex if above == own.root else branch_of[above]
        if skeleton.degree[vertex] == 1 and hanging.block_of[branch_of[vertex]] < 0:
            clades.setdefault(branch_of[vertex], []).append(vertex)
    named = [skeleton.named(sorted(clade)) for clade in clades.values()]
    return min(named, key=len) if named else []


def model_and_tree(
    taxa: list[str], rules: Rules, given: Problem | None, models: Models, deadline: Deadline
) -> tuple[Model, Network]:
    """The model, and the neighbour-joining tree, which a subset of quartets reaches across."""
    model = models.model(taxa, [], _SETS_FOR_TREE, deadline)
    tree = neighbour_joining(model.distances(), rules.outgroup)
    if model.is_of_subset:
        skeletons = [decompose(as_graph(tree, taxa, {})[0])]
        skeletons += [given.space.skeleton] if given else []
        model = models.model(taxa, skeletons, _SCATTERED_SETS, deadline)
    return model, tree


def within_rules(network: Network, rules: Rules, most: int, deadline: Deadline) -> Network | None:
    """The network made binary and rooted, with as many of its hybrids as the rules allow."""
    options = [moves.binary(network._replace(root=NONE))]
    while options:
        if options[0].hybrids <= most:
            tried = [*chain(*map(moves.rootings, options))] if rules.outgroup else options
            for each, identity in zip(tried, rules.identify(tried, deadline), strict=True):
                if identity:
                    return each
        # The weakest arcs go first.
        options = list(moves.removals(options[0]))
    return None
