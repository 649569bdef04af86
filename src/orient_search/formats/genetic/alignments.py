"""Read a file of alignments. NEXUS and PHYLIP have their own modules, and the rest is here."""

import re
from collections.abc import Iterator

from orient_search.formats.genetic import nexus_matrix, phylip
from orient_search.formats.genetic.detection import is_fasta, is_nexus, is_plain_rows
from orient_search.formats.genetic.faults import MAX_SAMPLES, bad_line, check_count
from orient_search.formats.genetic.sequences import Alignment, Row, letters_in
from orient_search.phrases import quoted


def alignments_in(text: str) -> Iterator[Alignment]:
    if is_nexus(text):
        return nexus_matrix.alignments(text)
    if is_fasta(text):
        return _fasta(text)
    return _plain_rows(text) if is_plain_rows(text) else phylip.alignments(text)


def _fasta(text: str) -> Iterator[Alignment]:
    if ";" in text or "#" in text:
        text = re.sub(r"(?m)^[ \t]*[;#].*", "", text)
    rows: list[Row] = []
    start = text.find(">")
    line = text.count("\n", 0, start) + 1
    while start >= 0:
        body = text.find("\n", start) + 1 or len(text)
        label, start = text[start + 1 : body].strip(), text.find(">", body)
        if not label:
            raise bad_line(line, "a sequence has no name")
        check_count(len(rows) + 1, MAX_SAMPLES, "sequences", line)
        sequence = text[body:] if start < 0 else text[body:start]
        rows.append(Row(label, line, letters_in(sequence, line + 1)))
        line += 1 + sequence.count("\n")
    if not rows:
        raise bad_line(line, "there are no sequences")
    yield Alignment(rows, has_descriptions=True)


def _plain_rows(text: str) -> Iterator[Alignment]:
    """A name and a sequence on each line, as for HyDe. In ipyrad's .loci, `//` ends each locus."""
    rows: list[Row] = []
    has_loci = False
    for line, found in enumerate(re.finditer(r"(?m)^.*", text), 1):
        words = found[0].split()
        if not words or words[0].startswith("#"):
            continue
        if words[0].startswith("//"):
            if rows:
                yield Alignment(rows)
            rows, has_loci = [], True
        elif len(words) == 2:
            check_count(len(rows) + 1, MAX_SAMPLES, "sequences", line)
            rows.append(Row(words[0], line, letters_in(words[1], line)))
        else:
            raise bad_line(line, f"expected a name and its sequence, not {quoted(found[0][:200])}")
    if rows:
        note = "the last locus is not ended by '//'; check that the file is not cut short"
        yield Alignment(rows, notes=[note] * has_loci)
