"""Give a panel its labels, kinds of edges and lengths, and marks for ties, costs or evidence."""

from collections.abc import Container, Iterator
from itertools import count, product
from statistics import median
from string import ascii_lowercase

from orient_search.errors import UsageError
from orient_search.graph import grouped
from orient_search.phrases import clipped
from orient_search.placements import parameters
from orient_search.report import verdicts
from orient_search.report.descriptions import namer
from orient_search.report.pictures.plots.pen import MARKS
from orient_search.report.pictures.plots.style import MOST_UPRIGHT_TAXA, PlotStyle
from orient_search.report.pictures.plots.subjects import Costs, Lengths, Subject
from orient_search.report.pictures.plots.titles import in_greek
from orient_search.search.solution import Solution

_LONGEST_INNER_NAME = 24
#: The marks that do not give their vertex a label.
_UNNAMED = ("root", "tied root", "ruled out", "disfavoured", "rival")


def annotate(subject: Subject, style: PlotStyle) -> None:
    orientation, names = subject.orientation, subject.orientation.skeleton.names
    subject.taxon_names = {v: style.spelt(clipped(names[v])) for v in subject.arrangement.taxa}
    _name_inner_vertices(subject, style)
    gammas = parameters.gammas(orientation) if style.gammas and not subject.frequencies else {}
    for hybrid, shares in gammas.items():
        least = f"\N{GREEK SMALL LETTER GAMMA} {_short(min(shares.values()))}"
        show_gammas(subject, hybrid, {v: _short(g) for v, g in shares.items()}, least, style)
    if style.branch_lengths and (lengths := _lengths(subject)):
        subject.lengths = lengths
        subject.strokes = dict.fromkeys(lengths.unknown, "unknown")
    majors, undecided = parameters.major_parents(orientation), {*subject.marked.get("open", ())}
    for hybrid, parents in orientation.hybrids:
        for parent in parents:
            kind = "hybrid" if majors.get(hybrid, parent) == parent else "minor"
            subject.strokes[parent, hybrid] = "open " * (hybrid in undecided) + kind


def show_gammas(
    subject: Subject, hybrid: int, by_parent: dict[int, str], least: str, style: PlotStyle
) -> None:
    """Label each edge into a hybrid; or in a crowded circle, the hybrid with its `least` gamma."""
    if style.layout == "circular" and len(subject.taxon_names) > MOST_UPRIGHT_TAXA:
        words = filter(None, [subject.inner_names.get(hybrid), least])
        subject.inner_names[hybrid] = ", ".join(words)
    else:
        subject.gammas |= {(parent, hybrid): label for parent, label in by_parent.items()}


def _name_inner_vertices(subject: Subject, style: PlotStyle) -> None:
    """Label inner vertices as the report does, unless it names them by the taxa below them."""
    orientation, skeleton = subject.orientation, subject.orientation.skeleton
    marked = _vertices_to_name(subject) if style.inner_labels != "none" else {}
    others = subject.arrangement.downward if style.inner_labels in ("named", "all") else []
    name_of, unused = namer(orientation), letters(skeleton.number)
    if marked:
        numbered = (v for v in _in_reports(subject) if name_of.is_numbered(skeleton.names[v]))
        marked |= dict.fromkeys(numbered, True)
    for vertex in dict.fromkeys([*marked, *others]):
        if vertex in subject.taxon_names:
            continue
        name = skeleton.names[vertex]
        is_candidate = vertex in marked and subject.costs and vertex in subject.costs.of
        if name_of.is_own(name):
            label = clipped(name, _LONGEST_INNER_NAME)
        elif style.inner_labels == "all" or (marked.get(vertex) and name_of.is_numbered(name)):
            label = name_of(name)
        elif is_candidate:
            subject.footnotes[label := next(unused)] = style.spelt(name_of(name))
        else:
            # Such as a label that several vertices share.
            label = clipped(skeleton.graph.labels[name], _LONGEST_INNER_NAME)
        if label:
            subject.inner_names[vertex] = style.spelt(label)
    for row in subject.clades:
        if row.vertex is not None:
            subject.inner_names[row.vertex] = row.letter


