"""What each panel of a picture shows, whatever its size and shape."""

import re
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from orient_search.errors import UsageError
from orient_search.graph import Graph
from orient_search.phrases import brief_number, clipped, counted, quoted
from orient_search.placements.orientation import Orientation
from orient_search.report.descriptions import describer
from orient_search.report.pictures.layout import inheritance, pairing
from orient_search.report.pictures.layout.arranging import Arranger
from orient_search.report.pictures.layout.geometry import Arc
from orient_search.report.pictures.layout.links import Arrangement
from orient_search.report.pictures.plots.style import Forced, PlotStyle
from orient_search.search.solution import Scored, Solution

_LONGEST_INNER_NAME = 24
_TAU = "\N{GREEK SMALL LETTER TAU}"
#: The tag of a hybrid in extended Newick, which is the user's own name for it.
_TAG = re.compile(r"(H|R|LGT)\d+")


class Lengths(NamedTuple):
    #: As shares of the longest, so that no sum overflows. An unknown one is given a usual length.
    of: dict[Arc, float]
    longest: float
    unknown: set[Arc]


@dataclass
class Subject:
    orientation: Orientation
    arrangement: Arrangement
    heading: str = ""
    caption: str = ""
    #: The vertices that have each kind of mark.
    marked: dict[str, list[int]] = field(default_factory=dict)
    #: What forcing each candidate hybrid takes from tau.
    costs: dict[int, float] = field(default_factory=dict)
    taxon_names: dict[int, str] = field(default_factory=dict)
    inner_names: dict[int, str] = field(default_factory=dict)
    gammas: dict[Arc, str] = field(default_factory=dict)
    minor_edges: set[Arc] = field(default_factory=set)
    lengths: Lengths | None = None


def subjects_of(
    result: Solution | Scored, forced: Forced | None, style: PlotStyle, notes: list[str]
) -> list[Subject]:
    if isinstance(result, Scored):
        subjects = [_alone(result)]
        _caption(subjects[0], result, "", style)
    else:
        own = result.own if result.moved and style.show_input and forced is None else None
        # Two large circles would not fit on one page.
        if own and not (style.layout == "auto" and style.is_round(own.score.taxa)):
            subjects = _before_and_after(result, own, style, notes)
        else:
            subjects = [_answer_alone(result, own, style)]
    for subject in subjects:
        subject.marked["hybrid"] = [vertex for vertex, _ in subject.orientation.hybrids]
        subject.marked["root"] = [subject.orientation.root]
    if isinstance(result, Solution) and forced is not None:
        _mark_costs(subjects[-1], result, forced)
    elif isinstance(result, Solution) and result.proven and style.ties:
        _mark_ties(subjects[-1], result)
    for subject in subjects:
        _annotate(subject, style)
    if style.branch_lengths and subjects[0].lengths is None:
        notes.append("the picture is not to scale, as the network has no branch lengths")
    return subjects


def _alone(scored: Scored) -> Subject:
    return Subject(scored.orientation, Arranger(scored.orientation).arrange())


def _answer_alone(solution: Solution, own: Scored | None, style: PlotStyle) -> Subject:
    subject = _alone(solution.best)
    if own:
        former = dict(own.orientation.hybrids).keys() - dict(subject.orientation.hybrids).keys()
        subject.marked["former hybrid"] = sorted(former)
    if style.title is True:
        _caption_answer(subject, solution, style)
        if own:
            subject.caption += (
                f"\ninput: {_TAU} = {own.score.tau:.4f}; p = {brief_number(own.score.p)}"
            )
    return subject


def _before_and_after(
    solution: Solution, own: Scored, style: PlotStyle, notes: list[str]
) -> list[Subject]:
    best, skeleton = solution.best.orientation, own.orientation.skeleton
    roots = {best.root, *(skeleton.number[name] for name in solution.tied_roots)}
    orientations = pairing.with_one_root(own.orientation, best, roots)
    arrangements = pairing.arrange_alike(*orientations)
    before, after = map(Subject, orientations, arrangements)
    _caption(before, own, "Input", style)
    _caption_answer(after, solution, style)
    for subject, scored, name in ((before, own, "input"), (after, solution.best, "answer")):
        if subject.orientation.root != scored.orientation.root:
            subject.caption += "\nrerooted to match; the score is the same" * bool(subject.caption)
            notes.append(
                f"the picture shows the {name} from another root with the same hybrids and "
                "score, so that both networks have one root"
            )
    if pairing.disagreement(*arrangements):
        notes.append("the picture's two networks have their taxa in different orders")
    return [before, after]


def _caption(subject: Subject, scored: Scored, role: str, style: PlotStyle) -> None:
    subject.heading, score = role, scored.score
    if style.title is True:
        subject.heading += f"{': ' * bool(role)}{_TAU} = {score.tau:.4f}"
        subject.caption = f"{counted(score.taxa, 'taxon')}; p = {brief_number(score.p)}"


