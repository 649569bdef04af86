"""Read an alignment in FASTA."""

import re
from collections.abc import Iterator

from orient_search.formats.genetic.sequences import Alignment, Row, letters_in
from orient_search.formats.genetic.sizes import MAX_SAMPLES, check_count
from orient_search.formats.genetic.streams import bad_line


def alignments(text: str) -> Iterator[Alignment]:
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