def _vertices_to_name(subject: Subject) -> dict[int, bool]:
    """The vertices that are labelled by default, and whether a mere number is worth showing."""
    if subject.frequencies:
        return {}
    marked = dict.fromkeys(subject.hybrids, True)
    if len(subject.taxon_names) <= MOST_UPRIGHT_TAXA:
        marked |= {v: True for k, some in subject.marked.items() if k not in _UNNAMED for v in some}
    marked.setdefault(subject.orientation.root, False)
    return {vertex: marked[vertex] for vertex in subject.arrangement.downward if vertex in marked}


def _in_reports(subject: Subject) -> list[int]:
    """The vertices that a report may name: the root, parents of hybrids, and candidate hybrids."""
    orientation, skeleton = subject.orientation, subject.orientation.skeleton
    named = {orientation.root}.union(*(parents for _, parents in orientation.hybrids))
    if len(subject.taxon_names) <= MOST_UPRIGHT_TAXA:
        named.update(v for block in skeleton.blocks for v in block if skeleton.degree[v] > 2)
    return [vertex for vertex in subject.arrangement.downward if vertex in named]


def letters(taken: Container[str]) -> Iterator[str]:
    """Labels a, b, ... aa, ab and so on, but for those that are taken."""
    words = ("".join(each) for n in count(1) for each in product(ascii_lowercase, repeat=n))
    return (word for word in words if word not in taken)


def _short(gamma: float) -> str:
    """Two decimals, or as many more as keep it apart from 0 and 1.

    >>> [_short(gamma) for gamma in (0.5, 0.8331, 0.004, 0.996, 1)]
    ['0.50', '0.83', '0.004', '0.996', '1.00']
    """
    decimals = next((n for n in range(2, 7) if round(gamma, n) not in (0, 1)), 2)
    return f"{gamma:.{decimals}f}" if abs(gamma) < 1000 else f"{gamma:.2g}"


def _lengths(subject: Subject) -> Lengths | None:
    given = parameters.lengths(subject.orientation.skeleton)
    longest = max(given.values(), default=0)
    if longest <= 0:
        return None
    given = {arc: max(length, 0) / longest for arc, length in given.items()}
    usual = median(length for length in given.values() if length)
    arcs = [(parent, link.child) for parent, link in subject.arrangement.walk]
    unknown = {arc for arc in arcs if arc not in given and arc[1] not in subject.hybrids}
    shares = {arc: given.get(arc, usual if arc in unknown else 0) for arc in arcs}
    return Lengths(shares, longest, unknown)


def mark_ties(subject: Subject, solution: Solution) -> None:
    number = subject.orientation.skeleton.number
    roots = {number[name] for name in solution.tied_roots}
    subject.marked["tied root"] = sorted(roots - {subject.orientation.root})
    # The hybrids of one block share one list, which may be long.
    lists = {id(hybrid.tied): hybrid.tied for hybrid in solution.hybrids}.values()
    tied = {number[name] for names in lists for name in names}
    subject.marked["tied hybrid"] = sorted(tied - subject.hybrids.keys())


def mark_evidence(subject: Subject, solution: Solution) -> None:
    """Mark each candidate hybrid with its verdict, whichever placement is drawn."""
    number = subject.orientation.skeleton.number
    blocks = solution.findings.blocks if solution.findings else []
    found = [each for block in blocks for each in verdicts.on_hybrids(solution, block).items()]
    # A vertex that two blocks share gets the mark that says most for it.
    found.sort(key=lambda each: list(MARKS).index(each[1][0]))
    marks = {number[name]: verdict for name, (verdict, _) in found}
    for verdict, vertices in grouped((marks[v], v) for v in sorted(marks)).items():
        subject.mark(verdict, vertices)


def mark_costs(subject: Subject, solution: Solution) -> None:
    if solution.explanation is None:
        raise UsageError("costs are drawn only for a proven result that was explained")
    number = subject.orientation.skeleton.number
    costs = {number[name]: cost for name, cost in verdicts.costs(solution).items()}
    if not costs:
        return
    values = {
        v: cost.tau if cost.conflicts is None else cost.conflicts for v, cost in costs.items()
    }
    unit = in_greek(verdicts.cost_unit(solution))
    subject.costs = Costs(values, unit, are_whole=solution.findings is not None)
    free = {vertex for vertex, cost in costs.items() if cost.is_none}
    hybrids = subject.hybrids.keys() & costs.keys()
    subject.mark("chosen candidate", sorted(hybrids))
    subject.mark("free candidate", sorted(free - hybrids))
    subject.mark("candidate", sorted(costs.keys() - free - hybrids))