def _caption_answer(subject: Subject, solution: Solution, style: PlotStyle) -> None:
    _caption(subject, solution.best, "Best" if solution.proven else "Best found", style)
    if subject.caption and solution.proven and solution.hybrids:
        tied, placements = solution.tied_placements, counted(solution.size.placements, "placement")
        standing = "tie for" if tied > 1 else "is"
        subject.caption += f"\n{brief_number(tied)} of {placements} {standing} best"


def _mark_ties(subject: Subject, solution: Solution) -> None:
    number, marked = subject.orientation.skeleton.number, subject.marked
    # The hybrids of one block share one list, which may be long.
    lists = {id(hybrid.tied): hybrid.tied for hybrid in solution.hybrids}.values()
    hybrids = {number[name] for names in lists for name in names}
    roots = {number[name] for name in solution.tied_roots}
    marked["tied hybrid"] = sorted(hybrids.difference(marked["hybrid"]))
    marked["tied root"] = sorted(roots.difference(marked["root"]))


def _mark_costs(subject: Subject, solution: Solution, forced: Forced) -> None:
    number, best = subject.orientation.skeleton.number, solution.best.score
    if strangers := sorted(forced.keys() - number.keys()):
        raise UsageError(f"{quoted(strangers[0])} has a cost, but is not a vertex of the network")
    subject.costs = {number[name]: best.tau - forced[name].tau for name in sorted(forced)}
    hybrids = set(subject.marked["hybrid"])
    free = {number[name] for name in forced if solution.proven and forced[name] == best}
    subject.marked["free candidate"] = sorted(free - hybrids)
    subject.marked["candidate"] = sorted(subject.costs.keys() - free - hybrids)
    subject.marked["chosen candidate"] = subject.marked.pop("hybrid") if forced else []


def _annotate(subject: Subject, style: PlotStyle) -> None:
    orientation = subject.orientation
    skeleton = orientation.skeleton
    space = "_" if style.underscores else " "
    subject.taxon_names = {
        v: clipped(skeleton.names[v].replace("_", space)) for v in subject.arrangement.taxa
    }
    wanted: list[int] = []
    if style.inner_labels != "none":
        kinds = [kind for kind in subject.marked if kind not in ("tied root", "former hybrid")]
        wanted = [vertex for kind in kinds for vertex in subject.marked[kind]]
    if style.inner_labels in ("named", "all"):
        wanted += subject.arrangement.downward
    describe = describer(orientation)
    for vertex in wanted:
        name = skeleton.names[vertex]
        if vertex in subject.taxon_names:
            continue
        if own := _own_name(skeleton.graph, name):
            subject.inner_names[vertex] = clipped(own, _LONGEST_INNER_NAME)
        elif style.inner_labels == "all":
            subject.inner_names[vertex] = clipped(describe(name))
    if style.gammas:
        subject.gammas = {
            (parent, hybrid): _short(gamma)
            for hybrid, shares in inheritance.gammas(orientation).items()
            for parent, gamma in shares.items()
        }
    majors = inheritance.major_parents(orientation)
    subject.minor_edges = {
        (parent, hybrid)
        for hybrid, parents in orientation.hybrids
        for parent in parents
        if majors.get(hybrid, parent) != parent
    }
    if style.branch_lengths:
        subject.lengths = _lengths(subject)


def _own_name(graph: Graph, name: str) -> str:
    """What the input calls a vertex; nothing if its name was invented."""
    return graph.labels.get(name, name) or (name if _TAG.fullmatch(name) else "")


def _short(gamma: float) -> str:
    """Two decimals, or as many more as keep it apart from 0 and 1.

    >>> [_short(gamma) for gamma in (0.5, 0.8331, 0.004, 0.996, 1)]
    ['0.50', '0.83', '0.004', '0.996', '1.00']
    """
    decimals = next((n for n in range(2, 7) if round(gamma, n) not in (0, 1)), 2)
    return f"{gamma:.{decimals}f}" if abs(gamma) < 1000 else f"{gamma:.2g}"


def _lengths(subject: Subject) -> Lengths | None:
    skeleton, hybrids = subject.orientation.skeleton, dict(subject.orientation.hybrids)
    given = {}
    for (tail, head), branch in skeleton.graph.edges.items():
        if (length := inheritance.finite(branch.length)) is not None:
            one, other = skeleton.number[tail], skeleton.number[head]
            given[one, other] = given[other, one] = max(length, 0)
    longest = max(given.values(), default=0)
    if not longest:
        return None
    given = {arc: length / longest for arc, length in given.items()}
    usual = median(length for length in given.values() if length)
    arcs = [(parent, link.child) for parent, link in subject.arrangement.walk]
    unknown = {arc for arc in arcs if arc not in given and arc[1] not in hybrids}
    shares = {arc: given.get(arc, usual if arc in unknown else 0) for arc in arcs}
    return Lengths(shares, longest, unknown)
