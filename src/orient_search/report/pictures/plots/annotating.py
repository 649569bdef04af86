"""Give a panel its labels, its kinds of edges and its branch lengths."""

from collections.abc import Container, Iterator
from itertools import count, product
from statistics import median
from string import ascii_lowercase
from typing import Any

from orient_search.phrases import clipped
from orient_search.placements import parameters
from orient_search.report.descriptions import namer
from orient_search.report.pictures.plots.marks import MARKS
from orient_search.report.pictures.plots.style import MOST_UPRIGHT_TAXA, PlotStyle
from orient_search.report.pictures.plots.subjects import Lengths, Subject

_LONGEST_INNER_NAME = 24


def annotate(subject: Subject, style: PlotStyle) -> None:
    orientation, names = subject.orientation, subject.orientation.skeleton.names
    subject.taxon_names = {v: clipped(names[v]) for v in subject.arrangement.taxa}
    _name_inner_vertices(subject, style)
    if not style.underscores:
        every_label: tuple[dict[Any, str], ...] = (
            subject.taxon_names,
            subject.inner_names,
            subject.footnotes,
        )
        for labels in every_label:
            labels.update({key: name.replace("_", " ") for key, name in labels.items()})
        for place, row in enumerate(rows := subject.clades.rows if subject.clades else []):
            rows[place] = row._replace(taxa=row.taxa.replace("_", " "))
    gammas = parameters.gammas(orientation) if style.gammas and not subject.clades else {}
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
    """Label vertices as the report names them, but for names of taxa, which the picture shows."""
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
            subject.footnotes[label := next(unused)] = name_of(name)
        else:
            # Such as a label that several vertices share.
            label = clipped(skeleton.graph.labels[name], _LONGEST_INNER_NAME)
        if label:
            subject.inner_names[vertex] = label
    for row in subject.clades.rows if subject.clades else ():
        if row.vertex is not None:
            subject.inner_names[row.vertex] = row.letter


def _vertices_to_name(subject: Subject) -> dict[int, bool]:
    """The vertices that are labelled by default. False is for a root with no other mark."""
    if subject.clades:
        return {}
    marked = dict.fromkeys(dict(subject.orientation.hybrids), True)
    if len(subject.taxon_names) <= MOST_UPRIGHT_TAXA:
        marked |= {v: True for k, some in subject.marked.items() if MARKS[k].is_named for v in some}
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
    hybrids, given = (
        dict(subject.orientation.hybrids),
        parameters.lengths(subject.orientation.skeleton),
    )
    longest = max(given.values(), default=0)
    if longest <= 0:
        return None
    given = {arc: max(length, 0) / longest for arc, length in given.items()}
    usual = median(length for length in given.values() if length)
    arcs = [(parent, link.child) for parent, link in subject.arrangement.walk]
    unknown = {arc for arc in arcs if arc not in given and arc[1] not in hybrids}
    shares = {arc: given.get(arc, usual if arc in unknown else 0) for arc in arcs}
    return Lengths(shares, longest, unknown)
