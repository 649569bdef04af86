"""Read alignments that have a name and a whole sequence on each line, and no header.

HyDe's input is one such alignment. ipyrad's .loci has many, each ended by a line of `//`.
"""

import re
from collections.abc import Iterator

from orient_search.formats.genetic.sequences import Alignment, Row, letters_in
from orient_search.formats.genetic.sizes import MAX_SAMPLES, check_count
from orient_search.formats.genetic.streams import bad_line
from orient_search.phrases import quoted


def alignments(text: str) -> Iterator[Alignment]:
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
