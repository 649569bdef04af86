"""Find on a network the clades that were counted as hybrids over many networks."""

from string import ascii_lowercase
from typing import TYPE_CHECKING

from orient_search.phrases import counted, listing
from orient_search.report.pictures.plots.subjects import CladeRow, CladeTable, Subject
from orient_search.report.pictures.plots.titles import in_greek

if TYPE_CHECKING:
    from orient_search.report.tables.clades import Frequencies

_MOST_CLADES, _MOST_TAXA = 12, 4


def mark(subject: Subject, frequencies: "Frequencies", notes: list[str]) -> None:
    from orient_search.report.tables.clades import AS_GIVEN

    given, chosen = frequencies.given, frequencies.chosen
    clades = sorted(
        given.keys() | chosen.keys(), key=lambda c: (-max(given.get(c, 0), chosen.get(c, 0)), c)
    )
    if len(clades) > _MOST_CLADES:
        rest = counted(len(clades) - _MOST_CLADES, "rarer clade")
        notes.append(f"the picture leaves out {rest}")
    begins_at, number = _vertex_of_each_clade(subject), subject.orientation.skeleton.number
    rows, letters = [], iter(ascii_lowercase)
    for clade in clades[:_MOST_CLADES]:
        is_known = all(taxon in number for taxon in clade)
        vertex = begins_at.get(sum(1 << number[taxon] for taxon in clade)) if is_known else None
        as_given = float(given.get(clade, 0)) if frequencies.given_networks else None
        letter = "" if vertex is None else next(letters)
        taxa = listing(clade, _MOST_TAXA)
        rows.append(CladeRow(vertex, letter, taxa, as_given, float(chosen.get(clade, 0))))
    subject.clades = CladeTable(rows, AS_GIVEN, in_greek(frequencies.chosen_heading))
    subject.marked["clade"] = [row.vertex for row in rows if row.vertex is not None]
    subject.marked["hybrid"] = sorted({*subject.marked["hybrid"]} - {*subject.marked["clade"]})


def _vertex_of_each_clade(subject: Subject) -> dict[int, int]:
    """Where to mark each clade, given as bits: at its hybrid, or else at its lowest vertex."""
    arrangement, hybrids = subject.arrangement, dict(subject.orientation.hybrids)
    below: dict[int, int] = {}
    found: dict[int, int] = {}
    for vertex in reversed(arrangement.downward):
        below[vertex] = 0 if arrangement.links[vertex] else 1 << vertex
        for link in arrangement.links[vertex]:
            below[vertex] |= below[link.child]
        if vertex in hybrids or below[vertex] not in found:
            found[below[vertex]] = vertex
    return found
