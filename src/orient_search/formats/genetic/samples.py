"""Which taxon each sample belongs to."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping

from orient_search.errors import UnreadableError
from orient_search.evidence.support.names import Name
from orient_search.formats.genetic.detection import CONTENTS, is_nexus, kind_of
from orient_search.formats.genetic.faults import MAX_SAMPLES, bad_line, check_count
from orient_search.formats.genetic.tokens import Masked
from orient_search.formats.names import composed
from orient_search.phrases import quoted

#: The taxa that each sample may stand for.
SampleMap = Mapping[str, Name]

_SAMPLE_HEADING = re.compile(
    r"(?i)(?:sample|individual|indiv|ind|allele|iid)s?(?:[ _.]?(?:id|name))?|id"
)
_TAXON_HEADING = re.compile(
    r"(?i)(?:taxon|taxa|species|population|pop|group|clade|cluster|lineage)(?:[ _.]?(?:id|name))?"
)
#: ASTRAL's `taxon:a,b`, in which GeneRax has semicolons; and its `taxon 2 a b`.
_LISTED = re.compile(r"[^:\t]+:\s*[^\s,;]*(\s*[,;]\s*[^\s,;]*)*")
_COUNTED = re.compile(r"[^\s,;]+ +\d+( +[^\s,;]+)+")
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


def phylonet_map(text: str) -> dict[str, str]:
    """The taxon of each sample, from `-a <taxon:a,b;...>` or `-tm <...>` in a PHYLONET block."""
    if not any(word in text for word in ("PHYLONET", "PhyloNet", "Phylonet", "phylonet")):
        return {}
    masked = Masked(text)
    commands = "".join(re.split(r"(?i)\bbegin\s++phylonet\s*+;", masked.text, maxsplit=1)[1:])
    above = masked.text.count("\n") - commands.count("\n")
    return _unambiguous(
        (line, masked.restored(sample), masked.restored(taxon))
        for found in re.finditer(r"\s-(?:a|tm)\s*+<([^<>]*+)>", commands)
        for line in [above + commands.count("\n", 0, found.start(1)) + 1]
        for taxon, samples in re.findall(r"(?<![^\s;])([^\s:;]++)\s*+:([^;]*+)", found[1])
        for sample in samples.replace(",", " ").split()
    )


def parse_samples(text: str) -> dict[str, str]:
    """The taxon of each sample, from a table, from ASTRAL's two forms or from PhyloNet's map."""
    if is_nexus(text) and (taxon_of := phylonet_map(text)):
        return taxon_of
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
    return _unambiguous(_assignments(lines))


def _unambiguous(assignments: Iterable[tuple[int, str, str]]) -> dict[str, str]:
    taxon_of: dict[str, str] = {}
    for number, sample, taxon in assignments:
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
    if all(_LISTED.fullmatch(line) or _COUNTED.fullmatch(line) for line in texts):
        yield from (each for line in lines for each in _as_for_astral(*line))
        return
    rows = [_cells(line, texts[0]) for line in texts]
    if headed := _columns_in(rows[0]):
        # Under a header, an empty cell keeps its column.
        rows = [
            cells if len(cells := line.split("\t")) == len(rows[0]) > len(row) else row
            for line, row in zip(texts, rows, strict=True)
        ]
    is_counted = all(len(row) > 2 and row[1] == str(len(row) - 2) for row in rows)
    # A table may go on with other columns, as a population map of Stacks does.
    columns = max(2, len(rows[0])) if headed or "\t" in texts[0] or "," in texts[0] else 2
    sample, taxon = headed or (0, 1)
    for (number, line), row in zip(lines, rows, strict=True):
        if is_counted:
            yield from ((number, each, row[0]) for each in row[2:])
        elif (
            max(sample, taxon) < len(row) <= columns
            and row[sample]
            and row[taxon]
            and not (row[2:] and ":" in row[0])
        ):
            yield number, row[sample], row[taxon]
        else:
            raise bad_line(
                number,
                f"expected a sample and its taxon, or 'taxon:sample,sample', not {quoted(line)}. "
                "Put a tab between names that have spaces",
            )


def _as_for_astral(number: int, line: str) -> Iterator[tuple[int, str, str]]:
    if _LISTED.fullmatch(line):
        taxon, _, members = line.partition(":")
        samples = re.findall(r"[^\s,;]+", members)
    else:
        # ASTRAL does not check the count either.
        taxon, _, *samples = _cells(line, "")
    return ((number, sample, taxon.strip()) for sample in samples)


def _columns_in(header: list[str]) -> tuple[int, int] | None:
    """The columns of the sample and of its taxon, if the row is a header that names both."""
    sample, taxon = (
        [column for column, cell in enumerate(header) if heading.fullmatch(cell)]
        for heading in (_SAMPLE_HEADING, _TAXON_HEADING)
    )
    return (sample[0], taxon[0]) if sample and taxon else None


def _cells(line: str, first_line: str) -> list[str]:
    delimiter = next((mark for mark in "\t,;" if mark in first_line and mark in line), None)
    if delimiter is None or len(line) > csv.field_size_limit():
        return ["".join(forms) for forms in re.findall(_WORD, line)]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    # Runs of tabs line columns up, but an empty cell between commas is a missing name.
    cells = [cell.strip() for cell in cells if cell.strip() or delimiter != "\t"]
    return cells if any(cells[2:]) else cells[:2]
