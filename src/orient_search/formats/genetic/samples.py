"""Which taxon each sample belongs to."""

import csv
import re
from collections.abc import Iterator, Mapping

from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Name
from orient_search.formats.genetic.detection import CONTENTS, kind_of
from orient_search.formats.genetic.sizes import MAX_SAMPLES, check_count
from orient_search.formats.genetic.streams import bad_line
from orient_search.formats.names import composed
from orient_search.phrases import quoted

#: The taxa that each sample may stand for.
SampleMap = Mapping[str, Name]

_SAMPLE_HEADINGS = ("sample", "individual", "ind", "id")
_TAXON_HEADINGS = ("taxon", "species", "population", "pop")
_WORD = r"""\s*(?:"([^"]*)"|'([^']*)'|(\S+))"""


def name_of(label: str, samples: SampleMap, *, has_description: bool = False) -> Name:
    """The taxa that a label may stand for: its sample's, or else the label's own forms.

    >>> name_of("locus1^a", {"a": ("A",)}), name_of("b from Peru", {}, has_description=True)
    (('A',), ('b from Peru', 'b'))
    """
    label = composed(label)
    forms = [label, *label.split()[:has_description]]
    # MAFFT marks the sequences that it reversed.
    forms += [form[3:] for form in forms if form.startswith("_R_")]
    # BPP writes the sample after a caret.
    if sample := forms[-1].partition("^")[2]:
        forms.append(sample.rpartition("^")[2])
    return next((samples[form] for form in forms if form in samples), tuple(dict.fromkeys(forms)))


def parse_samples(text: str) -> dict[str, str]:
    """The taxon of each sample, from lines of `sample taxon` or of ASTRAL's two forms."""
    if (kind := kind_of(text[:4096])) and kind != "trees":
        raise UnreadableError(f"this is {CONTENTS[kind]}, not a list of samples and their taxa")
    check_count(max(map(text.count, "\n,")), 10 * MAX_SAMPLES, "lines or commas")
    lines = [
        (number, line.strip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(" \t,;") and not re.match(r"\s*(#|//|sep=.$)", line)
    ]
    if not lines:
        raise UnreadableError("the file names no samples")
    taxon_of: dict[str, str] = {}
    for number, sample, taxon in _assignments(lines):
        if taxon_of.setdefault(sample, taxon) != taxon:
            raise bad_line(
                number,
                f"the sample {quoted(sample)} belongs to both {quoted(taxon_of[sample])} and "
                f"{quoted(taxon)}. Each line needs a sample first, and then its taxon",
            )
    return taxon_of


def _assignments(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str, str]]:
    """(line, sample, taxon). The whole file decides on the layout, as names may have any mark."""
    texts = [line for _, line in lines]
    if all(re.fullmatch(r"[^:\t]+:\s*[^\s,]*(\s*,\s*[^\s,]*)*", line) for line in texts):
        for number, line in lines:
            taxon, _, members = line.partition(":")
            yield from ((number, s, taxon.strip()) for s in members.replace(",", " ").split())
        return
    rows = [_cells(line, texts[0]) for line in texts]
    if _has_taxon_first(rows[0]):
        rows = [row[1::-1] + row[2:] for row in rows]
    is_counted = all(len(row) > 2 and row[1] == str(len(row) - 2) for row in rows)
    # A table may go on with other columns, as a population map of Stacks does.
    columns = max(2, len(rows[0])) if "\t" in texts[0] or "," in texts[0] else 2
    for (number, line), row in zip(lines, rows, strict=True):
        if is_counted:
            yield from ((number, sample, row[0]) for sample in row[2:])
        elif 2 <= len(row) <= columns and all(row[:2]) and not (row[2:] and ":" in row[0]):
            yield number, row[0], row[1]
        else:
            raise bad_line(
                number,
                f"expected a sample and its taxon, or 'taxon:sample,sample', not {quoted(line)}. "
                "Put a tab between names that have spaces",
            )


def _has_taxon_first(header: list[str]) -> bool:
    first, second, *_ = (cell.lower() for cell in [*header, "", ""])
    return first in _TAXON_HEADINGS and second in _SAMPLE_HEADINGS


def _cells(line: str, first_line: str) -> list[str]:
    delimiter = next((mark for mark in "\t,;" if mark in first_line and mark in line), None)
    if delimiter is None or len(line) > csv.field_size_limit():
        return ["".join(forms) for forms in re.findall(_WORD, line)]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    # Runs of tabs line columns up, but an empty cell between commas is a missing name.
    cells = [cell.strip() for cell in cells if cell.strip() or delimiter != "\t"]
    return cells if any(cells[2:]) else cells[:2]
