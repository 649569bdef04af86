"""The table of every admissible root and orientation, streamed to a CSV file."""

import csv
from collections.abc import Callable
from pathlib import Path

from orient_search.errors import LimitError
from orient_search.formats.files import replacing_text
from orient_search.formats.spreadsheet import count_cell, csv_encoding, inert, names_cell
from orient_search.limits import MAX_TABLE_ROWS, Deadline
from orient_search.phrases import counted, digits
from orient_search.scoring.specificity import Specificity
from orient_search.search.exhaustive import every_placement
from orient_search.search.problem import Problem


def check_size(problem: Problem) -> None:
    placements, orientations = problem.size
    if orientations > MAX_TABLE_ROWS:
        raise LimitError(
            f"there are {counted(orientations, 'orientation')} "
            f"({counted(placements, 'placement')}), and --all writes at most {MAX_TABLE_ROWS:,} "
            "rows. Use --top for the best few, or narrow the search with --outgroup or --hybrid"
        )


def write(
    path: Path,
    problem: Problem,
    best: Specificity,
    deadline: Deadline,
    advance: Callable[[int], None],
) -> None:
    space, skeleton = problem.space, problem.space.skeleton
    cells = [inert(name) for name in skeleton.names]
    with replacing_text(path, csv_encoding(is_ascii=all(map(str.isascii, cells)))) as stream:
        table = csv.writer(stream)
        # In a tangle, the same hybrids with other parents are another placement.
        more = ["parents"] if skeleton.level > 1 else []
        table.writerow(["root", "hybrids", "taxa", "p", "log2_p", "tau", "best", *more])
        for placement, score in every_placement(space, deadline):
            deadline.check()
            hybrids = names_cell(skeleton.named(vertex for vertex, _ in placement.hybrids))
            numbers = (score.taxa, count_cell(digits(score.p)), score.log2_p, score.tau)
            rest = [hybrids, *map(str, numbers), int(score == best)]
            if more:
                names = skeleton.names
                arcs = [f"{names[u]}>{names[v]}" for v, above in placement.hybrids for u in above]
                rest.append(names_cell(arcs))
            roots = space.roots(placement)
            table.writerows((cells[root], *rest) for root in roots)
            advance(len(roots))
