"""Read alignments in PHYLIP, one after another as BPP and PAML have them.

A file does not say how its names end or whether it is interleaved. Each layout is tried, and the
right one gives every sequence the length that the header states.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from orient_search.errors import UnreadableError
from orient_search.formats.genetic.detection import PHYLIP_HEADER
from orient_search.formats.genetic.faults import MAX_LINES, MAX_SAMPLES, bad_line, check_count
from orient_search.formats.genetic.sequences import Alignment, Row, check_length, letters_in
from orient_search.phrases import counted

#: The number and text of each line that is not blank or a comment.
Lines = Sequence[tuple[int, str]]
#: From a line to the name that it starts with, and the rest.
Split = Callable[[str], Sequence[str]]

_STRICT_WIDTH = 10
#: Stacks signs its files in a comment. A name may start with "#", but not with "# ".
_is_skipped = re.compile(r"\s*+$|# ").match
_NUMBER = re.compile(r"(?<=[ \t])\d++(?!\S)")
_SPLITS: tuple[Split, ...] = (
    lambda text: text.split(None, 1),
    lambda text: re.split(r"\t|  ", text.strip(), maxsplit=1),
    lambda text: (text[:_STRICT_WIDTH], text[_STRICT_WIDTH:]),
)


def alignments(text: str) -> Iterator[Alignment]:
    check_count(text.count("\n"), MAX_LINES, "lines")
    is_header = re.compile(PHYLIP_HEADER).match
    lines, is_remark = [], False
    for number, line in enumerate(text.split("\n"), 1):
        # BPP and PAML stop reading before the remarks that follow a line of "//".
        is_remark = (is_remark and not is_header(line)) or line.startswith("//")
        if not (is_remark or _is_skipped(line)):
            lines.append((number, line))
    headers = {index: found for index, (_, line) in enumerate(lines) if (found := is_header(line))}
    if 0 not in headers:
        raise bad_line(lines[0][0] if lines else 1, "expected the numbers of sequences and sites")
    for start, stop in pairwise([*headers, len(lines)]):
        yield _alignment(headers[start], lines[start][0], lines[start + 1 : stop])


def _alignment(header: re.Match[str], line: int, lines: Lines) -> Alignment:
    count, sites, options = int(header[1]), int(header[2]), header[3].upper()
    try:
        return Alignment(_rows(count, sites, options, line, lines))
    except UnreadableError:
        # PHYLIP skips the numbers that some programs put among the bases.
        bare = [(number, _NUMBER.sub("", text)) for number, text in lines]
        with suppress(UnreadableError):
            return Alignment(_rows(count, sites, options, line, [x for x in bare if x[1].strip()]))
        with suppress(UnreadableError):
            rows = _rows(count, sites, re.sub("[IS]", "", options), line, lines)
            layouts = ("interleaved", "sequential")[:: 1 if "I" in options else -1]
            note = "an alignment is marked as {}, but is {}, and was read so".format(*layouts)
            return Alignment(rows, notes=[note])
        raise


def _rows(count: int, sites: int, options: str, line: int, lines: Lines) -> list[Row]:
    if set(options) & set("GP"):
        raise bad_line(line, "PAML's options G and P are not read. Write each alignment in full")
    if not (count and sites):
        raise bad_line(line, "the alignment is empty")
    if len(lines) < count:
        raise bad_line(
            line,
            f"the header promises {counted(count, 'sequence')}, and {len(lines):,} follow. "
            "Is the file cut short?",
        )
    check_count(count, MAX_SAMPLES, "sequences", line)
    layouts = [_interleaved, _sequential]
    if len(lines) == count or "I" in options:
        layouts = [_interleaved]
    elif "S" in options:
        layouts = [_sequential]
    readings, failures = [], []
    for layout in layouts:
        for split in _SPLITS:
            rows: list[Row] = []
            try:
                rows.extend(layout(lines, count, sites, split))
            except UnreadableError as error:
                failures.append((len(rows), error))
            else:
                readings.append(rows)
                break
    if not readings:
        # The layout that got furthest is the likeliest to be meant.
        raise max(failures, key=lambda failure: failure[0])[1]
    if readings[0] != readings[-1]:
        raise bad_line(
            line,
            "the alignment can be read as interleaved or as sequential. End this line in I or S",
        )
    return readings[0]


def _named(number: int, text: str, split: Split) -> Row:
    label, *rest = split(text)
    if not label.strip():
        raise bad_line(number, "a sequence has no name")
    return Row(label.strip(), number, letters_in("".join(rest), number))


def _whole(row: Row, parts: list[bytes], sites: int) -> Row:
    row = row._replace(letters=b"".join(parts))
    check_length(row, sites, "the header says")
    return row


def _sequential(lines: Lines, count: int, sites: int, split: Split) -> Iterator[Row]:
    rest = iter(lines)
    for found in range(count):
        if (first := next(rest, None)) is None:
            raise bad_line(
                lines[-1][0], f"the alignment ends after {found:,} of {count:,} sequences"
            )
        row = _named(*first, split)
        parts, length = [row.letters], len(row.letters)
        while length < sites and (more := next(rest, None)):
            parts.append(letters_in(more[1], more[0]))
            length += len(parts[-1])
        yield _whole(row, parts, sites)
    if extra := next(rest, None):
        raise bad_line(
            extra[0], f"the header promises {counted(count, 'sequence')}, and more follow"
        )


def _interleaved(lines: Lines, count: int, sites: int, split: Split) -> Iterator[Row]:
    rows = [_named(*line, split) for line in lines[:count]]
    # Some programs repeat the names in every block.
    second_block = [split(text)[0].strip() for _, text in lines[count : 2 * count]]
    repeats_names = second_block == [row.label for row in rows]
    for index, row in enumerate(rows):
        parts = [
            _named(number, text, split).letters if repeats_names else letters_in(text, number)
            for number, text in lines[count + index :: count]
        ]
        yield _whole(row, [row.letters, *parts], sites)
